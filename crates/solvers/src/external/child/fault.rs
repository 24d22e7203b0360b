//! The ways in which a child does not end well, and whose fault each is.

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use super::system;
use crate::Failure;
use crate::external::report::Setback;

/// Why a child did not end well. Each message follows the child's name, except that of an
/// interrupt.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("could not be run: {0}")]
    Io(#[from] io::Error),
    #[error("interrupted before a design was found")]
    Interrupted,
    #[error("overran its time limit, and was stopped after {:.1} s", .0.as_secs_f64())]
    Overran(Duration),
    #[error("was stopped for endless output")]
    EndlessOutput,
    #[error("ran out of memory")]
    OutOfMemory,
    #[error("was ended by a C++ exception, most likely for lack of memory")]
    Exception,
    #[error("was killed, by a user or for lack of memory ({0})")]
    Killed(ExitStatus),
    #[error("failed ({status}){}{last_words}", if last_words.is_empty() { "" } else { ": " })]
    Crashed {
        status: ExitStatus,
        last_words: String,
    },
}

/// What Rust, C++, GLPK and Python print when an allocation fails.
const OUT_OF_MEMORY: [&str; 4] = [
    "memory allocation of",
    "bad_alloc",
    "no memory available",
    "MemoryError",
];
/// The exit codes of a shell, `env` or the dynamic linker that cannot start the real program.
const NOT_STARTED: [i32; 2] = [126, 127];

impl Fault {
    /// What is wrong with a child that ended by itself, if anything is.
    pub(super) fn of_exit(status: ExitStatus, log: &str) -> Option<Self> {
        if status.success() {
            None
        } else if OUT_OF_MEMORY.iter().any(|sign| log.contains(sign)) {
            Some(Self::OutOfMemory)
        } else if log.contains("cannot catch foreign exceptions") {
            Some(Self::Exception)
        } else if system::was_killed(status) {
            Some(Self::Killed(status))
        } else {
            Some(Self::Crashed {
                status,
                last_words: last_words(log),
            })
        }
    }

    /// The fault as it is recorded, where the child is called `who`.
    pub fn of(&self, who: &str) -> Setback {
        let failure = match self {
            Self::Interrupted => {
                return Setback {
                    reason: self.to_string(),
                    failure: None,
                };
            }
            Self::Overran(_) => None,
            Self::Io(_) | Self::Killed(_) => Some(Failure::Machine),
            Self::Crashed { status, .. }
                if status
                    .code()
                    .is_some_and(|code| NOT_STARTED.contains(&code)) =>
            {
                Some(Failure::Machine)
            }
            Self::EndlessOutput | Self::OutOfMemory | Self::Exception | Self::Crashed { .. } => {
                Some(Failure::Solver)
            }
        };
        Setback {
            reason: format!("{who} {self}"),
            failure,
        }
    }
}

/// The start of the last line of `output`, fit for a one-line message.
pub(crate) fn last_words(output: &str) -> String {
    let line = output
        .lines()
        .map(str::trim)
        .rfind(|line| !line.is_empty())
        .unwrap_or_default();
    line.chars()
        .filter(|letter| !letter.is_control())
        .take(200)
        .collect()
}
