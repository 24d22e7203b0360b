//! The rows of the CSV files, and the fields that need more than their type says.

use std::path::Path;

use famopt_core::files::{InputError, from_spreadsheet_text};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

/// Far above any real cost, and low enough that squares stay finite.
const LARGEST_AMOUNT: f64 = 1e100;

pub(super) fn read_rows<Row: DeserializeOwned>(path: &Path) -> Result<Vec<Row>, InputError> {
    let rows = csv::Reader::from_path(path).and_then(|mut reader| reader.deserialize().collect());
    rows.map_err(|error| InputError::new(path, error))
}

pub(super) fn name<'de, D: Deserializer<'de>>(field: D) -> Result<String, D::Error> {
    Ok(from_spreadsheet_text(&String::deserialize(field)?).into())
}

pub(super) fn amount<'de, D: Deserializer<'de>>(field: D) -> Result<Option<f64>, D::Error> {
    match Option::<f64>::deserialize(field)? {
        Some(value) if !(0.0..=LARGEST_AMOUNT).contains(&value) => {
            Err(D::Error::custom(format!("{value:?} is not a number from 0 to {LARGEST_AMOUNT:?}")))
        }
        value => Ok(value),
    }
}

/// Results without repeats do not name one.
pub(super) fn first_repeat() -> u32 {
    1
}
