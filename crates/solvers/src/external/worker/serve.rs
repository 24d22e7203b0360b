//! The worker's side: read the request, do its task, and report.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{fs, process, thread};

use famopt_core::{Instance, Problem};
use serde::Serialize;

use super::{FOLDER_PREFIX, REPORT_MARK, Request, USAGE_MARK, WARNING_MARK};
use crate::external::child::system;
use crate::external::evidence::{log_reader, log_writer};

/// A thread's stack counts against a worker's memory limit.
const HELPER_STACK_BYTES: usize = 256 << 10;
/// How often a worker says what it has used. One that is killed has used this much more at most.
const USAGE_INTERVAL: Duration = Duration::from_millis(100);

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

    let helper = || thread::Builder::new().stack_size(HELPER_STACK_BYTES);
    let folder = conditions.folder.clone();
    helper().spawn(|| die_with_parent(folder))?;
    // Where Linux runs short of memory, it is to kill this process first. Other systems lack the
    // file.
    fs::write("/proc/self/oom_score_adj", "1000").ok();
    if let Some(bytes) = memory_limit {
        conditions.memory_is_limited = limit_memory(bytes)?;
    }

    let instance = Instance::try_from(instance).map_err(io::Error::other)?;
    let problem = Problem {
        instance: &instance,
        strategy,
        max_time,
    };
    let mut parent = Parent(Mutex::new(Box::new(io::stdout())));
    // Without its log a library only reports less, so a failure here is none of the solve's.
    let folder = conditions.folder.as_deref();
    if let Some(Ok((log, stdout))) = folder.filter(|_| !task.runs_program()).map(capture_stdout) {
        (conditions.log, parent) = (Some(log), Parent(Mutex::new(Box::new(stdout))));
    }
    let (parent, mut sent) = (&parent, Ok(()));
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        let tell_usage = move || {
            while ended.recv_timeout(USAGE_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                parent.tell_usage();
            }
        };
        helper().spawn_scoped(scope, tell_usage).ok();
        task.run(
            &problem,
            &conditions,
            &AtomicBool::new(false),
            &mut |report| sent = parent.tell(REPORT_MARK, &report),
        );
    });
    parent.tell_usage();
    sent
}

/// Returns whether the limit holds, and warns where it does not.
fn limit_memory(bytes: u64) -> io::Result<bool> {
    let Err(error) = system::limit_memory(bytes) else {
        return Ok(true);
    };
    let megabytes = bytes >> 20;
    writeln!(
        io::stdout(),
        "{WARNING_MARK}the memory limit of {megabytes} MB cannot be set, so solves run without \
         it: {error}"
    )?;
    Ok(false)
}

/// Sends whatever this process prints from now on to the log in `folder`. Returns that log to read,
/// and the real standard output.
fn capture_stdout(folder: &Path) -> io::Result<(File, File)> {
    let log = log_writer(folder)?;
    Ok((log_reader(folder)?, system::divert_stdout(&log)?))
}

/// The way to the process that asked for the solve.
struct Parent(Mutex<Box<dyn Write + Send>>);

impl Parent {
    fn tell(&self, mark: &str, message: &impl Serialize) -> io::Result<()> {
        // A library may have left a line of its own unfinished.
        let line = format!("\n{mark}{}\n", serde_json::to_string(message)?);
        let mut pipe = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        pipe.write_all(line.as_bytes())
    }

    fn tell_usage(&self) {
        if let Some(usage) = system::usage() {
            self.tell(USAGE_MARK, &usage).ok();
        }
    }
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
