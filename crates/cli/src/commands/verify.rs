use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Check every stored design against its instance, and the bounds against each other
///
/// Exits with 1 if anything is wrong.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  famopt verify results/paper")]
pub struct Args {
    /// A folder with a solves.csv
    results_dir: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let verdict = famopt_runner::verify(&args.results_dir)?;
    let printed = writeln!(io::stdout(), "{verdict}");
    // A closed pipe ends quietly, but must not turn a failure into a success.
    if !verdict.faults().is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}
