//! What a row holds in the columns of its header, before any of its cells is read.

use std::borrow::Cow;

use super::header::{Column, Header, continues_left};
use super::unit::stated_multiple;
use super::units::scales;
use super::{Cell, Flaw, Result, Row, Value, numbers};

impl Header {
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
}
