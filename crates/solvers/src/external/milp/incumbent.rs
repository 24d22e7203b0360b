//! The best design and bound of a MILP solve so far. Each gain is reported at once, so an overrun
//! loses none.

use std::time::{Duration, Instant};

use famopt_core::{CheckedDesign, Design, Problem, check};

use super::answer::Answer;
use super::formulation::{Formulated, Quantities};
use super::repair::repair;
use crate::external::report::{ROUNDING, Report, Sender, Setback};

/// A better bound alone is reported once the time has grown by this factor since the last report.
const SPACING: f64 = 1.05;
/// A valid design that is dearer than its solver says by more than this part may gain from repair.
const WORTH_REPAIRING: f64 = 1e-7;

pub(super) struct Incumbent<'a> {
    problem: &'a Problem<'a>,
    send: Sender<'a>,
    design: Option<CheckedDesign>,
    /// A solver's last word, where that breaks a rule and is past repair.
    invalid: Option<Design>,
    bound: Option<f64>,
    /// The nodes of the models that are done with.
    nodes: Option<u64>,
    start: Instant,
    reported_at: Duration,
    reported_bound: Option<f64>,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a Problem<'a>, send: Sender<'a>) -> Self {
        Self {
            problem,
            send,
            design: None,
            invalid: None,
            bound: None,
            nodes: None,
            start: Instant::now(),
            reported_at: Duration::ZERO,
            reported_bound: None,
        }
    }

    /// Takes in what a solver says on its way.
    pub fn hear(&mut self, formulated: &Formulated, answer: &Answer) {
        let better_design = self.take(formulated, answer);
        let due = self.bound != self.reported_bound
            && self.start.elapsed() >= self.reported_at.mul_f64(SPACING);
        if better_design || due {
            self.send_progress();
        }
    }

    /// Takes in what a solver says at its end.
    pub fn hear_last(&mut self, formulated: &Formulated, answer: &Answer) {
        self.take(formulated, answer);
        self.count(answer.nodes);
        // With continuous quantities no valid design was asked for, and a solver that was stopped
        // may have written half of one.
        if self.design.is_none()
            && formulated.quantities == Quantities::Whole
            && answer.setback.is_none()
        {
            let design =
                |values: &Vec<f64>| formulated.variables.design(self.problem.instance, values);
            self.invalid = answer.values.as_ref().map(design);
        }
        if self.invalid.is_none() {
            self.send_progress();
        }
    }

    pub fn is_within(&self, gap: f64) -> bool {
        self.cost()
            .zip(self.bound)
            .is_some_and(|(cost, bound)| cost - bound <= gap.max(ROUNDING) * cost)
    }

    pub fn end(self, setback: Setback) {
        let report = self.report().ended_by(setback);
        (self.send)(report);
    }

    pub fn end_infeasible(mut self, nodes: Option<u64>) {
        self.count(nodes);
        (self.send)(Report {
            infeasible: true,
            nodes: self.nodes,
            ..Report::default()
        });
    }

    /// Returns whether the answer holds a better design.
    fn take(&mut self, formulated: &Formulated, answer: &Answer) -> bool {
        let bound = answer.bound.filter(|bound| bound.is_finite());
        let bound = bound.map(|bound| bound.max(0.0) / formulated.magnification);
        self.bound = bound.into_iter().chain(self.bound).reduce(f64::max);

        let design = answer
            .values
            .as_ref()
            .and_then(|values| self.valid_design(formulated, values));
        let Some(design) =
            design.filter(|new| self.cost().is_none_or(|cost| new.cost().total() < cost))
        else {
            return false;
        };
        self.design = Some(design);
        true
    }

    /// The cheaper of the rounded and the repaired design, of those that pass the checker.
    fn valid_design(&self, formulated: &Formulated, values: &[f64]) -> Option<CheckedDesign> {
        let (instance, variables) = (self.problem.instance, &formulated.variables);
        let checked = |values: &[f64]| check(self.problem, variables.design(instance, values)).ok();
        let rounded = checked(values);
        let objective = formulated.model.cost(values) / formulated.magnification;
        if rounded
            .as_ref()
            .is_some_and(|design| design.cost().total() <= objective * (1.0 + WORTH_REPAIRING))
        {
            return rounded;
        }
        let repaired = repair(instance, variables, values).and_then(|values| checked(&values));
        rounded
            .into_iter()
            .chain(repaired)
            .min_by(|a, b| a.cost().total().total_cmp(&b.cost().total()))
    }

    pub fn cost(&self) -> Option<f64> {
        self.design.as_ref().map(|design| design.cost().total())
    }

    fn count(&mut self, nodes: Option<u64>) {
        self.nodes = nodes
            .into_iter()
            .chain(self.nodes)
            .reduce(u64::saturating_add);
    }

    fn send_progress(&mut self) {
        (self.reported_at, self.reported_bound) = (self.start.elapsed(), self.bound);
        let report = self.report();
        (self.send)(report);
    }

    fn report(&self) -> Report {
        let design = self
            .design
            .as_ref()
            .map(CheckedDesign::design)
            .or(self.invalid.as_ref());
        Report {
            design: design.map(|design| design.named(self.problem.instance)),
            bound: self.bound,
            nodes: self.nodes,
            ..Report::default()
        }
    }
}
