//! One file a subcommand: its `Args`, whose doc comment is its help, and its `run`.

mod certify;
mod check;
mod compare;
mod completions;
mod convert;
mod diff;
mod explain;
mod export;
mod generate;
mod merge;
mod new;
mod propose;
mod report;
mod run;
mod solve;
mod solvers;
mod sweep;
mod verify;
mod worker;

use crate::Exit;

#[derive(clap::Subcommand)]
pub enum Command {
    Propose(propose::Args),
    Solve(solve::Args),
    Explain(explain::Args),
    Check(check::Args),
    Sweep(sweep::Args),
    Convert(convert::Args),
    Export(export::Args),
    Solvers(solvers::Args),
    New(new::Args),
    Run(run::Args),
    Report(report::Args),
    Verify(verify::Args),
    Diff(diff::Args),
    Certify(certify::Args),
    Generate(generate::Args),
    Merge(merge::Args),
    Compare(compare::Args),
    Completions(completions::Args),
    #[command(hide = true)]
    Worker(worker::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Exit> {
        match self {
            Self::Propose(args) => propose::run(args),
            Self::Solve(args) => solve::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Check(args) => check::run(args),
            Self::Sweep(args) => sweep::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Export(args) => export::run(args),
            Self::Solvers(args) => solvers::run(args),
            Self::New(args) => new::run(args),
            Self::Run(args) => run::run(args),
            Self::Report(args) => report::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Certify(args) => certify::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Completions(args) => completions::run(args),
            Self::Worker(args) => worker::run(args),
        }
    }
}
