use std::path::PathBuf;

use famopt_runner::DiffOptions;

use super::verify::print_verdict;

use crate::Exit;

/// Set two results folders side by side: statuses, costs, bounds and times
///
/// Exits with 1 if a status differs, or a cost or a bound by more than the gap, or if a solve is in
/// one folder only. Times never count as a difference.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  famopt diff results/quick trial/results/quick
  famopt diff results/paper trial/results/paper --common")]
pub struct Args {
    /// A folder with a solves.csv
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// Judge only the solves that both folders have
    #[arg(long)]
    common: bool,
    /// List every solve, and not only the first few that differ
    #[arg(long)]
    all: bool,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut options = DiffOptions::default();
    options.common_only = args.common;
    options.lists_all = args.all;
    let diff = famopt_runner::diff(&args.a, &args.b, options)?;
    print_verdict(&diff, diff.differs())
}
