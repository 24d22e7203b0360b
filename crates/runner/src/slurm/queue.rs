//! Slurm's own commands.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::RunError;

/// A job, or one task of an array, that is waiting or running.
pub(super) struct Task {
    pub job: u64,
    pub index: Option<usize>,
}

/// Submits `script`, and returns the job's id.
pub(super) fn submit(options: &[String], script: &Path) -> Result<u64, RunError> {
    let answer = call(
        "sbatch",
        ["--parsable"]
            .iter()
            .map(OsStr::new)
            .chain(options.iter().map(OsStr::new))
            .chain([script.as_os_str()]),
    )?;
    // The id may have a cluster's name after it, and a site's own messages before it.
    let id = answer.lines().rev().find_map(|line| line.split(';').next()?.trim().parse().ok());
    id.ok_or_else(|| RunError::Slurm(format!("sbatch gave no job id, but {answer:?}")))
}

/// The user's tasks that may still do some work.
pub(super) fn active() -> Result<Vec<Task>, RunError> {
    let answer = call("squeue", ["--me", "--all", "--array", "--noheader", "--format=%F %K %T"])?;
    let task = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [job, index, state] if state != "COMPLETING" => {
            Some(Task { job: job.parse().ok()?, index: index.parse().ok() })
        }
        _ => None,
    };
    Ok(answer.lines().filter_map(task).collect())
}

pub(super) fn cancel(job: u64) -> Result<(), RunError> {
    call("scancel", [job.to_string()]).map(drop)
}

fn call(program: &str, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String, RunError> {
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output().map_err(|error| {
        RunError::Slurm(format!(
            "cannot start {program}: {error}; --slurm needs a machine that can submit jobs"
        ))
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(RunError::Slurm(format!("{program} failed: {}", complaint.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
