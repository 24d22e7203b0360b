//! Rows under a header that are no entry: notes, units, totals, and what the author has withdrawn.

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

/// Whether a cell that names the entry of `row` is struck through.
pub(super) fn is_struck(header: &Header, row: &Row) -> bool {
    let is_struck = |column: &&str| {
        matches!(
            header.value(row, column),
            Some(Value::Unusable(Flaw::Struck(_)))
        )
    };
    ["name", "module", "site", "rule"].iter().any(is_struck)
}

/// The name that a withdrawn row had.
pub(super) fn former_name(header: &Header, row: &Row) -> String {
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
pub(super) fn note<'r>(header: &Header, row: &'r Row) -> Option<&'r str> {
    let first = row.originals().next()?;
    let Value::Text(text) = &first.value else {
        return None;
    };
    let is_sentence = text.starts_with(['*', '†'])
        || text.ends_with(':')
        || text.contains(": ")
        || text.ends_with('.') && text.split(' ').count() > 2
        || row.has_prose_commas() && !header.has_prose_commas;
    let is_lone = row.cells.len() == 1
        && !header.schema.needed_numbers().is_empty()
        && (header.column_at(first.column).is_none()
            || header.position(header.schema.columns[0]) == Some(first.column));
    (!header.has_number(row) && (is_sentence || is_lone)).then_some(text)
}

/// The label of a row that sums up others. An entry may be called Total, so the row must also lack
/// what an entry has: its functions, or its site. `sum` is that of the [`amount`]s above it.
pub(super) fn total(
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
            let is_count = |value: &&Value| value.is_number() && mark(value).is_none();
            // Sums of marks are numbers. Where all are 1 or 0, only the sum of the amounts tells.
            let is_ticked = |value: &&Value| !value.is_number() && mark(value) == Some(true);
            let has_marks = values.iter().any(|value| mark(value) == Some(true));
            !has_marks || !values.iter().any(is_ticked) && (adds_up || values.iter().any(is_count))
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
pub(super) fn amount(header: &Header, row: &Row) -> Option<f64> {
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
pub(super) fn units<'r>(header: &Header, row: &'r Row) -> Option<Vec<(&'static str, &'r str)>> {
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
