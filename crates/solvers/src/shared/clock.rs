//! When a solve must end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::work;
use crate::Settings;

/// The time limit and the interrupt of one solve, counted from its start.
#[derive(Clone)]
pub(crate) struct Clock {
    deadline: Option<Instant>,
    interrupt: Arc<AtomicBool>,
}

impl Clock {
    pub fn start(settings: &Settings) -> Self {
        let deadline = settings
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit));
        Self {
            deadline,
            interrupt: settings.interrupt.clone(),
        }
    }

    /// A clock that ends after this part of the time that is left.
    pub fn part(&self, part: f64) -> Self {
        Self {
            deadline: self.left().map(|left| Instant::now() + left.mul_f64(part)),
            ..self.clone()
        }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// The time until the limit, if there is one.
    fn left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the solve must end now, or the search that asks has spent its budget of work.
    pub fn is_up(&self) -> bool {
        work::is_spent()
            || self.interrupt.load(Ordering::Relaxed)
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The reason to give for a solve that this clock ended with no design.
    pub fn reason(&self) -> String {
        let cause = if self.interrupt.load(Ordering::Relaxed) {
            "interrupted"
        } else {
            "time limit reached"
        };
        format!("{cause} before a design was found")
    }
}
