//! Solvers that are other programs.

use serde::{Deserialize, Serialize};

use super::ModelFormat;

/// A program that solves a model file: an `[[external]]` table of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExternalSolver {
    /// The name that `--solver` takes.
    pub name: String,
    /// The program and its arguments, run without a shell.
    pub command: Vec<String>,
    /// What it reads.
    #[serde(default)]
    pub model: ModelFormat,
    /// What it writes.
    pub solution: SolutionFormat,
}

/// The solver whose solution file and log a program writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SolutionFormat {
    /// `cbc ... solution FILE`.
    Cbc,
    /// `glpsol --write FILE`.
    Glpk,
}
