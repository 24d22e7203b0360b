use anyhow::Context;

use crate::Exit;

/// Do one MILP solve for another famopt process, which sends it on standard input
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<Exit> {
    famopt_solvers::serve_worker().context("the worker could not serve its request")?;
    Ok(Exit::Success)
}
