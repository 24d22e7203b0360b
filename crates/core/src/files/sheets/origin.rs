//! Names the places of a table in errors and warnings.

use std::fmt::Display;
use std::path::PathBuf;

use crate::files::InputError;

/// In place of a row's number, since the header of a grid has none.
pub(super) const HEADER_OF_GRID: usize = usize::MAX;

/// A CSV file, a sheet of a workbook, or else a grid in memory.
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
        self.spot(row_name(row))
    }

    pub fn cell(&self, column: usize, row: usize) -> Spot {
        self.spot(self.place(Some(column), row))
    }

    /// The cell, where its column is known and has a letter, and otherwise the row.
    pub fn place(&self, column: Option<usize>, row: usize) -> String {
        let is_grid = self.sheet.is_none() && self.separator.is_none();
        match column {
            Some(column) if !is_grid => cell_name(column, row),
            _ => row_name(row),
        }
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

pub(super) fn row_name(row: usize) -> String {
    match row {
        HEADER_OF_GRID => "the header".into(),
        _ => format!("row {row}"),
    }
}

/// "cell B7" for column 1 of row 7.
fn cell_name(column: usize, row: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<_> = places
        .map(|place| char::from(b'A' + (place % 26) as u8))
        .collect();
    format!("cell {}{row}", letters.iter().rev().collect::<String>())
}
