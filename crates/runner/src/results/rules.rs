//! Which problems of one instance are looser than which.

use std::cmp::Ordering;

use famopt_core::Strategy;
use famopt_results::SolveId;

/// The two things in which the problems of one instance differ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub strategy: Strategy,
    pub max_time: f64,
}

impl Rules {
    pub fn of(id: &SolveId) -> Self {
        Self {
            strategy: id.strategy,
            max_time: id.max_time,
        }
    }

    /// Whether these rules allow every design that `other` allows.
    pub fn include(self, other: Self) -> bool {
        self.strategy.includes(other.strategy) && self.max_time >= other.max_time
    }

    /// An order in which rules come before those that they strictly include.
    pub fn loosest_first(self, other: Self) -> Ordering {
        let freedom = |strategy: Strategy| {
            let (extra, redundant) = (strategy.allows_extra(), strategy.allows_redundant());
            let added = if extra || redundant {
                strategy.max_added().unwrap_or(u32::MAX)
            } else {
                0
            };
            (added, extra, redundant)
        };
        freedom(other.strategy)
            .cmp(&freedom(self.strategy))
            .then(other.max_time.total_cmp(&self.max_time))
    }

    /// The `proof` of a row that the row with these rules settled.
    pub fn as_proof(self) -> String {
        format!("shared:{}@{}", self.strategy, self.max_time)
    }
}
