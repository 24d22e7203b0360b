//! How much work a solve has done, and whether it must end.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::Settings;
use crate::shared::clock::Clock;

/// The work after which a solve with no limit of its own ends: about a minute.
const DEFAULT_WORK: u64 = 5_000_000_000;

/// A count of work, in units of about ten nanoseconds. Unlike the clock, it is the same in every
/// run.
///
/// One thread counts at a time. The atomics only let a search move between threads, and the
/// alignment keeps the counts of two threads out of one cache line.
#[repr(align(128))]
pub(super) struct Effort {
    clock: Clock,
    work: AtomicU64,
    most_work: AtomicU64,
    has_iteration_limit: bool,
}

impl Effort {
    pub fn start(settings: &Settings, iterations: Option<u64>) -> Self {
        Self {
            clock: Clock::start(settings),
            work: AtomicU64::new(0),
            most_work: AtomicU64::new(if settings.time_limit.is_some() {
                u64::MAX
            } else {
                DEFAULT_WORK
            }),
            has_iteration_limit: iterations.is_some(),
        }
    }

    /// A count for another thread, which goes on from this one and has the same limits.
    pub fn fork(&self) -> Self {
        Self {
            clock: self.clock.clone(),
            work: AtomicU64::new(self.work()),
            most_work: AtomicU64::new(self.most_work.load(Relaxed)),
            has_iteration_limit: self.has_iteration_limit,
        }
    }

    /// An iteration limit takes over from the default budget, but only once there are iterations to
    /// count.
    pub fn begin_iterations(&self) {
        if self.has_iteration_limit {
            self.most_work.store(u64::MAX, Relaxed);
        }
    }

    pub fn add(&self, work: usize) {
        self.work.store(self.work() + work as u64, Relaxed);
    }

    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub fn is_up(&self) -> bool {
        self.work() >= self.most_work.load(Relaxed) || self.clock.is_up()
    }

    /// The reason to give if the solve ends now with no design.
    pub fn reason(&self) -> String {
        if self.clock.is_up() {
            self.clock.reason()
        } else {
            "the tabu search found no design, which does not prove that there is none".into()
        }
    }
}
