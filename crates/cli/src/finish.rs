//! The end of every command that writes results: the report, and the summary.

use std::cell::Cell;
use std::error::Error;
use std::io::{self, Write};
use std::path::Path;

use famopt_analysis::Report;
use famopt_runner::{Plan, RunOptions, Summary};

use crate::signals;

/// Runs `plan` until it ends or a signal stops it, reports on it, and prints the summary.
pub fn execute(plan: &Plan, mut options: RunOptions) -> anyhow::Result<(Summary, Report)> {
    options.stop = signals::stop_flag()?;
    let last_report = Cell::default();
    let summary = famopt_runner::run(plan, &options, &|results, figures| {
        let report = famopt_analysis::report(results, figures)?;
        let notes = report.notes().to_vec();
        last_report.set(report);
        Ok(notes)
    })?;
    writeln!(io::stdout(), "{summary}")?;
    Ok((summary, last_report.take()))
}

/// The analysis, as the runner calls it.
pub fn report(results: &Path, figures: &Path) -> Result<Vec<String>, Box<dyn Error + Send + Sync>> {
    Ok(famopt_analysis::report(results, figures)?.notes().to_vec())
}
