//! Finds a table's header under any title, and says which column each cell is in.

use std::borrow::Cow;
use std::fmt::Display;
use std::rc::Rc;

use super::label::{Label, misspelt};
use super::number_format::Section;
use super::origin::{Origin, Spot, cell_name};
use super::unit::stated_multiple;
use super::units::scales;
use super::{Cell, Flaw, Result, Row, Schema, Value, numbers, quoted};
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
    columns: Vec<(usize, Column)>,
    /// What the header adds to the names of known columns.
    pub units: Vec<(&'static str, String)>,
    /// The position and name of each column that is neither known nor the user's own.
    pub others: Vec<(usize, String)>,
    /// The number formats of the first rows that hide digits, to show thousands or millions.
    scaled: Vec<Rc<Section>>,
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
                    "row {} has {}{}",
                    row.number,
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

    /// A multiple that a title or a note states counts as one in the header, unless the cells'
    /// formats do the dividing.
    pub fn refuse_multiple(&self, row: &Row) -> Result<()> {
        // The commas of a sentence may have split it into cells.
        let texts = match row.line.trim_matches([',', ';', '\t', '|', '"']) {
            "" => row
                .originals()
                .filter_map(|cell| cell.value.text().ok())
                .collect(),
            line => vec![Cow::from(line)],
        };
        let is_unmet = |size: f64| !self.scaled.iter().any(|section| section.divides_by(size));
        match texts
            .iter()
            .find(|text| stated_multiple(text).is_some_and(is_unmet))
        {
            Some(text) if !self.schema.numbers().is_empty() => {
                let cause = scales(text) + ", and take the multiple out of this row";
                Err(self.origin.row(row.number).fault(cause))
            }
            _ => Ok(()),
        }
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

    /// Whether `row` has a value of its own in each column that an entry needs.
    pub fn is_complete(&self, row: &Row) -> bool {
        let is_filled = |column: &&str| {
            self.cell(row, column)
                .is_some_and(|cell| !continues_left(row, cell))
        };
        self.schema
            .needed()
            .iter()
            .filter(|column| self.has(column))
            .all(is_filled)
    }

    /// Whether `row` has a number, or what stands for one, where one is due.
    pub fn has_number(&self, row: &Row) -> bool {
        let mut cells = self
            .schema
            .numbers()
            .iter()
            .filter_map(|column| self.cell(row, column));
        cells.any(|cell| match &cell.value {
            _ if continues_left(row, cell) => false,
            Value::Text(text) => numbers::is_amount(text) || numbers::is_unlimited(text),
            Value::Unusable(flaw) => matches!(flaw, Flaw::Error(_) | Flaw::Uncalculated),
            Value::Number(..) => true,
        })
    }

    /// Whether `row` starts with `#`, or the name of its entry does.
    pub fn is_comment(&self, row: &Row) -> bool {
        let first = row
            .cells
            .first()
            .filter(|cell| self.columns.iter().all(|&(at, _)| cell.column <= at));
        let mut cells = first
            .into_iter()
            .chain(self.cell(row, self.schema.columns[0]));
        cells.any(|cell| matches!(&cell.value, Value::Text(text) if text.starts_with('#')))
    }

    /// Whether `row` has more fields than the header, where a comma in a value would do that.
    pub fn is_too_long(&self, row: &Row) -> bool {
        self.origin.separator == Some(b',') && row.fields > self.fields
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

    /// Whether `row` has values only in columns that are not read.
    pub fn is_beside_the_data(&self, row: &Row) -> bool {
        row.originals()
            .all(|cell| match self.column_at(cell.column) {
                Some(Column::Known(_)) => false,
                Some(Column::Other) => !self.is_matrix(),
                Some(Column::Notes | Column::Own) => true,
                None => self.is_index(cell),
            })
    }

    /// pandas and R number the rows in a first column, which they give no name.
    fn is_index(&self, cell: &Cell) -> bool {
        let is_whole = |text: Cow<str>| text.bytes().all(|byte| byte.is_ascii_digit());
        self.columns.iter().all(|&(at, _)| cell.column < at)
            && cell.value.text().is_ok_and(is_whole)
    }

    pub fn refuse_stray_value(&self, row: &Row) -> Result<()> {
        let is_stray = |cell: &&Cell| self.column_at(cell.column).is_none() && !self.is_index(cell);
        row.originals().find(is_stray).map_or(Ok(()), |cell| {
            let cause =
                "this value is in a column with no header; delete it, or call the column \"notes\"";
            Err(self.origin.cell(cell.column, row.number).fault(cause))
        })
    }

    /// The place of `column` in the row with that number.
    pub fn spot(&self, row: usize, column: &str) -> Spot {
        let place = self
            .position(column)
            .map_or_else(|| format!("row {row}"), |at| cell_name(at, row));
        self.origin.spot(format_args!("{place} ({column})"))
    }
}
