//! One run of an external solver: write the model, start the program, and read what it leaves.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use super::syntax::{PARAMETERS, Syntax};
use super::{SolutionFormat, complaints, driver};
use crate::Failure;
use crate::external::child::template::{NO_LIMIT_SECONDS, Template, fill};
use crate::external::child::{Ended, Fault, Supervised, last_words};
use crate::external::evidence::add_to_log;
use crate::external::milp::ModelFormat;
use crate::external::milp::answer::{Answer, Limits, Observer};
use crate::external::milp::model::Model;
use crate::external::report::Setback;

const SOLUTION_FILE: &str = "solution.sol";
/// The file that holds [`Program::options`].
pub(super) const OPTIONS_FILE: &str = "options.txt";

/// How to run a solver that is another program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Program {
    command: Vec<String>,
    model: ModelFormat,
    output: Output,
    /// Whether it runs in the solve's temporary folder, so that the logs that it writes go with
    /// that.
    pub(super) runs_in_folder: bool,
    /// Where it runs otherwise, or an empty path for the current folder.
    #[serde(default)]
    pub(super) home: PathBuf,
    /// Whether `{seconds}` is rounded up, as glpsol needs.
    pub(super) whole_seconds: bool,
    /// The text of an options file, with placeholders. The user's parameters go at its end.
    pub(super) options: Option<String>,
    #[serde(default)]
    pub(super) syntax: Syntax,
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
            home: PathBuf::new(),
            syntax: Syntax::default(),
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
                folder: &self.home,
            }
            .digest()
        }
    }

    pub fn is_parallel(&self) -> bool {
        self.syntax == Syntax::Cbc
            || self
                .command
                .iter()
                .chain(&self.options)
                .any(|text| text.contains("{threads}"))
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
        let mut ended = run.run(&mut |line| {
            reader
                .as_mut()
                .is_some_and(|reader| reader.read(&line, observer))
        });

        add_to_log(folder, &ended.log);
        if !limits.parameters.is_empty()
            && let Some(line) = complaints::about_parameter(&ended.log)
        {
            return Ok(Answer::refused(&last_words(line)));
        }

        let read = match self.output {
            Output::Driver => reader
                .and_then(driver::Reader::answer)
                .ok_or_else(|| last_words(&ended.log)),
            Output::File(format) => {
                // Some solvers write no file when they have no solution.
                let file = fs::read(folder.join(SOLUTION_FILE)).unwrap_or_default();
                let file = String::from_utf8_lossy(&file);
                if let Some(Fault::Crashed { status, .. }) = ended.fault
                    && format.stopped_at_limit(status.code(), &file, &ended.log)
                {
                    ended.fault = None;
                }
                let asked_gap = self.command.iter().any(|word| word.contains("{gap}"));
                format.read(&file, &ended.log, model, limits, asked_gap)
            }
        };
        self.conclude(read, ended, limits)
    }

    /// What counts of the answer that was `read`, given how the program ended.
    fn conclude(
        &self,
        read: Result<Answer, String>,
        ended: Ended,
        limits: &Limits,
    ) -> Result<Answer, Setback> {
        let program = self.command.first().map_or("the program", String::as_str);
        match (read, ended.fault, complaints::about_licence(&ended.log)) {
            (Ok(answer), None, _) if answer.infeasible || answer.values.is_some() => Ok(answer),
            // Asked to stop, most solvers still write what they have.
            (Ok(answer), Some(fault @ Fault::Overran(_)), complaint)
                if complaint.is_none() || answer.values.is_some() =>
            {
                Ok(Answer {
                    infeasible: false,
                    setback: Some(fault.of(program)),
                    ..answer
                })
            }
            (_, _, Some(line)) => Err(Setback::of_machine(format!(
                "the solver's licence does not allow this solve: {}",
                last_words(line)
            ))),
            (Ok(answer), None, None) => Ok(answer),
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
        let parameters = self.syntax.arguments(limits);
        if let Some(options) = &self.options {
            let lines: String = parameters.iter().map(|line| format!("{line}\n")).collect();
            let own = fill(options, &values);
            write(OPTIONS_FILE, &format!("{}{lines}", own.display()))?;
        }
        if self.output == Output::Driver {
            write(driver::FILE, driver::SCRIPT)?;
        }
        let folder = if self.runs_in_folder {
            folder
        } else {
            &self.home
        };
        let mut words = self.command.clone();
        if let Some(at) = words.iter().position(|word| word == PARAMETERS) {
            words.splice(at..=at, parameters);
        }
        Ok(Template {
            words: &words,
            folder,
        }
        .command(&values))
    }
}
