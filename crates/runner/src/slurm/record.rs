//! `jobs.json`: the jobs submitted from one work folder that may still be in the queue.

use std::fs;
use std::path::Path;

use famopt_core::files::{InputError, check_format, write_atomically};
use serde::{Deserialize, Serialize};

use super::job::{Job, Role};
use crate::RunError;
use crate::error::cannot;

const FORMAT: &str = "famopt-slurm/2";
const FIRST_FORMAT: &str = "famopt-slurm/1";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Record {
    format: String,
    /// The fingerprint of the plan that the jobs solve.
    pub plan: String,
    pub shards: usize,
    pub jobs: Vec<Job>,
}

/// The first format, which knew a job by its id alone.
#[derive(Deserialize)]
struct FirstRecord {
    plan: String,
    shards: usize,
    arrays: Vec<u64>,
    merge: Option<u64>,
}

impl Record {
    pub fn new(plan: String, shards: usize, jobs: Vec<Job>) -> Self {
        Self {
            format: FORMAT.into(),
            plan,
            shards,
            jobs,
        }
    }

    /// Jobs of the first format are taken to have `experiment`'s usual names, and to be on one of
    /// `clusters`.
    pub fn read(
        path: &Path,
        experiment: &str,
        clusters: &[Option<String>],
    ) -> Result<Self, RunError> {
        if !path.exists() {
            return Ok(Self::default());
        }
        let invalid = |error| InputError::new(path, error);
        let value: serde_json::Value =
            serde_json::from_slice(&fs::read(path).map_err(cannot("read", path))?)
                .map_err(invalid)?;
        let format = value["format"].as_str().unwrap_or("");
        if format != FIRST_FORMAT {
            check_format(format, FORMAT).map_err(|wrong| wrong.of(path))?;
            return Ok(serde_json::from_value(value).map_err(invalid)?);
        }
        let FirstRecord {
            plan,
            shards,
            arrays,
            merge,
        } = serde_json::from_value(value).map_err(invalid)?;
        let ids = arrays
            .into_iter()
            .map(|id| (Role::Shards, id))
            .chain(merge.map(|id| (Role::Merge, id)));
        let jobs = ids.flat_map(|(role, id)| {
            let name = move || role.usual_name(experiment);
            clusters.iter().map(move |cluster| Job {
                role,
                cluster: cluster.clone(),
                id,
                name: name(),
            })
        });
        Ok(Self::new(plan, shards, jobs.collect()))
    }

    pub fn write(&self, path: &Path) -> Result<(), RunError> {
        Ok(write_atomically(
            path,
            serde_json::to_string(self).expect("a record has only text keys") + "\n",
        )?)
    }
}
