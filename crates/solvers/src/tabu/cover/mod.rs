//! A second search, for the cheapest set of modules that can make every product, counting fixed
//! costs alone.
//!
//! Where fixed costs dominate, that set is most of a good design, and a step towards it is quick,
//! because any BOM will do. The main search goes on from each better cover, and prices it in full.

pub(super) mod coverage;
mod open_modules;
mod walk;

use famopt_core::{Design, ModuleId};

use self::walk::Walk;
use super::context::Context;
use super::guide::Guide;
use super::plan::least_fixed_cost;
use super::search::LocalSearch;
use crate::shared::incumbent::Incumbent;
use crate::shared::work;

/// The largest part of the searching that goes to covers.
const MOST_SHARE: f64 = 0.8;
/// Handing over reassembles every product, so it waits until all work has grown by this factor.
const BETWEEN_HANDOVERS: f64 = 1.1;

pub(super) struct Cover<'a> {
    context: Context<'a>,
    seed: u64,
    /// `None` until there is a design to start from.
    walk: Option<Walk<'a>>,
    /// The BOMs of the best cover, until they are handed over.
    news: Option<Vec<Vec<ModuleId>>>,
    steps_without_gain: u64,
    /// The amounts of searching after which the next step and the next handover are due.
    next_step: f64,
    next_handover: f64,
}

impl<'a> Cover<'a> {
    pub fn new(context: Context<'a>, seed: u64) -> Self {
        Self {
            context,
            seed,
            walk: None,
            news: None,
            steps_without_gain: 0,
            next_step: 0.0,
            next_handover: 0.0,
        }
    }

    /// Whether it is the walk's turn, after this much work by it and the main search.
    pub fn is_due(&self, searching: u64, incumbent: &Incumbent) -> bool {
        self.context.options.covers
            && incumbent.has_design()
            && searching as f64 >= self.next_step
            && self.steps_without_gain <= self.context.patience()
    }

    /// One step of the walk, and the handover if that is due.
    pub fn step(
        &mut self,
        searching: u64,
        search: &mut LocalSearch,
        incumbent: &mut Incumbent,
        guide: &Guide,
    ) {
        let Some(design) = incumbent.design() else {
            return;
        };
        let before = work::done();
        let fixed = self.fixed_cost(design);
        // The walk's share falls quickly as the costs that it cannot see grow.
        let share = (fixed / incumbent.cost()).powi(2).min(MOST_SHARE);
        if self
            .walk
            .as_ref()
            .is_some_and(|walk| fixed < walk.best_cost() * (1.0 - 1e-9))
        {
            // The main search has found a better cover on its own.
            (self.walk, self.news) = (None, None);
        }
        let walk = self
            .walk
            .get_or_insert_with(|| Walk::new(self.context, !self.seed, &design.boms));

        self.steps_without_gain += 1;
        if let Some(boms) = walk.step(guide) {
            (self.news, self.steps_without_gain) = (Some(boms), 0);
        }
        if searching as f64 >= self.next_handover && self.news.is_some() {
            self.next_handover = searching as f64 * BETWEEN_HANDOVERS;
            self.hand_over(search, incumbent);
        }
        self.next_step += (work::done() - before) as f64 / share;
    }

    /// Lets the main search go on from the best cover, unless it has had that one.
    pub fn hand_over(&mut self, search: &mut LocalSearch, incumbent: &mut Incumbent) {
        if let Some(boms) = self.news.take().filter(|_| !self.context.clock.is_up()) {
            search.jump(&boms, incumbent);
        }
    }

    /// The cost of `design` as a cover.
    fn fixed_cost(&self, design: &Design) -> f64 {
        let (instance, modules) = (self.context.problem.instance, design.production.keys());
        work::steps(1 + 2 * modules.len());
        modules
            .map(|&module| least_fixed_cost(&instance[module]))
            .sum()
    }
}
