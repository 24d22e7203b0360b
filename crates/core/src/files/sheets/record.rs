//! Reads the cells of one row by column name.

use std::borrow::Cow;
use std::fmt::Display;

use super::decimal_mark::{Quantity, TableKind, ambiguous};
use super::functions::Written;
use super::header::Header;
use super::numbers::{self, Spelling};
use super::origin::Spot;
use super::other_columns::mark;
use super::reader::Reader;
use super::{Result, Row, Shown, Value, currency, units};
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

    pub fn functions(&self) -> Result<Written> {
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
        let text = self.text("functions")?;
        if let Some(&Value::Number(number, _)) = self.header.value(self.row, "functions")
            && number >= FIRST_ROUNDED_NUMBER
        {
            let cause = "a spreadsheet keeps only 15 digits of a number; format the column as \
                         text, and retype it";
            return Err(self.fault("functions", cause));
        }
        // One more than the limit is enough to be refused.
        let names: Vec<_> = read_list(&text).take(limits::FUNCTIONS + 1).collect();
        if names.is_empty() || names.iter().any(|name| name.trim().is_empty()) {
            return Err(self.fault(
                "functions",
                "needs at least one function, and no blank name",
            ));
        }
        Ok(Written::List(names))
    }

    fn text(&self, column: &str) -> Result<Cow<'a, str>> {
        let value = self
            .header
            .value(self.row, column)
            .ok_or_else(|| self.empty(column))?;
        value.text().map_err(|flaw| self.fault(column, flaw))
    }

    pub fn cost(&mut self, column: &str) -> Result<f64> {
        let (header, row) = (self.header, self.row);
        let (cost, currency) = match header.value(row, column) {
            Some(Value::Text(text)) => {
                let (number, currency) = currency::split_off(text);
                let quantity = if column == "fixed_cost" {
                    Quantity::Total
                } else {
                    Quantity::PerUnit
                };
                (self.parse(column, number, quantity)?, currency)
            }
            Some(&Value::Number(cost, Shown::Money(currency))) => (cost, Some(currency)),
            _ => (
                self.number(column, Quantity::PerUnit)?
                    .ok_or_else(|| self.empty(column))?,
                None,
            ),
        };
        if let Some(currency) = currency {
            self.reader
                .units
                .note_currency(currency, || header.spot(row.number, column))?;
        }
        Ok(cost)
    }

    pub fn capacity(&mut self) -> Result<Option<f64>> {
        if self.is_unlimited("capacity") {
            Ok(None)
        } else {
            self.number("capacity", Quantity::Total)
        }
    }

    /// A time or a workload.
    pub fn per_unit(&mut self, column: &str) -> Result<Option<f64>> {
        self.number(column, Quantity::PerUnit)
    }

    pub fn min_share(&mut self) -> Result<Option<f64>> {
        const COLUMN: &str = "min_share";
        match self.header.value(self.row, COLUMN) {
            Some(Value::Text(text)) if let Some(percent) = text.strip_suffix('%') => self
                .parse(
                    COLUMN,
                    &format!("{}e-2", percent.trim_end()),
                    Quantity::PerUnit,
                )
                .map(Some),
            Some(&Value::Number(share, Shown::Percent)) => Ok(Some(share)),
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

    pub fn demand(&mut self) -> Result<Option<u64>> {
        let demand = self.number("demand", Quantity::Demand)?;
        demand
            .map(whole_number)
            .transpose()
            .map_err(|cause| self.fault("demand", cause))
    }

    /// A number of functions or of sites, which is too small to have thousands.
    pub fn count(&mut self, column: &str) -> Result<Option<u32>> {
        let count = match self.header.value(self.row, column) {
            _ if column.starts_with("max_") && self.is_unlimited(column) => None,
            Some(Value::Text(text)) => match self.spelt(column, text)? {
                (_, Spelling::Assumes(_)) => return Err(ambiguous(&self.spot(column), text)),
                (count, _) => Some(count),
            },
            _ => self.per_unit(column)?,
        };
        count
            .map(whole_number)
            .transpose()
            .map_err(|cause| self.fault(column, cause))
    }

    fn is_unlimited(&self, column: &str) -> bool {
        let value = self.header.value(self.row, column);
        matches!(value, Some(Value::Text(text)) if numbers::is_unlimited(text))
    }

    fn number(&mut self, column: &str, quantity: Quantity) -> Result<Option<f64>> {
        match self.header.value(self.row, column) {
            Some(Value::Text(text)) => self.parse(column, text, quantity).map(Some),
            Some(Value::Number(number, _)) => Ok(Some(*number)),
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
            let words = units::words(text);
            let is_unit = !text.contains(|c: char| c.is_ascii_digit())
                && !words.is_empty()
                && units::is_unit(&words);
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
        self.fault(column, "is empty, and needs a value")
    }
}
