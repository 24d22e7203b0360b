//! What the relaxation tells the searches about the modules.

use famopt_core::ModuleId;

use crate::tabu::context::Context;

/// A search always looks at this many of the best modules, and so many more for each that it has
/// open.
const LEAST_CORE: f64 = 80.0;
const CORE_PER_MODULE: f64 = 4.0;

#[derive(Clone)]
pub(in crate::tabu) struct Guide {
    /// By module, how far the relaxation opens it, from 0 to about 1.
    pub openness: Vec<f64>,
    /// By module, how many others come nearer to earning their fixed costs. All 0 until that is
    /// known.
    ranks: Vec<u32>,
}

impl Guide {
    /// Favours no module.
    pub fn blind(context: Context) -> Self {
        let modules = context.problem.instance.modules().len();
        Self {
            openness: vec![0.0; modules],
            ranks: vec![0; modules],
        }
    }

    /// Ranks the modules by falling `promise`.
    pub(super) fn rank_by(&mut self, promise: &[f64]) {
        let mut order: Vec<_> = (0..promise.len()).collect();
        order.sort_by(|&a, &b| promise[b].total_cmp(&promise[a]));
        (0..)
            .zip(order)
            .for_each(|(rank, module)| self.ranks[module] = rank);
    }

    /// How likely a search with `open` modules should be to look at `module`, from 0 to 1. Good
    /// designs take nearly all their modules from the first ranks.
    pub fn chance(&self, module: ModuleId, open: usize) -> f64 {
        let core = LEAST_CORE + CORE_PER_MODULE * open as f64;
        (core / f64::from(self.ranks[module.0])).min(1.0).powi(2)
    }
}
