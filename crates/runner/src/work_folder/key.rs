//! What the journal knows a search by.

use famopt_core::{Design, Strategy};
use famopt_solvers::Settings;
use serde::Serialize;

use crate::plan::{Choices, PlannedSolver};
use crate::results::SolveId;
use crate::text::digest;

/// The digest of all that a search depends on, and two of those things in plain text.
pub(crate) struct Key<'a> {
    pub(super) digest: String,
    pub(super) solver: &'a str,
    pub(super) revision: &'a str,
}

#[derive(Serialize)]
struct Fields<'a> {
    instance: &'a str,
    strategy: Strategy,
    max_time: f64,
    solver: &'a Choices,
    revision: &'a str,
    /// With the solver's seed, this gives the seed of the search.
    repeat: u32,
    time_limit: Option<f64>,
    gap: f64,
    /// The head start can tip the choice among equally good designs. With it in the key, a filtered
    /// run, whose groups are smaller, leaves nothing behind that would change a full one.
    head_start_bound: Option<f64>,
    head_start_designs: Vec<DesignFields>,
    keeps_progress: bool,
    /// Absent for one thread.
    #[serde(skip_serializing_if = "Option::is_none")]
    threads: Option<usize>,
}

/// A design by the positions of its modules and sites.
#[derive(Serialize)]
struct DesignFields {
    boms: Vec<Vec<usize>>,
    /// Module, site and units.
    production: Vec<(usize, usize, u64)>,
}

impl<'a> Key<'a> {
    /// `instance` is the digest of the instance as the solver gets it.
    pub fn new(
        instance: &str,
        id: &SolveId,
        solver: &'a PlannedSolver,
        settings: &Settings,
        keeps_progress: bool,
    ) -> Self {
        let fields = Fields {
            instance,
            strategy: id.strategy,
            max_time: id.max_time,
            solver: &solver.choices,
            revision: &solver.revision,
            repeat: id.repeat,
            time_limit: settings.time_limit.map(|limit| limit.as_secs_f64()),
            gap: settings.gap,
            head_start_bound: settings.head_start.bound,
            head_start_designs: settings
                .head_start
                .designs
                .iter()
                .map(DesignFields::from)
                .collect(),
            keeps_progress,
            threads: Some(settings.threads.get()).filter(|&threads| threads > 1),
        };
        Self {
            digest: digest(&fields),
            solver: &solver.choices.name,
            revision: &solver.revision,
        }
    }
}

impl From<&Design> for DesignFields {
    fn from(design: &Design) -> Self {
        let production = design.production.iter().flat_map(|(module, sites)| {
            sites.iter().map(|(site, &units)| (module.0, site.0, units))
        });
        Self {
            boms: design
                .boms
                .iter()
                .map(|bom| bom.iter().map(|module| module.0).collect())
                .collect(),
            production: production.collect(),
        }
    }
}
