//! From what a general solver claims to what famopt stands behind.

use famopt_core::{NamedDesign, Outcome, Problem, check};
use serde::{Deserialize, Serialize};

use crate::Solution;

/// A solver's claims in the problem's terms, not yet checked. A worker sends one back.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Report {
    pub infeasible: bool,
    pub design: Option<NamedDesign>,
    pub bound: Option<f64>,
    pub nodes: Option<u64>,
    /// Why there is no design.
    pub reason: String,
}

/// A bound this near to a cost, relatively, differs from it by the order of a sum alone.
const ROUNDING: f64 = 1e-9;
/// A solver's own tolerances can lift its bound this far above a cost, relatively.
const SOLVER_TOLERANCE: f64 = 1e-6;

impl Report {
    pub fn nothing(reason: impl ToString) -> Self {
        Self { reason: reason.to_string(), ..Self::default() }
    }

    /// The checker has the last word, and a solver that it catches out is not believed about the bound.
    pub fn judge(self, problem: &Problem, gap: f64) -> Solution {
        let checked = self.design.map(|design| check(problem, design.resolve(problem.instance)?));
        let outcome = match checked {
            None if self.infeasible => Outcome::Infeasible,
            None => Outcome::Unknown { reason: self.reason, bound: self.bound },
            Some(Err(violation)) => Outcome::Unknown {
                reason: format!("the solver's design is invalid: {violation}"),
                bound: None,
            },
            Some(Ok(design)) => {
                let cost = design.cost().total();
                let bound = self.bound.filter(|&bound| bound <= cost + SOLVER_TOLERANCE * cost.max(1.0));
                let bound = bound.map(|bound| if bound >= cost * (1.0 - ROUNDING) { cost } else { bound });
                Outcome::found(design, bound, gap)
            }
        };
        let mut solution = Solution::from(outcome);
        solution.statistics.nodes = self.nodes;
        solution
    }
}
