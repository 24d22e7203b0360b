//! What a solve in another process leaves behind, beside its answer.
//!
//! The log is a file in the solve's temporary folder, so that it outlasts a worker that is killed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::Duration;

/// What a worker took, and what an outside solver printed. It is empty for famopt's own solvers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The processor time, user and system, of the worker and of the programs that it ran to their
    /// end. `None` without a worker, or outside Unix.
    pub cpu_time: Option<Duration>,
    /// The most resident memory, in bytes, of the worker or of such a program, whichever took more.
    /// `None` without a worker, or outside Unix.
    pub peak_memory: Option<u64>,
    /// What the solver printed, or nothing. A log of more than [`Self::MOST_LOG_BYTES`] loses its
    /// middle.
    pub log: String,
}

impl Evidence {
    /// The size that [`Self::log`] stays within.
    pub const MOST_LOG_BYTES: usize = 64 << 10;
}

const LOG_FILE: &str = "famopt.log";
/// Stands for the middle of a long log.
const ELLIPSIS: &str = "\n[famopt left out the middle of this log]\n";

/// The log in `folder`, for writing at its end.
pub(super) fn log_writer(folder: &Path) -> io::Result<File> {
    File::options()
        .create(true)
        .append(true)
        .open(folder.join(LOG_FILE))
}

/// The log in `folder`, for reading from its start.
pub(super) fn log_reader(folder: &Path) -> io::Result<File> {
    File::open(folder.join(LOG_FILE))
}

/// Adds what a child printed to the log in `folder`. No solve fails for the sake of its log.
pub(super) fn add_to_log(folder: &Path, text: &str) {
    let text = text.trim();
    if !text.is_empty() {
        log_writer(folder)
            .and_then(|mut log| writeln!(log, "{text}"))
            .ok();
    }
}

/// The log in `folder`, within [`Evidence::MOST_LOG_BYTES`]. A solver states its settings at the
/// start and its verdict at the end.
pub(super) fn read_log(folder: &Path) -> io::Result<String> {
    let mut file = log_reader(folder)?;
    let most = Evidence::MOST_LOG_BYTES;
    let length = file.metadata()?.len();
    let mut text_from = |start: u64| {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(start))?;
        (&file).take(most as u64).read_to_end(&mut bytes)?;
        io::Result::Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    let head = text_from(0)?;
    // Bytes that are not UTF-8 grow as text.
    if length <= most as u64 && head.len() <= most {
        return Ok(head);
    }
    let tail = text_from(length.saturating_sub(most as u64))?;
    let half = (most - ELLIPSIS.len()) / 2;
    Ok([
        &head[..head.floor_char_boundary(half)],
        ELLIPSIS,
        &tail[tail.ceil_char_boundary(tail.len().saturating_sub(half))..],
    ]
    .concat())
}
