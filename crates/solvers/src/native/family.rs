//! The problem as the search sees it: products in blocks, and what never changes from node to node.

use std::array::from_fn;

use famopt_core::{
    CAPACITY_TOLERANCE, Instance, Module, ModuleId, Problem, ProductId, TIME_TOLERANCE,
};

use super::kernels::{InstructionSet, LANES, Lanes, lanes_where};
use super::site_choice::{PricedOffers, most_units};
use super::sites::{SiteDomain, has_shares};
use super::twins::{self, Dominance};
use crate::clock::Clock;

pub struct Family<'a> {
    pub problem: Problem<'a>,
    /// If given, the only modules that each product may use.
    pub boms: Option<&'a [Vec<ModuleId>]>,
    pub blocks: Vec<Block>,
    pub capacities: Vec<Option<f64>>,
    /// The demand of all products.
    pub total_demand: f64,
    /// By module, the fewest units that fill one of its sites.
    pub least_filling: Vec<f64>,
    /// By module.
    pub dominance: Vec<Dominance>,
    pub instructions: InstructionSet,
    pub clock: Clock,
}

/// Up to [`LANES`] products that share a circuit.
pub struct Block {
    pub products: Vec<ProductId>,
    /// The lanes that hold a product.
    pub lanes: Lanes,
    /// Zero in the other lanes.
    pub demands: [f64; LANES],
    /// How many functions each product orders.
    pub sizes: [f32; LANES],
    /// By function, the products that order it.
    pub ordering: Vec<Lanes>,
}

impl Block {
    fn new(instance: &Instance, products: &[ProductId]) -> Self {
        let product = |lane: usize| products.get(lane).map(|&product| &instance[product]);
        let ordering = |function| {
            lanes_where(products.len(), |lane| {
                instance[products[lane]].functions.contains(function)
            })
        };
        Self {
            products: products.to_vec(),
            lanes: Lanes::MAX >> (LANES - products.len()),
            demands: from_fn(|lane| product(lane).map_or(0.0, |product| product.demand as f64)),
            sizes: from_fn(|lane| {
                product(lane).map_or(0.0, |product| product.functions.len() as f32)
            }),
            ordering: (0..instance.functions().len()).map(ordering).collect(),
        }
    }
}

impl<'a> Family<'a> {
    pub fn new(problem: Problem<'a>, boms: Option<&'a [Vec<ModuleId>]>, clock: Clock) -> Self {
        let instance = problem.instance;
        let capacities = capacities(instance);
        let least_filling = |module: &Module| {
            module
                .supply
                .iter()
                .map(|offer| most_units(offer, &capacities))
                .fold(f64::INFINITY, f64::min)
        };
        Self {
            total_demand: instance
                .products()
                .iter()
                .map(|product| product.demand as f64)
                .sum(),
            least_filling: instance.modules().iter().map(least_filling).collect(),
            problem,
            boms,
            blocks: instance
                .product_ids()
                .collect::<Vec<_>>()
                .chunks(LANES)
                .map(|products| Block::new(instance, products))
                .collect(),
            capacities,
            instructions: InstructionSet::best(),
            dominance: match boms {
                None => twins::dominance(instance),
                Some(_) => vec![Dominance::Undominated; instance.modules().len()],
            },
            clock,
        }
    }

    /// The offers of `module` within `sites`, with a price on capacity but none on their own
    /// limits.
    #[inline]
    pub fn offers<'b>(
        &'b self,
        module: ModuleId,
        sites: SiteDomain,
        capacity_prices: &'b [f64],
    ) -> PricedOffers<'b> {
        let (module, capacities) = (&self.problem.instance[module], &self.capacities[..]);
        PricedOffers {
            module,
            sites,
            capacities,
            most_needed: self.total_demand,
            capacity_prices,
            marginal_cost: 0.0,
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
