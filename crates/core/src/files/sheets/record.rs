//! Reads the cells of one row by column name.

use std::borrow::Cow;
use std::fmt::Display;

use super::decimal_mark::{Quantity, TableKind, ambiguous};
use super::functions::{Written, none_for};
use super::header::Header;
use super::numbers::{self, Spelling};
use super::origin::Spot;
use super::other_columns::mark;
use super::reader::Reader;
use super::{Result, Row, Value, currency, unit};
use crate::files::InputError;
use crate::files::sheets::names::{read_list, read_name};
use crate::files::warning::Topic;
use crate::limits;
use crate::whole::whole_number;

/// A spreadsheet keeps 15 digits of a number.
const FIRST_ROUNDED_NUMBER: f64 = 1e15;

/// One row of data.
pub(super) struct Record<'a> {
    pub header: &'a Header,
    pub row: &'a Row<'a>,
    pub reader: &'a mut Reader,
}

impl<'a> Record<'a> {
    fn spot(&self, column: &str) -> Spot {
        self.header.spot(self.row.number, column)
    }

    pub fn fault(&self, column: &str, cause: impl Display) -> InputError {
        self.spot(column).fault(cause)
    }

    pub fn warn(&mut self, topic: Topic, column: &str, cause: impl Display) {
        let warning = self.fault(column, cause);
        self.reader.warnings.add(topic, warning);
    }

    pub fn name(&self, column: &str) -> Result<String> {
        self.text(column).map(|text| read_name(&text))
    }

    /// The functions of the entry called `name`.
    pub fn functions(&self, name: &str) -> Result<Written> {
        if self.header.is_matrix() {
            let marked = self
                .row
                .cells
                .iter()
                .filter(|cell| mark(&cell.value) == Some(true));
            return Ok(Written::Columns(
                marked
                    .filter_map(|cell| self.header.other(cell.column))
                    .collect(),
            ));
        }
        if let Some(&Value::Number(number, _)) = self.header.value(self.row, "functions")
            && number >= FIRST_ROUNDED_NUMBER
        {
            let cause = "a spreadsheet keeps only 15 digits of a number; format the column as \
                         text, and retype it";
            return Err(self.fault("functions", cause));
        }
        match self.list("functions")? {
            names if names.is_empty() => {
                Err(self.fault("functions", none_for(self.header.schema, name)))
            }
            names => Ok(Written::List(names)),
        }
    }

    /// The names of functions in a cell, which may be empty.
    pub fn list(&self, column: &str) -> Result<Vec<String>> {
        if self.header.value(self.row, column).is_none() {
            return Ok(Vec::new());
        }
        // One more than the limit is enough to be refused.
        let names: Vec<_> = read_list(&self.text(column)?)
            .take(limits::FUNCTIONS + 1)
            .collect();
        if names.iter().any(|name| name.trim().is_empty()) {
            return Err(self.fault(column, "the name of a function is blank"));
        }
        Ok(names)
    }

    fn text(&self, column: &str) -> Result<Cow<'a, str>> {
        let value = self
            .header
            .value(self.row, column)
            .ok_or_else(|| self.empty(column))?;
        value.text().map_err(|flaw| self.fault(column, flaw))
    }

    pub fn cost(&mut self, column: &'static str) -> Result<f64> {
        self.optional_cost(column)?
            .ok_or_else(|| self.empty(column))
    }

    pub fn optional_cost(&mut self, column: &'static str) -> Result<Option<f64>> {
        let (header, row) = (self.header, self.row);
        let quantity = if ["unit_cost", "workload_cost"].contains(&column) {
            Quantity::PerUnit
        } else {
            Quantity::Total
        };
        if let Some(Value::Text(text)) = header.value(row, column)
            && let (number, Some(currency)) = currency::split_off(text)
        {
            self.reader
                .units
                .note_currency(currency, || header.spot(row.number, column))?;
            return self.parse(column, number, quantity).map(Some);
        }
        self.number(column, quantity)
    }

    pub fn capacity(&mut self) -> Result<Option<f64>> {
        self.number("capacity", Quantity::Total)
    }

    /// A time or a workload.
    pub fn per_unit(&mut self, column: &'static str) -> Result<Option<f64>> {
        self.number(column, Quantity::PerUnit)
    }

    pub fn min_share(&mut self) -> Result<Option<f64>> {
        const COLUMN: &str = "min_share";
        match self.header.value(self.row, COLUMN) {
            Some(Value::Text(text)) if let Some(percent) = text.strip_suffix('%') => {
                let share = format!("{}e-2", percent.trim_end());
                self.parse(COLUMN, &share, Quantity::PerUnit).map(Some)
            }
            // A percent sign in quotes is only text, and leaves the number as it is.
            Some(Value::Number(_, Some(section))) if section.addition.contains('%') => Ok(self
                .per_unit(COLUMN)?
                .map(|number| number / 10_f64.powi(2 - section.shift))),
            _ => match self.per_unit(COLUMN)? {
                Some(percent) if self.reader.units.shares_are_percent() && percent > 0.0 => {
                    let cause = format!(
                        "under a header in %, {percent} is ambiguous: write it with a % sign"
                    );
                    if percent > 1.0 {
                        Ok(Some(percent / 100.0))
                    } else {
                        Err(self.fault(COLUMN, cause))
                    }
                }
                share => Ok(share),
            },
        }
    }

    /// A number of units, which may run into thousands.
    pub fn units(&mut self, column: &'static str) -> Result<Option<u64>> {
        let units = self.number(column, Quantity::Demand)?;
        self.whole(column, units)
    }

    /// A number of functions, modules or sites, which is too small to have thousands.
    pub fn count(&mut self, column: &'static str) -> Result<Option<u32>> {
        if let Some(Value::Text(text)) = self.header.value(self.row, column)
            && let Some((count, spelling)) = numbers::parse(text)
        {
            return match spelling {
                Spelling::Assumes(_) => Err(ambiguous(&self.spot(column), text)),
                _ => self.whole(column, Some(count)),
            };
        }
        let count = self.per_unit(column)?;
        self.whole(column, count)
    }

    fn whole<T: TryFrom<u64>>(&self, column: &str, number: Option<f64>) -> Result<Option<T>> {
        number
            .map(whole_number)
            .transpose()
            .map_err(|cause| self.fault(column, cause))
    }

    /// Whether the cell of an optional field is empty, or says that it is.
    fn is_absent(&mut self, column: &'static str) -> bool {
        let Some(value) = self.header.value(self.row, column) else {
            return true;
        };
        let Value::Text(text) = value else {
            return false;
        };
        let is_missing =
            numbers::is_missing(text) && !self.header.schema.needed_numbers().contains(&column);
        // Accountants write zero as a dash, and an unknown capacity is seldom unlimited.
        if is_missing
            && (column == "capacity" || !text.contains(char::is_alphabetic))
            && self.reader.warned_columns.insert(column)
        {
            let cause = format!("{text:?} is read as an empty cell, and not as 0, here and below");
            self.warn(Topic::Number, column, cause);
        }
        let is_limit = ["capacity", "value"].contains(&column) || column.starts_with("max_");
        is_missing || is_limit && numbers::is_unlimited(text)
    }

    fn number(&mut self, column: &'static str, quantity: Quantity) -> Result<Option<f64>> {
        let (header, row) = (self.header, self.row);
        match header
            .value(row, column)
            .filter(|_| !self.is_absent(column))
        {
            Some(Value::Text(text)) => self.parse(column, text, quantity).map(Some),
            Some(Value::Number(number, section)) => {
                let Reader {
                    units, warnings, ..
                } = self.reader;
                let spot = || header.spot(row.number, column);
                units.note_format(column, *number, section.as_deref(), spot, warnings)?;
                Ok(Some(*number))
            }
            Some(Value::Unusable(flaw)) => Err(self.fault(column, flaw)),
            None => Ok(None),
        }
    }

    fn parse(&mut self, column: &str, text: &str, quantity: Quantity) -> Result<f64> {
        let (header, row) = (self.header, self.row.number);
        let (value, spelling) = self.spelt(column, text)?;
        let table = TableKind {
            name: header.schema.name,
            separator: header.origin.separator,
        };
        self.reader
            .marks
            .note(table, quantity, text, spelling, || header.spot(row, column));
        match spelling {
            Spelling::Assumes(mark)
                if quantity == Quantity::Demand
                    || self.reader.thousands.contains(&(table.name, mark)) =>
            {
                Ok((value * 1000.0).round())
            }
            _ => Ok(value),
        }
    }

    fn spelt(&self, column: &str, text: &str) -> Result<(f64, Spelling)> {
        numbers::parse(text).ok_or_else(|| {
            let words = unit::words(text);
            let is_unit = !text.contains(|c: char| c.is_ascii_digit())
                && !words.is_empty()
                && unit::is_unit(&words);
            let hint = match text {
                "\"" | "''" | "〃" => "; write out what the quote stands for",
                _ if is_unit && !text.eq_ignore_ascii_case("no") => {
                    "; if this is a row of units, delete it"
                }
                _ if column == "capacity" => "; for no limit, leave it empty or write unlimited",
                _ => "",
            };
            self.fault(
                column,
                format!(
                    "{:?} is not a finite number{hint}",
                    self.text(column).unwrap_or_default()
                ),
            )
        })
    }

    fn empty(&self, column: &str) -> InputError {
        let hint = if column == "name" && self.header.schema.columns.contains(&"functions") {
            "; if this row goes on from the one above, put all their functions in one cell"
        } else {
            ""
        };
        self.fault(column, format_args!("is empty, and needs a value{hint}"))
    }
}
