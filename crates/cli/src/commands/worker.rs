use std::process::ExitCode;

use anyhow::Context;

/// Do one MILP solve for another famopt process, which sends it on standard input
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<ExitCode> {
    famopt_solvers::serve_worker().context("the worker could not serve its request")?;
    Ok(ExitCode::SUCCESS)
}
