//! The problem as every search sees it: what never changes from node to node.

use famopt_core::{CAPACITY_TOLERANCE, Instance, ModuleId, Problem, ProductId, TIME_TOLERANCE};

use super::clock::Clock;
use super::sites::has_shares;
use super::twins::{self, Dominance};

pub struct Family<'a> {
    pub problem: Problem<'a>,
    /// If given, the only modules that each product may use.
    pub boms: Option<&'a [Vec<ModuleId>]>,
    pub capacities: Vec<Option<f64>>,
    /// The demand of all products.
    pub total_demand: f64,
    /// By module.
    pub dominance: Vec<Dominance>,
    pub clock: Clock,
}

impl<'a> Family<'a> {
    pub fn new(problem: Problem<'a>, boms: Option<&'a [Vec<ModuleId>]>, clock: Clock) -> Self {
        let instance = problem.instance;
        let capacities = capacities(instance);
        Self {
            total_demand: instance
                .products()
                .iter()
                .map(|product| product.demand as f64)
                .sum(),
            problem,
            boms,
            capacities,
            dominance: match boms {
                None => twins::dominance(instance),
                Some(_) => vec![Dominance::Undominated; instance.modules().len()],
            },
            clock,
        }
    }

    /// What all capacity is worth at these capacity prices.
    pub fn capacity_value(&self, capacity_prices: &[f64]) -> f64 {
        capacity_prices
            .iter()
            .zip(&self.capacities)
            .map(|(price, capacity)| price * capacity.unwrap_or(0.0))
            .sum()
    }

    /// The Lagrangian bound: `cost` less the value of capacity, and less a margin for rounding.
    ///
    /// `cost` must be a sum of at most `terms` terms whose sizes add up to at most `size`, each
    /// within 256 operations of the data. No operation then errs by more than half an epsilon of
    /// the sizes.
    pub fn safe_bound(&self, cost: f64, size: f64, terms: usize, capacity_prices: &[f64]) -> f64 {
        let credit = self.capacity_value(capacity_prices);
        cost - credit - (terms + 256) as f64 * f64::EPSILON * (size + credit)
    }

    /// Whether `module` could be in a BOM of `product` that is worth having.
    pub fn suits(&self, product: ProductId, module: ModuleId) -> bool {
        let allowed = self
            .boms
            .is_none_or(|boms| boms[product.0].contains(&module))
            && self.dominance[module.0] != Dominance::Replaced;
        let (ordered, module) = (
            self.problem.instance[product].functions,
            &self.problem.instance[module],
        );
        allowed
            && (module.functions.intersects(ordered) || has_shares(module))
            && (module.functions - ordered).len() <= self.problem.limits(product).extra
            && module.time <= self.problem.max_time + TIME_TOLERANCE
    }
}

/// The largest load that the checker accepts at each site; `None` where there is no limit.
fn capacities(instance: &Instance) -> Vec<Option<f64>> {
    let mut whole = vec![true; instance.sites().len()];
    for offer in instance.modules().iter().flat_map(|module| &module.supply) {
        whole[offer.site.0] &= offer.workload.fract() == 0.0;
    }
    let largest = |capacity: f64, whole: bool| {
        if whole {
            (capacity + CAPACITY_TOLERANCE).floor()
        } else {
            capacity + CAPACITY_TOLERANCE
        }
    };
    instance
        .sites()
        .iter()
        .zip(whole)
        .map(|(site, whole)| site.capacity.map(|c| largest(c, whole)))
        .collect()
}
