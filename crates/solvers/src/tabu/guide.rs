//! What the relaxation tells the searches about the modules.

use famopt_core::ModuleId;

use super::context::Context;
use crate::relaxation::{Bound, Prospect, Relaxation};

/// The core has this many of the best modules, and so many more for each that a search has open.
const LEAST_CORE: f64 = 80.0;
const CORE_PER_MODULE: f64 = 4.0;
/// What being open in the relaxation counts for in a module's rank, beside earning its fixed cost.
const OPENNESS_WEIGHT: f64 = 0.3;

/// The default favours no module.
#[derive(Default)]
pub struct Guide {
    /// How many steps the relaxation had taken.
    pub steps: u32,
    /// The most promising first.
    pub prospects: Vec<Prospect>,
    /// By module, its place among those.
    ranks: Vec<u32>,
    /// The bounds on the designs that have each of them, in ascending order.
    bounds_if_open: Vec<f64>,
    pub capacity_prices: Vec<f64>,
    /// What the prices of the limits add to the prospects' costs in a design that reaches them all.
    pub rebate: f64,
}

impl Guide {
    /// After so many steps, the relaxation is near enough to its limit to be rounded.
    pub const TRUSTED_STEPS: u32 = 20;

    /// From the latest `bound` of `relaxation`.
    pub(super) fn new(context: Context, relaxation: &Relaxation, bound: Bound) -> Self {
        let mut prospects = relaxation.prospects(bound);
        let promise = |prospect: &Prospect| prospect.earned + OPENNESS_WEIGHT * prospect.openness;
        prospects.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
        let mut ranks = vec![prospects.len() as u32; context.problem.instance.modules().len()];
        for (rank, prospect) in (0..).zip(&prospects) {
            ranks[prospect.module.0] = rank;
        }
        let mut bounds_if_open: Vec<_> =
            prospects.iter().map(|prospect| prospect.if_open).collect();
        bounds_if_open.sort_by(f64::total_cmp);
        Self {
            steps: relaxation.steps(),
            capacity_prices: relaxation.capacity_prices().to_vec(),
            rebate: relaxation.rebate(),
            prospects,
            ranks,
            bounds_if_open,
        }
    }

    /// How many modules the relaxation opens.
    pub fn openness(&self) -> f64 {
        self.prospects
            .iter()
            .map(|prospect| prospect.openness)
            .sum()
    }

    /// Good designs of `open` modules take nearly all of them from so many of the first ranks.
    pub fn core_size(open: f64) -> f64 {
        LEAST_CORE + CORE_PER_MODULE * open
    }

    /// How likely a search with `open` modules should be to look at `module`, from 0 to 1.
    pub fn chance(&self, module: ModuleId, open: usize) -> f64 {
        let rank = self.ranks.get(module.0).copied().unwrap_or(0);
        (Self::core_size(open as f64) / f64::from(rank))
            .min(1.0)
            .powi(2)
    }

    /// Whether every design that has `module` costs more than `cutoff`.
    pub fn rules_out(&self, module: ModuleId, cutoff: f64) -> bool {
        let prospect = self
            .ranks
            .get(module.0)
            .and_then(|&rank| self.prospects.get(rank as usize));
        prospect.is_some_and(|prospect| prospect.if_open > cutoff)
    }

    /// How many modules that leaves of those that are in some BOM. `None` until it is known.
    pub fn modules_left(&self, cutoff: f64) -> Option<usize> {
        (self.steps > 0).then(|| {
            self.bounds_if_open
                .partition_point(|&bound| bound <= cutoff)
        })
    }
}
