//! Where the runner meets the other libraries, in every command that writes results.

use std::cell::Cell;
use std::error::Error;
use std::path::Path;

use famopt_analysis::Report;
use famopt_answers::sweep::{default_max_times, default_strategies};
use famopt_core::Instance;
use famopt_core::files::InputError;
use famopt_runner::{Plan, RunError, RunOptions, Scope, SolverChoice, Summary};
use famopt_solvers::Settings;

/// Runs `plan` until it ends or is stopped, and reports on it.
pub fn execute(plan: &Plan, options: &RunOptions) -> Result<(Summary, Report), RunError> {
    let last_report = Cell::default();
    let summary = famopt_runner::run(plan, options, &|results, figures| {
        let report = famopt_analysis::report(results, figures)?;
        let notes = report.notes().to_vec();
        last_report.set(report);
        Ok(notes)
    })?;
    Ok((summary, last_report.take()))
}

/// The analysis, as the runner calls it.
pub fn report(results: &Path, figures: &Path) -> Result<Vec<String>, Box<dyn Error + Send + Sync>> {
    Ok(famopt_analysis::report(results, figures)?.notes().to_vec())
}

/// `scope` with the solver of a sweep, and with the strategies, times and threads that it lacks.
pub fn sweep_scope(
    instance: &Instance,
    mut scope: Scope,
    choice: &SolverChoice,
) -> Result<Scope, InputError> {
    if scope.strategies.is_empty() {
        scope.strategies = default_strategies(instance);
    }
    if scope.max_times.is_empty() {
        scope.max_times = default_max_times(instance);
    }
    let (solver, solver_options) = choice.resolve()?;
    if solver == "native" {
        scope.threads.get_or_insert_with(Settings::all_cores);
    }
    scope.solvers = vec![solver];
    scope.solver_options = solver_options;
    scope.program = choice.program.clone();
    Ok(scope)
}

/// What a sweep ends with: the table of savings, and the place of its page.
pub fn savings(summary: &Summary, report: &Report) -> Option<String> {
    let savings = report.table("savings")?;
    let page = summary.results().join("report.html");
    let (table, note) = (savings.text(), &savings.note);
    Some(format!("{table}\n{note}\n\nReport: {}", page.display()))
}
