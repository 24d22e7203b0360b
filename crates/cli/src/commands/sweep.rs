use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use famopt_core::{DEFAULT_GAP, Strategy};
use famopt_runner::{Plan, Scope};
use famopt_solvers::Formulation;

use crate::Exit;
use crate::arguments::numbers;
use crate::arguments::solver::SolverArgs;
use crate::arguments::what_if::WhatIfArgs;
use crate::arguments::work::{WorkArgs, finish};
use crate::{invocation, study};

const EXAMPLES: &str = "\
Examples:
  famopt sweep family.xlsx
  famopt sweep family.json --strategies basic,st1,st --max-times 3,4.5 --out trial";

/// Solve one family for every strategy and assembly time, and report what each saves
///
/// Every finished solve is kept in DIR/.famopt/NAME, so a sweep that is stopped resumes.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The family: a JSON file, a workbook (.xlsx, .ods, .xls) or a folder of CSV files
    instance: PathBuf,
    /// Such as basic,st1 [default: basic, red, st1 up to st4 where they differ from st, st, stred]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    strategies: Vec<Strategy>,
    /// Such as 3,4 [default: up to five, from the least that allows every product a BOM]
    #[arg(long, value_name = "TIMES", value_delimiter = ',', value_parser = numbers::amount)]
    max_times: Vec<f64>,
    /// The folder that gets results/NAME and figures/NAME
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// The name of the results [default: that of the family's file or folder]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    solver: SolverArgs,
    /// The model that a MILP solver gets: paper, strong, flow or auto [default: auto]
    #[arg(long)]
    formulation: Option<Formulation>,
    /// Seconds that each solve may take
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = numbers::seconds)]
    time_limit: Duration,
    /// The relative gap between cost and bound that counts as optimal
    #[arg(long, default_value_t = DEFAULT_GAP, value_parser = numbers::gap)]
    gap: f64,
    /// The threads of each solve [default: all cores for the native solver, whose solves build on
    /// each other and so take turns; otherwise 1]
    #[arg(long, value_name = "N", value_parser = numbers::threads, allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    work: WorkArgs,
    #[command(flatten)]
    what_if: WhatIfArgs,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let family = args.what_if.family(&args.instance)?;
    let instance = family.instance().clone();
    let mut scope = Scope::default();
    scope.strategies = args.strategies;
    scope.max_times = args.max_times;
    scope.threads = args.threads;
    scope.formulation = args.formulation;
    scope.time_limit = Some(args.time_limit);
    scope.gap = Some(args.gap);
    let scope = study::sweep_scope(&instance, scope, &args.solver.choice())?;

    let options = args.work.options(args.out);

    let name = args.name.unwrap_or_else(|| family.name().into());
    let mut command = vec!["famopt".to_owned()];
    command.extend(invocation::arguments());
    // Another machine has other cores, and needs their number to repeat the results.
    if let (None, Some(threads)) = (args.threads, scope.threads) {
        let end_of_options = command
            .iter()
            .position(|word| word == "--")
            .unwrap_or(command.len());
        command.insert(end_of_options, format!("--threads={threads}"));
    }
    let (summary, report) = finish(&Plan::sweep(&name, instance, &scope, &command)?, options)?;

    let savings = study::savings(&summary, &report);
    let savings = savings.context("the report has no table of savings")?;
    writeln!(io::stdout(), "\n{savings}")?;
    Ok(Exit::Success)
}
