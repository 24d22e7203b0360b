//! Values as text: for people, for a shell, as file names and as digests.

mod digest;
mod file_stem;
mod shell;
mod words;

pub(crate) use digest::{digest, instance_digest};
pub(crate) use file_stem::file_stem;
pub(crate) use shell::command_line;
pub(crate) use words::{count, printable, spell_seconds};
