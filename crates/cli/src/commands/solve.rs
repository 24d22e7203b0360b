use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use famopt_core::files::{InputError, read_instance};
use famopt_core::{Problem, Status, Strategy};
use famopt_solvers::{Settings, SolverOptions};

/// Find the cheapest design of one family
#[derive(clap::Args)]
pub struct Args {
    instance: PathBuf,
    #[arg(long)]
    strategy: Strategy,
    #[arg(long)]
    max_time: f64,
    #[arg(long, default_value = "native")]
    solver: String,
    #[arg(long)]
    time_limit: Option<u64>,
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let solver = famopt_solvers::solver(&args.solver, &SolverOptions::default())
        .map_err(|error| InputError::option("--solver", error))?;
    let instance = read_instance(&args.instance)?;
    let problem = Problem { instance: &instance, strategy: args.strategy, max_time: args.max_time };
    let mut settings = Settings::default();
    settings.time_limit = args.time_limit.map(Duration::from_secs);
    let outcome = solver.solve(&problem, &settings).outcome;
    let answer = serde_json::json!({
        "status": outcome.status(),
        "cost": outcome.cost(),
        "bound": outcome.bound(),
        "design": outcome.design().map(|checked| checked.design().named(&instance)),
    });
    writeln!(io::stdout(), "{answer}")?;
    Ok(match outcome.status() {
        Status::Optimal | Status::Feasible => ExitCode::SUCCESS,
        Status::Infeasible => 3.into(),
        Status::Unknown => 4.into(),
    })
}
