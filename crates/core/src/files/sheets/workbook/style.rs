//! What a workbook says about a cell beside its value, and the value that a reader sees.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use calamine::{DataRef, Dimensions};

use super::Position;
use crate::files::sheets::names::trim;
use crate::files::sheets::number_format::NumberFormat;
use crate::files::sheets::{Flaw, Value};

#[derive(Clone, Default)]
pub(super) struct Style {
    pub format: Option<Rc<NumberFormat>>,
    /// Whether the cell's font strikes through.
    pub is_struck: bool,
}

/// The fonts of a text whose parts may each have their own. The default is a text with no parts.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Runs {
    has_struck: bool,
    has_upright: bool,
    has_cell_font: bool,
}

/// What a sheet says beside its values.
#[derive(Default)]
pub(super) struct Looks {
    /// Only the cells that are not plain.
    cells: HashMap<Position, (Style, Runs)>,
    pub hidden_rows: Vec<Range<u32>>,
    pub merged: Vec<Dimensions>,
}

impl Looks {
    pub fn add(&mut self, cell: Position, style: Option<&Style>, runs: Option<&Runs>) {
        let (style, runs) = (
            style.cloned().unwrap_or_default(),
            runs.copied().unwrap_or_default(),
        );
        if !style.is_plain() || runs != Runs::default() {
            self.cells.insert(cell, (style, runs));
        }
    }

    /// What `cell` shows. `None` if it is blank.
    pub fn value<'a>(&self, cell: Position, data: DataRef<'a>) -> Option<Value<'a>> {
        let (style, runs) = self.cells.get(&cell).cloned().unwrap_or_default();
        style.value(data, runs)
    }
}

impl Runs {
    /// Takes in a part. `is_struck` is `None` if it has the font of the cell.
    pub fn add(&mut self, text: &str, is_struck: Option<bool>) {
        if !text.trim().is_empty() {
            match is_struck {
                Some(true) => self.has_struck = true,
                Some(false) => self.has_upright = true,
                None => self.has_cell_font = true,
            }
        }
    }
}

impl Style {
    pub fn is_plain(&self) -> bool {
        self.format.is_none() && !self.is_struck
    }

    /// What a cell of this style shows. `None` if it is blank.
    pub fn value<'a>(&self, data: DataRef<'a>, runs: Runs) -> Option<Value<'a>> {
        let value = self.formatted(data)?;
        let has_cell_font = runs.has_cell_font || runs == Runs::default();
        let has_struck = runs.has_struck || has_cell_font && self.is_struck;
        let has_upright = runs.has_upright || has_cell_font && !self.is_struck;
        Some(match (has_struck, has_upright) {
            (false, _) => value,
            (true, true) => Value::Unusable(Flaw::PartlyStruck),
            (true, false) => Value::Unusable(Flaw::Struck(value.text().unwrap_or_default().into())),
        })
    }

    fn formatted<'a>(&self, data: DataRef<'a>) -> Option<Value<'a>> {
        let format = self.format.as_deref();
        let number =
            |number| Value::Number(number, format.and_then(|format| format.section(number)));
        let owned = |text: &str| Value::Text(trim(text).to_owned().into());
        let shown = |text: &str| Some(owned(&format?.show_text(text)?));
        Some(match data {
            DataRef::Empty => return None,
            DataRef::SharedString(text) if trim(text).is_empty() => return None,
            DataRef::String(text) if trim(&text).is_empty() => return None,
            DataRef::SharedString(text) => shown(text).unwrap_or(Value::Text(trim(text).into())),
            DataRef::String(text) => shown(&text).unwrap_or_else(|| owned(&text)),
            DataRef::Int(value) => number(value as f64),
            DataRef::Float(value) if value.is_finite() => number(value),
            DataRef::Float(value) => owned(&value.to_string()),
            DataRef::Bool(truth) => owned(if truth { "TRUE" } else { "FALSE" }),
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
                Value::Unusable(Flaw::Date)
            }
            DataRef::Error(error) => Value::Unusable(Flaw::Error(error.to_string().into())),
        })
    }
}
