//! One line of a journal: a CRC-32 in hex, a space and JSON.

use famopt_core::{NamedDesign, Outcome, Problem, Status, Violation, check};
use famopt_solvers::Failure;
use serde::{Deserialize, Serialize};

use super::Key;
use crate::results::{Point, Search, Timing};

/// One finished search. The fields that have a default are absent from what earlier releases wrote.
#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(super) key: String,
    #[serde(default)]
    pub(super) solver: String,
    #[serde(default)]
    pub(super) revision: String,
    status: Status,
    bound: Option<f64>,
    design: Option<NamedDesign>,
    reason: Option<String>,
    pub timing: Timing,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cpu_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    failure: Option<Failure>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    progress: Vec<Point>,
}

impl Entry {
    pub fn new(key: &Key, problem: &Problem, search: Search) -> Self {
        let Search {
            outcome,
            reason,
            failure,
            timing,
            cpu_seconds,
            progress,
        } = search;
        Self {
            key: key.digest.clone(),
            solver: key.solver.into(),
            revision: key.revision.into(),
            status: outcome.status(),
            bound: outcome.bound().filter(|bound| bound.is_finite()),
            design: outcome
                .design()
                .map(|checked| checked.design().named(problem.instance)),
            reason: Some(reason).filter(|reason| !reason.is_empty()),
            timing,
            cpu_seconds,
            failure,
            progress,
        }
    }

    /// Such an entry is no answer, and must not be journaled.
    pub fn is_machine_failure(&self) -> bool {
        self.failure == Some(Failure::Machine)
    }

    /// The search, with its design checked again.
    pub fn into_search(self, problem: &Problem, gap: f64) -> Result<Search, Violation> {
        let Self {
            status,
            bound,
            design,
            reason,
            timing,
            cpu_seconds,
            failure,
            progress,
            ..
        } = self;
        let reason = reason.unwrap_or_default();
        let outcome = match design {
            Some(design) => Outcome::found(
                check(problem, design.resolve(problem.instance)?)?,
                bound,
                gap,
            ),
            None if status == Status::Infeasible => Outcome::Infeasible,
            None => Outcome::Unknown {
                reason: reason.clone(),
                bound,
            },
        };
        Ok(Search {
            outcome,
            reason,
            failure,
            timing,
            cpu_seconds,
            progress,
        })
    }

    pub(super) fn to_line(&self) -> String {
        let json = serde_json::to_string(self).expect("maps have only text keys");
        format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes()))
    }

    /// `None` if the line is damaged.
    pub(super) fn from_line(line: &[u8]) -> Option<Self> {
        let (checksum, json) = str::from_utf8(line).ok()?.trim_end().split_once(' ')?;
        let is_whole = u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(json.as_bytes()));
        is_whole.then(|| serde_json::from_str(json).ok())?
    }
}
