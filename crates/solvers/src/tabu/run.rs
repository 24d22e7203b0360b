//! One thread's part of a solve: the search, the walk over covers and perhaps the bound, in turns
//! by counted work.

use super::bound::{Bound, Guide};
use super::cover::Cover;
use super::incumbent::Incumbent;
use super::moves::Stuck;
use super::search::Search;
use super::{Context, Tabu, shortage};

/// After this many iterations without a design, it is worth asking whether there is none.
const DOUBT: u64 = 10;

/// What a run does about the bound.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bounding {
    /// It shares its work between the bound and the search.
    InTurns,
    /// It searches only once the bound has converged, since other runs search meanwhile.
    First,
    Never,
}

pub(super) struct Run<'a> {
    context: Context<'a>,
    iterations: Option<u64>,
    bounding: Bounding,
    search: Search<'a>,
    cover: Cover<'a>,
    bound: Option<Bound<'a>>,
    pub guide: Guide,
}

impl<'a> Run<'a> {
    pub fn start(
        tabu: Tabu,
        bounding: Bounding,
        context: Context<'a>,
        incumbent: &mut Incumbent,
    ) -> Result<Self, Stuck> {
        Ok(Self {
            context,
            iterations: tabu.iterations,
            bounding,
            search: Search::start(context, tabu.seed, incumbent)?,
            cover: Cover::new(context, tabu.seed),
            bound: (bounding != Bounding::Never).then(|| Bound::new(context)),
            guide: Guide::blind(context),
        })
    }

    /// One step of whichever part is due. `false` if the run is over.
    pub fn step(&mut self, incumbent: &mut Incumbent) -> Result<bool, Stuck> {
        let Self {
            context,
            iterations,
            bounding,
            search,
            cover,
            bound,
            guide,
        } = self;
        let effort = context.effort;
        if effort.is_up() || incumbent.is_proved() {
            return Ok(false);
        }
        let searching = iterations.map_or(!search.is_stale(), |most| search.iterations() < most);
        let searched = effort.work() - bound.as_ref().map_or(0, Bound::work);
        if let Some(bound) = bound
            && !bound.has_converged()
            && iterations.is_none_or(|most| bound.steps() < most)
            && (!searching || *bounding == Bounding::First || bound.is_due(searched))
        {
            bound.step(incumbent, guide)?;
        } else if searching && cover.is_due(searched, incumbent) {
            cover.step(searched, search, incumbent, guide);
        } else if !searching || search.iterate(incumbent, guide).is_err() {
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
    pub fn finish(&mut self, incumbent: &mut Incumbent) {
        self.cover.hand_over(&mut self.search, incumbent);
        self.search.finish(incumbent);
    }
}
