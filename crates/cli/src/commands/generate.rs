use std::io::{self, Write};
use std::path::PathBuf;

use famopt_core::files::instance_to_json;
use famopt_runner::{Experiment, write_benchmark};

use crate::Exit;
use crate::warn::warn;

/// Print one instance of an experiment as JSON, or write them all with an index of their optima
#[derive(clap::Args)]
#[command(after_help = "Examples:
  famopt generate paper --config C14 --replicate 1 > c14.json
  famopt generate paper --all --out benchmark")]
pub struct Args {
    /// An experiment file, or the name of a shipped experiment such as paper or quick
    experiment: PathBuf,
    /// The cost configuration, or the name of an instance file
    #[arg(long, value_name = "NAME", required_unless_present = "all")]
    config: Option<String>,
    /// The replicate, from 1
    #[arg(long, value_name = "NUMBER", default_value_t = 1)]
    replicate: u32,
    /// The variant, where the experiment has several
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// Write every instance, and index.csv with the optima that the experiment's results hold
    #[arg(long, requires = "out", conflicts_with_all = ONE_INSTANCE)]
    all: bool,
    /// The folder that gets them
    #[arg(long, value_name = "DIR", requires = "all", conflicts_with_all = ONE_INSTANCE)]
    out: Option<PathBuf>,
    /// The results that hold the optima [default: results/NAME in DIR, here or beside the
    /// experiment]
    #[arg(long, value_name = "RESULTS_DIR", requires = "all", conflicts_with_all = ONE_INSTANCE)]
    results: Option<PathBuf>,
}

const ONE_INSTANCE: [&str; 3] = ["config", "replicate", "variant"];

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let experiment = Experiment::load(&args.experiment)?;
    warn(experiment.warnings());
    if let Some(out) = &args.out {
        let results = args.results.or_else(|| experiment.find_results(out));
        let benchmark = write_benchmark(&experiment, results.as_deref(), out)?;
        warn(benchmark.warning());
        writeln!(io::stdout(), "{benchmark}")?;
    } else if let Some(config) = &args.config {
        let instance = experiment.instance(args.variant.as_deref(), config, args.replicate)?;
        write!(io::stdout(), "{}", instance_to_json(&instance))?;
    }
    Ok(Exit::Success)
}
