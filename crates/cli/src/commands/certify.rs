use std::path::PathBuf;
use std::time::Duration;

use super::verify::print_verdict;
use crate::Exit;
use crate::arguments::numbers;
use crate::arguments::scope::FilterArgs;
use crate::arguments::work::WorkArgs;
use crate::signals;

/// Prove stored results again, have the checker follow each proof, and write certified.csv
///
/// No proof is stored. A run that is stopped resumes. Exits with 1 if any solve is not certified.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  famopt certify results/paper
  famopt certify results/paper --configs C14 --replicates 1")]
pub struct Args {
    /// A folder with a solves.csv
    results_dir: PathBuf,
    /// Seconds that each proof may take [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = numbers::seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    work: WorkArgs,
    #[command(flatten)]
    filters: FilterArgs,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut scope = args.filters.scope();
    scope.time_limit = args.time_limit;
    let mut options = args.work.options(PathBuf::new());
    options.stop = signals::stop_flag()?;
    let summary = famopt_runner::certify(&args.results_dir, &scope, &options)?;
    print_verdict(&summary, !summary.faults().is_empty())
}
