//! The two-step baseline.

use famopt_core::{Outcome, Problem};

use crate::solver::Clock;
use crate::{Settings, Solution, Solver};

/// BOMs first, sites afterwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequential;

impl Solver for Sequential {
    fn name(&self) -> &str {
        "sequential"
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
