//! Any program as a solver.

mod task;

use std::path::PathBuf;

use famopt_core::Problem;
use serde::{Deserialize, Serialize};

use crate::external::child::template::{Template, TemplateError};
use crate::external::worker;
use crate::revision::revision_of;
use crate::{Settings, Solution, Solver, SolverOptions};
pub(crate) use task::Task;

const PLACEHOLDERS: [&str; 7] = [
    "{instance}",
    "{strategy}",
    "{max_time}",
    "{seconds}",
    "{gap}",
    "{seed}",
    "{threads}",
];

/// A program that solves an instance file: an `[[algorithms]]` table of an experiment.
///
/// It prints lines in the form of `famopt solve --json`. The last whole one is its answer, and the
/// earlier ones are its progress. Its designs are checked, but its bound and its "infeasible" are
/// its own claims.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Algorithm {
    /// The name that `--solver` takes.
    pub name: String,
    /// The program and its arguments, run without a shell. In the arguments, `{instance}` stands
    /// for the instance's JSON file, and `{strategy}`, `{max_time}`, `{seconds}`, `{gap}`, `{seed}`
    /// and `{threads}` for their values.
    pub command: Vec<String>,
    /// The program's version, for the record of a run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// The folder that it runs in, or an empty path for the current one. It is no key of the table:
    /// whoever reads an experiment sets it to that file's folder.
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Algorithm {
    /// An algorithm that runs in the current folder.
    pub fn new(
        name: impl Into<String>,
        command: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let command = command.into_iter().map(Into::into).collect();
        Self {
            name: name.into(),
            command,
            version: None,
            folder: PathBuf::new(),
        }
    }

    /// The solver that runs this program, or what would make its every solve fail.
    pub(crate) fn solver(&self, options: &SolverOptions) -> Result<Box<dyn Solver>, TemplateError> {
        self.template().validate(&PLACEHOLDERS, &[])?;
        Ok(Box::new(AlgorithmSolver {
            algorithm: self.clone(),
            options: options.clone(),
        }))
    }

    fn template(&self) -> Template<'_> {
        Template {
            words: &self.command,
            folder: &self.folder,
        }
    }
}

struct AlgorithmSolver {
    algorithm: Algorithm,
    options: SolverOptions,
}

impl Solver for AlgorithmSolver {
    fn name(&self) -> &str {
        &self.algorithm.name
    }

    fn version(&self) -> String {
        let Algorithm {
            version, command, ..
        } = &self.algorithm;
        version
            .clone()
            .unwrap_or_else(|| format!("the program {}", command[0]))
    }

    fn revision(&self) -> String {
        let digest = self.algorithm.template().digest();
        format!("{}+{digest:08x}", revision_of(&self.version()))
    }

    fn is_parallel(&self) -> bool {
        self.algorithm
            .command
            .iter()
            .any(|argument| argument.contains("{threads}"))
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        let Algorithm {
            command, folder, ..
        } = self.algorithm.clone();
        worker::Task::Algorithm(Task { command, folder })
            .solve(problem, settings, &self.options)
            .diagnosed(problem)
    }
}
