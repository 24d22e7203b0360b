//! Holds answers against the checker, against each other, and against earlier results.

mod agreement;
pub mod compare;
mod verify;

pub(crate) use agreement::{Agreement, Replacement};
pub(crate) use verify::row_faults;
pub use verify::{Verdict, verify};
