mod certificate;
mod progress;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use famopt_answers::paths::family_name;
use famopt_answers::{Answer, Out};
use famopt_core::{DEFAULT_GAP, Status};
use famopt_solvers::{Progress, Settings};

use self::certificate::Certificate;
use crate::arguments::numbers;
use crate::arguments::problem::ProblemArgs;
use crate::arguments::solver::{SolverArgs, all_cores};
use crate::warn::warn;
use crate::{family, signals};

const AFTER_HELP: &str = "\
Exit codes: 0 with a design, 2 for bad input, 3 if none exists, 4 if none was found.
Ctrl-C ends the search, and gives the best design so far. A second Ctrl-C stops at once.

Examples:
  famopt solve family.xlsx --strategy st1 --max-time 4
  famopt solve family.json --strategy basic --max-time 4 --time-limit 60 --out design.html";

/// These take all cores unasked. With several threads the others may answer differently each time,
/// or need another licence.
const REPEATABLE_SOLVERS: [&str; 3] = ["native", "tabu", "sequential"];

/// Find the cheapest design of one family
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    solver: SolverArgs,
    /// Stop after this long, with the best design so far
    #[arg(long, value_name = "SECONDS", value_parser = numbers::seconds)]
    time_limit: Option<Duration>,
    /// The relative gap between cost and bound that counts as optimal
    #[arg(long, default_value_t = DEFAULT_GAP, value_parser = numbers::gap)]
    gap: f64,
    /// Threads to search on [default: all cores, or 1 for a general MILP solver or a program]
    #[arg(long, value_name = "N", value_parser = numbers::threads)]
    threads: Option<NonZeroUsize>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    /// Print no progress
    #[arg(long, short)]
    quiet: bool,
    /// Also write the answer to an .xlsx, .html, .csv or .json file, or to a folder of CSV files
    #[arg(long, value_name = "PATH")]
    out: Vec<PathBuf>,
    /// Also write a proof of the bound, for `famopt check`; its search gets the time limit anew
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut options = args.solver.options()?;
    options.formulation = args.problem.formulation;
    let solver = args.solver.solver(&options)?;
    let outs = args
        .out
        .iter()
        .map(|path| Out::new(path, &args.problem.instance))
        .collect::<Result<Vec<_>, _>>()?;
    let instance = family::read(&args.problem.instance)?;
    let problem = args.problem.of(&instance);
    let settings = interruptible_settings(&args)?;
    if settings.threads.get() > 1 && !solver.is_parallel() {
        warn([format!(
            "{} cannot be given a number of threads, so --threads changes nothing",
            solver.name()
        )]);
    }
    let certificate = args
        .certificate
        .as_deref()
        .map(|path| Certificate::create(path, &args.problem.instance))
        .transpose()?;
    let solve = || solver.solve(&problem, &settings);
    let solution = if args.quiet {
        solve()
    } else {
        progress::showing(&settings.progress, solve)
    };
    warn(&solution.warnings);
    let answer = Answer::new(
        family_name(&args.problem.instance),
        problem,
        solver.name(),
        solution.outcome,
    );

    // A solve can take hours, so a failure to give the answer one way must not stop the others.
    let written: Vec<_> = outs.iter().map(|out| out.write(&answer)).collect();
    let report = if args.json {
        answer.to_json()
    } else {
        answer.to_text()
    };
    let printed = io::stdout().write_all(report.as_bytes());
    certificate.map_or(Ok(()), |certificate| {
        certificate.write(problem, &answer.outcome, &settings)
    })?;
    written.into_iter().collect::<io::Result<()>>()?;
    printed?;
    Ok(match answer.outcome.status() {
        Status::Optimal | Status::Feasible => ExitCode::SUCCESS,
        Status::Infeasible => 3.into(),
        Status::Unknown => 4.into(),
    })
}

fn interruptible_settings(args: &Args) -> io::Result<Settings> {
    let mut settings = Settings::default();
    settings.time_limit = args.time_limit;
    settings.gap = args.gap;
    let is_repeatable = REPEATABLE_SOLVERS.contains(&args.solver.name.as_str());
    settings.threads = args.threads.unwrap_or(if is_repeatable {
        all_cores()
    } else {
        NonZeroUsize::MIN
    });
    settings.interrupt = signals::stop_flag()?;
    settings.progress = Progress::start();
    Ok(settings)
}
