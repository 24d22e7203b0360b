//! One thread's part of the tabu search: its iterations, descents, the walk over covers and perhaps
//! the bound, in turns by counted work.

use std::sync::Arc;

use super::bound::Bound;
use super::context::{Context, Stuck};
use super::cover::Cover;
use super::descent::Descent;
use super::guide::Guide;
use super::search::LocalSearch;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Searcher;
use crate::shared::work::{self, Budget};

/// The work after which a run with no limit of time or iterations ends: about a minute.
const DEFAULT_WORK: u64 = 50_000_000_000;

pub(super) struct Run<'a> {
    context: Context<'a>,
    seed: u64,
    budget: Budget,
    stage: Stage<'a>,
    has_bound: bool,
    pub guide: Arc<Guide>,
    /// Whether other runs search meanwhile, so that the bound can come first in this one.
    pub has_company: bool,
    pub dual_bound: f64,
    pub iterations: u64,
}

enum Stage<'a> {
    New,
    Going(Box<Parts<'a>>),
    Over,
}

struct Parts<'a> {
    search: LocalSearch<'a>,
    cover: Cover<'a>,
    descent: Descent<'a>,
    bound: Option<Bound<'a>>,
}

impl<'a> Run<'a> {
    pub fn new(context: Context<'a>, seed: u64, has_bound: bool) -> Self {
        let most_work = if context.clock.has_deadline() {
            u64::MAX
        } else {
            DEFAULT_WORK
        };
        Self {
            context,
            seed,
            budget: Budget::new(most_work),
            stage: Stage::New,
            has_bound,
            guide: Arc::default(),
            has_company: false,
            dual_bound: 0.0,
            iterations: 0,
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.stage, Stage::Over)
    }

    /// Takes over what the bound of `other` says about the modules.
    pub fn follow(&mut self, other: &Self) {
        self.guide.clone_from(&other.guide);
    }

    /// Turns what is still pending into designs, and ends the run.
    pub fn finish(&mut self, incumbent: &mut Incumbent) {
        if let Stage::Going(mut parts) = std::mem::replace(&mut self.stage, Stage::Over) {
            self.budget.charge(|| {
                parts.cover.hand_over(&mut parts.search, incumbent);
                parts.search.finish(incumbent);
            });
        }
    }

    /// One step of whichever part is due. `false` if none is.
    fn advance(&mut self, incumbent: &mut Incumbent) -> Result<bool, Stuck> {
        let (context, guide) = (self.context, &mut self.guide);
        if context.clock.is_up() {
            return Err(Stuck::OutOfTime);
        }
        let Stage::Going(parts) = &mut self.stage else {
            self.stage = Stage::Going(Box::new(Parts {
                search: LocalSearch::start(context, self.seed, incumbent)?,
                cover: Cover::new(context, self.seed),
                descent: Descent::new(context, self.seed),
                bound: self.has_bound.then(|| Bound::new(context)),
            }));
            return Ok(true);
        };
        let Parts {
            search,
            cover,
            descent,
            bound,
        } = &mut **parts;
        let most = context.options.iterations;
        let is_searching = most.map_or(!search.is_stale(), |most| search.iterations() < most);
        let beside_bound = work::done() - bound.as_ref().map_or(0, |bound| bound.work);
        let searched = beside_bound - descent.work;
        if let Some(bound) = bound
            && !bound.is_over()
            && most.is_none_or(|most| u64::from(bound.steps) < most)
            && (!is_searching || self.has_company || beside_bound as f64 >= bound.due)
        {
            let (value, news) = bound.step(incumbent)?;
            self.dual_bound = value;
            news.into_iter().for_each(|news| *guide = Arc::new(news));
        } else if !is_searching {
            return Ok(false);
        } else if descent.is_due(searched, guide) {
            descent.step(searched, search, incumbent, guide)?;
        } else if cover.is_due(searched, incumbent) {
            cover.step(searched, search, incumbent, guide);
        } else {
            search.iterate(incumbent, guide)?;
            self.iterations = search.iterations();
        }
        Ok(true)
    }
}

impl Searcher for Run<'_> {
    fn step(&mut self, incumbent: &mut Incumbent) -> bool {
        let mut budget = self.budget;
        let result = budget.charge(|| self.advance(incumbent));
        self.budget = budget;
        match result {
            // A limit on iterations takes over from the default budget once there are some to count.
            Ok(true) if self.context.options.iterations.is_some() => self.budget.limit = u64::MAX,
            Ok(true) => {}
            Ok(false) | Err(Stuck::OutOfTime) => self.finish(incumbent),
            Err(Stuck::Infeasible) => (self.dual_bound, self.stage) = (f64::INFINITY, Stage::Over),
        }
        !self.is_over()
    }
}
