//! One call of a solver: watched, timed and journaled.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use famopt_core::{Outcome, Problem};
use famopt_results::is_own_solver;
use famopt_solvers::{Failure, Progress, Settings, Solution};

use super::console::Console;
use super::long_solves::LongSolves;
use crate::results::machine::{self, CpuClock};
use crate::results::{Search, SolveId, Timing, curve};
use crate::work_folder::{Entry, Journal, Key, WorkFolder};
use crate::{Plan, RunError};

/// What a group needs to go beyond the journal's records.
pub(super) struct Searcher<'a> {
    pub plan: &'a Plan,
    pub folder: &'a WorkFolder,
    pub journal: &'a Journal,
    pub cpu_clock: Option<CpuClock>,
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
        let planned = &self.plan.solvers[&id.solver];
        let solver = planned.of_repeat(id.repeat);
        // Other solvers may work in other processes, which no clock of this one counts.
        let cpu_clock = self
            .cpu_clock
            .filter(|_| is_own_solver(planned.choices.solver()));
        let cpu_now = || cpu_clock?.now();
        settings.interrupt = self.stop.clone();
        let (start, cpu_start) = (Instant::now(), cpu_now());
        settings.progress = Progress::start();
        let solve = || catch_unwind(AssertUnwindSafe(|| solver.solve(problem, &settings)));
        let solution = self.long_solves.during(id, &settings, solve);
        let timing = Timing {
            seconds: start.elapsed().as_secs_f64(),
            peak_memory_bytes: machine::peak_memory_bytes(),
            ..Timing::default()
        };
        let cpu_time = cpu_now()
            .zip(cpu_start)
            .map(|(now, then)| now.saturating_sub(then));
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
        // A log is not worth a run.
        let kept = self.folder.keep_log(id, key, &solution.evidence.log);
        self.console.warn(kept.err().map(|error| error.to_string()));

        let mut search = finished(solution, timing, cpu_time);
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

fn finished(solution: Solution, mut timing: Timing, cpu_time: Option<Duration>) -> Search {
    let Solution {
        outcome,
        statistics,
        failure,
        warnings,
        evidence,
        ..
    } = solution;
    timing.nodes = statistics.nodes;
    timing.root_bound = statistics.root_bound.filter(|bound| bound.is_finite());
    timing.peak_memory_bytes = evidence.peak_memory.or(timing.peak_memory_bytes);
    let mut search = Search {
        failure,
        timing,
        cpu_seconds: evidence
            .cpu_time
            .or(cpu_time)
            .map(|time| time.as_secs_f64()),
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
        cpu_seconds: None,
        ..Outcome::Unknown {
            reason,
            bound: None,
        }
        .into()
    }
}
