//! Counted work: like a thread's CPU time in nanoseconds, but the same in every run and on every
//! machine.

use std::cell::Cell;

/// What one step of an inner loop counts as.
const WORK_PER_STEP: usize = 10;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
    static LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// Counts work on this thread.
#[inline]
pub fn spend(work: usize) {
    DONE.set(DONE.get() + work as u64);
}

/// Counts steps of an inner loop, such as trying one module in a BOM.
#[inline]
pub fn steps(steps: usize) {
    spend(WORK_PER_STEP * steps);
}

/// The work of the [`Budget`] that is in use. Outside of one, only the difference of two readings
/// has a meaning.
#[inline]
pub fn done() -> u64 {
    DONE.get()
}

/// Whether the [`Budget`] that is in use has run out.
#[inline]
pub fn is_spent() -> bool {
    DONE.get() >= LIMIT.get()
}

/// The work of one search, on whichever threads it takes its turns.
#[derive(Clone, Copy)]
pub struct Budget {
    done: u64,
    pub limit: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { done: 0, limit }
    }

    /// Runs `task` on this budget. Its work counts for the caller too.
    pub fn charge<T>(&mut self, task: impl FnOnce() -> T) -> T {
        let (outer_done, outer_limit) = (DONE.replace(self.done), LIMIT.replace(self.limit));
        let result = task();
        let spent = DONE.get() - self.done;
        self.done += spent;
        DONE.set(outer_done + spent);
        LIMIT.set(outer_limit);
        result
    }
}
