//! A solve in a process of its own, where a crash, an overrun or a lack of memory costs that solve
//! alone.
//!
//! The request is one line of JSON on the worker's standard input. Its reports are marked lines
//! among whatever else the solver prints. The input stays open, so that its end tells of the
//! parent's death. `delegate` is the parent's side, and `serve` the worker's.

mod delegate;
mod serve;

use std::fs::File;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use famopt_core::draft::Draft;
use famopt_core::{Problem, Strategy};
use serde::{Deserialize, Serialize};

use super::child::Fault;
use super::report::{Judge, Sender, Setback};
use super::{algorithm, evidence, milp};
use crate::{Settings, Solution, SolverOptions};
pub use serve::serve_worker;

const REPORT_MARK: &str = "famopt-report/1 ";
const WARNING_MARK: &str = "famopt-warning/1 ";
const USAGE_MARK: &str = "famopt-usage/1 ";
/// Starts the name of each folder that a solve makes, and so of each that a worker may remove.
const FOLDER_PREFIX: &str = "famopt-solve-";

/// The work of one solve.
#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    Milp(milp::Task),
    Algorithm(algorithm::Task),
}

/// What a task is given beside its problem.
#[derive(Serialize, Deserialize)]
pub(crate) struct Conditions {
    pub time_limit: Option<Duration>,
    pub gap: f64,
    pub seed: u64,
    #[serde(default = "one_thread")]
    pub threads: NonZeroUsize,
    /// An empty folder for the log, and for the files of a task that runs a program.
    pub folder: Option<PathBuf>,
    /// What a library prints, where this is a worker and its standard output is no one else's.
    #[serde(skip)]
    pub log: Option<File>,
    /// Whether this is a worker that has set its memory limit.
    #[serde(skip)]
    pub memory_is_limited: bool,
}

fn one_thread() -> NonZeroUsize {
    NonZeroUsize::MIN
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    task: Task,
    conditions: Conditions,
    memory_limit: Option<u64>,
    strategy: Strategy,
    max_time: f64,
    instance: Draft,
}

impl Task {
    /// Does the task, in a worker if `options` name one, and judges its reports in this process.
    pub fn solve(
        self,
        problem: &Problem,
        settings: &Settings,
        options: &SolverOptions,
    ) -> Solution {
        let mut judge = Judge::new(problem, settings);
        if settings.interrupt.load(Ordering::Relaxed) {
            return judge.verdict(Some(Fault::Interrupted.of("the solver")));
        }
        // Made here, so that it is removed even if the worker is killed. A library can do without.
        let folder = match tempfile::Builder::new().prefix(FOLDER_PREFIX).tempdir() {
            Err(error) if self.runs_program() => {
                let setback = Setback::of_machine(format!("no temporary folder: {error}"));
                return judge.verdict(Some(setback));
            }
            folder => folder.ok(),
        };
        let conditions = Conditions {
            time_limit: settings.time_limit,
            gap: settings.gap,
            seed: options.seed,
            threads: settings.threads,
            folder: folder.as_ref().map(|folder| folder.path().into()),
            log: None,
            memory_is_limited: false,
        };
        let mut solution = if let Some(program) = &options.worker {
            let request = Request {
                task: self,
                conditions,
                memory_limit: options.memory_limit,
                strategy: problem.strategy,
                // JSON has no infinity.
                max_time: problem.max_time.min(f64::MAX),
                instance: problem.instance.into(),
            };
            request.delegate(program, &settings.interrupt, judge)
        } else {
            self.run(problem, &conditions, &settings.interrupt, &mut |report| {
                judge.hear(report)
            });
            judge.verdict(None)
        };
        if let Some(folder) = &folder {
            solution.evidence.log = evidence::read_log(folder.path()).unwrap_or_default();
        }
        solution
    }

    fn runs_program(&self) -> bool {
        match self {
            Self::Milp(task) => task.runs_program(),
            Self::Algorithm(_) => true,
        }
    }

    /// Does the task in this process, and sends at least one report.
    fn run(
        &self,
        problem: &Problem,
        conditions: &Conditions,
        interrupt: &AtomicBool,
        send: Sender,
    ) {
        match self {
            Self::Milp(task) => task.run(problem, conditions, interrupt, send),
            Self::Algorithm(task) => task.run(problem, conditions, interrupt, send),
        }
    }
}

impl Conditions {
    /// The folder of a task that runs a program.
    pub fn folder(&self) -> Result<&Path, Setback> {
        self.folder
            .as_deref()
            .ok_or_else(|| Setback::of_machine("no temporary folder"))
    }
}
