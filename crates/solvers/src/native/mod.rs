//! The exact solver: a branch and bound over modules and sites, with a Lagrangian bound.
//!
//! `search` is the loop, and `docs/solver.md` the tour. Only `safe_bound` and `leaf` can prune: whatever else
//! goes wrong costs time, not truth.

mod ascent;
#[cfg(feature = "bench")]
mod bench;
mod branch;
mod capacity_prices;
mod circuit;
mod family;
mod incumbent;
mod kernels;
mod leaf;
mod master;
mod module_costs;
mod node;
mod pricing;
mod root;
mod rounding;
mod safe_bound;
mod search;
mod simplex;
mod sites;
#[cfg(test)]
mod tests;

use famopt_core::{ModuleId, Problem};

use self::family::Family;
use self::incumbent::Incumbent;
use self::root::{NoRoot, Room};
use self::search::{Search, WAITING_BYTES};
use crate::clock::Clock;
use crate::{Settings, Solution, Solver, Statistics};

const TOO_LARGE: &str = "the family is too large for the exact search, and the tabu search found no design; \
                         a longer time limit may help";

/// famopt's own exact solver. On a large family it starts with a [`Tabu`](crate::Tabu) search.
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

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        solve_within(problem, settings, self.0, Clock::start(settings), None)
    }
}

impl Solver for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        Seeded(0).solve(problem, settings)
    }
}

/// Solves `problem` by the time that `clock` allows, with each product held to its modules in `boms` if given.
pub(crate) fn solve_within(
    problem: &Problem,
    settings: &Settings,
    seed: u64,
    clock: Clock,
    boms: Option<&[Vec<ModuleId>]>,
) -> Solution {
    let family = Family::new(*problem, boms, clock);
    let mut incumbent = Incumbent::new(*problem, settings, seed);
    let mut root = root::build(&family, Room::SMALL);
    if matches!(root, Err(NoRoot::OutOfReach)) {
        // The tabu search gets most of the time where a proof is out of the branch.
        let hopeless = problem.instance.products().len() * problem.instance.modules().len() > 500_000;
        incumbent.try_tabu(&family, None, if hopeless { 0.95 } else { 0.3 });
        if !incumbent.prunes(0.0) {
            root = root::build(&family, Room::LARGE);
        }
    }

    let mut statistics = Statistics::default();
    match root {
        Ok(root) => statistics = Search::new(&family, &mut incumbent).run(root, WAITING_BYTES),
        Err(NoRoot::Infeasible) => {}
        Err(NoRoot::OutOfReach) => incumbent.leave(0.0),
    }
    let outcome =
        incumbent.outcome(|| if family.clock.is_up() { family.clock.reason() } else { TOO_LARGE.into() });
    Solution { statistics, ..outcome.into() }
}
