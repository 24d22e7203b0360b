//! When some work must end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use famopt_solvers::Settings;

pub(crate) struct Deadline<'a> {
    end: Option<Instant>,
    interrupt: &'a AtomicBool,
}

impl<'a> Deadline<'a> {
    /// The time limit of `settings` from now on, and their interrupt.
    pub fn of(settings: &'a Settings) -> Self {
        Self {
            end: settings.time_limit.map(|limit| Instant::now() + limit),
            interrupt: &settings.interrupt,
        }
    }

    /// The part of the time from `began` that has passed, which is all of it after an interrupt.
    pub fn part_used(&self, began: Instant) -> f64 {
        match self.end {
            _ if self.has_passed() => 1.0,
            Some(end) => began.elapsed().div_duration_f64(end - began),
            None => 0.0,
        }
    }

    pub fn left(&self) -> Option<Duration> {
        Some(self.end?.saturating_duration_since(Instant::now()))
    }

    /// The deadline of work that may take `part` of the time left.
    pub fn after(&self, part: f64) -> Self {
        Self {
            end: self.left().map(|left| Instant::now() + left.mul_f64(part)),
            ..*self
        }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Whether the work must end now, for either cause.
    pub fn has_passed(&self) -> bool {
        self.is_interrupted() || self.left().is_some_and(|left| left.is_zero())
    }
}
