//! Runs a study as a Slurm job array of shards, with a merge that waits for it.

mod job;
mod queue;
mod record;
mod sbatch;
mod scripts;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use self::job::{Job, Queued, Role, still_queued};
use self::record::Record;
use self::sbatch::UserOptions;
use self::scripts::Scripts;
use crate::publish::Part;
use crate::text::command_line;
use crate::work_folder::WorkFolder;
use crate::{Plan, RunError, RunOptions, Shard};

/// Few enough for any cluster's limits on array size and queued jobs.
const DEFAULT_SHARDS: usize = 32;

/// How to submit a plan. Take the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The number of shards; by default the number used last time.
    pub shards: Option<NonZeroUsize>,
    /// The most tasks of the array that may run at once.
    pub throttle: Option<NonZeroUsize>,
    /// The user's own options for sbatch, which both jobs get.
    pub sbatch: Vec<String>,
}

/// What [`submit`] did. Its `Display` is the text for the user.
#[derive(Clone, Debug)]
pub struct Submission {
    shards: usize,
    done: usize,
    queued: usize,
    /// The array's job id and its tasks.
    array: Option<(u64, String)>,
    merge: u64,
    cluster: Option<String>,
    logs: PathBuf,
    warnings: Vec<String>,
}

impl Submission {
    /// What the user should hear beside that text, such as that the folder could not be locked.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Submission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            shards,
            done,
            queued,
            array,
            merge,
            cluster,
            logs,
            ..
        } = self;
        writeln!(
            f,
            "Shards: {shards}, of which {done} done and {queued} in the queue already"
        )?;
        if let Some((job, tasks)) = array {
            writeln!(f, "Submitted shards {tasks} as job array {job}")?;
        }
        writeln!(f, "Submitted the merge as job {merge}")?;
        if let Some(cluster) = cluster {
            writeln!(f, "Cluster: {cluster}")?;
        }
        write!(f, "Logs: {}", logs.display())
    }
}

/// [`submit_with`], for a number of shards and the user's own options for sbatch.
pub fn submit(
    plan: &Plan,
    options: &RunOptions,
    shards: Option<NonZeroUsize>,
    sbatch: &[String],
) -> Result<Submission, RunError> {
    submit_with(
        plan,
        options,
        &Options {
            shards,
            throttle: None,
            sbatch: sbatch.into(),
        },
    )
}

/// Submits the shards of `plan` that are neither done nor queued, and a merge to follow them.
pub fn submit_with(
    plan: &Plan,
    run: &RunOptions,
    options: &Options,
) -> Result<Submission, RunError> {
    let user = UserOptions::new(&options.sbatch)?;
    let folder = WorkFolder::new(&run.out, &plan.name);
    let lock = if run.fresh {
        folder.lock_all()?
    } else {
        folder.lock_role("slurm")?
    };
    let warnings = Vec::from_iter(lock.warning.clone());
    let home = folder.root.join("slurm");
    let record_path = home.join("jobs.json");
    let (old, queued) = earlier_submission(&record_path, &home, plan, &user)?;
    let (arrays, merges): (Vec<_>, Vec<_>) = queued
        .iter()
        .partition(|queued| queued.job.role == Role::Shards);

    let is_same_plan = plan.has_fingerprint(&old.plan);
    let usual = if old.shards > 0 && is_same_plan {
        old.shards
    } else {
        DEFAULT_SHARDS
    };
    let count = options
        .shards
        .map_or(usual, NonZeroUsize::get)
        .min(plan.groups().count());
    // A job can wait only for jobs of its own cluster, so new jobs join the shards that are queued.
    let mut cluster = arrays.first().and_then(|array| array.job.cluster.clone());
    let can_join =
        !run.fresh && is_same_plan && old.shards == count && user.allows(cluster.as_deref());
    if !arrays.is_empty() && !can_join {
        return Err(still_in_queue(&queued, cluster.as_deref()));
    }
    // A new merge takes the old one's place, since that would not wait for the shards submitted
    // now.
    for Queued { job, .. } in merges {
        queue::cancel(job.cluster.as_deref(), job.id)?;
    }
    if run.fresh {
        folder.clear()?;
        // The shards could not start while it is held.
        drop(lock);
    }

    let is_queued = |index: &usize| arrays.iter().any(|array| array.shards.contains(index));
    let (waiting, others): (Vec<_>, Vec<_>) = (1..=count).partition(is_queued);
    let is_done = |&index: &usize| Part::is_done(plan, &folder.part(Shard { index, count }));
    let (done, missing): (Vec<_>, Vec<_>) = others.into_iter().partition(is_done);

    let scripts = Scripts::write(plan, run, count, &home)?;
    let earlier = arrays.iter().map(|array| array.job.clone());
    let mut record = Record::new(plan.fingerprint(), count, earlier.collect());
    let mut waits_for: Vec<_> = record.jobs.iter().map(|job| job.id.to_string()).collect();
    let mut submit = |role: Role, own: Option<String>| -> Result<u64, RunError> {
        let usual_name = role.usual_name(&plan.name);
        // sbatch takes the last of two values, so the user's options override only those before
        // them.
        let mut words = scripts.options(role);
        words.push(format!("--job-name={usual_name}"));
        words.extend_from_slice(&options.sbatch);
        words.extend(
            cluster
                .iter()
                .map(|cluster| format!("--clusters={cluster}"))
                .chain(own),
        );
        let (id, chosen) = queue::submit(&words, &scripts.path(role))?;
        cluster = chosen.or(cluster.take()).or_else(|| user.only_cluster());
        let name = user.job_name().map_or(usual_name, String::from);
        record.jobs.push(Job {
            role,
            cluster: cluster.clone(),
            id,
            name,
        });
        record.write(&record_path)?;
        Ok(id)
    };

    let mut array = None;
    if !missing.is_empty() {
        let tasks = ranges(&missing);
        let throttle = options
            .throttle
            .map(|most| format!("%{most}"))
            .unwrap_or_default();
        let id = submit(Role::Shards, Some(format!("--array={tasks}{throttle}")))?;
        waits_for.push(id.to_string());
        array = Some((id, tasks));
    }
    // After any ending, not only success: a merge that names the missing parts beats one that waits
    // for ever.
    let dependency =
        (!waits_for.is_empty()).then(|| format!("--dependency=afterany:{}", waits_for.join(":")));
    let merge = submit(Role::Merge, dependency)?;
    Ok(Submission {
        shards: count,
        done: done.len(),
        queued: waiting.len(),
        array,
        merge,
        cluster,
        logs: home,
        warnings,
    })
}

/// The record at `path`, and those of its jobs that are still queued.
fn earlier_submission(
    path: &Path,
    home: &Path,
    plan: &Plan,
    user: &UserOptions,
) -> Result<(Record, Vec<Queued>), RunError> {
    let mut clusters: Vec<_> = user.clusters().into_iter().map(Some).collect();
    if clusters.is_empty() {
        clusters.push(None);
    }
    let record = Record::read(path, &plan.name, &clusters)?;
    if record.jobs.is_empty() {
        // Slurm must answer before --fresh deletes anything.
        queue::active(clusters[0].as_deref())?;
    }
    let queued = still_queued(&record.jobs, home).map_err(|error| {
        RunError::Slurm(format!(
            "{error}; if the jobs of {} are gone for good, delete it",
            path.display()
        ))
    })?;
    Ok((record, queued))
}

fn still_in_queue(queued: &[Queued], cluster: Option<&str>) -> RunError {
    let options = cluster
        .into_iter()
        .flat_map(|cluster| ["-M", cluster])
        .map(String::from);
    let there = queued
        .iter()
        .filter(|queued| queued.job.cluster.as_deref() == cluster);
    RunError::Slurm(format!(
        "an earlier submission with other settings is still in the queue: wait, or run `scancel \
         {}`",
        command_line(options.chain(there.map(|queued| queued.job.id.to_string())))
    ))
}

/// Rising numbers as sbatch writes them: `1-3,7`.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers
        .chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(",")
}
