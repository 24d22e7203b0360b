//! What to ask about the best design so far.

use std::collections::BTreeSet;

use famopt_core::{ModuleId, SiteId, limits};

use super::trials::Trials;
use crate::change::{Change, Footprint};
use crate::parts::chosen;

const DEMAND_FACTORS: [f64; 2] = [0.7, 1.3];
/// Where no more modules are unused than this, each is tried as a near miss.
const FEW_MODULES: usize = 24;
/// Otherwise so many are tried: those of the cheapest other designs.
const MOST_NEAR_MISSES: usize = 8;
/// The steps of the curve between the fewest modules and those of the design.
const MOST_STEPS: usize = 8;
/// Where the family's cap binds, the curve goes on for so many modules more.
const BEYOND_THE_CAP: u32 = 3;

pub(super) struct Questions {
    pub footprint: Footprint,
    /// The design's modules, in the order of its tables.
    pub modules: Vec<ModuleId>,
    pub sites: Vec<SiteId>,
    /// Unused modules that have a fixed cost to lower.
    pub near_misses: Vec<ModuleId>,
    /// Those that could be tried as well.
    pub untried_modules: usize,
    /// Each site that has a capacity, with a tenth more.
    pub capacities: Vec<(SiteId, f64)>,
    pub demands: [f64; 2],
    /// The caps on modules that make the curve.
    pub caps: BTreeSet<u32>,
}

impl Questions {
    pub fn of(trials: &Trials) -> Self {
        let (instance, design) = (trials.problem.instance, trials.design().design());
        let footprint = Footprint::of(design);
        let capacities = instance
            .site_ids()
            .filter_map(|site| Some((site, a_tenth_more(instance[site].capacity?))));
        let unused = instance.module_ids().filter(|module| {
            let own = &instance[*module];
            !footprint.modules.contains(module) && own.fixed_cost > 0.0 && !own.supply.is_empty()
        });
        let unused: BTreeSet<_> = unused.collect();
        let near_misses = near_misses(trials, unused.clone());
        Self {
            modules: chosen(instance, design)
                .iter()
                .map(|chosen| chosen.module)
                .collect(),
            sites: instance.site_ids().collect(),
            untried_modules: unused.len() - near_misses.len(),
            near_misses,
            capacities: capacities.collect(),
            demands: DEMAND_FACTORS,
            caps: caps(trials),
            footprint,
        }
    }

    /// The trials that answer them, after the problem itself. A limit that the design keeps anyway
    /// needs none: the problem itself answers that.
    pub fn trials(&self) -> Vec<Vec<Change>> {
        let size = self.modules.len() as u32;
        let single = (self
            .footprint
            .sites
            .iter()
            .copied()
            .map(Change::WithoutSite))
        .chain(self.modules.iter().copied().map(Change::WithoutModule))
        .chain(
            self.capacities
                .iter()
                .map(|&(site, more)| Change::Capacity(site, Some(more))),
        )
        .chain(self.demands.map(Change::Demand))
        .chain(
            self.caps
                .iter()
                .filter(|&&cap| cap != size)
                .map(|&cap| Change::MaxModules(Some(cap))),
        )
        .chain(self.near_misses.iter().copied().map(Change::NoFixedCost));
        let mut trials = vec![Vec::new()];
        trials.extend(self.demands.map(|factor| self.kept_at(factor)));
        trials.extend(single.map(|change| vec![change]));
        trials
    }

    /// The design's own modules and sites, at another demand.
    pub fn kept_at(&self, factor: f64) -> Vec<Change> {
        vec![Change::Demand(factor), Change::Keep(self.footprint.clone())]
    }
}

/// Adding a tenth is exact for round numbers, where multiplying by 1.1 is not.
fn a_tenth_more(capacity: f64) -> f64 {
    (capacity + capacity / 10.0).min(limits::NUMBER)
}

fn near_misses(trials: &Trials, mut unused: BTreeSet<ModuleId>) -> Vec<ModuleId> {
    if unused.len() <= FEW_MODULES {
        return unused.into_iter().collect();
    }
    let designs = trials.designs.iter();
    let modules = designs.flat_map(|design| design.design().production.keys().copied());
    modules
        .filter(|module| unused.remove(module))
        .take(MOST_NEAR_MISSES)
        .collect()
}

/// From one module fewer than any design so far has, in even steps, to the design's own number.
fn caps(trials: &Trials) -> BTreeSet<u32> {
    let size = trials.design().modules() as u32;
    let fewest = trials
        .designs
        .iter()
        .map(|design| design.modules() as u32)
        .fold(size, u32::min);
    let step = ((size - fewest) as usize).div_ceil(MOST_STEPS).max(1);
    let mut caps: BTreeSet<_> = (fewest..=size).rev().step_by(step).collect();
    caps.extend([fewest - 1, fewest]);
    caps.extend(trials.caps_tried().filter(|&cap| cap < size));
    if trials.problem.instance.max_modules() == Some(size) {
        caps.extend(size + 1..=size + BEYOND_THE_CAP);
    }
    caps.remove(&0);
    caps
}
