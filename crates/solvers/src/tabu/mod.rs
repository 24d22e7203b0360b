//! A tabu search over open modules and their sites, with a Lagrangian bound beside it.
//!
//! `docs/large-families.md` describes the method. The search, the walk over covers and the bound take turns
//! by counted work, and never by the clock, so that a run depends on its seed alone.

mod any_bom;
mod assembler;
mod bound;
mod capacity_prices;
mod cover;
mod effort;
mod fits;
mod incumbent;
mod moves;
mod partial;
mod penalties;
mod plan;
mod search;
mod shortage;
mod sourcing;
mod state;
#[cfg(test)]
mod tests;

use famopt_core::{Outcome, Problem};

use self::bound::Bound;
use self::cover::Cover;
use self::effort::Effort;
use self::fits::Fits;
use self::incumbent::Incumbent;
use self::moves::Stuck;
use self::search::Search;
use crate::{Settings, Solution, Solver, Statistics};

/// The search does this much work for each unit that the bound does, until the bound has converged.
const SEARCH_SHARE: u64 = 3;

/// After this many iterations without a design, it is worth asking whether there is none.
const DOUBT: u64 = 10;

/// famopt's heuristic for large families. Take the default and set what differs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tabu {
    /// Decides every random choice.
    pub seed: u64,
    /// The most iterations. A search that ends by this limit, and not by the clock, is repeatable.
    /// Without it, the search ends once it has long found nothing better.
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

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        let effort = Effort::start(settings, self.iterations);
        let mut incumbent = Incumbent::new(*problem, settings);
        let mut statistics = Statistics::default();
        if let Some(fits) = Fits::new(problem, &effort) {
            let context = Context { problem: *problem, fits: &fits, effort: &effort };
            if self.run(context, &mut incumbent) == Err(Stuck::Infeasible) {
                return Outcome::Infeasible.into();
            }
            statistics.root_bound = Some(incumbent.bound());
        }
        Solution { statistics, ..incumbent.outcome(effort.reason()).into() }
    }
}

impl Tabu {
    fn run(&self, context: Context, incumbent: &mut Incumbent) -> Result<(), Stuck> {
        let effort = context.effort;
        let mut search = Search::start(context, self.seed, incumbent)?;
        let mut bound = Bound::new(context);
        let mut cover = Cover::new(context, self.seed);
        while !effort.is_up() && !incumbent.is_proved() {
            let searching = self.iterations.map_or(!search.is_stale(), |most| search.iterations() < most);
            let bounding = !bound.has_converged() && self.iterations.is_none_or(|most| bound.steps() < most);
            let searched = effort.work() - bound.work();
            if bounding && (!searching || bound.work() * (SEARCH_SHARE + 1) < effort.work()) {
                bound.step(incumbent)?;
            } else if searching && cover.is_due(searched, incumbent) {
                cover.step(searched, &mut search, incumbent);
            } else if searching {
                if search.iterate(incumbent, bound.openness()).is_err() {
                    break;
                }
                if search.iterations() == DOUBT
                    && incumbent.design().is_none()
                    && shortage::is_proved(context)
                {
                    return Err(Stuck::Infeasible);
                }
            } else {
                break;
            }
        }
        cover.hand_over(&mut search, incumbent);
        search.finish(incumbent);
        Ok(())
    }
}
