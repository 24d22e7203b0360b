//! The modules of the designs so far, and the best of those designs.

use famopt_core::files::InputError;
use famopt_core::{CheckedDesign, FunctionSet, SiteId, check};
use famopt_solvers::{HeadStart, Progress, Settings, Solver};
use rustc_hash::FxHashSet;

use super::candidates::{Boms, Candidates, Catalogue, new_sets};
use super::sourcing::with_sites;

pub(super) struct Pool<'a> {
    candidates: &'a Candidates<'a>,
    /// Distinct, with those of the latest designs first, and no more than a catalogue can take.
    sets: Vec<FunctionSet>,
    /// The result of the last annealing, which may break a rule.
    latest: Boms,
    best: Option<(Catalogue, CheckedDesign)>,
}

impl<'a> Pool<'a> {
    pub fn new(candidates: &'a Candidates<'a>, start: Boms) -> Self {
        // Single functions fill what room is left, so that a later order has something to go on.
        let singles = candidates
            .rules
            .iter()
            .flat_map(|rules| rules.wanted.iter());
        let mut pool = Self {
            candidates,
            sets: singles.map(FunctionSet::single).collect(),
            latest: Boms::new(),
            best: None,
        };
        pool.add(start);
        pool
    }

    /// Takes in the modules of `boms`, for which the oldest make way.
    pub fn add(&mut self, boms: Boms) {
        let best = self.boms();
        let mut seen = FxHashSet::default();
        let sets = new_sets(&boms)
            .chain(new_sets(&best))
            .chain(self.sets.drain(..));
        self.sets = sets
            .filter(|&set| seen.insert(set))
            .take(self.candidates.room())
            .collect();
        self.latest = boms;
    }

    pub fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|(_, design)| design.cost().total())
    }

    /// Those of the best design, or the latest while there is none.
    pub fn boms(&self) -> Boms {
        match &self.best {
            Some((catalogue, design)) => catalogue.boms_of(&design.design().boms),
            None => self.latest.clone(),
        }
    }

    /// By how many modules the latest BOMs are too many for a catalogue.
    pub fn excess(&self) -> usize {
        let sets: FxHashSet<_> = new_sets(&self.latest).collect();
        sets.len().saturating_sub(self.candidates.room())
    }

    /// The site that would make a further module: the busiest that is in use and not full.
    pub fn marginal_site(&self) -> SiteId {
        /// Modules seldom fill a site to the last unit.
        const FULL: f64 = 0.95;
        let family = self.candidates.family;
        let rank = |&site: &SiteId| {
            let capacity = family[site].capacity.unwrap_or(f64::INFINITY);
            let load = self
                .best
                .as_ref()
                .map_or(0.0, |(_, design)| design.load(site));
            (load > 0.0, load < FULL * capacity, load, capacity)
        };
        let by_rank = |a: &SiteId, b: &SiteId| rank(a).partial_cmp(&rank(b)).expect("none is NaN");
        family
            .site_ids()
            .max_by(by_rank)
            .expect("a family has a site")
    }

    /// Solves the pool's catalogue, and keeps its design unless the best is cheaper.
    pub fn solve(
        &mut self,
        solver: &dyn Solver,
        settings: &mut Settings,
    ) -> Result<(), InputError> {
        if self.excess() > 0 {
            return Ok(());
        }
        let catalogue = self.candidates.catalogue(self.sets.clone())?;
        let instance = &catalogue.instance;
        let latest = catalogue
            .ids_of(&self.latest)
            .map(|boms| with_sites(instance, boms));
        let best = self.best.as_ref().and_then(|(earlier, design)| {
            design
                .design()
                .named(&earlier.instance)
                .resolve(instance)
                .ok()
        });
        settings.progress = Progress::default();
        settings.head_start = HeadStart::default();
        settings
            .head_start
            .designs
            .extend(latest.into_iter().chain(best));

        let problem = self.candidates.request.problem(instance);
        let solved = solver.solve(&problem, settings).outcome.design().cloned();
        // A solver may ignore its head start.
        let starts = settings.head_start.designs.drain(..);
        let designs = starts
            .filter_map(|design| check(&problem, design).ok())
            .chain(solved);
        let cost = |design: &CheckedDesign| design.cost().total();
        if let Some(design) = designs.min_by(|a, b| cost(a).total_cmp(&cost(b)))
            && self.cost().is_none_or(|best| cost(&design) <= best)
        {
            self.best = Some((catalogue, design));
        }
        Ok(())
    }

    /// The catalogue in which the best design was found, with that design.
    pub fn finish(self) -> Result<(Catalogue, Option<CheckedDesign>), InputError> {
        let (excess, modules) = (self.excess(), self.candidates.request.modules);
        match self.best {
            Some((catalogue, design)) => Ok((catalogue, Some(design))),
            None if excess == 0 => Ok((self.candidates.catalogue(self.sets)?, None)),
            None => {
                let cause = format!(
                    "no design was found within {modules} modules, but one with {}; raise \
                     --modules, --max-time or --time-limit",
                    modules + excess
                );
                Err(InputError::option("--modules", cause))
            }
        }
    }
}
