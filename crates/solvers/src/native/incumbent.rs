//! The best design so far, and what has been proved about all others.

use famopt_core::{Design, Instance, Outcome, Problem};

use super::family::Family;
use crate::best::{Best, cost_ceiling};
use crate::{Settings, Solver, Tabu};

/// Costs that differ by less than this fraction count as equal: it is the noise of adding them up.
const NOISE: f64 = 1e-10;

pub struct Incumbent<'a> {
    best: Best<'a>,
    gap: f64,
    seed: u64,
    ceiling: f64,
    /// Whether every design costs a whole number, so that bounds can be rounded up.
    whole_costs: bool,
    /// The least bound of the parts of the search that are finished or given up.
    proved: f64,
    /// A bound on all designs, known before the search.
    floor: f64,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: Problem<'a>, settings: &Settings, seed: u64) -> Self {
        let ceiling = cost_ceiling(problem.instance);
        Self {
            best: Best::new(problem, settings),
            gap: settings.gap,
            seed,
            ceiling,
            whole_costs: ceiling < 1e15 && has_whole_costs(problem.instance),
            proved: f64::INFINITY,
            floor: settings.head_start.bound.unwrap_or(0.0),
        }
    }

    /// Keeps `design` if it is valid and the cheapest yet.
    pub fn offer(&mut self, design: Design) {
        self.best.offer(design);
    }

    /// Takes in the design and bound of a tabu search that gets `part` of the time that is left.
    pub fn try_tabu(&mut self, family: &Family, iterations: Option<u64>, part: f64) {
        // It cannot be held to given BOMs.
        if family.boms.is_some() {
            return;
        }
        let mut settings = Settings { gap: self.gap, ..family.clock.part(part).settings() };
        settings.head_start.designs.extend(self.best.design().map(|best| best.design().clone()));
        let outcome = Tabu { iterations, seed: self.seed }.solve(&family.problem, &settings).outcome;
        let bound = if outcome == Outcome::Infeasible { Some(f64::INFINITY) } else { outcome.bound() };
        self.floor = self.floor.max(bound.unwrap_or(0.0));
        if let Some(checked) = outcome.design() {
            self.offer(checked.design().clone());
        }
    }

    pub fn has_design(&self) -> bool {
        self.best.design().is_some()
    }

    /// The cost of the best design; until there is one, more than any design costs.
    fn cost(&self) -> f64 {
        self.best.cost().unwrap_or(self.ceiling)
    }

    /// Whatever has a bound above this holds no cheaper design, and can be dropped without a record.
    pub fn cutoff(&self) -> f64 {
        if self.whole_costs { self.cost() - 1.0 + 1e-6 } else { self.cost() * (1.0 - NOISE) }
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
        let finished = bound.max(self.floor) >= self.target();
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

    /// Runs a heuristic search: it may find designs, but what it leaves unexplored is no gap in the proof.
    pub fn off_the_record(&mut self, search: impl FnOnce(&mut Self)) {
        let proved = self.proved;
        search(self);
        self.proved = proved;
    }

    /// Runs a search that may give up, and says whether it pruned everything. Only then does it go on record.
    pub fn attempt(&mut self, search: impl FnOnce(&mut Self)) -> bool {
        let before = std::mem::replace(&mut self.proved, f64::INFINITY);
        search(self);
        let proved = std::mem::replace(&mut self.proved, before);
        self.prunes(proved)
    }

    /// The outcome, once every part of the search has been pruned or left. `reason` says why any was left.
    pub fn outcome(self, reason: impl FnOnce() -> String) -> Outcome {
        let bound = self.proved.max(self.floor);
        let bound = if self.whole_costs { (bound - 1e-6).ceil().max(bound) } else { bound };
        let (complete, cost) = (bound >= self.cutoff(), self.cost());
        match self.best.into_design() {
            Some(design) => Outcome::found(design, Some(if complete { cost } else { bound }), self.gap),
            None if complete => Outcome::Infeasible,
            None => Outcome::Unknown { reason: reason(), bound: Some(bound) },
        }
    }
}

fn has_whole_costs(instance: &Instance) -> bool {
    instance.modules().iter().all(|module| {
        let offers = module.supply.iter().flat_map(|offer| [offer.fixed_cost, offer.unit_cost]);
        offers.chain([module.fixed_cost, module.unit_cost]).all(|cost| cost.fract() == 0.0)
    })
}
