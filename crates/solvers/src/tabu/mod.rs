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
mod penalties;
mod plan;
mod search;
mod shortage;
mod sourcing;
mod state;
#[cfg(test)]
mod tests;
mod turns;

use famopt_core::{Outcome, Problem};

pub(crate) use self::turns::{TabuTurns, Workspace};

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

    fn is_parallel(&self) -> bool {
        true
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        let effort = Effort::start(settings, self.iterations);
        let mut incumbent = Incumbent::new(*problem, settings);
        let mut statistics = Statistics::default();
        if let Some(fits) = Fits::new(problem, &effort) {
            let context = Context { problem: *problem, fits: &fits, effort: &effort };
            if Run::start(*self, context, &mut incumbent).and_then(|run| run.complete(&mut incumbent))
                == Err(Stuck::Infeasible)
            {
                return Outcome::Infeasible.into();
            }
            statistics.root_bound = Some(incumbent.bound());
        }
        Solution { statistics, ..incumbent.outcome(effort.reason()).into() }
    }
}

/// The search, the walk over covers and the bound of one solve.
struct Run<'a> {
    context: Context<'a>,
    iterations: Option<u64>,
    search: Search<'a>,
    bound: Bound<'a>,
    cover: Cover<'a>,
}

impl<'a> Run<'a> {
    fn start(tabu: Tabu, context: Context<'a>, incumbent: &mut Incumbent) -> Result<Self, Stuck> {
        let search = Search::start(context, tabu.seed, incumbent)?;
        let (bound, cover) = (Bound::new(context), Cover::new(context, tabu.seed));
        Ok(Self { context, iterations: tabu.iterations, search, bound, cover })
    }

    fn complete(mut self, incumbent: &mut Incumbent) -> Result<(), Stuck> {
        while self.step(incumbent)? {}
        self.finish(incumbent);
        Ok(())
    }

    /// One step of whichever part is due. `false` if the run is over.
    fn step(&mut self, incumbent: &mut Incumbent) -> Result<bool, Stuck> {
        let Self { context, iterations, search, bound, cover } = self;
        let effort = context.effort;
        if effort.is_up() || incumbent.is_proved() {
            return Ok(false);
        }
        let searching = iterations.map_or(!search.is_stale(), |most| search.iterations() < most);
        let bounding = !bound.has_converged() && iterations.is_none_or(|most| bound.steps() < most);
        let searched = effort.work() - bound.work();
        if bounding && (!searching || bound.work() * (SEARCH_SHARE + 1) < effort.work()) {
            bound.step(incumbent)?;
        } else if searching && cover.is_due(searched, incumbent) {
            cover.step(searched, search, incumbent);
        } else if !searching || search.iterate(incumbent, bound.openness()).is_err() {
            return Ok(false);
        } else if search.iterations() == DOUBT
            && incumbent.design().is_none()
            && shortage::is_proved(*context)
        {
            return Err(Stuck::Infeasible);
        }
        Ok(true)
    }

    /// Turns what is still pending into designs.
    fn finish(&mut self, incumbent: &mut Incumbent) {
        self.cover.hand_over(&mut self.search, incumbent);
        self.search.finish(incumbent);
    }
}
