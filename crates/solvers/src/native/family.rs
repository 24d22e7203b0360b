//! The problem as the search sees it: products in blocks, and what never changes from node to node.

use famopt_core::{ModuleId, Problem, ProductId, TIME_TOLERANCE};

use super::kernels::{Floats, InstructionSet, LANES, Lanes};
use super::sites::{capacities, has_shares};
use crate::solver::Clock;

pub struct Family<'a> {
    pub problem: Problem<'a>,
    pub blocks: Vec<Block>,
    pub capacities: Vec<Option<f64>>,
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
    pub rough_demands: Floats,
}

impl<'a> Family<'a> {
    pub fn new(problem: Problem<'a>, clock: Clock) -> Self {
        let instance = problem.instance;
        let block = |products: &[ProductId]| {
            let demands =
                std::array::from_fn(|lane| products.get(lane).map_or(0.0, |&p| instance[p].demand as f64));
            Block {
                products: products.to_vec(),
                lanes: Lanes::MAX >> (LANES - products.len()),
                demands,
                rough_demands: Floats(demands.map(|demand| demand as f32)),
            }
        };
        Self {
            problem,
            blocks: instance.product_ids().collect::<Vec<_>>().chunks(LANES).map(block).collect(),
            capacities: capacities(instance),
            instructions: InstructionSet::best(),
            clock,
        }
    }

    /// Whether `module` could be in a BOM of `product` that is worth having.
    pub fn suits(&self, product: ProductId, module: ModuleId) -> bool {
        let (ordered, module) = (self.problem.instance[product].functions, &self.problem.instance[module]);
        (module.functions.intersects(ordered) || has_shares(module))
            && (module.functions - ordered).len() <= self.problem.limits(product).extra
            && module.time <= self.problem.max_time + TIME_TOLERANCE
    }
}
