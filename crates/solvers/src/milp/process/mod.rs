//! Running a child process to its end, or ending it.

pub(super) mod system;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// How much of the end of a child's output is read. A worker's report is far shorter.
const OUTPUT_BYTES: u64 = 64 << 20;
/// The longest that a child's end goes unnoticed.
const LONGEST_POLL: Duration = Duration::from_millis(20);

/// What to run, and for how long.
pub(super) struct Supervised<'a> {
    pub command: Command,
    /// Sent to the child's standard input, which then stays open until the child has ended.
    pub input: Option<Vec<u8>>,
    /// Whether the child leads a process group, all of which ends with it.
    pub own_group: bool,
    /// The limit that the child was told of. It is killed 10% and 2 s later.
    pub time_limit: Option<Duration>,
    pub interrupt: &'a AtomicBool,
}

/// Why a child did not end well. Each message follows the child's name, except that of an interrupt.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("could not be run: {0}")]
    Io(#[from] io::Error),
    #[error("interrupted before a design was found")]
    Interrupted,
    #[error("overran its time limit, and was stopped after {:.1} s", .0.as_secs_f64())]
    Overran(Duration),
    #[error("ran out of memory")]
    OutOfMemory,
    #[error("was ended by a C++ exception, most likely for lack of memory")]
    Exception,
    #[error("was killed, by a user or for lack of memory ({0})")]
    Killed(ExitStatus),
    #[error("failed ({status}){}{last_words}", if last_words.is_empty() { "" } else { ": " })]
    Crashed { status: ExitStatus, last_words: String },
}

impl Failure {
    /// The reason to record, where the child is called `who`.
    pub fn of(self, who: &str) -> String {
        if matches!(self, Self::Interrupted) { self.to_string() } else { format!("{who} {self}") }
    }

    fn diagnose(status: ExitStatus, output: &str) -> Self {
        // What Rust, C++ and GLPK print when an allocation fails.
        let signs = ["memory allocation of", "bad_alloc", "no memory available"];
        if signs.iter().any(|sign| output.contains(sign)) {
            Self::OutOfMemory
        } else if output.contains("cannot catch foreign exceptions") {
            Self::Exception
        } else if system::was_killed(status) {
            Self::Killed(status)
        } else {
            Self::Crashed { status, last_words: last_words(output) }
        }
    }
}

/// The start of the last line of `output`, fit for a one-line message.
pub(super) fn last_words(output: &str) -> String {
    let line = output.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or_default();
    line.chars().filter(|letter| !letter.is_control()).take(200).collect()
}

impl Supervised<'_> {
    /// Runs the child, and returns what it printed on both its outputs if it succeeded.
    pub fn run(mut self) -> Result<String, Failure> {
        // A file without a name never fills as a pipe does, and is gone however this process ends.
        let mut output = tempfile::tempfile()?;
        self.command.stdin(if self.input.is_some() { Stdio::piped() } else { Stdio::null() });
        self.command.stdout(output.try_clone()?).stderr(output.try_clone()?);
        if self.own_group {
            system::lead_group(&mut self.command);
        }
        let mut child = self.command.spawn()?;
        let stdin = child.stdin.take();
        let ended = thread::scope(|scope| {
            if let (Some(mut stdin), Some(input)) = (stdin.as_ref(), &self.input) {
                // A child that does not read must not block the watch. Its end tells more than this error.
                scope.spawn(move || stdin.write_all(input).ok());
            }
            let ended = self.watch(&mut child);
            if self.own_group {
                system::kill_group(child.id());
            }
            child.kill().and_then(|()| child.wait()).ok();
            ended
        });
        let (status, output) = (ended?, tail(&mut output)?);
        if status.success() { Ok(output) } else { Err(Failure::diagnose(status, &output)) }
    }

    fn watch(&self, child: &mut Child) -> Result<ExitStatus, Failure> {
        let allowed = self.time_limit.map(|limit| limit.saturating_add(limit / 10 + Duration::from_secs(2)));
        let start = Instant::now();
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            let elapsed = start.elapsed();
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(Failure::Interrupted);
            }
            if let Some(allowed) = allowed.filter(|&allowed| elapsed >= allowed) {
                return Err(Failure::Overran(allowed));
            }
            // Waiting adds about 1% to a measured time at most.
            thread::sleep((elapsed / 100).clamp(Duration::from_micros(200), LONGEST_POLL));
        }
    }
}

fn tail(file: &mut File) -> io::Result<String> {
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(OUTPUT_BYTES)))?;
    let mut bytes = Vec::new();
    file.take(OUTPUT_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
