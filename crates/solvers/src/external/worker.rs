//! A solve in a process of its own, where a crash, an overrun or a lack of memory costs that solve
//! alone.
//!
//! The request is one line of JSON on the worker's standard input. Its reports are marked lines
//! among whatever else the solver prints. The input stays open, so that its end tells of the
//! parent's death.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fs, thread};

use famopt_core::spec::InstanceSpec;
use famopt_core::{Instance, Problem, Strategy};
use serde::{Deserialize, Serialize};
use tempfile::{NamedTempFile, TempDir};

use crate::external::child::{Fault, Line, Supervised, system};
use crate::external::report::{Judge, Report, Sender, Setback};
use crate::external::{algorithm, milp};
use crate::{Settings, Solution, SolverOptions};

const REPORT_MARK: &str = "famopt-report/1 ";
const WARNING_MARK: &str = "famopt-warning/1 ";
/// Starts the name of each folder that a solve makes, and so of each that a worker may remove.
const FOLDER_PREFIX: &str = "famopt-solve-";
/// The time that a worker gets beyond its program, to stop it and to report what it has left.
const TIME_TO_REPORT: Duration = Duration::from_secs(1);
/// A thread's stack counts against a worker's memory limit.
const WATCHER_STACK_BYTES: usize = 256 << 10;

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
    /// An empty folder for the files of a task that runs a program.
    pub folder: Option<PathBuf>,
    /// What a library prints, where this is a worker and its standard output is no one else's.
    #[serde(skip)]
    pub log: Option<File>,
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
    instance: InstanceSpec,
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
        // Made here, so that it is removed even if the worker is killed.
        let folder = match self.runs_program().then(temporary_folder).transpose() {
            Ok(folder) => folder,
            Err(error) => {
                return judge.verdict(Some(Setback::of_machine(format!(
                    "no temporary folder: {error}"
                ))));
            }
        };
        let conditions = Conditions {
            time_limit: settings.time_limit,
            gap: settings.gap,
            seed: options.seed,
            threads: settings.threads,
            folder: folder.as_ref().map(|folder| folder.path().into()),
            log: None,
        };
        let mut warnings = Vec::new();
        let setback = if let Some(program) = &options.worker {
            let request = Request {
                task: self,
                conditions,
                memory_limit: options.memory_limit,
                strategy: problem.strategy,
                // JSON has no infinity.
                max_time: problem.max_time.min(f64::MAX),
                instance: problem.instance.into(),
            };
            request
                .delegate(program, &settings.interrupt, &mut judge, &mut warnings)
                .err()
        } else {
            self.run(problem, &conditions, &settings.interrupt, &mut |report| {
                judge.hear(report)
            });
            None
        };
        let mut solution = judge.verdict(setback);
        solution.warnings.append(&mut warnings);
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

fn temporary_folder() -> io::Result<TempDir> {
    tempfile::Builder::new().prefix(FOLDER_PREFIX).tempdir()
}

impl Request {
    /// Has `program worker` do the task, or says what kept it from finishing.
    fn delegate(
        &self,
        program: &Path,
        interrupt: &AtomicBool,
        judge: &mut Judge,
        warnings: &mut Vec<String>,
    ) -> Result<(), Setback> {
        let mut input = serde_json::to_vec(self)
            .map_err(|error| Setback::of_machine(format!("no request for a worker: {error}")))?;
        input.push(b'\n');
        let extra = if self.task.runs_program() {
            TIME_TO_REPORT
        } else {
            Duration::ZERO
        };
        let time_limit = self
            .conditions
            .time_limit
            .map(|limit| limit.saturating_add(extra));
        let mut command = Command::new(program);
        command.arg("worker");
        let worker = Supervised {
            input: Some(input),
            own_group: true,
            ..Supervised::new(command, time_limit, interrupt)
        };

        let mut damage = None;
        let ended = worker.run(&mut |Line { text, terminated }| {
            warnings.extend(
                text.strip_prefix(WARNING_MARK)
                    .map(|warning| warning.trim_end().into()),
            );
            let Some(report) = text.strip_prefix(REPORT_MARK).filter(|_| terminated) else {
                return false;
            };
            damage = serde_json::from_str(report)
                .map(|report| judge.hear(report))
                .err();
            true
        });
        let Some(fault) = ended.fault else {
            return damage.map_or(Ok(()), |error| {
                Err(Setback::of_solver(format!(
                    "the worker's report is damaged: {error}"
                )))
            });
        };
        let mut setback = fault.of("the worker");
        // A library that is refused memory often dies without saying so.
        if let (Fault::OutOfMemory | Fault::Exception | Fault::Crashed { .. }, Some(bytes)) =
            (fault, self.memory_limit.filter(|_| warnings.is_empty()))
        {
            setback.reason += &format!(", under a memory limit of {} MB", bytes >> 20);
        }
        Err(setback)
    }
}

/// Does the one solve that is asked for on standard input: the whole of the `famopt worker`
/// command.
///
/// A program that calls this when its only argument is `worker` can be a
/// [`SolverOptions::worker`](crate::SolverOptions::worker). If the input ends first, this ends the
/// process.
pub fn serve_worker() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let Request {
        task,
        mut conditions,
        memory_limit,
        strategy,
        max_time,
        instance,
    } = serde_json::from_str(&line)?;
    drop(line);

    let folder = conditions.folder.clone();
    thread::Builder::new()
        .stack_size(WATCHER_STACK_BYTES)
        .spawn(|| die_with_parent(folder))?;
    // Where Linux runs short of memory, it is to kill this process first. Other systems lack the
    // file.
    fs::write("/proc/self/oom_score_adj", "1000").ok();
    if let Some(bytes) = memory_limit
        && let Err(error) = system::limit_memory(bytes)
    {
        let megabytes = bytes >> 20;
        writeln!(
            io::stdout(),
            "{WARNING_MARK}the memory limit of {megabytes} MB cannot be set, so solves run \
             without it: {error}"
        )?;
    }

    let instance = Instance::try_from(instance).map_err(io::Error::other)?;
    let problem = Problem {
        instance: &instance,
        strategy,
        max_time,
    };
    let mut reports: Box<dyn Write + Send> = Box::new(io::stdout());
    // Without its log a library only reports less, so a failure here is none of the solve's.
    if let Some(Ok((log, stdout))) = (!task.runs_program()).then(capture_stdout) {
        (conditions.log, reports) = (Some(log), Box::new(stdout));
    }
    let mut sent = Ok(());
    task.run(
        &problem,
        &conditions,
        &AtomicBool::new(false),
        &mut |report| sent = send(&mut reports, &report),
    );
    sent
}

/// Returns a file that grows by whatever this process prints from now on, and the real standard
/// output.
fn capture_stdout() -> io::Result<(File, File)> {
    let file = NamedTempFile::new()?;
    Ok((file.reopen()?, system::divert_stdout(file.as_file())?))
}

fn send(reports: &mut dyn Write, report: &Report) -> io::Result<()> {
    // A library may have left a line of its own unfinished.
    reports.write_all(format!("\n{REPORT_MARK}{}\n", serde_json::to_string(report)?).as_bytes())
}

fn die_with_parent(folder: Option<PathBuf>) {
    io::copy(&mut io::stdin(), &mut io::sink()).ok();
    let is_ours = |folder: &PathBuf| {
        folder
            .file_name()
            .is_some_and(|name| name.to_string_lossy().starts_with(FOLDER_PREFIX))
    };
    if let Some(folder) = folder.filter(is_ours) {
        fs::remove_dir_all(folder).ok();
    }
    system::kill_group(process::id());
    process::exit(1);
}
