//! A results folder, format `famopt-results/1`. `docs/results.md` describes its files.

pub(crate) mod machine;
mod manifest;
mod read;
mod row;
mod rules;
mod search;
mod write;

pub(crate) use manifest::Manifest;
pub(crate) use read::{read_rows, read_solves};
pub(crate) use row::{Measures, Row, SEARCH, SolveId};
pub(crate) use rules::Rules;
pub(crate) use search::{Point, Search, Timing};
pub(crate) use write::write;

pub(crate) const SOLVES: &str = "solves.csv";
pub(crate) const MANIFEST: &str = "manifest.json";
/// In a sweep, the instance that it was made from.
pub(crate) const INSTANCE: &str = "instance.json";
const TIMINGS: &str = "timings.csv";
/// In a comparison, cost and bound against time.
const PROGRESS: &str = "progress.csv";
const DESIGNS: &str = "designs.jsonl.gz";
