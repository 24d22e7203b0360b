//! One run of an algorithm: write the instance, start the program, and turn its lines into reports.

use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::{fs, io};

use famopt_core::draft::Draft;
use famopt_core::{NamedDesign, Problem, Status};
use serde::{Deserialize, Serialize};

use crate::external::child::template::{NO_LIMIT_SECONDS, Template};
use crate::external::child::{Fault, Line, Supervised, last_words};
use crate::external::evidence::add_to_log;
use crate::external::report::{Report, Sender, Setback};
use crate::external::worker::Conditions;

/// The exit codes of `famopt solve` for "infeasible" and "unknown", which are answers and no
/// crashes.
const ANSWER_CODES: [i32; 2] = [3, 4];

#[derive(Serialize, Deserialize)]
pub(crate) struct Task {
    pub command: Vec<String>,
    pub folder: PathBuf,
}

/// A line of `famopt solve --json`. A later release may have more fields.
#[derive(Deserialize)]
struct Answer {
    status: Status,
    cost: Option<f64>,
    bound: Option<f64>,
    design: Option<NamedDesign>,
    reason: Option<String>,
}

impl Task {
    pub fn run(
        &self,
        problem: &Problem,
        conditions: &Conditions,
        interrupt: &AtomicBool,
        send: Sender,
    ) {
        let command = match self.prepare(problem, conditions) {
            Ok(command) => command,
            Err(setback) => return send(setback.into()),
        };
        let mut latest: Option<Report> = None;
        let ended = Supervised::new(command, conditions.time_limit, interrupt).run(&mut |line| {
            let Some(report) = read(line).filter(|report| latest.as_ref() != Some(report)) else {
                return false;
            };
            send(report.clone());
            latest.insert(report).failure.is_none()
        });

        if let Some(folder) = &conditions.folder {
            add_to_log(folder, &ended.log);
        }

        let program = self.command.first().map_or("the program", String::as_str);
        let setback = match (ended.fault, &latest) {
            (None, Some(_)) => return,
            (Some(Fault::Crashed { status, .. }), Some(_))
                if status
                    .code()
                    .is_some_and(|code| ANSWER_CODES.contains(&code)) =>
            {
                return;
            }
            // Being stopped does not excuse a broken last line.
            (
                Some(Fault::Overran(_) | Fault::Interrupted),
                Some(Report {
                    failure: Some(_), ..
                }),
            ) => return,
            (Some(fault), _) => fault.of(program),
            (None, None) => Setback::of_solver(match last_words(&ended.log).as_str() {
                "" => format!("{program} printed no answer"),
                said => format!("{program} printed no answer, and said: {said}"),
            }),
        };
        send(latest.unwrap_or_default().ended_by(setback));
    }

    fn prepare(&self, problem: &Problem, conditions: &Conditions) -> Result<Command, Setback> {
        let file = conditions.folder()?.join("instance.json");
        let text = serde_json::to_string_pretty(&Draft::from(problem.instance));
        let written = text
            .map_err(io::Error::from)
            .and_then(|text| fs::write(&file, text + "\n"));
        written.map_err(|error| {
            Setback::of_machine(format!("cannot write {}: {error}", file.display()))
        })?;
        let seconds = conditions
            .time_limit
            .map_or(NO_LIMIT_SECONDS, |limit| limit.as_secs_f64());
        let mut command = Template {
            words: &self.command,
            folder: &self.folder,
        }
        .command(&[
            ("{instance}", file.into()),
            ("{strategy}", problem.strategy.to_string().into()),
            ("{max_time}", problem.max_time.to_string().into()),
            ("{seconds}", seconds.to_string().into()),
            ("{gap}", conditions.gap.to_string().into()),
            ("{seed}", conditions.seed.to_string().into()),
            ("{threads}", conditions.threads.to_string().into()),
        ]);
        // Python holds back what it prints to a pipe, and would lose it when it is killed.
        command.env("PYTHONUNBUFFERED", "1");
        Ok(command)
    }
}

/// The claims of a line. `None` for a line that is no JSON object, or that was cut short.
fn read(line: Line) -> Option<Report> {
    let text = line.text.trim_start_matches('\u{feff}').trim();
    if !text.starts_with('{') {
        return None;
    }
    let broken = |cause: &str| {
        Setback::of_solver(format!(
            "its last line is not in the form of `famopt solve --json`: {}",
            last_words(cause)
        ))
    };
    Some(match serde_json::from_str(text) {
        Err(error) if error.is_eof() && !line.terminated => return None,
        Err(error) => broken(&error.to_string()).into(),
        Ok(Answer {
            status: status @ (Status::Optimal | Status::Feasible),
            design: None,
            ..
        }) => broken(&format!("it says {status}, and holds no design")).into(),
        Ok(Answer {
            status,
            cost,
            bound,
            design,
            reason,
        }) => Report {
            infeasible: status == Status::Infeasible,
            design,
            cost,
            bound,
            reason: reason
                .as_deref()
                .map_or_else(|| "it found no design".into(), last_words),
            ..Report::default()
        },
    })
}
