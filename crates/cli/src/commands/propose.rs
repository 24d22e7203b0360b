use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use famopt_answers::propose::{Request, propose};
use famopt_core::Strategy;
use famopt_core::files::{InputError, read_orders};
use famopt_solvers::{Native, Settings};

use crate::Exit;
use crate::arguments::numbers;
use crate::arguments::output::OutputArgs;
use crate::warn::warn;
use crate::{progress, signals};

const AFTER_HELP: &str = "\
The tables may have these columns. Each is 0 if absent, and a workload 1:
  functions  unit_cost, fixed_cost, workload; and zones, of which a module's functions share one
  sites      module_cost, unit_cost, workload_cost

Ctrl-C ends the search, and writes the catalogue so far. A second Ctrl-C stops at once.

Example:
  famopt propose orders.xlsx family.xlsx --strategy st1 --max-time 3 --module-cost 15000";

/// Propose the modules for a list of orders, and write a family that solve can take
///
/// Where all useful sets of functions fit in --modules, it writes them all. Otherwise it grows the
/// catalogue from good designs. Modules that the input has are kept as they are.
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub struct Args {
    /// The orders: a workbook or a folder of CSV files with the tables products, functions and sites
    input: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
    /// What a BOM may hold: basic, red, st or stred, the last three with an optional limit as in
    /// st2
    #[arg(long)]
    strategy: Strategy,
    /// The longest that assembling a product may take; a new module takes 1
    #[arg(long, value_name = "T", value_parser = numbers::amount)]
    max_time: f64,
    /// What each new part number costs, beside its functions' fixed costs
    #[arg(long, value_name = "COST", default_value_t = 0.0, value_parser = numbers::amount)]
    module_cost: f64,
    /// What it costs to fit one unit of a new module
    #[arg(long, value_name = "COST", default_value_t = 0.0, value_parser = numbers::amount)]
    handling_cost: f64,
    /// The most modules in the catalogue, with those that the input has
    #[arg(long, value_name = "N", default_value_t = Request::MODULES)]
    modules: usize,
    /// Seconds for growing the catalogue
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = numbers::seconds)]
    time_limit: Duration,
    /// Threads for the search [default: all cores]
    #[arg(long, value_name = "N", value_parser = numbers::threads)]
    threads: Option<NonZeroUsize>,
    /// The seed of the search's random choices
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Print no progress
    #[arg(long, short)]
    quiet: bool,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let (orders, warnings) = read_orders(&args.input)?;
    warn(warnings);
    if args.output.is(&args.input) {
        let cause = "the orders are read from there, and a family does not hold their prices; \
                     choose another place";
        return Err(InputError::new(&args.input, cause).into());
    }
    args.output.check(&orders.validate()?)?;

    let mut request = Request::new(args.strategy, args.max_time);
    request.module_cost = args.module_cost;
    request.handling_cost = args.handling_cost;
    request.modules = args.modules;
    request.seed = args.seed;
    let mut settings = Settings::default();
    settings.time_limit = Some(args.time_limit);
    settings.threads = args.threads.unwrap_or_else(Settings::all_cores);
    settings.interrupt = signals::stop_flag()?;

    let proposal = progress::proposing(args.quiet, |on_progress| {
        propose(&orders, &request, &Native, &settings, on_progress)
    })?;

    args.output.write(&proposal.instance)?;
    warn(&proposal.warnings);
    if args.output.is_stream() {
        io::stderr().write_all(proposal.to_text().as_bytes())?;
    } else {
        io::stdout().write_all(proposal.to_text().as_bytes())?;
    }
    Ok(Exit::Success)
}
