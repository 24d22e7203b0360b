//! What a solve in another process leaves behind, beside its answer.

use std::time::Duration;

/// What a worker took, and what an outside solver printed. It is empty for famopt's own solvers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The processor time, user and system, of the worker and of the programs that it ran. `None`
    /// without a worker, or outside Unix.
    pub cpu_time: Option<Duration>,
    /// The most resident memory, in bytes, of the worker or of a program that it ran, whichever
    /// took more. `None` without a worker, or outside Unix.
    pub peak_memory: Option<u64>,
    /// What the solver printed, or nothing. A log of more than [`Self::MOST_LOG_BYTES`] loses its
    /// middle.
    pub log: String,
}

impl Evidence {
    /// The size that [`Self::log`] stays within.
    pub const MOST_LOG_BYTES: usize = 64 << 10;
}
