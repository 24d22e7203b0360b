//! Solvers that are other programs: a model file goes in, and a solution file and a log come out.

mod solution;

use std::path::Path;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::{env, fs};

use famopt_core::did_you_mean;
use serde::{Deserialize, Serialize};

use super::ModelFormat;
use super::answer::{Answer, Limits};
use super::model::Model;
use super::process::Supervised;
pub use solution::SolutionFormat;

/// A program that solves a model file: an `[[external]]` table of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExternalSolver {
    /// The name that `--solver` takes.
    pub name: String,
    /// The program and its arguments, run without a shell. In the arguments, `{model}` and `{solution}`
    /// stand for the two files, `{seconds}` for the time limit and `{gap}` for the relative gap.
    pub command: Vec<String>,
    /// What it reads.
    #[serde(default)]
    pub model: ModelFormat,
    /// What it writes.
    pub solution: SolutionFormat,
    /// The program's version, for the record of a run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
}

const PLACEHOLDERS: [&str; 4] = ["{model}", "{solution}", "{seconds}", "{gap}"];
/// Stands for no time limit: three weeks, which still fits a 32-bit count of milliseconds.
const NO_LIMIT_SECONDS: f64 = 2e6;
const SOLUTION_FILE: &str = "solution.sol";

impl ExternalSolver {
    /// Finds what would make every solve fail.
    pub(crate) fn validate(&self) -> Result<(), String> {
        let Some((program, arguments)) = self.command.split_first() else {
            return Err("its command is empty".into());
        };
        let mut placeholders = arguments.iter().flat_map(|argument| placeholders(argument));
        if let Some(unknown) = placeholders.find(|word| !PLACEHOLDERS.contains(word)) {
            let (known, hint) = (PLACEHOLDERS.join(", "), did_you_mean(unknown, PLACEHOLDERS));
            return Err(format!("its command holds {unknown}, which is none of {known}{hint}"));
        }
        for file in ["{model}", "{solution}"] {
            if !arguments.iter().any(|argument| argument.contains(file)) {
                return Err(format!("no argument of its command holds {file}"));
            }
        }
        if is_installed(program) { Ok(()) } else { Err(format!("its program {program:?} is not installed")) }
    }

    pub(super) fn version(&self) -> String {
        self.version.clone().unwrap_or_else(|| format!("the program {}", self.command[0]))
    }

    /// Runs the program on files in `folder`.
    pub(super) fn solve(
        &self,
        model: &Model,
        limits: &Limits,
        folder: &Path,
        interrupt: &AtomicBool,
    ) -> Result<Answer, String> {
        let (model_file, solution_file) = (folder.join(model_file(self.model)), folder.join(SOLUTION_FILE));
        fs::write(&model_file, self.model.text(model, &[]))
            .map_err(|error| format!("cannot write {}: {error}", model_file.display()))?;

        let values = [
            model_file.display().to_string(),
            solution_file.display().to_string(),
            // glpsol takes whole seconds only.
            limits.seconds_left().unwrap_or(NO_LIMIT_SECONDS).min(NO_LIMIT_SECONDS).ceil().to_string(),
            limits.gap.to_string(),
        ];
        let fill = |argument: &String| {
            PLACEHOLDERS
                .iter()
                .zip(&values)
                .fold(argument.clone(), |text, (word, value)| text.replace(word, value))
        };
        let (program, arguments) = self.command.split_first().ok_or("its command is empty")?;
        let mut command = Command::new(program);
        command.args(arguments.iter().map(fill));
        // It stays in this process's group, so that whatever ends a worker ends it too.
        let run = Supervised { command, input: None, own_group: false, time_limit: limits.time, interrupt };
        let log = run.run().map_err(|failure| failure.of(program))?;

        // Some solvers write no file when they have no solution.
        let file = fs::read(solution_file).unwrap_or_default();
        self.solution.read(&String::from_utf8_lossy(&file), &log, model, limits)
    }
}

/// Removes the files of a solve, and then the folder if it holds nothing else.
pub(super) fn remove_folder(folder: &Path) {
    for file in [model_file(ModelFormat::Lp), model_file(ModelFormat::Mps), SOLUTION_FILE.into()] {
        fs::remove_file(folder.join(file)).ok();
    }
    fs::remove_dir(folder).ok();
}

fn model_file(format: ModelFormat) -> String {
    format!("model.{}", format.extension())
}

/// Each `{word}` of an argument.
fn placeholders(argument: &str) -> impl Iterator<Item = &str> {
    argument.match_indices('{').filter_map(|(start, _)| {
        let end = start + argument[start..].find('}')?;
        let word = &argument[start + 1..end];
        let is_word =
            !word.is_empty() && word.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '_');
        is_word.then(|| &argument[start..=end])
    })
}

fn is_installed(program: &str) -> bool {
    let exists = |path: &Path| path.is_file() || path.with_extension(env::consts::EXE_EXTENSION).is_file();
    if Path::new(program).components().count() > 1 {
        return exists(Path::new(program));
    }
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| exists(&folder.join(program)))
}
