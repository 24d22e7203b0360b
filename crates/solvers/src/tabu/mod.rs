//! A tabu search over open modules and their sites, with a Lagrangian bound beside it.
//!
//! `docs/large-families.md` describes the method. Each thread has a run with a seed of its own. One
//! run also computes the bound, and passes on which modules that favours.

mod any_bom;
mod assembler;
mod bound;
mod capacity_prices;
mod context;
mod cover;
mod descent;
mod guide;
mod moves;
mod penalties;
mod plan;
mod run;
mod search;
mod sourcing;
mod state;
#[cfg(test)]
mod tests;

use self::guide::Guide;
use self::run::Run;
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::{Search, Searcher};

/// More runs would cost memory, and find little more.
const MOST_RUNS: usize = 64;
/// The seeds of the runs lie this far apart, so that solves with nearby seeds have no run in
/// common.
const SEED_DISTANCE: u64 = 0x9E37_79B9_7F4A_7C15;

pub struct TabuSearch<'a> {
    /// The first one has the bound.
    runs: Vec<Run<'a>>,
}

impl<'a> TabuSearch<'a> {
    pub fn new(family: &'a Family<'a>, threads: usize) -> Self {
        let run = |index: u64| {
            let seed = family
                .options
                .seed
                .wrapping_add(SEED_DISTANCE.wrapping_mul(index));
            Run::new(family, seed, index == 0)
        };
        Self {
            runs: (0..threads.min(MOST_RUNS) as u64).map(run).collect(),
        }
    }

    /// What the bound has last said about the modules.
    pub fn guide(&self) -> &Guide {
        &self.runs[0].guide
    }

    /// Ends the search, which may bring one more design.
    pub fn finish(&mut self, incumbent: &mut Incumbent) {
        self.runs.iter_mut().for_each(|run| run.finish(incumbent));
    }
}

impl Search for TabuSearch<'_> {
    fn width(&mut self) -> usize {
        self.runs.iter().filter(|run| !run.is_over()).count()
    }

    fn deal(&mut self, threads: usize) -> Vec<&mut dyn Searcher> {
        if let [first, others @ ..] = &mut self.runs[..] {
            first.has_company = threads > 1;
            others.iter_mut().for_each(|run| run.follow(first));
        }
        let going = self.runs.iter_mut().filter(|run| !run.is_over());
        going.take(threads).map(|run| run as _).collect()
    }

    fn bound(&self) -> f64 {
        self.runs
            .iter()
            .map(|run| run.dual_bound)
            .fold(0.0, f64::max)
    }

    fn nodes(&self) -> u64 {
        self.runs.iter().map(|run| run.iterations).sum()
    }
}
