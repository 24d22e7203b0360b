//! A job that famopt submitted, and how it is told from every other job in the queue.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::queue::{self, Task};
use crate::RunError;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Role {
    /// An array with one task a shard.
    Shards,
    Merge,
}

impl Role {
    pub fn usual_name(self, experiment: &str) -> String {
        match self {
            Self::Shards => format!("famopt-{experiment}"),
            Self::Merge => format!("famopt-{experiment}-merge"),
        }
    }

    /// The file name of the batch script.
    pub fn script(self) -> &'static str {
        match self {
            Self::Shards => "shard.sh",
            Self::Merge => "merge.sh",
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Job {
    pub role: Role,
    /// `None` for the cluster of the machine that submitted it.
    pub cluster: Option<String>,
    pub id: u64,
    pub name: String,
}

impl Job {
    /// Whether `task`, of this job's cluster, belongs to this job, whose script is in `home`.
    ///
    /// The id is not enough, since a controller that loses its state numbers its jobs anew. The
    /// script decides where Slurm knows it: a job can be renamed, and a run in another folder has
    /// the same name.
    fn owns(&self, task: &Task, home: &Path) -> bool {
        task.job == self.id
            && if task.script.ends_with(self.role.script()) {
                let ours = home.join(self.role.script()).canonicalize();
                ours.is_ok_and(|ours| {
                    task.script
                        .canonicalize()
                        .is_ok_and(|theirs| theirs == ours)
                })
            } else {
                task.name == self.name
            }
    }
}

/// A job that is still in the queue.
pub(super) struct Queued {
    pub job: Job,
    /// The shards that it has yet to finish.
    pub shards: Vec<usize>,
}

/// Those of `jobs` that may still do some work.
pub(super) fn still_queued(jobs: &[Job], home: &Path) -> Result<Vec<Queued>, RunError> {
    let (mut queues, mut queued) = (BTreeMap::new(), Vec::new());
    for job in jobs {
        let queue = match queues.entry(job.cluster.as_deref()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(queue::active(job.cluster.as_deref())?),
        };
        let tasks: Vec<_> = queue.iter().filter(|task| job.owns(task, home)).collect();
        if !tasks.is_empty() {
            let shards = tasks.iter().filter_map(|task| task.index).collect();
            queued.push(Queued {
                job: job.clone(),
                shards,
            });
        }
    }
    Ok(queued)
}
