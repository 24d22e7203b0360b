//! Runs a study as a Slurm job array of shards, with a merge that waits for it.

mod queue;
mod scripts;

use std::collections::BTreeSet;
use std::fmt;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use famopt_core::files::{InputError, check_format, write_atomically};
use serde::{Deserialize, Serialize};

use self::scripts::Scripts;
use crate::error::cannot;
use crate::merge::Part;
use crate::work_folder::WorkFolder;
use crate::{Plan, RunError, RunOptions, Shard};

/// Few enough for any cluster's limits on array size and queued jobs.
const DEFAULT_SHARDS: usize = 32;
const FORMAT: &str = "famopt-slurm/1";

/// What [`submit`] did. Its `Display` is the text for the user.
#[derive(Clone, Debug)]
pub struct Submission {
    shards: usize,
    done: usize,
    queued: usize,
    /// The array's job id and its tasks.
    array: Option<(u64, String)>,
    merge: u64,
    logs: PathBuf,
}

impl fmt::Display for Submission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { shards, done, queued, array, merge, logs } = self;
        writeln!(f, "Shards: {shards}, of which {done} done and {queued} in the queue already")?;
        if let Some((job, tasks)) = array {
            writeln!(f, "Submitted shards {tasks} as job array {job}")?;
        }
        write!(f, "Submitted the merge as job {merge}\nLogs: {}", logs.display())
    }
}

/// The jobs submitted from one work folder that may still be in the queue.
#[derive(Default, Serialize, Deserialize)]
struct Ledger {
    format: String,
    plan: String,
    shards: usize,
    arrays: Vec<u64>,
    merge: Option<u64>,
}

impl Ledger {
    fn read(path: &Path) -> Result<Self, RunError> {
        if !path.exists() {
            return Ok(Self::default());
        }
        let invalid = |error| InputError::new(path, error);
        let value: serde_json::Value =
            serde_json::from_slice(&fs::read(path).map_err(cannot("read", path))?).map_err(invalid)?;
        check_format(value["format"].as_str().unwrap_or(""), FORMAT).map_err(|wrong| wrong.of(path))?;
        Ok(serde_json::from_value(value).map_err(invalid)?)
    }

    fn write(&self, path: &Path) -> Result<(), RunError> {
        Ok(write_atomically(path, serde_json::to_string(self).expect("a ledger has only text keys") + "\n")?)
    }
}

/// Submits the shards of `plan` that are neither done nor queued, and a merge to follow them.
///
/// `shards` defaults to the number used last time. `sbatch` holds the user's own options, for both jobs.
pub fn submit(
    plan: &Plan,
    options: &RunOptions,
    shards: Option<NonZeroUsize>,
    sbatch: &[String],
) -> Result<Submission, RunError> {
    check_options(sbatch)?;
    let folder = WorkFolder::new(&options.out, &plan.name);
    let lock = if options.fresh { folder.lock_all()? } else { folder.lock_role("slurm")? };
    let active = queue::active()?;
    let home = folder.root.join("slurm");
    let ledger_path = home.join("jobs.json");
    let old = Ledger::read(&ledger_path)?;

    let usual = if old.shards > 0 && old.plan == plan.fingerprint() { old.shards } else { DEFAULT_SHARDS };
    let count = shards.map_or(usual, NonZeroUsize::get).min(plan.groups().count());
    let queued: Vec<_> = active.iter().filter(|task| old.arrays.contains(&task.job)).collect();
    let arrays: BTreeSet<_> = queued.iter().map(|task| task.job).collect();
    if !queued.is_empty() && (options.fresh || old.plan != plan.fingerprint() || old.shards != count) {
        let jobs: Vec<_> = arrays.iter().chain(&old.merge).map(u64::to_string).collect();
        return Err(RunError::Slurm(format!(
            "an earlier submission with other settings is still in the queue: wait, or run `scancel {}`",
            jobs.join(" ")
        )));
    }
    // A new merge takes the old one's place, since that would not wait for the shards submitted now.
    if let Some(merge) = old.merge.filter(|&merge| active.iter().any(|task| task.job == merge)) {
        queue::cancel(merge)?;
    }
    if options.fresh {
        folder.clear()?;
        // The shards could not start while it is held.
        drop(lock);
    }

    let is_queued = |index| queued.iter().any(|task| task.index == Some(index));
    let is_done = |index| Part::read(plan, &folder.part(Shard { index, count })).is_ok();
    let missing: Vec<_> = (1..=count).filter(|&index| !is_queued(index) && !is_done(index)).collect();
    let scripts = Scripts::write(plan, options, count, &home)?;
    let mut ledger = Ledger {
        format: FORMAT.into(),
        plan: plan.fingerprint(),
        shards: count,
        arrays: arrays.into_iter().collect(),
        merge: None,
    };

    let mut array = None;
    if !missing.is_empty() {
        let tasks = ranges(&missing);
        let job = queue::submit(
            &[&scripts.shard_options, sbatch, &[format!("--array={tasks}")]].concat(),
            &scripts.shard,
        )?;
        ledger.arrays.push(job);
        ledger.write(&ledger_path)?;
        array = Some((job, tasks));
    }
    // After any ending, not only success: a merge that names the missing parts beats one that waits for ever.
    let after: String = ledger.arrays.iter().map(|job| format!(":{job}")).collect();
    let dependency = Vec::from_iter((!after.is_empty()).then(|| format!("--dependency=afterany{after}")));
    let merge = queue::submit(&[&scripts.merge_options, sbatch, &dependency].concat(), &scripts.merge)?;
    ledger.merge = Some(merge);
    ledger.write(&ledger_path)?;

    let done = count.saturating_sub(missing.len() + queued.len());
    Ok(Submission { shards: count, done, queued: queued.len(), array, merge, logs: home })
}

fn check_options(sbatch: &[String]) -> Result<(), InputError> {
    let is_ours = |option: &&String| ["-a", "--array", "--wrap"].iter().any(|ours| option.starts_with(ours));
    match sbatch.iter().find(is_ours) {
        Some(option) => Err(InputError::option(option, "famopt sets the array and the script: use --shards")),
        None => Ok(()),
    }
}

/// Rising numbers as sbatch writes them: `1-3,7`.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
