//! The inner loops of the ascent, written once for every [instruction set](super::simd).

pub mod markup;
pub mod paths;
pub mod soft;
pub mod step;
pub mod usage;

/// Rows in flight. Each is a chain of sums and divisions, so it pays to overlap them.
pub const BATCH: usize = 8;
