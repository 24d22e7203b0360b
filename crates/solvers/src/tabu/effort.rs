//! How much work a solve has done, and whether it must end.

use std::cell::Cell;

use crate::Settings;
use crate::clock::Clock;

/// The work after which a solve with no limit of its own ends: about a minute.
const DEFAULT_WORK: u64 = 5_000_000_000;

/// A count of work, in units of about ten nanoseconds. Unlike the clock, it is the same in every run.
pub(super) struct Effort {
    clock: Clock,
    work: Cell<u64>,
    most_work: Cell<u64>,
    has_iteration_limit: bool,
}

impl Effort {
    pub fn start(settings: &Settings, iterations: Option<u64>) -> Self {
        Self {
            clock: Clock::start(settings),
            work: Cell::new(0),
            most_work: Cell::new(if settings.time_limit.is_some() { u64::MAX } else { DEFAULT_WORK }),
            has_iteration_limit: iterations.is_some(),
        }
    }

    /// An iteration limit takes over from the default budget, but only once there are iterations to count.
    pub fn begin_iterations(&self) {
        if self.has_iteration_limit {
            self.most_work.set(u64::MAX);
        }
    }

    pub fn add(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn is_up(&self) -> bool {
        self.work() >= self.most_work.get() || self.clock.is_up()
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
