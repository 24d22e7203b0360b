//! Finds a table's header under any title, and names its cells in errors.

use std::fmt::Display;
use std::path::PathBuf;

use super::{Result, Row, Schema, Value};
use crate::did_you_mean;
use crate::files::InputError;

/// The header is among this many rows from the top, not counting blank ones.
pub(super) const SEARCHED_ROWS: usize = 30;

/// Columns that are the user's own, like any whose name starts with `#`.
const IGNORED: [&str; 6] = ["note", "notes", "comment", "comments", "description", "remarks"];

/// A CSV file, or a sheet of a workbook.
pub(super) struct Origin {
    pub file: PathBuf,
    pub sheet: Option<String>,
}

impl Origin {
    pub fn fault(&self, cause: impl Display) -> InputError {
        match &self.sheet {
            Some(sheet) => InputError::at(&self.file, format_args!("sheet {sheet:?}"), cause),
            None => InputError::new(&self.file, cause),
        }
    }

    pub fn fault_at(&self, place: impl Display, cause: impl Display) -> InputError {
        match &self.sheet {
            Some(sheet) => InputError::at(&self.file, format_args!("sheet {sheet:?}, {place}"), cause),
            None => InputError::at(&self.file, place, cause),
        }
    }
}

/// "cell B7" for column 1 of row 7.
pub(super) fn cell_name(column: usize, row: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<_> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("cell {}{row}", letters.iter().rev().collect::<String>())
}

/// Where the columns of one table are.
pub(super) struct Header {
    pub origin: Origin,
    known: Vec<(&'static str, usize)>,
    /// Sorted.
    ignored: Vec<usize>,
    fields: Option<usize>,
}

/// Which of `rows` is most like the header of `schema`, and how many of its columns that one names.
pub(super) fn best_row(schema: &Schema, rows: &[Row]) -> Option<(usize, usize)> {
    let score =
        |row: &Row| row.cells.iter().filter(|(_, value)| column_of(schema, &key(value)).is_some()).count();
    // `max_by_key` keeps the last of equals.
    rows.iter().map(score).enumerate().rev().max_by_key(|&(_, score)| score).filter(|&(_, score)| score > 0)
}

impl Header {
    /// Takes the header, and the title above it, off the first rows of a table.
    pub fn take(origin: Origin, schema: &Schema, rows: &mut Vec<Row>) -> Result<Self> {
        let required = &schema.columns[..schema.required_columns];
        let Some((at, _)) = best_row(schema, rows) else {
            let hint = rows.first().map(|row| did_you_mean(&key(&row.cells[0].1), schema.columns));
            let (columns, hint) = (required.join(", "), hint.unwrap_or_default());
            return Err(origin.fault(format!("found no header row with the columns {columns}{hint}")));
        };
        let header = Self::read(origin, schema, &rows[at])?;
        if let Some(missing) = required.iter().find(|column| header.position(column).is_none()) {
            let place = format!("row {}", rows[at].number);
            return Err(header.origin.fault_at(place, format!("the header has no column {missing:?}")));
        }
        if let Some(row) = rows[..at].iter().find(|row| header.could_be_data(required, row)) {
            let cause = "this looks like data, but is above the header; move it down, or delete it";
            return Err(header.origin.fault_at(format_args!("row {}", row.number), cause));
        }
        rows.drain(..=at);
        Ok(header)
    }

    fn read(origin: Origin, schema: &Schema, row: &Row) -> Result<Self> {
        let mut header = Self { origin, known: Vec::new(), ignored: Vec::new(), fields: row.fields };
        for (position, value) in &row.cells {
            let key = key(value);
            let fault = |cause| Err(header.origin.fault_at(cell_name(*position, row.number), cause));
            match column_of(schema, &key) {
                Some(column) if header.position(column).is_some() => {
                    return fault(format!("the column {column:?} comes twice"));
                }
                Some(column) => header.known.push((column, *position)),
                None if key.starts_with('#') || IGNORED.contains(&key.as_str()) => {
                    header.ignored.push(*position)
                }
                None => {
                    return fault(format!(
                        "unknown column {key:?}: use {}, or start the name with # to have it ignored{}",
                        schema.columns.join(", "),
                        did_you_mean(&key, schema.columns)
                    ));
                }
            }
        }
        header.ignored.sort_unstable();
        Ok(header)
    }

    /// Sorting a sheet with its header moves data above it, and to skip that as a title would lose it.
    fn could_be_data(&self, required: &[&str], row: &Row) -> bool {
        let is_number = |value: &Value| match value {
            Value::Text(text) => text.replace(',', ".").parse::<f64>().is_ok(),
            other => matches!(other, Value::Number(_)),
        };
        required.iter().all(|column| self.value(row, column).is_some())
            && self.known.iter().any(|(column, _)| self.value(row, column).is_some_and(is_number))
    }

    fn position(&self, column: &str) -> Option<usize> {
        self.known.iter().find(|(name, _)| *name == column).map(|&(_, position)| position)
    }

    pub fn value<'r, 'a>(&self, row: &'r Row<'a>, column: &str) -> Option<&'r Value<'a>> {
        let position = self.position(column)?;
        row.cells.iter().find(|(at, _)| *at == position).map(|(_, value)| value)
    }

    /// Whether `row` holds data, and not just notes. A value that belongs to no column is an error.
    pub fn admits(&self, row: &Row) -> Result<bool> {
        if let (Some(fields), Some(columns)) = (row.fields, self.fields)
            && fields > columns
        {
            let cause =
                format!("has {fields} cells for {columns} columns; put a value with a comma in quotes");
            return Err(self.origin.fault_at(format_args!("row {}", row.number), cause));
        }
        let mut data = row.cells.iter().filter(|(at, _)| self.ignored.binary_search(at).is_err()).peekable();
        let holds_data = data.peek().is_some();
        match data.find(|(at, _)| self.known.iter().all(|(_, position)| position != at)) {
            Some(&(stray, _)) => {
                let cause =
                    "this value is in a column with no header; delete it, or call the column \"notes\"";
                Err(self.origin.fault_at(cell_name(stray, row.number), cause))
            }
            None => Ok(holds_data),
        }
    }

    /// A fault in `column` of the row with that number.
    pub fn fault(&self, row: usize, column: &str, cause: impl Display) -> InputError {
        let place = self.position(column).map_or_else(|| format!("row {row}"), |at| cell_name(at, row));
        self.origin.fault_at(format_args!("{place} ({column})"), cause)
    }
}

/// A header cell in the schema's spelling: `fixed_cost` for "Fixed Cost".
fn key(value: &Value) -> String {
    match value {
        Value::Text(text) => {
            let words = text.split(|c: char| c.is_whitespace() || matches!(c, '_' | '-' | '"'));
            words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
        }
        Value::Number(number) => number.to_string(),
        Value::Unusable(_) => String::new(),
    }
}

fn column_of(schema: &Schema, key: &str) -> Option<&'static str> {
    let key = key.replace('_', "");
    // People call the first column of the products "product", or "product name".
    let entry = schema.name.trim_end_matches('s');
    let key = if matches!(key.strip_prefix(entry), Some("" | "name")) { "name" } else { &key };
    schema.columns.iter().copied().find(|column| column.chars().filter(|&c| c != '_').eq(key.chars()))
}
