//! What a general solver is asked about a model, and what it claims.

use std::fs::File;
use std::time::{Duration, Instant};

use super::parameters::Assignment;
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
    #[cfg_attr(not(any(feature = "cbc", feature = "highs")), expect(dead_code))]
    pub log: Option<&'a File>,
    /// The user's parameters for it.
    pub parameters: &'a [Assignment],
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

    /// The solver did not take one of the user's parameters, for the reason that it `said`.
    pub fn refused(said: &str) -> Self {
        Setback::of_solver(format!("the solver does not take an option: {said}")).into()
    }

    pub fn nothing(ending: impl ToString) -> Self {
        Self {
            ending: ending.to_string(),
            ..Self::default()
        }
    }
}
