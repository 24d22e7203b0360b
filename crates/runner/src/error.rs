use std::error::Error;
use std::io;
use std::path::{Path, PathBuf};

use famopt_core::files::InputError;

/// Why a run, a merge or a submission did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// A fault in what the user gave.
    #[error("bad input")]
    Input(#[from] InputError),
    /// A file could not be read or written. The message names it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Another process is running the same experiment in the same folder, or certifying its results.
    #[error("another famopt is at work in {}: wait for it to end, or give the run another --out", .0.display())]
    Busy(PathBuf),
    /// A signal came while the journal was being read.
    #[error("interrupted before any solving: to resume, run the same command again")]
    Interrupted,
    /// A signal or a failed write ended the run early.
    #[error(
        "{cause}. {kept} of {total} solves are kept: to resume, run the same command again \
         (without --fresh)"
    )]
    Stopped {
        /// What ended it.
        cause: String,
        /// The solves that need not be done again.
        kept: usize,
        /// The solves of the run.
        total: usize,
    },
    /// The results are written, and their tables and figures are not.
    #[error("the results are in {}, but their report failed", .0.display())]
    Report(PathBuf, #[source] Box<dyn Error + Send + Sync>),
    /// A Slurm command failed.
    #[error("{0}")]
    Slurm(String),
}

/// For `map_err`: says what could not be done to which file.
pub(crate) fn cannot<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> io::Error + 'a {
    move |error| {
        io::Error::new(
            error.kind(),
            format!("cannot {verb} {}: {error}", path.display()),
        )
    }
}
