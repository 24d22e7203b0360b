//! Slurm's own commands.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::RunError;

/// The states of a job that will do no more work.
const ENDED: [&str; 10] = [
    "COMPLETING",
    "COMPLETED",
    "CANCELLED",
    "FAILED",
    "TIMEOUT",
    "NODE_FAIL",
    "PREEMPTED",
    "BOOT_FAIL",
    "DEADLINE",
    "OUT_OF_MEMORY",
];

/// A job, or one task of an array, that is waiting or running.
pub(super) struct Task {
    pub job: u64,
    pub index: Option<usize>,
    pub name: String,
    /// The batch script, as Slurm knows it.
    pub script: PathBuf,
}

/// Submits `script`. Returns the job's id, and its cluster if one was asked for.
pub(super) fn submit(options: &[String], script: &Path) -> Result<(u64, Option<String>), RunError> {
    let mut sbatch = Command::new("sbatch");
    // The variable would make an array of the merge.
    sbatch
        .env_remove("SBATCH_ARRAY_INX")
        .arg("--parsable")
        .args(options)
        .arg(script);
    let answer = call(sbatch)?;
    let job = |line: &str| {
        let mut fields = line.split(';').map(str::trim);
        Some((
            fields.next()?.parse().ok()?,
            fields.next().map(String::from),
        ))
    };
    // A site may print messages of its own before the id.
    let job = answer.lines().rev().find_map(job);
    job.ok_or_else(|| {
        RunError::Slurm(format!(
            "sbatch gave no job id, but {answer:?}; `squeue --me` shows whether it submitted a job"
        ))
    })
}

/// The user's tasks that may still do some work, on `cluster` or else on this machine's own.
pub(super) fn active(cluster: Option<&str>) -> Result<Vec<Task>, RunError> {
    let mut squeue = unfiltered("squeue", cluster);
    squeue.args([
        "--me",
        "--all",
        "--array",
        "--noheader",
        "--format=%F %K %T %j\t%o",
    ]);
    let task = |line: &str| {
        let [job, index, state, rest] = line.trim_start().splitn(4, ' ').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (name, script) = rest.split_once('\t').unwrap_or((rest, ""));
        let (job, index) = (job.parse().ok()?, index.parse().ok());
        (!ENDED.contains(&state)).then(|| Task {
            job,
            index,
            name: name.into(),
            script: script.into(),
        })
    };
    Ok(call(squeue)?.lines().filter_map(task).collect())
}

pub(super) fn cancel(cluster: Option<&str>, job: u64) -> Result<(), RunError> {
    let mut scancel = unfiltered("scancel", cluster);
    scancel.arg(job.to_string());
    call(scancel).map(drop)
}

/// `program` without the user's defaults for it, such as `SQUEUE_PARTITION`, which hide jobs or add
/// others.
fn unfiltered(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    let prefix = program.to_uppercase() + "_";
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with(&prefix))
    {
        command.env_remove(name);
    }
    command
        .env_remove("SLURM_CLUSTERS")
        .args(cluster.into_iter().flat_map(|cluster| ["-M", cluster]));
    command
}

fn call(mut command: Command) -> Result<String, RunError> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|error| {
        RunError::Slurm(format!(
            "cannot start {program}: {error}; --slurm needs a machine that can submit jobs"
        ))
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(RunError::Slurm(format!(
            "{program} failed: {}",
            complaint.trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
