//! Counted work: like a thread's CPU time in nanoseconds, but the same in every run and on every
//! machine.

use std::cell::Cell;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
}

/// Counts work on this thread.
#[inline]
pub fn spend(work: usize) {
    DONE.set(DONE.get() + work as u64);
}

/// The work that this thread has done. Only the difference of two readings has a meaning.
#[inline]
pub fn done() -> u64 {
    DONE.get()
}
