use std::io::{self, Write};
use std::path::PathBuf;

use famopt_runner::compare::cross_check;
use famopt_runner::{Experiment, Plan, backlog};

use crate::Exit;
use crate::arguments::scope::ScopeArgs;
use crate::arguments::work::WorkArgs;
use crate::warn::warn;
use crate::{signals, study};

/// Compare solvers on the same problems, with the same time limit, gap and number of threads
///
/// No solve shares work with another. A comparison that is stopped resumes. If one solver's bound
/// is above another's design, the command fails and writes files that reproduce the case.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  famopt compare backends
  famopt compare backends --variants small --solvers native,microlp,microlp:paper --out trial")]
#[command(mut_arg("jobs", |jobs| {
    jobs.help("Solves at a time; a busy core distorts the times [default: the cores over the \
               threads of a solve]")
}))]
pub struct Args {
    /// An experiment file, or the name of a shipped experiment such as backends
    experiment: PathBuf,
    /// The solvers, such as native,cbc,highs:paper; `famopt solvers` lists them [default: the
    /// experiment's]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    solvers: Vec<String>,
    /// The folder that gets results/NAME and figures/NAME
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    #[command(flatten)]
    work: WorkArgs,
    /// Count the solves done and to do, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    scope: ScopeArgs,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let plan = Plan::comparison(
        &Experiment::load(&args.experiment)?,
        &args.scope.scope(args.solvers),
    )?;
    let mut options = args.work.options(args.out);
    if args.dry_run {
        warn(plan.warnings());
        writeln!(io::stdout(), "{}", backlog(&plan, &options)?)?;
        return Ok(Exit::Success);
    }
    options.stop = signals::stop_flag()?;
    let summary = famopt_runner::run(&plan, &options, &study::report)?;
    // Before any printing, so that a closed pipe cannot hide a contradiction.
    let contradiction = cross_check(&plan, &summary)?;
    let printed = writeln!(io::stdout(), "{summary}");
    if let Some(contradiction) = contradiction {
        return Err(contradiction.into());
    }
    printed?;
    Ok(Exit::Success)
}
