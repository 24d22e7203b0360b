//! A solve in a process of its own, where a crash, an overrun or a lack of memory costs that solve alone.
//!
//! The request is one line of JSON on the worker's standard input. The report is one marked line among
//! whatever else the solver prints. The input stays open, so that its end tells of the parent's death.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::atomic::AtomicBool;
use std::{fs, thread};

use famopt_core::spec::InstanceSpec;
use famopt_core::{Instance, Problem, Strategy};
use serde::{Deserialize, Serialize};

use super::process::{Failure, Supervised, system};
use super::report::Report;
use super::task::{Engine, Task};

const REPORT_MARK: &str = "famopt-report/1 ";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    task: Task,
    memory_limit: Option<u64>,
    strategy: Strategy,
    max_time: f64,
    instance: InstanceSpec,
}

/// Has `program worker` do `task`, or says why it did not.
pub(super) fn delegate(
    program: &Path,
    task: Task,
    problem: &Problem,
    memory_limit: Option<u64>,
    interrupt: &AtomicBool,
) -> Result<Report, String> {
    let time_limit = task.time_limit;
    // JSON has no infinity.
    let max_time = problem.max_time.min(f64::MAX);
    let request = Request {
        task,
        memory_limit,
        strategy: problem.strategy,
        max_time,
        instance: problem.instance.into(),
    };
    let mut input =
        serde_json::to_vec(&request).map_err(|error| format!("no request for a worker: {error}"))?;
    input.push(b'\n');

    let mut command = Command::new(program);
    command.arg("worker");
    let output = Supervised { command, input: Some(input), own_group: true, time_limit, interrupt }.run();
    let output = output.map_err(|failure| match (&failure, memory_limit) {
        // A library that is refused memory often dies without saying so.
        (Failure::OutOfMemory | Failure::Exception | Failure::Crashed { .. }, Some(bytes)) => {
            format!("the worker {failure}, under a memory limit of {} MB", bytes >> 20)
        }
        _ => failure.of("the worker"),
    })?;
    let report = output.lines().rev().find_map(|line| line.strip_prefix(REPORT_MARK));
    serde_json::from_str(report.ok_or("the worker ended without a report")?)
        .map_err(|error| format!("the worker's report is damaged: {error}"))
}

/// Does the one solve that is asked for on standard input: the whole of the `famopt worker` command.
///
/// A program that calls this when its only argument is `worker` can be a
/// [`SolverOptions::worker`](crate::SolverOptions::worker). If the input ends first, this ends the process.
pub fn serve_worker() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let Request { task, memory_limit, strategy, max_time, instance } = serde_json::from_str(&line)?;
    drop(line);

    let folder = match &task.engine {
        Engine::External(_, folder) => Some(folder.clone()),
        Engine::Linked(_) => None,
    };
    thread::Builder::new().stack_size(256 << 10).spawn(|| die_with_parent(folder))?;
    // Where Linux runs short of memory, it is to kill this process first. Other systems lack the file.
    fs::write("/proc/self/oom_score_adj", "1000").ok();
    memory_limit.map(system::limit_memory).transpose()?;

    let instance = Instance::try_from(instance).map_err(io::Error::other)?;
    let report = task.run(&Problem { instance: &instance, strategy, max_time }, &AtomicBool::new(false));
    writeln!(io::stdout(), "\n{REPORT_MARK}{}", serde_json::to_string(&report)?)
}

fn die_with_parent(folder: Option<PathBuf>) {
    io::copy(&mut io::stdin(), &mut io::sink()).ok();
    if let Some(folder) = folder {
        super::external::remove_folder(&folder);
    }
    system::kill_group(process::id());
    process::exit(1);
}
