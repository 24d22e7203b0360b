//! The rules that values of an experiment share.

use std::collections::HashSet;
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use famopt_core::files::InputError;
use famopt_core::limits;
use famopt_solvers::Settings;

/// The most solves in an experiment.
const SOLVES: f64 = 1e7;

/// A bad value, before it is known which file it is in.
pub(crate) struct Fault {
    pub place: String,
    pub cause: String,
}

impl Fault {
    pub fn of(self, file: &Path) -> InputError {
        InputError::at(file, self.place, self.cause)
    }

    /// The error where the place is an option.
    pub fn of_option(self) -> InputError {
        InputError::option(&self.place, self.cause)
    }
}

pub(super) fn fault<T>(place: impl Display, cause: impl Display) -> Result<T, Fault> {
    Err(Fault {
        place: place.to_string(),
        cause: cause.to_string(),
    })
}

/// Accepts a key that must be there.
pub(super) fn required<T>(key: &str, value: Option<T>) -> Result<T, Fault> {
    value.map_or_else(|| fault(key, format_args!("missing field `{key}`")), Ok)
}

/// Accepts a number from 0 to `most`, which NaN is not. Minus zero comes back as zero.
pub(crate) fn number(place: &str, value: f64, most: f64) -> Result<f64, Fault> {
    if (0.0..=most).contains(&value) {
        Ok(value.abs())
    } else {
        fault(
            place,
            format_args!("must be from 0 to {most}, not {value:?}"),
        )
    }
}

pub(crate) fn seconds(place: &str, value: f64) -> Result<Duration, Fault> {
    number(place, value, limits::SECONDS).map(Duration::from_secs_f64)
}

pub(crate) fn threads(place: &str, value: usize) -> Result<NonZeroUsize, Fault> {
    match NonZeroUsize::new(value) {
        Some(threads) if threads <= Settings::MOST_THREADS => Ok(threads),
        _ => fault(
            place,
            format_args!("must be from 1 to {}, not {value}", Settings::MOST_THREADS),
        ),
    }
}

/// Accepts a list that has something in it, and nothing twice.
pub(super) fn distinct(
    place: &str,
    items: impl IntoIterator<Item = impl Display>,
) -> Result<(), Fault> {
    let mut seen = HashSet::new();
    if let Some(twice) = items
        .into_iter()
        .find(|item| !seen.insert(item.to_string()))
    {
        return fault(place, format_args!("duplicate: \"{twice}\" comes twice"));
    }
    if seen.is_empty() {
        fault(place, "must not be empty")
    } else {
        Ok(())
    }
}

/// Accepts the name of a configuration or a variant.
pub(super) fn label(place: &str, name: &str) -> Result<(), Fault> {
    if name.trim().is_empty() || name.contains(char::is_control) {
        return fault(
            place,
            format_args!("{name:?} is no name: it must be one line, and not blank"),
        );
    }
    Ok(())
}

/// The count is an `f64`, so that no product of list lengths overflows.
pub(super) fn within_solve_limit(place: &str, solves: f64) -> Result<(), Fault> {
    if solves > SOLVES {
        return fault(
            place,
            format_args!("this makes {solves} solves or more, and the limit is 10 million"),
        );
    }
    Ok(())
}

/// Accepts a name that is one visible folder on any system.
pub(crate) fn check_folder_name(name: &str) -> Result<(), String> {
    const LONGEST: usize = 100;
    let forbidden = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
    let bad_edge = name.starts_with(['.', ' ']) || name.ends_with(['.', ' ']);
    if name.is_empty() || name.len() > LONGEST || bad_edge || name.contains(forbidden) {
        return Err(format!(
            "{name:?} cannot name a results folder: use 1 to {LONGEST} bytes, none of / \\ : * ? \
             \" < > |, and no dot or space at either end"
        ));
    }
    Ok(())
}
