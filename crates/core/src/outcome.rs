use std::fmt;

use serde::{Deserialize, Serialize};

use crate::CheckedDesign;

/// The relative gap within which a design counts as optimal, unless another is asked for.
pub const DEFAULT_GAP: f64 = 1e-4;

/// What a solve found out.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// A design, and a proof that none is cheaper by more than the gap. [`Outcome::found`] makes
    /// it.
    #[non_exhaustive]
    Optimal {
        /// The design.
        design: CheckedDesign,
        /// No design costs less.
        bound: f64,
    },
    /// A design that is not proved optimal. [`Outcome::found`] makes it.
    #[non_exhaustive]
    Feasible {
        /// The best design found.
        design: CheckedDesign,
        /// No design costs less.
        bound: Option<f64>,
    },
    /// A proof that there is no design.
    Infeasible,
    /// No design and no proof.
    Unknown {
        /// Why the solve ended: a time-out, a crash, a heuristic that failed.
        reason: String,
        /// No design costs less.
        bound: Option<f64>,
    },
}

/// The kind of an [`Outcome`], as files and commands name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[expect(missing_docs, reason = "see the variants of `Outcome`")]
pub enum Status {
    Optimal,
    Feasible,
    Infeasible,
    Unknown,
}

impl Outcome {
    /// `Optimal` if cost − bound ≤ gap × cost, and `Feasible` otherwise.
    ///
    /// `bound` must be a true lower bound. Rounding can leave one a hair above the cost, so it is
    /// capped there.
    pub fn found(design: CheckedDesign, bound: Option<f64>, gap: f64) -> Self {
        let cost = design.cost().total();
        match bound
            .filter(|bound| !bound.is_nan())
            .map(|bound| bound.clamp(0.0, cost))
        {
            Some(bound) if cost - bound <= gap * cost => Self::Optimal { design, bound },
            bound => Self::Feasible { design, bound },
        }
    }

    /// The kind of outcome.
    pub fn status(&self) -> Status {
        match self {
            Self::Optimal { .. } => Status::Optimal,
            Self::Feasible { .. } => Status::Feasible,
            Self::Infeasible => Status::Infeasible,
            Self::Unknown { .. } => Status::Unknown,
        }
    }

    /// The best design found.
    pub fn design(&self) -> Option<&CheckedDesign> {
        match self {
            Self::Optimal { design, .. } | Self::Feasible { design, .. } => Some(design),
            Self::Infeasible | Self::Unknown { .. } => None,
        }
    }

    /// The cost of the best design found.
    pub fn cost(&self) -> Option<f64> {
        self.design().map(|design| design.cost().total())
    }

    /// A cost below which there is no design.
    pub fn bound(&self) -> Option<f64> {
        match self {
            Self::Optimal { bound, .. } => Some(*bound),
            Self::Feasible { bound, .. } | Self::Unknown { bound, .. } => *bound,
            Self::Infeasible => None,
        }
    }
}

impl Status {
    /// Whether the problem is settled: optimal or infeasible.
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}
