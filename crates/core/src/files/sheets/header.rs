//! Finds a table's header under any title, and says which column each cell is in.

use std::fmt::Display;
use std::rc::Rc;

use super::label::{Label, misspelt};
use super::number_format::Section;
use super::origin::{Origin, Spot, row_name};
use super::{Cell, Flaw, Result, Row, Schema, Value, quoted};
use crate::did_you_mean;
use crate::files::InputError;
use crate::files::warning::{Topic, Warnings};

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
    /// Whether a space follows each of its commas, in a CSV file.
    pub has_prose_commas: bool,
    /// The position of each column, left to right.
    pub columns: Vec<(usize, Column)>,
    /// What the header adds to the names of known columns.
    pub units: Vec<(&'static str, String)>,
    /// The position and name of each column that is neither known nor the user's own.
    pub others: Vec<(usize, String)>,
    /// The number formats of the first rows that hide digits, to show thousands or millions.
    pub scaled: Vec<Rc<Section>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Known(&'static str),
    /// The user's own words.
    Notes,
    /// Anything else of the user's own.
    Own,
    Other,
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

/// Whether `cell` is merged with the one to its left.
pub(super) fn continues_left(row: &Row, cell: &Cell) -> bool {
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
    pub fn take(
        origin: Origin,
        schema: &'static Schema,
        rows: &mut Vec<Row>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let Some((mut at, _)) = best_row(schema, rows) else {
            let widest = rows.iter().rev().max_by_key(|row| row.cells.len());
            let found = widest.map_or("the table is empty".into(), |row| {
                let texts: Vec<_> = row
                    .cells
                    .iter()
                    .filter_map(|cell| cell.value.text().ok())
                    .collect();
                let hint = texts.first().map(|text| did_you_mean(text, schema.columns));
                format!(
                    "{} has {}{}",
                    row_name(row.number),
                    quoted(&texts),
                    hint.unwrap_or_default()
                )
            });
            return Err(origin.fault(format!(
                "found no header row with the columns {}: put one above the data; {found}",
                schema.needed().join(", ")
            )));
        };
        at += usize::from(
            rows.get(at + 1)
                .is_some_and(|next| is_upper_tier(&rows[at], next)),
        );
        let mut header = Self::read(origin, schema, &rows[at], warnings)?;
        let is_missing = |column: &str| {
            !header.has(column) && (column != "functions" || header.others.is_empty())
        };
        if let Some(missing) = schema.needed().iter().find(|column| is_missing(column)) {
            return Err(header.lacks(missing));
        }
        let cells = rows[at + 1..].iter().flat_map(|row| &row.cells);
        header
            .scaled
            .extend(cells.filter_map(|cell| match &cell.value {
                Value::Number(_, Some(section)) if section.shift < 0 => Some(section.clone()),
                _ => None,
            }));
        for row in &rows[..at] {
            if header.is_complete(row) && header.has_number(row) && !header.is_comment(row) {
                // Sorting a sheet with its header does this, and to skip the row would lose it.
                let cause =
                    "this looks like data, but is above the header; move it down, or delete it";
                return Err(header.origin.row(row.number).fault(cause));
            }
            header.refuse_multiple(row)?;
        }
        rows.drain(..=at);
        Ok(header)
    }

    fn read(
        origin: Origin,
        schema: &'static Schema,
        row: &Row,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (columns, units, others, scaled) = Default::default();
        let mut header = Self {
            origin,
            schema,
            row: row.number,
            fields: row.fields,
            has_prose_commas: row.has_prose_commas(),
            columns,
            units,
            others,
            scaled,
        };
        for cell in &row.cells {
            let fault =
                |cause: &dyn Display| header.origin.cell(cell.column, row.number).fault(cause);
            let text = match cell.value.text() {
                Ok(text) => text,
                Err(Flaw::Date) => "(a date)".into(),
                Err(Flaw::Struck(name))
                    if !matches!(Label::read(schema, name), Label::Known { .. }) =>
                {
                    let cause = format_args!(
                        "the column {name:?}, which is struck through, is passed over"
                    );
                    warnings.add(Topic::Column, fault(&cause));
                    "#".into()
                }
                Err(flaw) => return Err(fault(flaw)),
            };
            let column = match Label::read(schema, &text) {
                Label::Notes => Column::Notes,
                Label::Own => Column::Own,
                _ if continues_left(row, cell) => continue,
                Label::Known { column, .. } if header.has(column) => {
                    return Err(fault(&format_args!("the column {column:?} comes twice")));
                }
                Label::Known { column, unit } => {
                    header.units.extend(unit.map(|unit| (column, unit)));
                    Column::Known(column)
                }
                Label::Other => {
                    header.others.push((cell.column, text.into()));
                    Column::Other
                }
            };
            header.columns.push((cell.column, column));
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
            None => {
                let others: Vec<_> = self.others.iter().map(|(_, name)| name).collect();
                let remedy = if others.is_empty() {
                    "add it".into()
                } else {
                    format!("add it, or give that name to one of {}", quoted(&others))
                };
                self.origin
                    .row(self.row)
                    .fault(format!("the header has no column {column:?}; {remedy}"))
            }
        }
    }

    /// The refusal of a column that could be meant for the `known` one.
    pub fn mistaken(&self, position: usize, name: &str, known: &str) -> InputError {
        self.origin.cell(position, self.row).fault(format!(
            "unknown column {name:?} (start its name with # to have it passed over); did you mean \
             {known:?}?"
        ))
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        let mut columns = self.columns.iter();
        columns.find_map(|&(at, other)| {
            matches!(other, Column::Known(name) if name == column).then_some(at)
        })
    }

    pub fn column_at(&self, position: usize) -> Option<Column> {
        let at = self
            .columns
            .binary_search_by_key(&position, |&(at, _)| at)
            .ok()?;
        Some(self.columns[at].1)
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

    /// The place of `column` in the row with that number.
    pub fn spot(&self, row: usize, column: &str) -> Spot {
        let place = self.origin.place(self.position(column), row);
        self.origin.spot(format_args!("{place} ({column})"))
    }
}
