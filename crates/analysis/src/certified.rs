//! What `certified.csv` adds to a report.

use std::collections::HashMap;

use famopt_core::files::InputError;
use famopt_results::{CERTIFIED, read_certified};

use crate::results::{Results, Solve};
use crate::text::{counted, number};

/// The least gap that a proof can close.
const LEAST_GAP: f64 = 1e-8;

/// How many solves are certified, if any were tried. A line counts only if its bound settles the
/// solve as it now is.
pub(crate) fn finding(results: &Results) -> Result<Option<String>, InputError> {
    if !results.folder.join(CERTIFIED).exists() {
        return Ok(None);
    }
    let lines = read_certified(&results.folder)?;
    let lines: HashMap<_, _> = lines.iter().map(|(id, line)| (id.key(), line)).collect();
    let gap = results.manifest.gap.max(LEAST_GAP);
    let is_certified = |solve: &&Solve| {
        let bound = lines
            .get(&solve.id.key())
            .filter(|line| line.certified)
            .and_then(|line| line.bound);
        let settles = |bound: f64| {
            solve
                .cost
                .map_or(bound == f64::INFINITY, |cost| cost - bound <= gap * cost)
        };
        solve.status.is_proved() && bound.is_some_and(settles)
    };
    let (certified, all) = (
        results.solves.iter().filter(is_certified).count(),
        results.solves.len(),
    );
    Ok(Some(format!(
        "Certified: {} of {}. A separate checker, which counts in whole numbers, has followed a \
         proof of each such solve's bound; certified.csv lists them.",
        number(certified as f64, 0),
        counted(all, "solve")
    )))
}
