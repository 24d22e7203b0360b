//! Values as text: for people, for a shell, and as digests.

mod digest;
mod shell;
mod words;

pub(crate) use digest::digest;
pub(crate) use shell::command_line;
pub(crate) use words::{count, spell_seconds};
