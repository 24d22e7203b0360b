//! Finds a table's header under any title, and says which column each cell is in.

use std::fmt::Display;

use super::label::{Label, misspelt};
use super::origin::{Origin, Spot, cell_name};
use super::{Cell, Flaw, Result, Row, Schema, Value};
use crate::did_you_mean;
use crate::files::InputError;

/// The header is among this many rows from the top, not counting blank ones.
pub(super) const SEARCHED_ROWS: usize = 30;

/// Where the columns of one table are.
pub(super) struct Header {
    pub origin: Origin,
    pub schema: &'static Schema,
    /// The number of its row.
    pub row: usize,
    /// Its number of fields, in a CSV file.
    pub fields: usize,
    known: Vec<(&'static str, usize)>,
    /// What the header adds to the names of known columns.
    pub units: Vec<(&'static str, String)>,
    /// The positions of the user's own columns, left to right.
    notes: Vec<usize>,
    /// The position and name of each remaining column, left to right.
    pub others: Vec<(usize, String)>,
}

/// How like a header a row is: how many columns it names, and how many of those with nothing added.
type Score = (usize, usize);

/// Which of `rows` is most like the header of `schema`.
pub(super) fn best_row(schema: &Schema, rows: &[Row]) -> Option<(usize, Score)> {
    let score = |row: &Row| {
        let (mut columns, mut plain) = (Vec::new(), 0);
        for text in distinct_cells(row).filter_map(|cell| cell.value.text().ok()) {
            if let Label::Known { column, unit } = Label::read(schema, &text)
                && !columns.contains(&column)
            {
                columns.push(column);
                plain += usize::from(unit.is_none());
            }
        }
        (columns.len(), plain)
    };
    // `max_by_key` keeps the last of equals.
    rows.iter()
        .map(score)
        .enumerate()
        .rev()
        .max_by_key(|&(_, score)| score)
        .filter(|&(_, score)| score.0 > 0)
}

/// The cells of `row`, with one for each that is merged across several columns.
fn distinct_cells<'r, 'a>(row: &'r Row<'a>) -> impl Iterator<Item = &'r Cell<'a>> {
    row.cells.iter().filter(|cell| !continues_left(row, cell))
}

fn continues_left(row: &Row, cell: &Cell) -> bool {
    let left = || row.cell(cell.column.checked_sub(1)?);
    cell.is_copy && left().is_some_and(|left| left.value == cell.value)
}

/// Whether `upper` only groups the columns that `lower` names, as "Functions" does above one column
/// for each.
fn is_upper_tier(upper: &Row, lower: &Row) -> bool {
    let is_divided = |cell: &Cell| {
        continues_left(upper, cell) && lower.cell(cell.column).is_some_and(|below| !below.is_copy)
    };
    let reaches_down = |cell: &Cell| {
        lower
            .cell(cell.column)
            .is_some_and(|below| below.is_copy && below.value == cell.value)
    };
    upper.cells.iter().any(is_divided) && upper.cells.iter().any(reaches_down)
}

impl Header {
    /// Takes the header, and the title above it, off the first rows of a table.
    pub fn take(origin: Origin, schema: &'static Schema, rows: &mut Vec<Row>) -> Result<Self> {
        let Some((mut at, _)) = best_row(schema, rows) else {
            let first = rows.first().and_then(|row| row.cells[0].value.text().ok());
            let hint = first
                .map(|text| did_you_mean(&text, schema.columns))
                .unwrap_or_default();
            let columns = schema.needed().join(", ");
            return Err(origin.fault(format!(
                "found no header row with the columns {columns}{hint}"
            )));
        };
        at += usize::from(
            rows.get(at + 1)
                .is_some_and(|next| is_upper_tier(&rows[at], next)),
        );
        let header = Self::read(origin, schema, &rows[at])?;
        let is_missing = |column: &str| {
            !header.has(column) && (column != "functions" || header.others.is_empty())
        };
        if let Some(missing) = schema.needed().iter().find(|column| is_missing(column)) {
            return Err(header.lacks(missing));
        }
        if let Some(row) = rows[..at].iter().find(|row| header.could_be_data(row)) {
            let cause = "this looks like data, but is above the header; move it down, or delete it";
            return Err(header.origin.row(row.number).fault(cause));
        }
        rows.drain(..=at);
        Ok(header)
    }

    fn read(origin: Origin, schema: &'static Schema, row: &Row) -> Result<Self> {
        let (known, units, notes, others) = Default::default();
        let mut header = Self {
            origin,
            schema,
            row: row.number,
            fields: row.fields,
            known,
            units,
            notes,
            others,
        };
        for cell in &row.cells {
            let fault =
                |cause: &dyn Display| Err(header.origin.cell(cell.column, row.number).fault(cause));
            let text = match cell.value.text() {
                Ok(text) => text,
                Err(Flaw::Date) => "(a date)".into(),
                Err(flaw) => return fault(flaw),
            };
            match Label::read(schema, &text) {
                Label::Notes => header.notes.push(cell.column),
                _ if continues_left(row, cell) => {}
                Label::Known { column, .. } if header.has(column) => {
                    return fault(&format_args!("the column {column:?} comes twice"));
                }
                Label::Known { column, unit } => {
                    header.known.push((column, cell.column));
                    header.units.extend(unit.map(|unit| (column, unit)));
                }
                Label::Other => header.others.push((cell.column, text.into())),
            }
        }
        Ok(header)
    }

    /// The refusal of a header without `column`.
    pub fn lacks(&self, column: &'static str) -> InputError {
        match self
            .others
            .iter()
            .find(|(_, name)| misspelt(name, &[column]).is_some())
        {
            Some((position, name)) => self.mistaken(*position, name, column),
            None => self
                .origin
                .row(self.row)
                .fault(format!("the header has no column {column:?}")),
        }
    }

    /// The refusal of a column that could be meant for the `known` one.
    pub fn mistaken(&self, position: usize, name: &str, known: &str) -> InputError {
        self.origin.cell(position, self.row).fault(format!(
            "unknown column {name:?} (start its name with # to have it passed over); did you mean \
             {known:?}?"
        ))
    }

    /// Sorting a sheet with its header moves data above it, and to skip that as a title would lose
    /// it.
    fn could_be_data(&self, row: &Row) -> bool {
        let original = |column: &str| {
            self.cell(row, column)
                .filter(|cell| !continues_left(row, cell))
        };
        self.schema
            .needed()
            .iter()
            .all(|column| !self.has(column) || original(column).is_some())
            && self
                .known
                .iter()
                .any(|(column, _)| original(column).is_some_and(|cell| cell.value.is_number()))
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        self.known
            .iter()
            .find(|(name, _)| *name == column)
            .map(|&(_, position)| position)
    }

    pub fn has(&self, column: &str) -> bool {
        self.position(column).is_some()
    }

    /// Whether the table has one column for each function, in place of a list.
    pub fn is_matrix(&self) -> bool {
        self.schema.columns.contains(&"functions") && !self.has("functions")
    }

    pub fn cell<'r, 'a>(&self, row: &'r Row<'a>, column: &str) -> Option<&'r Cell<'a>> {
        row.cell(self.position(column)?)
    }

    pub fn value<'r, 'a>(&self, row: &'r Row<'a>, column: &str) -> Option<&'r Value<'a>> {
        self.cell(row, column).map(|cell| &cell.value)
    }

    /// Which of the other columns is at `position`.
    pub fn other(&self, position: usize) -> Option<usize> {
        self.others
            .binary_search_by_key(&position, |&(position, _)| position)
            .ok()
    }

    /// Whether `row` holds data, and not just notes. A value that belongs to no column is an error.
    pub fn admits(&self, row: &Row) -> Result<bool> {
        if self.origin.separator == Some(b',') && row.fields > self.fields {
            let (fields, columns) = (row.fields, self.fields);
            let cause = format!(
                "has {fields} cells for {columns} columns; put a value with a comma in quotes"
            );
            return Err(self.origin.row(row.number).fault(cause));
        }
        let mut holds_data = false;
        for &Cell { column, .. } in row.originals() {
            if self.known.iter().any(|&(_, position)| position == column) {
                holds_data = true;
            } else if self.other(column).is_some() {
                holds_data |= self.is_matrix();
            } else if self.notes.binary_search(&column).is_err() {
                let cause = "this value is in a column with no header; delete it, or call the \
                             column \"notes\"";
                return Err(self.origin.cell(column, row.number).fault(cause));
            }
        }
        Ok(holds_data)
    }

    /// The place of `column` in the row with that number.
    pub fn spot(&self, row: usize, column: &str) -> Spot {
        let place = self
            .position(column)
            .map_or_else(|| format!("row {row}"), |at| cell_name(at, row));
        self.origin.spot(format_args!("{place} ({column})"))
    }
}
