//! One table of an answer.

use famopt_core::files::{Cell, Table};
use famopt_display::table as shown;

use super::words::{decimals, number, printable};

/// Two columns whose names end so are the ends of one range.
const LOW: &str = "_low";
const HIGH: &str = "_high";

pub(crate) struct Section {
    pub title: &'static str,
    /// Sentences that say how to read it, or what it comes to.
    pub note: String,
    pub sheet: Table,
    is_optional: bool,
}

impl Section {
    pub fn new(
        name: &'static str,
        title: &'static str,
        header: &[&'static str],
        rows: impl IntoIterator<Item = impl Into<Vec<Cell>>>,
    ) -> Self {
        Self {
            title,
            note: String::new(),
            sheet: Table::new(name, header, rows),
            is_optional: false,
        }
    }

    /// The same, but a workbook has it only if it has rows.
    pub fn optional(mut self) -> Self {
        self.is_optional = true;
        self
    }

    pub fn noting(mut self, note: impl Into<String>) -> Self {
        self.note = note.into();
        self
    }

    pub fn is_left_out(&self) -> bool {
        self.is_optional && self.sheet.rows.is_empty()
    }

    /// Whether a reader would learn nothing from it.
    pub fn is_empty(&self) -> bool {
        self.sheet.rows.is_empty() && self.note.is_empty()
    }

    /// For a reader: with each range in one column, and without the columns that are empty. The
    /// single numbers of a column all have as many decimals.
    pub fn shown(&self) -> shown::Table {
        let Table {
            name, header, rows, ..
        } = &self.sheet;
        let mut table = shown::Table::new(name, self.title, Vec::<String>::new());
        table.rows = vec![Vec::new(); rows.len()];
        for (first, name) in header
            .iter()
            .enumerate()
            .filter(|(_, name)| !name.ends_with(HIGH))
        {
            let columns = first..=first + usize::from(name.ends_with(LOW));
            let cells = rows.iter().flat_map(|row| &row[columns.clone()]);
            let places = cells.filter_map(value).map(decimals).max().unwrap_or(0);
            table
                .columns
                .push(name.trim_end_matches(LOW).replace('_', " "));
            for (shown, row) in table.rows.iter_mut().zip(rows) {
                shown.push(shown_cell(&row[columns.clone()], places));
            }
        }
        (0..table.columns.len())
            .rev()
            .fold(table, shown::Table::without_if_blank)
    }
}

fn value(cell: &Cell) -> Option<f64> {
    match cell {
        Cell::Number(value) => Some(*value),
        _ => None,
    }
}

/// One cell, or the two ends of a range.
fn shown_cell(cells: &[Cell], places: usize) -> shown::Cell {
    match cells {
        [Cell::Text(text)] => shown::Cell::Text(printable(text)),
        [Cell::List(names)] => shown::Cell::Text(printable(&names.join(", "))),
        [Cell::Number(value)] => shown::Cell::number(*value, places),
        [Cell::Number(low), Cell::Number(high)] if low == high => shown::Cell::number(*low, places),
        [Cell::Number(low), high] => {
            let mark =
                value(high).map_or(" or more".into(), |high| format!(" to {}", number(high)));
            shown::Cell::number(*low, decimals(*low)).marked(&mark)
        }
        _ => shown::Cell::text(""),
    }
}

pub(super) fn count(count: impl TryInto<u64>) -> Cell {
    count.try_into().ok().map(|count| count as f64).into()
}

pub(super) fn percent(part: f64, whole: Option<f64>) -> Cell {
    let whole = whole.filter(|&whole| whole > 0.0);
    whole
        .map(|whole| (1000.0 * part / whole).round() / 10.0)
        .into()
}
