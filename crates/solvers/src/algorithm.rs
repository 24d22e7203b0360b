//! Any program as a solver.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// A program that solves an instance file: an `[[algorithms]]` table of an experiment.
///
/// It prints lines in the form of `famopt solve --json`. The last whole one is its answer, and the earlier
/// ones are its progress. Its designs are checked, but its bound and its "infeasible" are its own claims.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Algorithm {
    /// The name that `--solver` takes.
    pub name: String,
    /// The program and its arguments, run without a shell. In the arguments, `{instance}` stands for the
    /// instance's JSON file, and `{strategy}`, `{max_time}`, `{seconds}`, `{gap}` and `{seed}` for their values.
    pub command: Vec<String>,
    /// The program's version, for the record of a run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// The folder that it runs in, or an empty path for the current one. It is no key of the table: whoever
    /// reads an experiment sets it to that file's folder.
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Algorithm {
    /// An algorithm that runs in the current folder.
    pub fn new(name: impl Into<String>, command: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let command = command.into_iter().map(Into::into).collect();
        Self { name: name.into(), command, version: None, folder: PathBuf::new() }
    }
}
