//! The best design so far, and what has been proved about all others.

use famopt_core::{CheckedDesign, Design, Outcome, Problem, check};

use super::costs::{cost_ceiling, has_whole_costs};
use crate::{Progress, Settings};

/// Costs that differ by less than this fraction count as equal: it is the noise of adding them up.
const NOISE: f64 = 1e-10;
/// Sums of whole numbers are exact below this.
const LARGEST_EXACT_COST: f64 = 1e15;
/// A bound must be this far above a whole number before it is rounded up to the next.
const WHOLE_MARGIN: f64 = 1e-6;

#[derive(Clone)]
pub struct Incumbent<'a> {
    problem: Problem<'a>,
    best: Option<CheckedDesign>,
    /// How often it has taken a better design.
    designs: u64,
    progress: Progress,
    gap: f64,
    ceiling: f64,
    /// If given, the only question is whether some design costs no more than this.
    threshold: Option<f64>,
    /// Whether every design costs a whole number, so that bounds can be rounded up.
    whole_costs: bool,
    /// The least bound of the parts of the search that are finished.
    proved: f64,
    /// A bound on all designs.
    dual_bound: f64,
}

impl<'a> Incumbent<'a> {
    /// Starts from the best valid design of the head start, and from its bound.
    pub fn new(problem: Problem<'a>, settings: &Settings) -> Self {
        let ceiling = cost_ceiling(problem.instance);
        let mut incumbent = Self {
            problem,
            best: None,
            designs: 0,
            progress: settings.progress.clone(),
            gap: settings.gap,
            ceiling,
            threshold: None,
            whole_costs: ceiling < LARGEST_EXACT_COST && has_whole_costs(problem.instance),
            proved: f64::INFINITY,
            dual_bound: 0.0,
        };
        for design in &settings.head_start.designs {
            incumbent.offer(design.clone());
        }
        incumbent.raise_dual_bound(settings.head_start.bound.unwrap_or(0.0));
        incumbent
    }

    /// Asks only for some design that costs `threshold` or less. The outcome is infeasible if there
    /// is none.
    pub fn with_threshold(self, threshold: f64) -> Self {
        Self {
            threshold: Some(threshold),
            gap: 1.0,
            ..self
        }
    }

    /// Keeps `design` if it is valid and the cheapest yet, and says whether it did.
    pub fn offer(&mut self, design: Design) -> bool {
        check(&self.problem, design).is_ok_and(|design| self.keep(design))
    }

    fn keep(&mut self, design: CheckedDesign) -> bool {
        let cost = design.cost().total();
        let is_better = !self.has_design() || cost < self.cost();
        if is_better {
            self.progress.report(Some(cost), None);
            self.best = Some(design);
            self.designs += 1;
        }
        is_better
    }

    /// Takes in what a copy has found and recorded on another thread.
    pub fn merge(&mut self, copy: Self) {
        if let Some(design) = copy.best {
            self.keep(design);
        }
        self.proved = self.proved.min(copy.proved);
    }

    /// Notes that no design costs less than `bound`, but for those in the parts that are on record.
    pub fn raise_dual_bound(&mut self, bound: f64) {
        let bound = bound.min(self.proved);
        if bound > self.dual_bound {
            self.dual_bound = bound;
            let shown = if self.has_design() {
                bound.min(self.cost())
            } else {
                bound
            };
            self.progress.report(None, Some(shown));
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
        self.best.as_ref().map(CheckedDesign::design)
    }

    /// How often it has taken a better design.
    pub fn designs(&self) -> u64 {
        self.designs
    }

    pub fn has_design(&self) -> bool {
        self.best.is_some()
    }

    /// The cost of the best design; until there is one, more than any design costs.
    pub fn cost(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(self.ceiling, |best| best.cost().total())
    }

    fn missed_threshold(&self) -> Option<f64> {
        self.threshold.filter(|&threshold| self.cost() > threshold)
    }

    /// Whatever has a bound above this holds no cheaper design, and can be dropped without a
    /// record.
    pub fn cutoff(&self) -> f64 {
        if let Some(threshold) = self.missed_threshold() {
            threshold + WHOLE_MARGIN
        } else if self.whole_costs {
            self.cost() - 1.0 + WHOLE_MARGIN
        } else {
            self.cost() * (1.0 - NOISE)
        }
    }

    /// Whatever has a bound above this holds no design that is cheaper by more than the gap.
    pub fn target(&self) -> f64 {
        if self.has_design() && self.missed_threshold().is_none() {
            self.cutoff().min(self.cost() * (1.0 - self.gap + NOISE))
        } else {
            self.cutoff()
        }
    }

    /// Whether a part of the search with this bound is finished. If so, the bound goes on record.
    pub fn prunes(&mut self, bound: f64) -> bool {
        let finished = bound.max(self.dual_bound) >= self.target();
        if finished && bound < self.cutoff() {
            self.proved = self.proved.min(bound);
        }
        finished
    }

    /// Runs a search that may give up, for its designs alone. Nothing that it prunes goes on record.
    pub fn attempt(&mut self, search: impl FnOnce(&mut Self)) {
        let proved = self.proved;
        search(self);
        self.proved = proved;
    }

    /// `reason` says why the search ended, if it has neither a design nor a proof.
    pub fn outcome(self, reason: impl FnOnce() -> String) -> Outcome {
        let bound = self.dual_bound;
        let bound = if self.whole_costs {
            (bound - WHOLE_MARGIN).ceil().max(bound)
        } else {
            bound
        };
        let (complete, cost) = (bound >= self.cutoff(), self.cost());
        let is_wanted = self.missed_threshold().is_none();
        match self.best.filter(|_| is_wanted) {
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
