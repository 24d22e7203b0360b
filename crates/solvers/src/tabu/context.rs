//! What every part of the tabu search reads, and what can stop it.

use crate::shared::family::Family;

/// A search gives up after this many steps without a gain, and so many more for each usable
/// module.
const LEAST_PATIENCE: u64 = 500;
const PATIENCE_PER_MODULE: u64 = 20;

pub(super) type Context<'a> = &'a Family<'a>;

impl Family<'_> {
    /// How many of this number of `modules` are beyond the cap.
    pub fn excess(&self, modules: usize) -> usize {
        modules.saturating_sub(self.most_modules())
    }

    /// The steps without a gain after which a search of this catalogue gives up.
    pub fn patience(&self) -> u64 {
        LEAST_PATIENCE + PATIENCE_PER_MODULE * self.fits.usable().len() as u64
    }
}

/// Why the search cannot go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stuck {
    /// It is proved that there is no design.
    Infeasible,
    OutOfTime,
}
