//! One call of a solver: watched, timed and journaled.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use famopt_core::{Outcome, Problem};
use famopt_solvers::{Failure, Progress, Settings, Solution};

use super::console::Console;
use super::long_solves::LongSolves;
use crate::results::{Search, SolveId, Timing, curve, machine};
use crate::work_folder::{Entry, Journal, Key};
use crate::{Plan, RunError};

/// What a group needs to go beyond the journal's records.
pub(super) struct Searcher<'a> {
    pub plan: &'a Plan,
    pub journal: &'a Journal,
    pub stop: &'a Arc<AtomicBool>,
    pub console: &'a Console,
    pub long_solves: &'a LongSolves,
}

impl Searcher<'_> {
    /// Searches, and journals the answer if there is one. A search that was stopped counts for
    /// nothing.
    pub fn search(
        &self,
        id: &SolveId,
        key: &Key,
        problem: &Problem,
        mut settings: Settings,
    ) -> Result<Option<Search>, RunError> {
        let is_stopped = || self.stop.load(Ordering::SeqCst);
        if is_stopped() {
            return Ok(None);
        }
        let solver = self.plan.solvers[&id.solver].of_repeat(id.repeat);
        settings.interrupt = self.stop.clone();
        let start = Instant::now();
        settings.progress = Progress::start();
        let solve = || catch_unwind(AssertUnwindSafe(|| solver.solve(problem, &settings)));
        let solution = self.long_solves.during(id, &settings, solve);
        let timing = Timing {
            seconds: start.elapsed().as_secs_f64(),
            peak_memory_bytes: machine::peak_memory_bytes(),
            ..Timing::default()
        };
        if is_stopped() {
            return Ok(None);
        }
        // A fault in a solver costs one row and not the study. It is not journaled, so the next run
        // tries again.
        let Ok(solution) = solution else {
            return Ok(Some(solver_fault("the solver panicked".into(), timing)));
        };
        let named = |warning| format!("{}: {warning}", id.solver);
        self.console.warn(solution.warnings.iter().map(named));

        let mut search = finished(solution, timing);
        if self.plan.keeps_progress() {
            search.progress = curve(&settings.progress.history());
        }
        let mut entry = Entry::new(key, problem, search);
        if !entry.is_machine_failure() {
            self.journal.append(&mut entry)?;
        }
        // The search is read back from its entry, so that this run sees exactly what a resumed one
        // would.
        let timing = entry.timing;
        Ok(Some(
            entry
                .into_search(problem, settings.gap)
                .unwrap_or_else(|violation| {
                    solver_fault(
                        format!("the solver's design is invalid: {violation}"),
                        timing,
                    )
                }),
        ))
    }
}

fn finished(solution: Solution, mut timing: Timing) -> Search {
    let Solution {
        outcome,
        statistics,
        failure,
        warnings,
        ..
    } = solution;
    timing.nodes = statistics.nodes;
    timing.root_bound = statistics.root_bound.filter(|bound| bound.is_finite());
    let mut search = Search {
        failure,
        timing,
        ..outcome.into()
    };
    // A solver that answered before it failed gives the cause as a warning.
    if failure.is_some() && search.reason.is_empty() {
        search.reason = warnings.join("; ");
    }
    search
}

fn solver_fault(reason: String, timing: Timing) -> Search {
    Search {
        failure: Some(Failure::Solver),
        timing,
        ..Outcome::Unknown {
            reason,
            bound: None,
        }
        .into()
    }
}
