//! Tabu search.

use famopt_core::{Outcome, Problem};

use crate::solver::Clock;
use crate::{Settings, Solution, Solver};

/// famopt's heuristic for large families. Take the default and set what differs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tabu {
    /// Decides every random choice.
    pub seed: u64,
    /// The most iterations. A search that ends by this limit, and not by the clock, is repeatable.
    pub iterations: Option<u64>,
}

impl Solver for Tabu {
    fn name(&self) -> &str {
        "tabu"
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn solve(&self, _problem: &Problem, settings: &Settings) -> Solution {
        let clock = Clock::start(settings);
        let reason = if clock.is_up() { clock.reason() } else { "the search is not written yet".into() };
        Outcome::Unknown { reason, bound: None }.into()
    }
}
