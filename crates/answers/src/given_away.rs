//! What the functions cost that products get without having ordered them, or twice.
//!
//! A family has no price for a function. But where two modules of the catalogue differ by just that
//! function, and one site offers both, the difference of their unit costs there is such a price.

use std::collections::{BTreeMap, HashMap};

use famopt_core::{Design, FunctionSet, Instance, Module, Offer};

use crate::parts::parts;

/// The copies of one function that a design gives away.
pub(crate) struct GivenAway {
    pub function: usize,
    pub extra_units: u64,
    pub redundant_units: u64,
    /// Unless the catalogue has no price for the function.
    pub cost: Option<Span>,
}

/// The least and the most that the catalogue's prices make of a cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let spans = values.map(|value| Self {
            low: value,
            high: value,
        });
        spans.reduce(|a, b| Self {
            low: a.low.min(b.low),
            high: a.high.max(b.high),
        })
    }

    pub fn plus(self, other: Self, times: f64) -> Self {
        Self {
            low: self.low + times * other.low,
            high: self.high + times * other.high,
        }
    }
}

/// By function. `catalogue` is `instance` before any offer was ruled out: each is evidence of a price.
pub(crate) fn given_away(
    catalogue: &Instance,
    instance: &Instance,
    design: &Design,
) -> Vec<GivenAway> {
    let prices = Prices::of(catalogue);
    let mut typical_prices = HashMap::new();
    let mut given = BTreeMap::new();
    for part in parts(instance, design) {
        let (module, plan) = (&catalogue[part.module], &design.production[&part.module]);
        let demand = instance[part.product].demand;
        for function in (part.extra | part.redundant).iter() {
            let entry = given.entry(function).or_insert(GivenAway {
                function,
                extra_units: 0,
                redundant_units: 0,
                cost: Some(Span::default()),
            });
            if part.extra.contains(function) {
                entry.extra_units += demand;
            } else {
                entry.redundant_units += demand;
            }
            // The module's own price for the function, where it is made, says more than others'.
            let offers = module
                .supply
                .iter()
                .filter(|offer| plan.contains_key(&offer.site));
            let price = Span::of(offers.flat_map(|offer| prices.within(module, offer, function)))
                .or_else(|| {
                    *typical_prices
                        .entry(function)
                        .or_insert_with(|| prices.anywhere(function))
                });
            entry.cost = entry
                .cost
                .zip(price)
                .map(|(cost, price)| cost.plus(price, demand as f64));
        }
    }
    given.into_values().collect()
}

struct Prices<'a> {
    by_functions: HashMap<FunctionSet, Vec<&'a Module>>,
}

impl<'a> Prices<'a> {
    fn of(instance: &'a Instance) -> Self {
        let mut by_functions: HashMap<_, Vec<_>> = HashMap::new();
        for module in instance.modules() {
            by_functions
                .entry(module.functions)
                .or_default()
                .push(module);
        }
        Self { by_functions }
    }

    /// What a unit of `module` costs under `offer`, less one of each module that lacks only
    /// `function` at that site.
    fn within(&self, module: &Module, offer: &Offer, function: usize) -> impl Iterator<Item = f64> {
        let plainer = self
            .by_functions
            .get(&(module.functions - FunctionSet::single(function)));
        plainer.into_iter().flatten().filter_map(|plainer| {
            let plain_cost = plainer.unit_cost + plainer.offer(offer.site)?.unit_cost;
            Some(module.unit_cost + offer.unit_cost - plain_cost)
        })
    }

    fn anywhere(&self, function: usize) -> Option<Span> {
        let modules = self.by_functions.values().flatten();
        let holders = modules.filter(|module| module.functions.contains(function));
        Span::of(holders.flat_map(|module| {
            module
                .supply
                .iter()
                .flat_map(move |offer| self.within(module, offer, function))
        }))
    }
}
