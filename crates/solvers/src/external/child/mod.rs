//! Running a child process to its end, or ending it.

mod fault;
mod output;
pub(crate) mod system;
pub(crate) mod template;

use std::io::Write;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use fault::{Fault, last_words};
use output::Output;
pub(crate) use output::{Line, Listener};

/// The longest that a child's end goes unnoticed.
const LONGEST_POLL: Duration = Duration::from_millis(20);
/// How long the outputs of a child that has ended are waited for, if a child of its own keeps them
/// open.
const LINGERING: Duration = Duration::from_secs(2);
/// The same for a child that was killed, whose last lines have had their time.
const LINGERING_AFTER_KILL: Duration = Duration::from_millis(100);
/// A child may overrun its time limit by this, and by the limit over [`GRACE_DIVISOR`].
const LEAST_GRACE: Duration = Duration::from_secs(2);
const GRACE_DIVISOR: u32 = 10;

/// What to run, and for how long.
pub(crate) struct Supervised<'a> {
    pub command: Command,
    /// Sent to the child's standard input, which then stays open until the child has ended.
    pub input: Option<Vec<u8>>,
    /// Whether the child leads a process group, all of which ends with it.
    pub own_group: bool,
    /// The limit that the child was told of. It is killed when the [`grace`] after that has gone
    /// too.
    pub time_limit: Option<Duration>,
    /// Whether the child gets a Ctrl-C half-way through the grace, at which a MILP solver writes
    /// what it has.
    pub ask_to_stop: bool,
    pub interrupt: &'a AtomicBool,
}

/// How a child ended.
pub(crate) struct Ended {
    /// `None` if it succeeded.
    pub fault: Option<Fault>,
    /// The end of what it printed and no listener took: standard output, then standard error.
    pub log: String,
}

/// How long a child may go on after its time limit.
fn grace(limit: Duration) -> Duration {
    limit / GRACE_DIVISOR + LEAST_GRACE
}

impl<'a> Supervised<'a> {
    /// A child with no input, in this process's group, so that whatever ends a worker ends its
    /// child too.
    pub fn new(command: Command, time_limit: Option<Duration>, interrupt: &'a AtomicBool) -> Self {
        Self {
            command,
            input: None,
            own_group: false,
            time_limit,
            ask_to_stop: false,
            interrupt,
        }
    }

    /// Runs the child, and gives each line of its standard output to `listener` as it comes.
    pub fn run(mut self, listener: Listener) -> Ended {
        self.command.stdin(if self.input.is_some() {
            Stdio::piped()
        } else {
            Stdio::null()
        });
        self.command.stdout(Stdio::piped()).stderr(Stdio::piped());
        if self.own_group {
            system::lead_group(&mut self.command);
        }
        let mut child = match self.command.spawn() {
            Ok(child) => child,
            Err(error) => {
                return Ended {
                    fault: Some(error.into()),
                    log: String::new(),
                };
            }
        };
        let mut output = Output::new(listener);
        let (stdin, input) = (child.stdin.take(), self.input.take());
        let status = thread::scope(|scope| {
            let started =
                output
                    .read_from(&mut child)
                    .and_then(|()| match (stdin.as_ref(), &input) {
                        // A child that does not read must not block the watch. Its end tells more
                        // than this error.
                        (Some(mut stdin), Some(input)) => thread::Builder::new()
                            .spawn_scoped(scope, move || stdin.write_all(input).ok())
                            .map(drop),
                        _ => Ok(()),
                    });
            let status = started
                .map_err(Fault::from)
                .and_then(|()| self.watch(&mut child, &mut output));
            if self.own_group {
                system::kill_group(child.id());
            }
            child.kill().and_then(|()| child.wait()).ok();
            status
        });
        let log = output.finish(if status.is_ok() {
            LINGERING
        } else {
            LINGERING_AFTER_KILL
        });
        Ended {
            fault: status.map_or_else(Some, |status| Fault::of_exit(status, &log)),
            log,
        }
    }

    fn watch(&self, child: &mut Child, output: &mut Output) -> Result<ExitStatus, Fault> {
        let start = Instant::now();
        let after_limit = |part: u32| {
            self.time_limit
                .map(|limit| limit.saturating_add(grace(limit) / part))
        };
        let (ask_at, kill_at) = (after_limit(2).filter(|_| self.ask_to_stop), after_limit(1));
        let mut asked = None;
        loop {
            if let Some(status) = child.try_wait()? {
                return asked.map_or(Ok(status), |at| Err(Fault::Overran(at)));
            }
            let elapsed = start.elapsed();
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(Fault::Interrupted);
            }
            if let Some(at) = kill_at.filter(|&at| elapsed >= at) {
                return Err(Fault::Overran(at));
            }
            if asked.is_none() && ask_at.is_some_and(|at| elapsed >= at) {
                system::ask_to_stop(child.id());
                asked = ask_at;
            }
            // Waiting adds about 1% to a measured time at most.
            output.receive((elapsed / 100).clamp(Duration::from_micros(200), LONGEST_POLL));
            if output.is_endless() {
                return Err(Fault::EndlessOutput);
            }
        }
    }
}
