//! What a general solver is asked about a model, and what it claims.

use std::fs::File;
use std::time::{Duration, Instant};

use crate::external::report::Setback;

/// When a solver is to stop, and what it may use until then.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits<'a> {
    /// The wall time that it has, from `start`.
    pub time: Option<Duration>,
    pub start: Instant,
    /// The relative gap between its design and its bound.
    pub gap: f64,
    /// The seed of its random choices.
    pub seed: u32,
    /// At least one.
    pub threads: usize,
    /// Where a library's standard output can be read as it grows. Without it, a library must stay
    /// quiet.
    #[cfg_attr(not(feature = "cbc"), expect(dead_code))]
    pub log: Option<&'a File>,
}

impl Limits<'_> {
    /// The seconds still to go, kept above 0, which some solvers take for no limit.
    pub fn seconds_left(&self) -> Option<f64> {
        self.time.map(|time| {
            time.saturating_sub(self.start.elapsed())
                .as_secs_f64()
                .max(1e-3)
        })
    }

    /// Whether `part` of the time has gone.
    pub fn has_used(&self, part: f64) -> bool {
        self.time
            .is_some_and(|time| self.start.elapsed().as_secs_f64() >= part * time.as_secs_f64())
    }
}

/// A solver's claims. There is no "optimal" among them: that follows from a checked design and the
/// bound.
#[derive(Debug, Default)]
pub(crate) struct Answer {
    /// It has proved that the model has no solution.
    pub infeasible: bool,
    /// The value of each column in its best solution.
    pub values: Option<Vec<f64>>,
    /// It has proved that no solution costs less.
    pub bound: Option<f64>,
    pub nodes: Option<u64>,
    /// How it says that it ended, to explain an answer with no solution.
    pub ending: String,
    /// What cut it short. What it had found by then still counts.
    pub setback: Option<Setback>,
}

/// Hears each better solution and each bound while a solver runs.
pub(crate) type Observer<'a> = &'a mut (dyn FnMut(Answer) + Send);

impl From<Setback> for Answer {
    fn from(setback: Setback) -> Self {
        Self {
            setback: Some(setback),
            ..Self::default()
        }
    }
}

impl Answer {
    pub fn infeasible() -> Self {
        Self {
            infeasible: true,
            ..Self::default()
        }
    }

    /// The solver gave up with an error.
    pub fn failed(error: impl std::fmt::Display) -> Self {
        Setback::of_solver(format!("the solver ended with no design: {error}")).into()
    }

    pub fn nothing(ending: impl ToString) -> Self {
        Self {
            ending: ending.to_string(),
            ..Self::default()
        }
    }
}

/// CBC reads the hundreds of its number of threads as a mode.
pub(super) const MOST_CBC_THREADS: usize = 99;

/// How CBC says that it ended, as a library or as a program.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CbcEnding {
    Infeasible,
    /// With a solution, and nothing left to search.
    Finished {
        objective: f64,
    },
    /// With a solution, at the gap or at the time limit.
    Stopped {
        bound: Option<f64>,
    },
}

impl CbcEnding {
    /// The part of CBC's claim that can be believed.
    ///
    /// CBC takes a linear program that ran out of time for an infeasible one, and so can end a
    /// time-out with "infeasible" or "optimal". Its preprocessing has a shorter clock of its own,
    /// hence the margin.
    pub fn answer(self, values: Vec<f64>, limits: &Limits) -> Answer {
        let bound = match self {
            Self::Infeasible if limits.has_used(0.5) => {
                return Answer::nothing(
                    "it says infeasible, too near its time limit to be believed",
                );
            }
            Self::Infeasible => return Answer::infeasible(),
            Self::Finished { .. } if limits.has_used(1.0) => None,
            // A search that it restarts on a reduced model can end at the gap, and still count as
            // finished.
            Self::Finished { objective } => Some(objective * (1.0 - limits.gap)),
            Self::Stopped { bound } => bound,
        };
        Answer {
            values: Some(values),
            bound,
            ..Answer::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cbc_proves_nothing_once_its_time_is_up() {
        let limits = |seconds| Limits {
            time: Some(Duration::from_secs(seconds)),
            start: Instant::now(),
            gap: 0.0,
            seed: 0,
            threads: 1,
            log: None,
        };
        let finished = CbcEnding::Finished { objective: 7.0 };
        assert!(
            CbcEnding::Infeasible
                .answer(vec![], &limits(3600))
                .infeasible
        );
        assert!(!CbcEnding::Infeasible.answer(vec![], &limits(0)).infeasible);
        assert_eq!(finished.answer(vec![], &limits(3600)).bound, Some(7.0));
        assert_eq!(finished.answer(vec![], &limits(0)).bound, None);
    }
}
