use std::io::{self, Write};
use std::num::NonZeroUsize;

use famopt_runner::{Shard, backlog, slurm};

use crate::Exit;
use crate::arguments::scope::StudyArgs;
use crate::arguments::work::{WorkArgs, finish};
use crate::warn::warn;

const CLUSTERS: &str = "Many machines";

/// Run an experiment, and write its results, tables and figures
///
/// Every finished solve is kept in DIR/.famopt/NAME, so a run that is stopped resumes, and a run of
/// an edited experiment solves only what is new. A filtered run never replaces complete results.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  famopt run quick
  famopt run paper --configs C1,C14 --replicates 1 --out trial
  famopt run paper --slurm --shards 27 -- --partition=short --time=30")]
pub struct Args {
    #[command(flatten)]
    study: StudyArgs,
    #[command(flatten)]
    work: WorkArgs,
    /// Count the solves done and to do, and change nothing
    #[arg(long, conflicts_with = "slurm")]
    dry_run: bool,
    /// Do part I of N, for `famopt merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "slurm", help_heading = CLUSTERS)]
    shard: Option<Shard>,
    /// Submit the missing parts as a Slurm job array, and a merge that waits for it
    #[arg(long, help_heading = CLUSTERS)]
    slurm: bool,
    /// The number of parts for Slurm [default: as last time, or 32]
    #[arg(long, value_name = "N", requires = "slurm", help_heading = CLUSTERS)]
    shards: Option<NonZeroUsize>,
    /// The most parts that Slurm runs at once [default: no limit]
    #[arg(long, value_name = "N", requires = "slurm", help_heading = CLUSTERS)]
    throttle: Option<NonZeroUsize>,
    /// Options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS", requires = "slurm", help_heading = CLUSTERS)]
    sbatch: Vec<String>,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut options = args.work.options(args.study.out.clone());
    options.shard = args.shard;
    let plan = args.study.plan()?;
    if args.dry_run || args.slurm {
        // A run prints them itself.
        warn(plan.warnings());
    }
    if args.dry_run {
        writeln!(io::stdout(), "{}", backlog(&plan, &options)?)?;
    } else if args.slurm {
        let mut submission = slurm::Options::default();
        submission.shards = args.shards;
        submission.throttle = args.throttle;
        submission.sbatch = args.sbatch;
        let submitted = slurm::submit_with(&plan, &options, &submission)?;
        warn(submitted.warnings());
        writeln!(io::stdout(), "{submitted}")?;
    } else {
        finish(&plan, options)?;
    }
    Ok(Exit::Success)
}
