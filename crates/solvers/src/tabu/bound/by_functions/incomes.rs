//! What each module would earn at each of its sites: the inner loop of the bound.

use famopt_core::{FunctionSet, Module, ModuleId};

use crate::tabu::bound::least_fixed_costs;

/// A module, laid out for the inner loop.
struct Item {
    bytes: [u8; 16],
    time: f64,
    /// Its place in the lists by offer.
    offers: std::ops::Range<usize>,
    least_unit_cost: f64,
}

/// One offer of a module.
#[derive(Clone, Copy)]
pub(super) struct OfferIncome {
    /// Its place in the module's supply.
    pub offer: usize,
    /// The least of any plan that holds the offer.
    pub fixed_cost: f64,
    pub unit_cost: f64,
    /// What the products pay beyond the variable cost.
    pub income: f64,
}

pub(super) struct Incomes {
    items: Vec<Item>,
    /// The fields of the offers, by offer.
    fixed_costs: Vec<f64>,
    unit_costs: Vec<f64>,
    incomes: Vec<f64>,
    /// `tables[k][b]` is what a product pays for the functions of byte k of a set, if that byte is
    /// b.
    tables: Vec<[f64; 256]>,
}

impl Incomes {
    pub fn new(modules: &[Module]) -> Self {
        let mut fixed_costs = Vec::new();
        let item = |module: &Module| {
            let start = fixed_costs.len();
            fixed_costs.extend(least_fixed_costs(module));
            Item {
                bytes: bytes(module.functions),
                time: module.time,
                offers: start..fixed_costs.len(),
                least_unit_cost: 0.0,
            }
        };
        let items = modules.iter().map(item).collect();
        let (unit_costs, incomes) = (fixed_costs.clone(), fixed_costs.clone());
        Self {
            items,
            fixed_costs,
            unit_costs,
            incomes,
            tables: Vec::new(),
        }
    }

    pub fn offers(&self) -> usize {
        self.incomes.len()
    }

    /// Clears the incomes, and charges workload at `capacity_prices`.
    pub fn begin(&mut self, modules: &[Module], capacity_prices: &[f64]) {
        self.incomes.fill(0.0);
        for (module, item) in modules.iter().zip(&mut self.items) {
            item.least_unit_cost = f64::INFINITY;
            for (offer, cost) in module
                .supply
                .iter()
                .zip(&mut self.unit_costs[item.offers.clone()])
            {
                *cost = module.unit_cost
                    + offer.unit_cost
                    + capacity_prices[offer.site.0] * offer.workload;
                item.least_unit_cost = item.least_unit_cost.min(*cost);
            }
        }
    }

    /// Credits `modules` with what one product pays: `prices` by function, less `time_charge` for
    /// each unit of time. Returns the work that this took.
    pub fn sell(
        &mut self,
        modules: impl Iterator<Item = ModuleId>,
        demand: f64,
        prices: &[f64],
        time_charge: f64,
    ) -> usize {
        self.tables.resize(prices.len().div_ceil(8), [0.0; 256]);
        for (function, price) in prices.iter().enumerate() {
            let (without, with) = self.tables[function / 8].split_at_mut(1 << (function % 8));
            with.iter_mut()
                .zip(without)
                .for_each(|(with, without)| *with = *without + price);
        }
        let mut work = 30 * self.tables.len();
        modules.for_each(|module| {
            let item = &self.items[module.0];
            let functions: f64 = self
                .tables
                .iter()
                .zip(item.bytes)
                .map(|(table, byte)| table[usize::from(byte)])
                .sum();
            let pays = functions - time_charge * item.time;
            work += 1;
            if pays > demand * item.least_unit_cost {
                let incomes = self.incomes[item.offers.clone()].iter_mut();
                for (income, cost) in incomes.zip(&self.unit_costs[item.offers.clone()]) {
                    *income += (pays - demand * cost).max(0.0);
                }
                work += item.offers.len() / 4;
            }
        });
        work
    }

    /// The most profitable offer of `module`.
    pub fn best(&self, module: ModuleId) -> Option<OfferIncome> {
        let offer_income = |(offer, at): (usize, usize)| OfferIncome {
            offer,
            fixed_cost: self.fixed_costs[at],
            unit_cost: self.unit_costs[at],
            income: self.incomes[at],
        };
        let offer_incomes = self.items[module.0]
            .offers
            .clone()
            .enumerate()
            .map(offer_income);
        offer_incomes.max_by(|a, b| (a.income - a.fixed_cost).total_cmp(&(b.income - b.fixed_cost)))
    }
}

fn bytes(functions: FunctionSet) -> [u8; 16] {
    functions
        .iter()
        .fold(0_u128, |bits, function| bits | 1 << function)
        .to_le_bytes()
}
