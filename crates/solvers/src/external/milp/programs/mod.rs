//! Solvers that are other programs: a model file goes in, and a solution file and a log come out.

mod complaints;
mod driver;
mod peers;
mod program;
mod solution;
mod syntax;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Engine, ModelFormat};
use crate::external::child::template::{Template, TemplateError};
pub(crate) use peers::PEERS;
pub use peers::set_host_python;
use program::Output;
pub(crate) use program::Program;
pub use solution::SolutionFormat;

/// A program that solves a model file: an `[[external]]` table of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExternalSolver {
    /// The name that `--solver` takes.
    pub name: String,
    /// The program and its arguments, run without a shell. In the arguments, `{model}` and
    /// `{solution}` stand for the two files, `{seconds}` for the time limit, `{gap}` for the
    /// relative gap, `{seed}` for a seed and `{threads}` for the number of threads.
    pub command: Vec<String>,
    /// What it reads.
    #[serde(default)]
    pub model: ModelFormat,
    /// What it writes.
    pub solution: SolutionFormat,
    /// The program's version, for the record of a run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// Where it runs if the files that its command names are there and not in the current folder.
    /// It is no key of the table: whoever reads an experiment sets it to that file's folder.
    #[serde(skip)]
    pub folder: PathBuf,
}

const PLACEHOLDERS: [&str; 6] = [
    "{model}",
    "{solution}",
    "{seconds}",
    "{gap}",
    "{seed}",
    "{threads}",
];

impl ExternalSolver {
    /// The engine that runs this program and its version, or what would make every solve fail.
    pub(crate) fn engine(&self) -> Result<(Engine, String), TemplateError> {
        let mut template = Template {
            words: &self.command,
            folder: &self.folder,
        };
        if !template.needs_its_folder() {
            template.folder = Path::new("");
        }
        template.validate(&PLACEHOLDERS, &["{model}", "{solution}"])?;
        let mut program = Program::new(
            self.command.clone(),
            self.model,
            Output::File(self.solution),
        );
        program.home = template.folder.into();
        let version = self
            .version
            .clone()
            .unwrap_or_else(|| format!("the program {}", self.command[0]));
        Ok((Engine::External(program), version))
    }
}
