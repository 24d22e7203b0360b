use std::fmt::Display;
use std::path::Path;

use crate::format::WrongFormat;

/// A fault in what the user gave: the file, the place in it and the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

impl InputError {
    /// A fault of a whole file.
    pub fn new(file: &Path, cause: impl Display) -> Self {
        Self(format!("{}: {cause}", file.display()))
    }

    /// A fault at a line, field or cell.
    pub fn at(file: &Path, place: impl Display, cause: impl Display) -> Self {
        Self::new(file, format_args!("{place}: {cause}"))
    }

    /// A fault in a command-line option.
    pub fn option(option: &str, cause: impl Display) -> Self {
        Self(format!("{option}: {cause}"))
    }
}

impl WrongFormat {
    /// The refusal of `file`.
    pub fn of(self, file: &Path) -> InputError {
        InputError::at(file, "format", self)
    }
}
