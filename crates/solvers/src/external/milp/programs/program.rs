//! One run of an external solver: write the model, start the program, and read what it leaves.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use super::{SolutionFormat, driver};
use crate::Failure;
use crate::external::child::template::{NO_LIMIT_SECONDS, Template, fill};
use crate::external::child::{Fault, Supervised, last_words};
use crate::external::milp::ModelFormat;
use crate::external::milp::answer::{Answer, Limits, MOST_CBC_THREADS, Observer};
use crate::external::milp::model::Model;
use crate::external::report::Setback;

const SOLUTION_FILE: &str = "solution.sol";
/// The file that holds [`Program::options`].
pub(super) const OPTIONS_FILE: &str = "options.txt";
/// What Gurobi and CPLEX say when they have no licence, or none for a model of this size.
const UNLICENSED: [&str; 5] = [
    "Error 10009",
    "ERROR 10009",
    "No Gurobi license",
    "too large for size-limited",
    "size limits exceeded",
];

/// How to run a solver that is another program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Program {
    command: Vec<String>,
    model: ModelFormat,
    output: Output,
    /// Whether it runs in the solve's temporary folder, so that the logs that it writes go with
    /// that.
    pub(super) runs_in_folder: bool,
    /// Whether `{seconds}` is rounded up, as glpsol needs.
    pub(super) whole_seconds: bool,
    /// The text of an options file, with placeholders.
    pub(super) options: Option<String>,
    pub integer_only: bool,
}

/// Where a program's answer is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Output {
    File(SolutionFormat),
    /// In the lines of famopt's own Python driver.
    Driver,
}

impl Program {
    pub(super) fn new(command: Vec<String>, model: ModelFormat, output: Output) -> Self {
        Self {
            command,
            model,
            output,
            runs_in_folder: false,
            whole_seconds: true,
            options: None,
            integer_only: false,
        }
    }

    /// Changes with a user's command and the files that it names. Of famopt's own commands the
    /// version says all.
    pub fn digest(&self) -> u32 {
        if self.runs_in_folder {
            0
        } else {
            Template {
                words: &self.command,
                folder: Path::new(""),
            }
            .digest()
        }
    }

    pub fn is_parallel(&self) -> bool {
        self.is_ready_cbc()
            || self
                .command
                .iter()
                .chain(&self.options)
                .any(|text| text.contains("{threads}"))
    }

    /// CBC gets its number of threads only above one. It reads 1 as a second thread, and a build of
    /// it without threads does not know the word.
    fn is_ready_cbc(&self) -> bool {
        self.runs_in_folder && self.output == Output::File(SolutionFormat::Cbc)
    }

    /// Runs the program on files in `folder`.
    pub(crate) fn solve(
        &self,
        model: &Model,
        limits: &Limits,
        folder: &Path,
        interrupt: &AtomicBool,
        observer: Observer,
    ) -> Result<Answer, Setback> {
        let command = self.prepare(model, limits, folder)?;
        let time_limit = limits
            .time
            .map(|time| time.saturating_sub(limits.start.elapsed()));
        let run = Supervised {
            ask_to_stop: true,
            ..Supervised::new(command, time_limit, interrupt)
        };
        let mut reader = (self.output == Output::Driver).then(|| driver::Reader::new(model));
        let ended = run.run(&mut |line| {
            reader
                .as_mut()
                .is_some_and(|reader| reader.read(&line, observer))
        });

        let read = match self.output {
            Output::Driver => reader
                .and_then(driver::Reader::answer)
                .ok_or_else(|| last_words(&ended.log)),
            Output::File(format) => {
                // Some solvers write no file when they have no solution.
                let file = fs::read(folder.join(SOLUTION_FILE)).unwrap_or_default();
                let asked_gap = self
                    .command
                    .iter()
                    .any(|argument| argument.contains("{gap}"));
                format.read(
                    &String::from_utf8_lossy(&file),
                    &ended.log,
                    model,
                    limits,
                    asked_gap,
                )
            }
        };
        let program = self.command.first().map_or("the program", String::as_str);
        let refusal = ended
            .log
            .lines()
            .find(|line| UNLICENSED.iter().any(|sign| line.contains(sign)));
        match (read, ended.fault, refusal) {
            (Ok(answer), None, _) if answer.infeasible || answer.values.is_some() => Ok(answer),
            (_, _, Some(line)) => Err(Setback::of_machine(format!(
                "the solver's licence does not allow this solve: {}",
                last_words(line)
            ))),
            (Ok(answer), None, None) => Ok(answer),
            // Asked to stop, most solvers still write what they have.
            (Ok(answer), Some(fault @ Fault::Overran(_)), None) => Ok(Answer {
                infeasible: false,
                setback: Some(fault.of(program)),
                ..answer
            }),
            (_, Some(fault), None) => Err(fault.of(program)),
            (Err(cause), None, None) => Err(Setback {
                reason: format!("the solver ended with no design: {cause}"),
                failure: (!limits.has_used(1.0)).then_some(Failure::Solver),
            }),
        }
    }

    fn prepare(&self, model: &Model, limits: &Limits, folder: &Path) -> Result<Command, Setback> {
        let write = |name: &str, text: &str| {
            let file = folder.join(name);
            fs::write(&file, text).map_err(|error| {
                Setback::of_machine(format!("cannot write {}: {error}", file.display()))
            })
        };
        let model_file = format!("model.{}", self.model.extension());
        write(&model_file, &self.model.text(model, &[]))?;
        // An earlier model's solution is no answer to this one.
        fs::remove_file(folder.join(SOLUTION_FILE)).ok();

        let path = |name: &str| {
            if self.runs_in_folder {
                PathBuf::from(name)
            } else {
                folder.join(name)
            }
        };
        let seconds = limits
            .seconds_left()
            .unwrap_or(NO_LIMIT_SECONDS)
            .min(NO_LIMIT_SECONDS);
        let values = [
            ("{model}", path(&model_file).into()),
            ("{solution}", path(SOLUTION_FILE).into()),
            (
                "{seconds}",
                if self.whole_seconds {
                    seconds.ceil()
                } else {
                    seconds
                }
                .to_string()
                .into(),
            ),
            ("{gap}", limits.gap.to_string().into()),
            ("{seed}", limits.seed.to_string().into()),
            ("{threads}", limits.threads.to_string().into()),
        ];
        if let Some(options) = &self.options {
            write(OPTIONS_FILE, &fill(options, &values).to_string_lossy())?;
        }
        if self.output == Output::Driver {
            write(driver::FILE, driver::SCRIPT)?;
        }
        let folder = if self.runs_in_folder {
            folder
        } else {
            Path::new("")
        };
        let mut words = self.command.clone();
        if self.is_ready_cbc() && limits.threads > 1 {
            // After the program and the model.
            words.splice(
                2..2,
                [
                    "threads".into(),
                    limits.threads.min(MOST_CBC_THREADS).to_string(),
                ],
            );
        }
        Ok(Template {
            words: &words,
            folder,
        }
        .command(&values))
    }
}
