//! A tabu search over open modules and their sites, with a Lagrangian bound beside it.
//!
//! `docs/large-families.md` describes the method. The search, the walk over covers and the bound
//! take turns by counted work, and never by the clock, so that a solve depends on its seed and its
//! number of threads alone.

mod any_bom;
mod assembler;
mod bound;
mod capacity_prices;
mod cover;
mod effort;
mod fits;
mod incumbent;
mod moves;
mod penalties;
mod plan;
mod run;
mod search;
mod shortage;
mod sourcing;
mod state;
mod team;
#[cfg(test)]
mod tests;
mod turns;

use famopt_core::{Outcome, Problem};

pub(crate) use self::turns::{TabuTurns, Workspace};

use self::effort::Effort;
use self::fits::Fits;
use self::incumbent::Incumbent;
use self::moves::Stuck;
use crate::{Settings, Solution, Solver, Statistics};

/// famopt's heuristic for large families. Take the default and set what differs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tabu {
    /// Decides every random choice.
    pub seed: u64,
    /// The most iterations of each thread. A search that ends by this limit, and not by the clock,
    /// is repeatable. Without it, the search ends once it has long found nothing better.
    pub iterations: Option<u64>,
}

/// What every part of one solve reads.
#[derive(Clone, Copy)]
struct Context<'a> {
    problem: Problem<'a>,
    fits: &'a Fits,
    effort: &'a Effort,
}

impl Context<'_> {
    /// The steps without a gain after which a search of this catalogue gives up.
    fn patience(&self) -> u64 {
        500 + 20 * self.problem.instance.modules().len() as u64
    }
}

impl Solver for Tabu {
    fn name(&self) -> &str {
        "tabu"
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        let effort = Effort::start(settings, self.iterations);
        let mut incumbent = Incumbent::new(*problem, settings);
        let mut statistics = Statistics::default();
        if let Some(fits) = Fits::new(problem, &effort) {
            let context = Context {
                problem: *problem,
                fits: &fits,
                effort: &effort,
            };
            if team::search(*self, context, settings, &mut incumbent) == Err(Stuck::Infeasible) {
                return Outcome::Infeasible.into();
            }
            statistics.root_bound = Some(incumbent.bound());
        }
        Solution {
            statistics,
            ..incumbent.outcome(effort.reason()).into()
        }
        .diagnosed(problem)
    }
}
