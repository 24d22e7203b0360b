//! The parent's side: start a worker, and listen to it until it ends.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{REPORT_MARK, Request, USAGE_MARK, WARNING_MARK};
use crate::Solution;
use crate::external::child::system::Usage;
use crate::external::child::{Fault, Line, Supervised};
use crate::external::evidence::add_to_log;
use crate::external::report::{Judge, Setback};

/// The time that a worker gets beyond its program, to stop it and to report what it has left.
const TIME_TO_REPORT: Duration = Duration::from_secs(1);

/// What a worker has said so far.
struct Hearing<'a> {
    judge: Judge<'a>,
    warnings: Vec<String>,
    usage: Option<Usage>,
    /// Why its latest report could not be read.
    damage: Option<serde_json::Error>,
}

impl Request {
    /// Has `program worker` do the task.
    pub(super) fn delegate(
        &self,
        program: &Path,
        interrupt: &AtomicBool,
        judge: Judge,
    ) -> Solution {
        let mut hearing = Hearing {
            judge,
            warnings: Vec::new(),
            usage: None,
            damage: None,
        };
        let setback = self.supervise(program, interrupt, &mut hearing).err();
        let mut solution = hearing.judge.verdict(setback);
        solution.warnings.append(&mut hearing.warnings);
        solution.evidence.cpu_time = hearing.usage.map(|usage| usage.cpu_time);
        solution.evidence.peak_memory = hearing.usage.map(|usage| usage.peak_memory);
        solution
    }

    /// `Err` says what kept the worker from finishing.
    fn supervise(
        &self,
        program: &Path,
        interrupt: &AtomicBool,
        hearing: &mut Hearing,
    ) -> Result<(), Setback> {
        let mut input = serde_json::to_vec(self)
            .map_err(|error| Setback::of_machine(format!("no request for a worker: {error}")))?;
        input.push(b'\n');
        let extra = if self.task.runs_program() {
            TIME_TO_REPORT
        } else {
            Duration::ZERO
        };
        let time_limit = self
            .conditions
            .time_limit
            .map(|limit| limit.saturating_add(extra));
        let mut command = Command::new(program);
        command.arg("worker");
        let worker = Supervised {
            input: Some(input),
            own_group: true,
            ..Supervised::new(command, time_limit, interrupt)
        };

        let ended = worker.run(&mut |line| hearing.hear(line));
        if let Some(folder) = &self.conditions.folder {
            add_to_log(folder, &ended.log);
        }
        let Some(fault) = ended.fault else {
            return hearing.damage.as_ref().map_or(Ok(()), |error| {
                Err(Setback::of_solver(format!(
                    "the worker's report is damaged: {error}"
                )))
            });
        };
        let mut setback = fault.of("the worker");
        // A library that is refused memory often dies without saying so.
        if let (Fault::OutOfMemory | Fault::Exception | Fault::Crashed { .. }, Some(bytes)) = (
            fault,
            self.memory_limit.filter(|_| hearing.warnings.is_empty()),
        ) {
            setback.reason += &format!(", under a memory limit of {} MB", bytes >> 20);
        }
        Err(setback)
    }
}

impl Hearing<'_> {
    /// Returns whether the line was one of the worker's own.
    fn hear(&mut self, Line { text, terminated }: Line) -> bool {
        if !terminated {
            return false;
        }
        if let Some(report) = text.strip_prefix(REPORT_MARK) {
            self.damage = serde_json::from_str(report)
                .map(|report| self.judge.hear(report))
                .err();
        } else if let Some(usage) = text.strip_prefix(USAGE_MARK) {
            self.usage = serde_json::from_str(usage).ok();
        } else if let Some(warning) = text.strip_prefix(WARNING_MARK) {
            self.warnings.push(warning.trim_end().into());
        } else {
            return false;
        }
        true
    }
}
