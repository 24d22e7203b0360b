//! Many solves, with a results folder: `run`, `compare` and `sweep`.

use std::path::PathBuf;

use famopt::study;
use famopt_core::files::from_spreadsheet_text;
use famopt_results::{INSTANCE, Manifest, read_solves};
use famopt_runner::compare::cross_check;
use famopt_runner::{Experiment, Plan, RunOptions, Scope, Summary, backlog, slurm};
use pyo3::prelude::*;

use crate::call::{Call, Reply, interruptible};
use crate::errors::exception;
use crate::family::Family;
use crate::keywords::{Keywords, parse, refusal};

/// The results folder, if anything was solved, and what the command would print.
type Ran = (Option<PathBuf>, String);

/// What a sweep takes, and an experiment too.
fn grid(keywords: &Keywords) -> PyResult<Scope> {
    let mut scope = Scope::default();
    for name in keywords.selection::<String>("strategies")? {
        scope.strategies.push(parse("strategies", &name)?);
    }
    scope.max_times = keywords.selection("max_times")?;
    scope.formulation = keywords.parsed_if_given("formulation")?;
    scope.time_limit = keywords.time_limit()?;
    scope.gap = keywords.get("gap")?;
    scope.threads = keywords.threads()?;
    Ok(scope)
}

fn scope(keywords: &Keywords, solvers: Vec<String>) -> PyResult<Scope> {
    let mut scope = grid(keywords)?;
    scope.solvers = solvers;
    scope.variants = keywords.selection("variants")?;
    scope.configs = keywords.selection("configs")?;
    scope.replicates = keywords.selection("replicates")?;
    scope.seed = keywords.get("seed")?;
    scope.options = keywords.options()?;
    scope.program = keywords.get("program")?;
    Ok(scope)
}

fn run_options(keywords: &Keywords) -> PyResult<RunOptions> {
    let mut options = RunOptions::default();
    options.out = keywords.get("out")?;
    options.jobs = keywords.get("jobs")?;
    options.fresh = keywords.get("fresh")?;
    options.print = !keywords.get::<bool>("quiet")?;
    Ok(options)
}

/// What Slurm is asked for, if anything. A run that `is_local` by its other keywords cannot go there.
fn submission(keywords: &Keywords, is_local: bool) -> PyResult<Option<slurm::Options>> {
    let mut options = slurm::Options::default();
    options.shards = keywords.get("shards")?;
    options.throttle = keywords.get("throttle")?;
    options.sbatch = keywords.list("sbatch")?;
    let is_set = options.shards.or(options.throttle).is_some() || !options.sbatch.is_empty();
    match keywords.get::<bool>("slurm")? {
        true if is_local => Err(refusal("slurm", "goes with neither dry_run nor shard")),
        false if is_set => Err(refusal(
            "slurm",
            "must be true for shards, throttle or sbatch",
        )),
        is_asked => Ok(is_asked.then_some(options)),
    }
}

fn ran(call: &mut Call, summary: &Summary) -> Ran {
    call.warnings.extend_from_slice(summary.warnings());
    (Some(summary.results().into()), summary.to_string())
}

fn dry_run(call: &mut Call, plan: &Plan, options: &RunOptions) -> anyhow::Result<Ran> {
    call.warnings.extend_from_slice(plan.warnings());
    Ok((None, backlog(plan, options)?.to_string()))
}

#[pyfunction]
pub fn run(keywords: Keywords) -> PyResult<Reply<Ran>> {
    let path: PathBuf = keywords.get("experiment")?;
    let solver: Option<String> = keywords.get("solver")?;
    let scope = scope(&keywords, Vec::from_iter(solver))?;
    let mut options = run_options(&keywords)?;
    options.shard = keywords.parsed_if_given("shard")?;
    let is_dry = keywords.get("dry_run")?;
    let submission = submission(&keywords, is_dry || options.shard.is_some())?;
    interruptible(keywords.py(), move |call| {
        options.stop = call.stop.clone();
        let plan = Plan::study(&Experiment::load(&path)?, &scope)?;
        if is_dry {
            return dry_run(call, &plan, &options);
        }
        if let Some(submission) = submission {
            let submitted = slurm::submit_with(&plan, &options, &submission)?;
            call.warnings.extend_from_slice(plan.warnings());
            call.warnings.extend_from_slice(submitted.warnings());
            return Ok((None, submitted.to_string()));
        }
        Ok(ran(call, &study::execute(&plan, &options)?.0))
    })
}

#[pyfunction]
pub fn compare(keywords: Keywords) -> PyResult<Reply<Ran>> {
    let path: PathBuf = keywords.get("experiment")?;
    let scope = scope(&keywords, keywords.selection("solvers")?)?;
    let mut options = run_options(&keywords)?;
    let is_dry = keywords.get("dry_run")?;
    interruptible(keywords.py(), move |call| {
        options.stop = call.stop.clone();
        let plan = Plan::comparison(&Experiment::load(&path)?, &scope)?;
        if is_dry {
            return dry_run(call, &plan, &options);
        }
        let (summary, _) = study::execute(&plan, &options)?;
        match cross_check(&plan, &summary)? {
            Some(contradiction) => Err(contradiction.into()),
            None => Ok(ran(call, &summary)),
        }
    })
}

#[pyfunction]
pub fn sweep(family: &Family, keywords: Keywords) -> PyResult<Reply<Ran>> {
    let family = family.supposing(&keywords)?;
    let (scope, choice) = (grid(&keywords)?, keywords.solver()?);
    let name: Option<String> = keywords.get("name")?;
    let name = name.unwrap_or_else(|| family.name().into());
    let mut options = run_options(&keywords)?;
    interruptible(keywords.py(), move |call| {
        options.stop = call.stop.clone();
        let scope = study::sweep_scope(family.instance(), scope, &choice)?;

        // The family may be in no file but the copy that the results keep.
        let copy = format!("results/{name}/{INSTANCE}");
        let mut command = vec![
            "famopt".into(),
            "sweep".into(),
            copy,
            format!("--name={name}"),
        ];
        let mut without_solver = scope.clone();
        without_solver.solvers.clear();
        command.extend(without_solver.arguments("--solver"));
        command.extend(choice.arguments());

        let plan = Plan::sweep(&name, family.instance().clone(), &scope, &command)?;
        let (summary, report) = study::execute(&plan, &options)?;
        let (folder, mut text) = ran(call, &summary);
        text.extend(study::savings(&summary, &report).map(|savings| format!("\n\n{savings}")));
        Ok((folder, text))
    })
}

/// Refuses a folder whose format is another, or whose solves are damaged.
#[pyfunction]
pub fn validate_results(folder: PathBuf) -> PyResult<()> {
    Manifest::read(&folder).map_err(exception)?;
    read_solves(&folder).map(drop).map_err(exception)
}

/// A text of a CSV file, without the apostrophe that keeps a spreadsheet from running it.
#[pyfunction]
pub fn unguarded(field: &str) -> &str {
    from_spreadsheet_text(field)
}
