//! The exceptions, and which error becomes which.

use std::io;

use famopt_core::files;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    famopt,
    InputError,
    PyValueError,
    "Bad input. The message names the file, table or keyword, the place in it and the cause."
);
create_exception!(
    famopt,
    CheckError,
    PyValueError,
    "A design breaks a rule, or a certificate proves too little. The message says which."
);
create_exception!(
    famopt,
    RunError,
    PyRuntimeError,
    "A run could not finish, or the solvers of a comparison contradict each other."
);

pub fn exception(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    let mut causes = error.chain();
    if let Some(input) = causes.find_map(|cause| cause.downcast_ref::<files::InputError>()) {
        return InputError::new_err(with_keywords(&input.to_string()));
    }
    match error
        .downcast::<io::Error>()
        .map_err(anyhow::Error::downcast)
    {
        Ok(error) | Err(Ok(famopt_runner::RunError::Io(error))) => error.into(),
        Err(Ok(other)) => RunError::new_err(format!("{:#}", anyhow::Error::from(other))),
        Err(Err(other)) => RunError::new_err(format!("{other:#}")),
    }
}

/// An error in JSON that was made from a dictionary, without what only that text would explain.
pub fn of_dictionary(error: files::InputError) -> files::InputError {
    let message = error.to_string();
    let Some((start, rest)) = message.rsplit_once(" at line 1 column ") else {
        return error;
    };
    // Python writes NaN and Infinity, which are no JSON.
    let start =
        match (start.strip_suffix("expected value")).or(start.strip_suffix("invalid number")) {
            Some(place) => format!("{place}must be a finite number"),
            None => start.into(),
        };
    let (origin, cause) = start.split_once(": ").unwrap_or_default();
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    files::InputError::option(origin, format_args!("{cause}{rest}"))
}

/// The libraries name the command's flags, and the caller wrote keywords.
pub fn with_keywords(message: &str) -> String {
    const MENTIONS: [(&str, &str); 3] = [
        ("; --force replaces", "; force=True replaces"),
        ("needs --solvers-from", "needs solvers_from"),
        ("so --threads changes", "so threads changes"),
    ];
    let message = match message
        .strip_prefix("--")
        .and_then(|rest| rest.split_once(':'))
    {
        Some(("option", cause)) => format!("options:{cause}"),
        Some((flag, cause)) => format!("{}:{cause}", flag.replace('-', "_")),
        None => message.into(),
    };
    MENTIONS
        .into_iter()
        .fold(message, |text, (flag, keyword)| text.replace(flag, keyword))
}
