//! A group: solves of one instance that one thread does in a fixed order, each helped by those
//! before it.
//!
//! Nothing passes between groups, so results do not depend on threads, shards or interruptions.

use std::ops::Range;

use famopt_results::SolveId;

use super::Plan;
use crate::experiment::{Config, Variant};

pub(crate) struct Group<'a> {
    pub plan: &'a Plan,
    pub variant: &'a Variant,
    pub config: &'a Config,
    pub replicate: u32,
    pub repeat: u32,
    /// Positions among the variant's strategies × times × solvers. There is at least one.
    pub jobs: Range<usize>,
}

impl Group<'_> {
    /// The solves, in the order of their rows.
    pub fn ids(&self) -> impl Iterator<Item = SolveId> {
        let Variant {
            name,
            strategies,
            max_times,
            solvers,
            ..
        } = self.variant;
        self.jobs.clone().map(|job| SolveId {
            variant: name.clone(),
            config: self.config.name.clone(),
            replicate: self.replicate,
            strategy: strategies[job / solvers.len() / max_times.len()],
            max_time: max_times[job / solvers.len() % max_times.len()],
            solver: solvers[job % solvers.len()].clone(),
            repeat: self.repeat,
        })
    }
}
