//! Rows under a header that are no entry: notes, units, totals, and what the author has withdrawn.

use std::fmt;

use super::header::Header;
use super::layout::Layout;
use super::numbers::{self, is_amount, is_unlimited};
use super::other_columns::mark;
use super::unit::words;
use super::{Cell, Flaw, Row, Value};

const TOTALS: [&str; 12] = [
    "total", "totals", "subtotal", "sum", "totale", "totaal", "totaux", "gesamt", "summe", "somme",
    "suma", "合計",
];

pub(super) enum Aside<'r> {
    /// It starts with `#`. With the name that it had.
    Comment(String),
    Struck(String),
    /// With the unit of each column.
    Units(Vec<(&'static str, &'r str)>),
    Note(&'r str),
    Total(String),
}

impl fmt::Display for Aside<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Comment(name) => write!(f, "the row {name:?}, which starts with #,"),
            Self::Struck(name) => write!(f, "the row {name:?}, which is struck through,"),
            Self::Units(_) => f.write_str("this row of units"),
            Self::Note(start) => write!(f, "the note {start:?}"),
            Self::Total(label) => write!(f, "the row {label:?}, which sums up others,"),
        }
    }
}

/// Tells the asides of one table from its entries.
pub(super) struct Asides<'a> {
    /// Whether another table refers to a name. Its row is then an entry, however it reads.
    pub is_in_use: &'a dyn Fn(&str) -> bool,
    /// Whether a `#` in front withdraws a row, rather than being a part of its name.
    pub has_comments: bool,
    /// The sum of the entries' [`amount`]s so far.
    pub sum: f64,
}

impl Asides<'_> {
    pub fn add_entry(&mut self, header: &Header, row: &Row) {
        self.sum += amount(header, row).unwrap_or_default();
    }

    /// `None` if `row` is an entry.
    pub fn of<'r>(&self, layout: &Layout, row: &'r Row) -> Option<Aside<'r>> {
        let header = &layout.header;
        let is_unused = |name: &str| !(self.is_in_use)(name);
        let is_used_with_hash = || {
            let name = header
                .value(row, header.schema.columns[0])
                .and_then(|name| name.text().ok());
            name.is_some_and(|name| name.starts_with('#') && !is_unused(&name))
        };
        if self.has_comments && header.is_comment(row) && !is_used_with_hash() {
            Some(Aside::Comment(former_name(header, row)))
        } else if is_struck(header, row) {
            Some(Aside::Struck(former_name(header, row)))
        } else if let Some(units) = layout.rows.is_empty().then(|| units(header, row)).flatten() {
            Some(Aside::Units(units))
        } else if let Some(caption) = caption(row) {
            (header.schema.required_columns > 1 || is_unused(caption))
                .then_some(Aside::Note(caption))
        } else if let Some(label) = total(layout, row, self.sum) {
            is_unused(&label).then_some(Aside::Total(label))
        } else {
            note(header, row)
                .filter(|start| is_unused(start))
                .map(Aside::Note)
        }
    }
}

/// Whether a cell that names the entry of `row` is struck through.
fn is_struck(header: &Header, row: &Row) -> bool {
    let is_struck = |column: &&str| {
        matches!(
            header.value(row, column),
            Some(Value::Unusable(Flaw::Struck(_)))
        )
    };
    ["name", "module", "site", "rule"].iter().any(is_struck)
}

/// The name that a withdrawn row had.
fn former_name(header: &Header, row: &Row) -> String {
    match header.value(row, header.schema.columns[0]) {
        Some(Value::Unusable(Flaw::Struck(name))) => name.to_string(),
        Some(value) => value
            .text()
            .unwrap_or_default()
            .trim_start_matches(['#', ' '])
            .into(),
        None => String::new(),
    }
}

/// The text of a row that is one cell, merged across the table.
pub(super) fn caption<'r>(row: &'r Row) -> Option<&'r str> {
    let (first, rest) = row.cells.split_first()?;
    let Value::Text(text) = &first.value else {
        return None;
    };
    let is_merged = !rest.is_empty()
        && rest
            .iter()
            .all(|cell| cell.is_copy && cell.value == first.value);
    is_merged.then_some(text)
}

/// The start of a footnote or a heading: a row with no number that reads as prose, or that is only
/// a name where an entry needs more.
fn note<'r>(header: &Header, row: &'r Row) -> Option<&'r str> {
    let first = row.originals().next()?;
    let Value::Text(text) = &first.value else {
        return None;
    };
    let is_split = row.has_prose_commas() && !header.has_prose_commas;
    let is_sentence = text.starts_with(['*', '†'])
        || row.cells.len() == 1 && !text.contains(char::is_alphanumeric) && !header.is_matrix()
        || text.ends_with(':')
        || text.contains(": ")
        || text.ends_with('.') && text.split(' ').count() > 2
        || is_split;
    let is_lone = row.cells.len() == 1
        && !header.schema.needed_numbers().is_empty()
        && (header.column_at(first.column).is_none()
            || header.position(header.schema.columns[0]) == Some(first.column));
    // The year in "Source: sales, March, 2025" may land in a column of numbers.
    let has_data = header.has_number(row) && (!is_split || header.is_complete(row));
    ((is_sentence || is_lone) && !has_data).then_some(text)
}

/// The label of a row that sums up others. An entry may be called Total, so the row must also lack
/// what an entry has: its functions, or its site. `sum` is that of the [`amount`]s above it.
fn total(
    Layout {
        header, tallies, ..
    }: &Layout,
    row: &Row,
    sum: f64,
) -> Option<String> {
    let names = &header.schema.columns[..header.schema.name_columns];
    let Value::Text(label) = header.value(row, names[0]).unwrap_or(&row.cells[0].value) else {
        return None;
    };
    let mut words = words(label);
    words.retain(|word| word != "grand" && word != "sub");
    // As in "Total demand", and in the "Screen Total" of Excel's subtotals.
    let mut ends = [words.first(), words.last()].into_iter().flatten();
    ends.find(|word| TOTALS.contains(&word.as_str()))?;
    let adds_up = amount(header, row).is_some_and(|amount| (amount - sum).abs() <= 1e-9 * sum);
    let is_total = match names.get(1) {
        None => words.len() == 1 && !header.schema.numbers().is_empty(),
        Some(_) if header.is_matrix() => {
            let is_function = |cell: &&Cell| {
                header
                    .other(cell.column)
                    .is_some_and(|other| tallies[other].could_be_marks())
            };
            let others = row.cells.iter().filter(is_function);
            let values: Vec<_> = others.map(|cell| &cell.value).collect();
            // Above the first entry, one number may be a price.
            let counts = values
                .iter()
                .filter(|value| value.is_number() && mark(value).is_none());
            let has_counts = counts.count() > usize::from(sum == 0.0);
            // Sums of marks are numbers. Where all are 1 or 0, only the sum of the amounts tells.
            let is_ticked = |value: &&Value| !value.is_number() && mark(value) == Some(true);
            let has_marks = values.iter().any(|value| mark(value) == Some(true));
            !has_marks || !values.iter().any(is_ticked) && (adds_up || has_counts)
        }
        Some(second) => match header.cell(row, second) {
            None => true,
            Some(cell) if cell.is_copy && cell.value == Value::Text(label.clone()) => true,
            Some(cell) => words.len() == 1 && is_filler(&cell.value),
        },
    };
    is_total.then(|| label.to_string())
}

/// The first number that an entry needs: its demand or its fixed cost.
fn amount(header: &Header, row: &Row) -> Option<f64> {
    match header.value(row, header.schema.needed_numbers().first()?)? {
        Value::Number(number, _) => Some(*number),
        Value::Text(text) => numbers::amount(text),
        Value::Unusable(_) => None,
    }
}

/// A dash or a count, and so neither a name nor a bit string.
fn is_filler(value: &Value) -> bool {
    let Ok(text) = value.text() else { return true };
    matches!(&*text, "-" | "–" | "—")
        || text.bytes().all(|byte| byte.is_ascii_digit()) && text.contains(|c| c > '1')
}

/// The unit of each column, if `row` names no entry, and has text wherever a number is due.
fn units<'r>(header: &Header, row: &'r Row) -> Option<Vec<(&'static str, &'r str)>> {
    let is_label = |text: &str| {
        let is_word = |word: &String| {
            [
                "unit", "units", "text", "name", "string", "einheit", "unité",
            ]
            .contains(&word.as_str())
        };
        words(text).iter().all(is_word)
    };
    let name = header
        .cell(row, header.schema.columns[0])
        .filter(|cell| !cell.is_copy);
    name.is_none_or(|cell| cell.value.text().is_ok_and(|text| is_label(&text)))
        .then_some(())?;
    let mut units = Vec::new();
    for &column in header.schema.numbers() {
        match header.cell(row, column) {
            Some(cell) if cell.is_copy && header.row + 1 == row.number => {}
            Some(cell) => match &cell.value {
                Value::Text(text) if !is_amount(text) && !is_unlimited(text) => {
                    units.push((column, &**text))
                }
                _ => return None,
            },
            None => {}
        }
    }
    (!units.is_empty()).then_some(units)
}
