use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::Exit;
use crate::arguments::scope::StudyArgs;
use crate::study;
use crate::warn::warn;

/// Join the parts that `run --shard` wrote into the results of the whole experiment
///
/// Give it the solver, limits and filters that the shards had.
#[derive(clap::Args)]
#[command(after_help = "Example:
  famopt run quick --shard 1/2 --out a
  famopt run quick --shard 2/2 --out b
  famopt merge quick a b")]
pub struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// Parts, folders of parts, or the --out folders of shards [default: DIR]
    parts: Vec<PathBuf>,
    /// Take only the parts of a split into N
    #[arg(long, value_name = "N")]
    shards: Option<NonZeroUsize>,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let out = args.study.out.clone();
    let summary = famopt_runner::merge(
        &args.study.plan()?,
        &out,
        &args.parts,
        args.shards,
        &study::report,
    )?;
    warn(summary.warnings());
    writeln!(io::stdout(), "{summary}")?;
    Ok(Exit::Success)
}
