//! The Lagrangian function: a lower bound for any multipliers.
//!
//! Each product pays for its ordered functions (2, 11, 15), and charges for assembly time (3) and
//! for extra functions (13, 19). Each site charges for its workload (6). The other limits on BOMs,
//! `max_sites` and `min_share` are dropped. What is left falls apart by module: it stays closed, or
//! opens at its best site and serves each product that pays more than the variable cost. One site
//! is enough, since without capacities all units go to the cheapest.

use famopt_core::sourcing_rules::usable_capacity;
use famopt_core::{FunctionSet, ModuleId, Offer, ProductId};

use super::first_prices::first_prices;
use super::incomes::{Incomes, OfferIncome};
use crate::shared::work;
use crate::tabu::bound::{Prices, ProductPrices, ROUNDING};
use crate::tabu::context::Context;
use famopt_core::bom_rules::time_limit;

/// One relaxed constraint, `use ≥ limit` or `use ≤ limit`, in units that make all of them alike in
/// size.
#[derive(Clone, Copy)]
struct RelaxedRow {
    /// What the multiplier adds to the bound if nothing is open.
    constant: f64,
    /// Whether the constraint is an equation, so that its multiplier may be negative.
    is_free: bool,
}

pub(super) struct Relaxation<'a> {
    context: Context<'a>,
    /// For each product its time, its extra functions and its ordered functions; then the sites.
    rows: Vec<RelaxedRow>,
    /// The first row of each product, and last that of the sites.
    starts: Vec<usize>,
    /// By product and function, how many lower functions the product has.
    ranks: Vec<u8>,
    max_time: f64,
    time_unit: f64,
    load_unit: f64,
    incomes: Incomes,
    openness: Vec<f64>,
    /// By module, its income as a part of its fixed cost.
    promise: Vec<f64>,
    /// A bit for each module that an evaluation looks at.
    awake: Vec<u64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(context: Context<'a>) -> Self {
        let (problem, instance) = (context.problem, context.problem.instance);
        let modules = instance.modules();
        let offers = || modules.iter().flat_map(|module| &module.supply);
        let time_unit = mean(modules.iter().map(|module| module.time));
        let demand = mean(
            instance
                .products()
                .iter()
                .map(|product| product.demand as f64),
        );
        let load_unit = demand * mean(offers().map(|offer| offer.workload));

        // No BOM holds more modules than the quickest would allow.
        let times = || modules.iter().map(|module| module.time);
        let most_modules =
            (time_limit(&problem) / times().fold(f64::INFINITY, f64::min) * (1.0 + 1e-13)).floor();
        let max_time = time_limit(&problem)
            .min(most_modules * times().fold(0.0, f64::max))
            .min(times().sum::<f64>() * (1.0 + ROUNDING));

        let at_most = |limit: f64| RelaxedRow {
            constant: -limit,
            is_free: false,
        };
        let (mut rows, mut starts, mut ranks) = (Vec::new(), Vec::new(), Vec::new());
        for product in instance.product_ids() {
            let (ordered, limits) = (instance[product].functions.len(), problem.limits(product));
            let mut rank = 0;
            for function in 0..instance.functions().len() {
                ranks.push(rank);
                rank += u8::from(instance[product].functions.contains(function));
            }
            starts.push(rows.len());
            rows.push(at_most(max_time / time_unit));
            rows.push(at_most(f64::from(
                limits
                    .extra
                    .min(instance.functions().len() as u32 - ordered),
            )));
            rows.extend((0..ordered).map(|_| RelaxedRow {
                constant: 1.0,
                is_free: limits.redundant == 0,
            }));
        }
        starts.push(rows.len());
        let capacity = |capacity: f64| capacity / load_unit;
        rows.extend(
            instance
                .sites()
                .iter()
                .map(|site| at_most(usable_capacity(site).map_or(0.0, capacity))),
        );

        Self {
            context,
            rows,
            starts,
            ranks,
            max_time,
            time_unit,
            load_unit,
            incomes: Incomes::new(modules),
            openness: vec![0.0; modules.len()],
            promise: vec![0.0; modules.len()],
            awake: vec![u64::MAX; modules.len().div_ceil(64)],
        }
    }

    /// By module, how far it was open in the last slope.
    pub fn openness(&self) -> &[f64] {
        &self.openness
    }

    /// By module, its income as a part of its fixed cost, when it was last awake.
    pub fn promise(&self) -> &[f64] {
        &self.promise
    }

    /// Lets the modules below this promise sleep, and wakes the others.
    pub fn wake(&mut self, least_promise: f64) {
        for (word, promises) in self.awake.iter_mut().zip(self.promise.chunks(64)) {
            *word = promises.iter().rev().fold(0, |word, &promise| {
                word << 1 | u64::from(promise >= least_promise)
            });
        }
    }

    /// For each multiplier, the size of a change that matters: that of its product's prices for
    /// functions.
    pub fn scales(&self, multipliers: &[f64]) -> Vec<f64> {
        let size = |rows: &[usize]| {
            multipliers[rows[0] + 2..rows[1]]
                .iter()
                .map(|price| price.abs())
                .sum::<f64>()
                / (rows[1] - rows[0] - 2) as f64
        };
        let typical = mean(self.starts.windows(2).map(size));
        let mut scales = vec![typical / 2.0; multipliers.len()];
        for rows in self.starts.windows(2) {
            scales[rows[0]..rows[1]].fill(size(rows).max(typical / 4.0));
        }
        scales
    }

    pub fn is_free(&self, row: usize) -> bool {
        self.rows[row].is_free
    }

    /// Multipliers to start from: see [`first_prices`].
    pub fn first_multipliers(&self) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.rows.len()];
        for (rows, (function, time)) in self
            .starts
            .windows(2)
            .zip(first_prices(self.context, self.max_time))
        {
            multipliers[rows[0]] = time * self.time_unit;
            multipliers[rows[0] + 2..rows[1]].fill(function);
        }
        multipliers
    }

    /// `multipliers` in the units of the instance.
    pub fn prices(&self, multipliers: &[f64]) -> Prices {
        let product = |rows: &[usize]| ProductPrices {
            time: multipliers[rows[0]] / self.time_unit,
            extra: multipliers[rows[0] + 1],
            functions: multipliers[rows[0] + 2..rows[1]].to_vec(),
        };
        let sites = &multipliers[self.starts[self.starts.len() - 1]..];
        Prices {
            products: self.starts.windows(2).map(product).collect(),
            capacity: sites
                .iter()
                .map(|multiplier| multiplier / self.load_unit)
                .collect(),
        }
    }

    /// A lower bound on every design, **if no module sleeps**. `None` if the solve must end first.
    ///
    /// `slope` is that of a smoothed function, in which a module opens by degrees as its income
    /// passes its fixed cost, over a width of `blur` times that cost. The bound itself is not
    /// smoothed.
    pub fn evaluate(&mut self, multipliers: &[f64], blur: f64, slope: &mut [f64]) -> Option<f64> {
        let instance = self.context.problem.instance;
        let site_rows = &multipliers[self.starts[instance.products().len()]..];
        let capacity_prices: Vec<_> = site_rows
            .iter()
            .map(|multiplier| multiplier / self.load_unit)
            .collect();
        self.incomes.begin(instance.modules(), &capacity_prices);
        self.collect_incomes(multipliers)?;

        let (mut value, mut magnitude) = (0.0, 0.0);
        for ((row, multiplier), slope) in self.rows.iter().zip(multipliers).zip(slope.iter_mut()) {
            value += row.constant * multiplier;
            magnitude += (row.constant * multiplier).abs();
            *slope = row.constant;
        }
        self.openness.fill(0.0);
        for module in instance
            .module_ids()
            .filter(|module| self.awake[module.0 / 64] >> (module.0 % 64) & 1 == 1)
            .collect::<Vec<_>>()
        {
            self.promise[module.0] = 0.0;
            let Some(offer_income) = self.incomes.best(module).filter(|best| best.income > 0.0)
            else {
                continue;
            };
            let profit = offer_income.income - offer_income.fixed_cost;
            self.promise[module.0] = (offer_income.income / offer_income.fixed_cost).min(f64::MAX);
            if profit > 0.0 {
                value -= profit;
                magnitude += offer_income.income;
            }
            // This rises from 0 at three widths short of breaking even to 1 at one width past it.
            let past = profit / (blur * offer_income.fixed_cost);
            let openness = (1.0 + (past - 1.0) / 4.0).clamp(0.0, 1.0);
            self.openness[module.0] = (openness * openness) * (openness * openness);
            if openness > 0.0 {
                self.add_slope(module, offer_income, multipliers, slope)?;
            }
        }
        work::steps(self.incomes.offers() / 2 + 2 * self.rows.len());
        Some(value - ROUNDING * magnitude).filter(|value| value.is_finite())
    }

    fn collect_incomes(&mut self, multipliers: &[f64]) -> Option<()> {
        let Context {
            problem,
            fits,
            clock,
            ..
        } = self.context;
        let instance = problem.instance;
        for product in instance.product_ids() {
            let own = &multipliers[self.starts[product.0]..];
            let mut prices = vec![-own[1]; instance.functions().len()];
            instance[product]
                .functions
                .iter()
                .zip(&own[2..])
                .for_each(|(function, &price)| prices[function] = price);
            let demand = instance[product].demand as f64;
            let modules = fits.modules_among(product, &self.awake);
            work::steps(
                self.awake.len() / 4
                    + self
                        .incomes
                        .sell(modules, demand, &prices, own[0] / self.time_unit),
            );
            if clock.is_up() {
                return None;
            }
        }
        Some(())
    }

    /// Adds the terms of a module that is partly open to the slope.
    fn add_slope(
        &self,
        id: ModuleId,
        offer_income: OfferIncome,
        multipliers: &[f64],
        slope: &mut [f64],
    ) -> Option<()> {
        let Context {
            problem,
            fits,
            clock,
            ..
        } = self.context;
        let instance = problem.instance;
        let (module, time) = (&instance[id], instance[id].time / self.time_unit);
        let (openness, mut units) = (self.openness[id.0], 0.0);
        for product in fits.products(id) {
            let (start, demand) = (self.starts[product.0], instance[product].demand as f64);
            let extra = f64::from((module.functions - instance[product].functions).len());
            let rows = || self.function_rows(product, module.functions);
            let pays = rows().map(|row| multipliers[row]).sum::<f64>()
                - multipliers[start] * time
                - multipliers[start + 1] * extra;
            if pays > demand * offer_income.unit_cost {
                rows().for_each(|row| slope[row] -= openness);
                slope[start] += openness * time;
                slope[start + 1] += openness * extra;
                units += openness * demand;
            }
        }
        let Offer { site, workload, .. } = module.supply[offer_income.offer];
        // A site without a capacity keeps a slope of 0, and so a multiplier of 0.
        if instance[site].capacity.is_some() {
            slope[self.starts[instance.products().len()] + site.0] +=
                units * workload / self.load_unit;
        }
        work::steps(instance.products().len() / 32 + 4 * fits.reach(id) as usize);
        (!clock.is_up()).then_some(())
    }

    fn function_rows(
        &self,
        product: ProductId,
        functions: FunctionSet,
    ) -> impl Iterator<Item = usize> {
        let instance = self.context.problem.instance;
        let (first, ranks) = (
            self.starts[product.0] + 2,
            &self.ranks[product.0 * instance.functions().len()..],
        );
        (functions & instance[product].functions)
            .iter()
            .map(move |function| first + usize::from(ranks[function]))
    }
}

/// The mean, or 1 where that is of no use as a unit.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    Some(sum / count)
        .filter(|&mean| mean > 1e-100)
        .unwrap_or(1.0)
}
