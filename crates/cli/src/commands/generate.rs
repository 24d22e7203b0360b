use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use famopt_core::files::instance_to_json;
use famopt_runner::Experiment;

use crate::warn::warn;

/// Print one instance of an experiment as JSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  famopt generate paper --config C14 --replicate 1 > c14.json")]
pub struct Args {
    /// An experiment file, or the name of a shipped experiment such as paper or quick
    experiment: PathBuf,
    /// The cost configuration, or the name of an instance file
    #[arg(long, value_name = "NAME")]
    config: String,
    /// The replicate, from 1
    #[arg(long, value_name = "NUMBER", default_value_t = 1)]
    replicate: u32,
    /// The variant, where the experiment has several
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let experiment = Experiment::load(&args.experiment)?;
    warn(experiment.warnings());
    let instance = experiment.instance(args.variant.as_deref(), &args.config, args.replicate)?;
    write!(io::stdout(), "{}", instance_to_json(&instance))?;
    Ok(ExitCode::SUCCESS)
}
