//! The largest inputs that famopt accepts.

/// Functions in a family: a [`FunctionSet`](crate::FunctionSet) has this many bits.
pub const FUNCTIONS: usize = 128;
/// Products in a family.
pub const PRODUCTS: usize = 10_000;
/// Modules in a catalogue.
pub const MODULES: usize = 200_000;
/// Sites: a set of sites fits one 64-bit word.
pub const SITES: usize = 64;
/// Groups of exclusive functions, which is more than there are pairs of functions.
pub const EXCLUSIVE_GROUPS: usize = 10_000;
/// Bytes in an input file.
pub const FILE_BYTES: u64 = 256 << 20;
/// A product's demand. The total over all products stays below 2^53, where `f64` counts exactly.
pub const DEMAND: u64 = 100_000_000_000;
/// Any cost, time, workload or capacity. No sum of their products with demands can overflow.
pub const NUMBER: f64 = 1e15;
/// A time limit in seconds, which is some thirty years.
pub const SECONDS: f64 = 1e9;
