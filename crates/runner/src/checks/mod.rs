//! Holds answers against the checker, against each other, and against earlier results.

mod agreement;
mod diff;
mod verify;

pub(crate) use agreement::{Agreement, Replacement};
pub use diff::{Diff, DiffOptions, diff};
pub use verify::{Verdict, verify};
pub(crate) use verify::{check_design, contradictions, row_faults};
