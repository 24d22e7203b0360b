//! A family as the Lagrangian search lays it out: products in blocks, one to a vector.

use std::array::from_fn;

use famopt_core::sourcing_rules::most_units;
use famopt_core::{Instance, Module, ModuleId, ProductId};

use super::simd::{InstructionSet, LANES, Lanes, lanes_where};
use crate::shared::family::Family;
use crate::shared::site_choice::PricedOffers;
use crate::shared::sites::SiteDomain;

pub struct Layout<'a> {
    pub family: &'a Family<'a>,
    pub blocks: Vec<Block>,
    /// By product, its block and its lane.
    pub places: Vec<(usize, usize)>,
    /// By module, the fewest units that fill one of its sites. Infinite if the offers' own limits get
    /// no price.
    pub least_filling: Vec<f64>,
    pub instructions: InstructionSet,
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

impl<'a> Layout<'a> {
    pub fn new(family: &'a Family<'a>) -> Self {
        let instance = family.problem.instance;
        let least_filling = |module: &Module| {
            if !family.options.marginal_costs {
                return f64::INFINITY;
            }
            module
                .supply
                .iter()
                .map(|offer| most_units(instance, offer) as f64)
                .fold(f64::INFINITY, f64::min)
        };
        let products = alike_together(instance);
        let mut places = vec![(0, 0); products.len()];
        for (at, product) in products.iter().enumerate() {
            places[product.0] = (at / LANES, at % LANES);
        }
        Self {
            places,
            family,
            blocks: products
                .chunks(LANES)
                .map(|products| Block::new(instance, products))
                .collect(),
            least_filling: instance.modules().iter().map(least_filling).collect(),
            instructions: InstructionSet::available()
                .next()
                .filter(|_| !family.options.vector_kernels)
                .unwrap_or_else(InstructionSet::best),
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
        let instance = self.family.problem.instance;
        PricedOffers {
            module: &instance[module],
            sites,
            instance,
            most_needed: self.family.total_demand,
            capacity_prices,
            marginal_cost: 0.0,
            module_price: 0.0,
        }
    }
}

/// The products, in an order that gives those of a block many modules and paths in common: by the
/// function that divides them most evenly, then by the next, and so on.
fn alike_together(instance: &Instance) -> Vec<ProductId> {
    let mut products: Vec<_> = instance.product_ids().collect();
    if products.len() > LANES {
        let orders = |product: ProductId, function| instance[product].functions.contains(function);
        let mut functions: Vec<usize> = (0..instance.functions().len()).collect();
        functions.sort_by_cached_key(|&function| {
            let count = products
                .iter()
                .filter(|&&product| orders(product, function))
                .count();
            (2 * count).abs_diff(products.len())
        });
        products.sort_by_cached_key(|&product| {
            let bits = functions
                .iter()
                .map(|&function| u128::from(orders(product, function)));
            bits.fold(0, |all, bit| all << 1 | bit)
        });
    }
    products
}
