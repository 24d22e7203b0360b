//! What `solve` and `explain` share: their arguments, and how they give an answer.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use famopt_answers::{Answer, Baseline, Family, Out, StoredDesign};
use famopt_core::{DEFAULT_GAP, Status};
use famopt_solvers::{Progress, Settings, Solver};

use crate::Exit;
use crate::arguments::numbers;
use crate::arguments::problem::ProblemArgs;
use crate::arguments::solver::SolverArgs;
use crate::arguments::what_if::WhatIfArgs;
use crate::signals;
use crate::warn::warn;

#[derive(clap::Args)]
pub struct QuestionArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    solver: SolverArgs,
    /// The relative gap between cost and bound that counts as optimal
    #[arg(long, default_value_t = DEFAULT_GAP, value_parser = numbers::gap)]
    gap: f64,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    /// Print no progress
    #[arg(long, short)]
    pub quiet: bool,
    /// Also write the answer to an .xlsx, .html, .csv or .json file, or to a folder of CSV files
    #[arg(long, value_name = "PATH")]
    out: Vec<PathBuf>,
    /// Report the saving against this earlier design, and what is new, dropped or moved
    #[arg(long, value_name = "DESIGN.json", help_heading = "What if")]
    baseline: Option<PathBuf>,
    #[command(flatten)]
    what_if: WhatIfArgs,
}

/// All that a solve needs, and all that its answer needs, checked before the solve starts.
pub struct Question<'a> {
    pub family: Family,
    pub solver: Box<dyn Solver>,
    /// With all cores, and with Ctrl-C as the interrupt.
    pub settings: Settings,
    baseline: Option<Baseline>,
    outs: Vec<Out<'a>>,
    json: bool,
}

impl QuestionArgs {
    pub fn read(
        &self,
        time_limit: Option<Duration>,
        threads: Option<NonZeroUsize>,
    ) -> anyhow::Result<Question<'_>> {
        let solver = self.solver.choice().solver(self.problem.formulation)?;
        let path = &self.problem.instance;
        let outs = self.out.iter().map(|out| Out::new(out, Some(path)));
        let outs = outs.collect::<Result<Vec<_>, _>>()?;
        let family = self.what_if.family(path)?;
        let baseline = self
            .baseline
            .as_deref()
            .map(|path| Baseline::new(&family, &StoredDesign::read(path)?));
        let baseline = baseline.transpose()?;

        let mut settings = Settings::default();
        settings.time_limit = time_limit;
        settings.gap = self.gap;
        settings.threads = threads.unwrap_or_else(Settings::all_cores);
        settings.interrupt = signals::stop_flag()?;
        settings.progress = Progress::start();
        Ok(Question {
            family,
            solver,
            settings,
            baseline,
            outs,
            json: self.json,
        })
    }
}

impl Question<'_> {
    /// Says what was read, before a solve that may be long. Where standard output gets JSON, or
    /// may get a file, that has the same figures.
    pub fn open(&self) {
        if !self.json && !self.outs.iter().any(Out::is_stream) {
            // A solve goes on when nobody reads this.
            writeln!(io::stdout(), "read: {}", self.family.what_was_read()).ok();
        }
    }

    /// Writes and prints `answer`, and gives the exit code of its status.
    pub fn answer(&self, mut answer: Answer) -> anyhow::Result<Exit> {
        warn(answer.solver_warnings());
        if let Some(baseline) = &self.baseline {
            answer = answer.against(baseline.clone())?;
        }
        // A solve can take hours, so a failure to give the answer one way must not stop the others.
        let written: Vec<_> = self.outs.iter().map(|out| out.write(&answer)).collect();
        let report = if self.json {
            answer.to_json()
        } else {
            answer.to_text()
        };
        let printed = io::stdout().write_all(report.as_bytes());
        written.into_iter().collect::<io::Result<()>>()?;
        printed?;
        Ok(match answer.outcome().status() {
            Status::Optimal | Status::Feasible => Exit::Success,
            Status::Infeasible => Exit::Infeasible,
            Status::Unknown => Exit::Unknown,
        })
    }
}
