use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::Exit;

/// Check every stored design against its instance, and the bounds against each other
///
/// Exits with 1 if anything is wrong.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  famopt verify results/paper")]
pub struct Args {
    /// A folder with a solves.csv
    results_dir: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let verdict = famopt_runner::verify(&args.results_dir)?;
    print_verdict(&verdict, !verdict.faults().is_empty())
}

/// Prints what a check found. A closed pipe ends quietly, but never turns a failure into a success.
pub(super) fn print_verdict(verdict: &impl Display, has_failed: bool) -> anyhow::Result<Exit> {
    let printed = writeln!(io::stdout(), "{verdict}");
    if has_failed {
        return Ok(Exit::Failure);
    }
    printed?;
    Ok(Exit::Success)
}
