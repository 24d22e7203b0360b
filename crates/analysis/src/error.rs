use std::io;

use famopt_core::files::InputError;

/// Why a report could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A result file is missing, damaged or of a newer format.
    #[error("cannot read the results")]
    Input(#[from] InputError),
    /// A file could not be written or removed.
    #[error(transparent)]
    Write(#[from] io::Error),
    /// The data frame library refused an operation.
    #[error("cannot summarize the results: {0}")]
    Summary(String),
    /// The drawing library refused an operation.
    #[error("cannot draw a figure: {0}")]
    Draw(String),
}
