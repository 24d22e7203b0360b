//! What every part of the tabu search reads, and what can stop it.

use famopt_core::Problem;

use super::fits::Fits;
use crate::options::Options;
use crate::shared::clock::Clock;

/// A search gives up after this many steps without a gain, and so many more for each module.
const LEAST_PATIENCE: u64 = 500;
const PATIENCE_PER_MODULE: u64 = 20;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub problem: Problem<'a>,
    pub fits: &'a Fits,
    pub clock: &'a Clock,
    pub options: &'a Options,
}

impl Context<'_> {
    /// How many of this number of `modules` are beyond the cap.
    pub fn excess(&self, modules: usize) -> usize {
        self.problem
            .instance
            .max_modules()
            .map_or(0, |most| modules.saturating_sub(most as usize))
    }

    /// The steps without a gain after which a search of this catalogue gives up.
    pub fn patience(&self) -> u64 {
        LEAST_PATIENCE + PATIENCE_PER_MODULE * self.problem.instance.modules().len() as u64
    }
}

/// Why the search cannot go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stuck {
    /// It is proved that there is no design.
    Infeasible,
    OutOfTime,
}
