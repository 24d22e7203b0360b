//! Names the places of a table in errors and warnings.

use std::fmt::Display;
use std::path::PathBuf;

use crate::files::InputError;

/// A CSV file, or a sheet of a workbook.
pub(super) struct Origin {
    pub file: PathBuf,
    pub sheet: Option<String>,
    /// What separates the fields of a CSV file.
    pub separator: Option<u8>,
}

/// A place in a table, kept until there is something to say about it.
#[derive(Clone)]
pub(super) struct Spot {
    file: PathBuf,
    place: String,
}

impl Origin {
    pub fn fault(&self, cause: impl Display) -> InputError {
        match &self.sheet {
            Some(sheet) => InputError::at(&self.file, format_args!("sheet {sheet:?}"), cause),
            None => InputError::new(&self.file, cause),
        }
    }

    pub fn spot(&self, place: impl Display) -> Spot {
        let place = match &self.sheet {
            Some(sheet) => format!("sheet {sheet:?}, {place}"),
            None => place.to_string(),
        };
        Spot {
            file: self.file.clone(),
            place,
        }
    }

    pub fn row(&self, row: usize) -> Spot {
        self.spot(format_args!("row {row}"))
    }

    pub fn cell(&self, column: usize, row: usize) -> Spot {
        self.spot(cell_name(column, row))
    }
}

impl Spot {
    pub fn fault(&self, cause: impl Display) -> InputError {
        InputError::at(&self.file, &self.place, cause)
    }

    /// The place as a message about `other` mentions it.
    pub fn seen_from(&self, other: &Self) -> String {
        match self.file.file_name().filter(|_| self.file != other.file) {
            Some(file) => format!("{}, {}", file.display(), self.place),
            None => self.place.clone(),
        }
    }
}

/// "cell B7" for column 1 of row 7.
pub(super) fn cell_name(column: usize, row: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<_> = places
        .map(|place| char::from(b'A' + (place % 26) as u8))
        .collect();
    format!("cell {}{row}", letters.iter().rev().collect::<String>())
}
