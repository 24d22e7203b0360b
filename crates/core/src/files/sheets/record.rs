//! Reads a table row by row, and each row by column name.

use std::fmt::Display;

use super::header::{Header, SEARCHED_ROWS};
use super::numbers::{self, Mark, Spelling};
use super::{Result, Row, Rows, Schema, Source, Value};
use crate::files::InputError;
use crate::files::names::{read_list, read_name};
use crate::limits;
use crate::validate::whole_number;

/// What is kept of a table, to name the cell of a fault that only validation finds.
pub(super) struct Layout {
    pub header: Header,
    /// The number of each record's row.
    pub rows: Vec<usize>,
}

/// Hands each record of the table to `visit`. `None` if the table is optional and absent.
pub(super) fn read_table(
    source: &mut dyn Source,
    schema: &Schema,
    mut visit: impl FnMut(&mut Record) -> Result<()>,
) -> Result<Option<Layout>> {
    let Some(Rows { origin, point_is_decimal, mut rows }) = source.table(schema)? else { return Ok(None) };
    let mut top = rows.by_ref().take(SEARCHED_ROWS).collect::<Result<Vec<_>>>()?;
    let header = Header::take(origin, schema, &mut top)?;
    let (mut marks, mut numbers) = (Marks::default(), Vec::new());
    for row in top.into_iter().map(Ok).chain(rows) {
        let row = row?;
        if !header.admits(&row)? {
            continue;
        }
        if numbers.len() == schema.max_rows {
            let cause = format!("the table is over the limit of {} rows", schema.max_rows);
            return Err(header.origin.fault_at(format_args!("row {}", row.number), cause));
        }
        numbers.push(row.number);
        visit(&mut Record { header: &header, row: &row, marks: &mut marks })?;
    }
    marks.settle(point_is_decimal)?;
    Ok(Some(Layout { header, rows: numbers }))
}

/// What a table has shown of its decimal mark, indexed by [`Mark`].
///
/// A number like 1,234 is taken for a decimal, and refused at the end unless the table bears that out. It
/// is never taken for thousands, so one pass is enough.
#[derive(Default)]
struct Marks {
    shown: [bool; 2],
    first_doubt: [Option<InputError>; 2],
}

impl Marks {
    fn settle(mut self, point_is_decimal: bool) -> Result<()> {
        self.shown[Mark::Point as usize] |= point_is_decimal && !self.shown[Mark::Comma as usize];
        for mark in [Mark::Comma, Mark::Point] {
            let is_decimal = self.shown[mark as usize] && !self.shown[mark.other() as usize];
            if let Some(doubt) = self.first_doubt[mark as usize].take().filter(|_| !is_decimal) {
                return Err(doubt);
            }
        }
        Ok(())
    }
}

/// One row of data.
pub(super) struct Record<'a> {
    header: &'a Header,
    row: &'a Row<'a>,
    marks: &'a mut Marks,
}

impl Record<'_> {
    pub fn row(&self) -> usize {
        self.row.number
    }

    pub fn fault(&self, column: &str, cause: impl Display) -> InputError {
        self.header.fault(self.row.number, column, cause)
    }

    pub fn name(&self, column: &str) -> Result<String> {
        self.text(column, read_name)
    }

    pub fn functions(&self) -> Result<Vec<String>> {
        // One more than the limit is enough to be refused.
        self.text("functions", |cell| read_list(cell).take(limits::FUNCTIONS + 1).collect())
    }

    fn text<T>(&self, column: &str, read: impl Fn(&str) -> T) -> Result<T> {
        match self.header.value(self.row, column) {
            Some(Value::Text(text)) => Ok(read(text)),
            Some(Value::Number(number)) => Ok(read(&number.to_string())),
            Some(Value::Unusable(why)) => Err(self.fault(column, why)),
            None => Err(self.empty(column)),
        }
    }

    pub fn number(&mut self, column: &str) -> Result<f64> {
        self.optional_number(column)?.ok_or_else(|| self.empty(column))
    }

    pub fn optional_number(&mut self, column: &str) -> Result<Option<f64>> {
        let Some((value, spelling)) = self.spelt_number(column)? else { return Ok(None) };
        match spelling {
            Spelling::Shows(mark) => self.marks.shown[mark as usize] = true,
            Spelling::Assumes(mark) if self.marks.first_doubt[mark as usize].is_none() => {
                self.marks.first_doubt[mark as usize] = Some(self.ambiguous(column));
            }
            Spelling::Assumes(_) | Spelling::Silent => {}
        }
        Ok(Some(value))
    }

    pub fn whole(&self, column: &str) -> Result<u64> {
        self.optional_whole(column)?.ok_or_else(|| self.empty(column))
    }

    pub fn optional_whole<T: TryFrom<u64>>(&self, column: &str) -> Result<Option<T>> {
        match self.spelt_number(column)? {
            Some((_, Spelling::Assumes(_))) => Err(self.ambiguous(column)),
            Some((value, _)) => whole_number(value).map(Some).map_err(|cause| self.fault(column, cause)),
            None => Ok(None),
        }
    }

    fn spelt_number(&self, column: &str) -> Result<Option<(f64, Spelling)>> {
        let text = match self.header.value(self.row, column) {
            Some(Value::Text(text)) => text,
            Some(Value::Number(number)) => return Ok(Some((*number, Spelling::Silent))),
            Some(Value::Unusable(why)) => return Err(self.fault(column, why)),
            None => return Ok(None),
        };
        let parsed = match text.strip_suffix('%').filter(|_| column == "min_share") {
            Some(percent) => numbers::parse(&format!("{}e-2", percent.trim_end())),
            None => numbers::parse(text),
        };
        parsed.map(Some).ok_or_else(|| self.fault(column, format!("{text:?} is not a finite number")))
    }

    fn empty(&self, column: &str) -> InputError {
        self.fault(column, "is empty, and needs a value")
    }

    fn ambiguous(&self, column: &str) -> InputError {
        let text = self.name(column).unwrap_or_default();
        let plain = text.replace(['.', ','], "");
        self.fault(
            column,
            format!("{text:?} is ambiguous: write {plain} for thousands, or {text}0 for a decimal"),
        )
    }
}
