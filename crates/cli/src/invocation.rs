//! How the command was started. Inside Python, the process's own program and arguments are the
//! interpreter's.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;

static PROGRAM: OnceLock<Option<PathBuf>> = OnceLock::new();
static WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

pub fn record(program: Option<PathBuf>, words: Vec<OsString>) {
    PROGRAM.get_or_init(|| program);
    WORDS.get_or_init(|| words);
}

/// The file that starts the command again.
pub fn program() -> Option<PathBuf> {
    PROGRAM.get()?.clone()
}

/// The words after the program's name.
pub fn arguments() -> impl Iterator<Item = String> {
    let words = WORDS.get().into_iter().flatten().skip(1);
    words.map(|word| word.to_string_lossy().into_owned())
}
