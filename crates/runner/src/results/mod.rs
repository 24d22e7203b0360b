//! Makes the rows and the manifest of a plan, and writes its results folder. `famopt_results` owns
//! the format.

pub(crate) mod machine;
mod manifest;
mod rules;
mod search;
mod write;

use famopt_core::Status;
pub(crate) use famopt_results::{
    MANIFEST, Manifest, Measures, Point, Row, SEARCH, SOLVES, SolveId, Timing, read_rows,
    read_solves,
};
pub(crate) use rules::Rules;
pub(crate) use search::{Search, TimedRow, curve};
pub(crate) use write::write;

/// In the order in which summaries count them.
pub(crate) const STATUSES: [Status; 4] = [
    Status::Optimal,
    Status::Infeasible,
    Status::Feasible,
    Status::Unknown,
];
