//! From what another solver claims to what famopt stands behind.

use famopt_core::{NamedDesign, Outcome, Problem, check};
use serde::{Deserialize, Serialize};

use crate::{Failure, Settings, Solution};

/// All that a solver claims so far, in the problem's terms and not yet checked. It replaces the one
/// before.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Report {
    pub infeasible: bool,
    pub design: Option<NamedDesign>,
    /// What it says that the design costs.
    pub cost: Option<f64>,
    pub bound: Option<f64>,
    pub nodes: Option<u64>,
    /// Why there is no design, or what the failure is.
    pub reason: String,
    pub failure: Option<Failure>,
}

/// Takes each report of a solve to its judge.
pub(crate) type Sender<'a> = &'a mut (dyn FnMut(Report) + Send);

/// What cut a solve short.
#[derive(Clone, Debug)]
pub(crate) struct Setback {
    pub reason: String,
    /// `None` for a time-out or an interrupt.
    pub failure: Option<Failure>,
}

/// A bound this near to a cost, relatively, differs from it by the order of a sum alone.
pub(crate) const ROUNDING: f64 = 1e-9;
/// A solver's own tolerances can lift its bound this far above a cost, relatively.
const SOLVER_TOLERANCE: f64 = 1e-6;
/// A solver that rounds the cost that it states stays this near to the true one, relatively.
const STATED_COST_TOLERANCE: f64 = 1e-4;

impl Setback {
    pub fn of_machine(reason: impl ToString) -> Self {
        Self {
            reason: reason.to_string(),
            failure: Some(Failure::Machine),
        }
    }

    pub fn of_solver(reason: impl ToString) -> Self {
        Self {
            reason: reason.to_string(),
            failure: Some(Failure::Solver),
        }
    }
}

impl Report {
    /// The same claims, of a solve that `setback` ended.
    pub fn ended_by(self, setback: Setback) -> Self {
        Self {
            reason: setback.reason,
            failure: setback.failure,
            ..self
        }
    }
}

impl From<Setback> for Report {
    fn from(setback: Setback) -> Self {
        Self::default().ended_by(setback)
    }
}

/// Checks each report of one solve as it comes. The checker has the last word.
pub(crate) struct Judge<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Settings,
    /// The least cost of a valid design in any report. No true bound exceeds it.
    cheapest: f64,
    latest: Option<Solution>,
}

impl<'a> Judge<'a> {
    pub fn new(problem: &'a Problem<'a>, settings: &'a Settings) -> Self {
        Self {
            problem,
            settings,
            cheapest: f64::INFINITY,
            latest: None,
        }
    }

    pub fn hear(&mut self, report: Report) {
        let (nodes, failure, reason) = (report.nodes, report.failure, report.reason.clone());
        let mut solution = self.judge(report);
        solution.statistics.nodes = nodes;
        if failure.is_some() && solution.failure.is_none() {
            cut_short(&mut solution, Setback { reason, failure });
        }
        self.settings
            .progress
            .report(solution.outcome.cost(), solution.outcome.bound());
        self.latest = Some(solution);
    }

    /// The verdict on the last report, which stands even if a `setback` came after it.
    pub fn verdict(self, setback: Option<Setback>) -> Solution {
        let setback = setback.or_else(|| {
            self.latest
                .is_none()
                .then(|| Setback::of_solver("the worker ended without a report"))
        });
        let mut solution = self.latest.unwrap_or_else(|| {
            Outcome::Unknown {
                reason: String::new(),
                bound: None,
            }
            .into()
        });
        if let Some(setback) = setback.filter(|_| solution.failure.is_none()) {
            cut_short(&mut solution, setback);
        }
        solution
    }

    /// A solver that is caught out is not believed about its bound.
    fn judge(&mut self, report: Report) -> Solution {
        let problem = self.problem;
        let design = report
            .design
            .map(|design| check(problem, design.resolve(problem.instance)?));
        let design = match design.transpose() {
            Ok(design) => design,
            Err(violation) => {
                return caught_out(format!("the solver's design is invalid: {violation}"));
            }
        };
        let cost = design.as_ref().map(|design| design.cost().total());
        self.cheapest = self.cheapest.min(cost.unwrap_or(f64::INFINITY));

        let mut warnings = Vec::new();
        let bound = report
            .bound
            .filter(|&bound| bound <= self.cheapest + SOLVER_TOLERANCE * self.cheapest.max(1.0));
        if bound != report.bound {
            warnings.push(
                "a solver's bound was above the cost of its own design, and was dropped".into(),
            );
        }
        if cost
            .zip(report.cost)
            .is_some_and(|(cost, stated)| (cost - stated).abs() > STATED_COST_TOLERANCE * cost)
        {
            warnings.push(
                "a solver stated a wrong cost for its design, and the checker's was taken".into(),
            );
        }
        let outcome = match design.zip(cost) {
            Some((design, cost)) => {
                let bound = bound.map(|bound| {
                    if bound >= cost * (1.0 - ROUNDING) {
                        cost
                    } else {
                        bound
                    }
                });
                Outcome::found(design, bound, self.settings.gap)
            }
            None if !report.infeasible => Outcome::Unknown {
                reason: report.reason,
                bound,
            },
            None if self.cheapest.is_infinite() => Outcome::Infeasible,
            None => {
                return caught_out(
                    "the solver says infeasible, after it gave a valid design".into(),
                );
            }
        };
        Solution {
            warnings,
            ..outcome.into()
        }
    }
}

fn caught_out(reason: String) -> Solution {
    Solution {
        failure: Some(Failure::Solver),
        ..Outcome::Unknown {
            reason,
            bound: None,
        }
        .into()
    }
}

fn cut_short(solution: &mut Solution, setback: Setback) {
    solution.failure = setback.failure;
    match &mut solution.outcome {
        Outcome::Unknown { reason, .. } => *reason = setback.reason,
        _ if setback.failure.is_some() => {
            solution
                .warnings
                .push(format!("{}; its last answer was kept", setback.reason));
        }
        _ => {}
    }
}
