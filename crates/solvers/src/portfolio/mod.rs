//! The exact solver: two branch-and-bound searches and a tabu search that take turns.
//!
//! `portfolio` is the loop, and `docs/solver.md` the tour. Designs are ruled out by the bounds in
//! `safe_bound`, `site_choice`, `leaf`, `cheapest_bom` and `price_and_cut`, by the circuits and
//! rules that they read, and by `twins`. The ascent, the simplex methods, the branching rules and
//! the schedule only guide: what goes wrong in them costs time, not truth.

#[cfg(feature = "bench")]
mod bench;
mod heuristic;
mod schedule;
mod search;
mod sequential;
#[cfg(test)]
mod tests;

use famopt_core::{ModuleId, Problem};

pub use self::sequential::Sequential;
use crate::shared::clock::Clock;
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::{Settings, Solution, Solver};

const TOO_LARGE: &str = "the family is too large for the exact search, and the tabu search found \
                         no design; a longer time limit may help";

/// famopt's own exact solver. A [`Tabu`](crate::Tabu) search runs beside it, and comes first on a
/// large family.
#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Native {
    /// The same solver with another seed for its heuristics than 0.
    pub(crate) fn seeded(seed: u64) -> impl Solver {
        Seeded(seed)
    }
}

struct Seeded(u64);

impl Solver for Seeded {
    fn name(&self) -> &str {
        Native.name()
    }

    fn version(&self) -> String {
        Native.version()
    }

    fn is_parallel(&self) -> bool {
        Native.is_parallel()
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        solve_within(problem, settings, self.0, Clock::start(settings), None).diagnosed(problem)
    }
}

impl Solver for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        Seeded(0).solve(problem, settings)
    }
}

/// Solves `problem` by the time that `clock` allows, with each product held to its modules in
/// `boms` if given.
pub(crate) fn solve_within(
    problem: &Problem,
    settings: &Settings,
    seed: u64,
    clock: Clock,
    boms: Option<&[Vec<ModuleId>]>,
) -> Solution {
    let family = Family::new(*problem, boms, clock);
    let mut incumbent = Incumbent::new(*problem, settings);
    let statistics = search::solve(&family, &mut incumbent, seed, settings);
    let outcome = incumbent.outcome(|| {
        if family.clock.is_up() {
            family.clock.reason()
        } else {
            TOO_LARGE.into()
        }
    });
    Solution {
        statistics,
        ..outcome.into()
    }
}
