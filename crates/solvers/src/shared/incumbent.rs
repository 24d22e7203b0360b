//! The best design so far, and what has been proved about all others.

use famopt_core::{Design, Instance, Outcome, Problem};

use super::best::{Best, cost_ceiling};
use crate::Settings;

/// Costs that differ by less than this fraction count as equal: it is the noise of adding them up.
const NOISE: f64 = 1e-10;

#[derive(Clone)]
pub struct Incumbent<'a> {
    best: Best<'a>,
    gap: f64,
    ceiling: f64,
    /// Whether every design costs a whole number, so that bounds can be rounded up.
    whole_costs: bool,
    /// The least bound of the parts of the search that are finished or given up.
    proved: f64,
    /// A bound on all designs.
    dual_bound: f64,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: Problem<'a>, settings: &Settings) -> Self {
        let (ceiling, best) = (cost_ceiling(problem.instance), Best::new(problem, settings));
        settings
            .head_start
            .bound
            .into_iter()
            .for_each(|bound| best.report_bound(bound));
        Self {
            best,
            gap: settings.gap,
            ceiling,
            whole_costs: ceiling < 1e15 && has_whole_costs(problem.instance),
            proved: f64::INFINITY,
            dual_bound: settings.head_start.bound.unwrap_or(0.0),
        }
    }

    /// Keeps `design` if it is valid and the cheapest yet.
    pub fn offer(&mut self, design: Design) {
        self.best.offer(design);
    }

    /// Takes in what a copy has found and recorded on another thread.
    pub fn merge(&mut self, copy: Self) {
        self.best.merge(copy.best);
        self.proved = self.proved.min(copy.proved);
    }

    /// Notes that no design costs less than `bound`, but for those in the parts that are on record.
    pub fn raise_dual_bound(&mut self, bound: f64) {
        let bound = bound.min(self.proved);
        if bound > self.dual_bound {
            self.dual_bound = bound;
            self.best.report_bound(bound);
        }
    }

    pub fn dual_bound(&self) -> f64 {
        self.dual_bound
    }

    /// Whether the best design is proved to be within the gap, or it is proved that there is none.
    pub fn is_settled(&self) -> bool {
        self.dual_bound >= self.target()
    }

    /// The relative gap that counts as optimal.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    pub fn design(&self) -> Option<&Design> {
        self.best.design().map(|checked| checked.design())
    }

    pub fn has_design(&self) -> bool {
        self.best.design().is_some()
    }

    /// The cost of the best design; until there is one, more than any design costs.
    pub fn cost(&self) -> f64 {
        self.best.cost().unwrap_or(self.ceiling)
    }

    /// Whatever has a bound above this holds no cheaper design, and can be dropped without a
    /// record.
    pub fn cutoff(&self) -> f64 {
        if self.whole_costs {
            self.cost() - 1.0 + 1e-6
        } else {
            self.cost() * (1.0 - NOISE)
        }
    }

    /// Whatever has a bound above this holds no design that is cheaper by more than the gap.
    pub fn target(&self) -> f64 {
        if self.has_design() {
            self.cutoff().min(self.cost() * (1.0 - self.gap + NOISE))
        } else {
            self.cutoff()
        }
    }

    /// Whether a part of the search with this bound is finished. If so, the bound goes on record.
    pub fn prunes(&mut self, bound: f64) -> bool {
        let finished = bound.max(self.dual_bound) >= self.target();
        if finished {
            self.leave(bound);
        }
        finished
    }

    /// Records a part of the search that will not be looked at again.
    pub fn leave(&mut self, bound: f64) {
        if bound < self.cutoff() {
            self.proved = self.proved.min(bound);
        }
    }

    /// Runs a heuristic, or a search that may give up, and returns the bound that it proved.
    /// Nothing goes on record.
    pub fn attempt(&mut self, search: impl FnOnce(&mut Self)) -> f64 {
        let before = std::mem::replace(&mut self.proved, f64::INFINITY);
        search(self);
        std::mem::replace(&mut self.proved, before)
    }

    /// `reason` says why the search ended, if it has neither a design nor a proof.
    pub fn outcome(self, reason: impl FnOnce() -> String) -> Outcome {
        let bound = self.dual_bound;
        let bound = if self.whole_costs {
            (bound - 1e-6).ceil().max(bound)
        } else {
            bound
        };
        let (complete, cost) = (bound >= self.cutoff(), self.cost());
        match self.best.into_design() {
            Some(design) => {
                Outcome::found(design, Some(if complete { cost } else { bound }), self.gap)
            }
            None if complete => Outcome::Infeasible,
            None => Outcome::Unknown {
                reason: reason(),
                bound: Some(bound),
            },
        }
    }
}

fn has_whole_costs(instance: &Instance) -> bool {
    instance.modules().iter().all(|module| {
        let offers = module
            .supply
            .iter()
            .flat_map(|offer| [offer.fixed_cost, offer.unit_cost]);
        offers
            .chain([module.fixed_cost, module.unit_cost])
            .all(|cost| cost.fract() == 0.0)
    })
}
