//! The arguments that say how to work through many solves.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use famopt_analysis::Report;
use famopt_runner::{Plan, RunOptions, Summary};

use crate::{signals, study};

#[derive(clap::Args)]
pub struct WorkArgs {
    /// Solves at a time [default: the cores over the threads of a solve]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Solve everything again, whatever earlier runs have done
    #[arg(long)]
    fresh: bool,
    /// Print no progress
    #[arg(long, short)]
    quiet: bool,
}

impl WorkArgs {
    pub fn options(&self, out: PathBuf) -> RunOptions {
        let mut options = RunOptions::default();
        options.out = out;
        options.jobs = self.jobs;
        options.fresh = self.fresh;
        options.print = true;
        options.quiet = self.quiet;
        options
    }
}

/// Runs `plan` until it ends or a signal stops it, reports on it, and prints the summary.
pub fn finish(plan: &Plan, mut options: RunOptions) -> anyhow::Result<(Summary, Report)> {
    options.stop = signals::stop_flag()?;
    let (summary, report) = study::execute(plan, &options)?;
    writeln!(io::stdout(), "{summary}")?;
    Ok((summary, report))
}
