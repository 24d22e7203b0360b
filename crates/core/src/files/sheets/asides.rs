//! Rows that are not what they seem: units, captions and totals among the data, and data within
//! quotes.

use super::header::Header;
use super::numbers::{is_amount, is_unlimited};
use super::other_columns::mark;
use super::units::words;
use super::{Result, Row, Value};
use crate::files::sheets::names::trim;

const TOTALS: [&str; 12] = [
    "total", "totals", "subtotal", "sum", "totale", "totaal", "totaux", "gesamt", "summe", "somme",
    "suma", "合計",
];

/// Whether `name` says "Total" and no more.
pub(super) fn is_total(name: &str) -> bool {
    let mut words = words(name);
    words.retain(|word| word != "grand" && word != "sub");
    matches!(&words[..], [word] if TOTALS.contains(&word.as_str()))
}

/// The label of a row that sums up others. A product may be called Total, so the row must also lack
/// what an entry has: its functions, or its site.
pub(super) fn total_label(header: &Header, row: &Row) -> Option<String> {
    let &[name, second] = &header.schema.columns[..header.schema.name_columns] else {
        return None;
    };
    let Value::Text(label) = header.value(row, name).unwrap_or(&row.cells[0].value) else {
        return None;
    };
    let is_total_row = if header.is_matrix() {
        let is_count = |value: &Value| value.is_number() && mark(value).is_none();
        let others = || {
            row.cells
                .iter()
                .filter(|cell| header.other(cell.column).is_some())
                .map(|cell| &cell.value)
        };
        let has_no_marks = || {
            others().all(|value| mark(value) != Some(true))
                || others().all(Value::is_number) && others().any(is_count)
        };
        is_total(label) || mentions_total(label) && has_no_marks()
    } else {
        match header
            .cell(row, second)
            .filter(|cell| !cell.is_copy || cell.value != Value::Text(label.clone()))
        {
            None => mentions_total(label),
            Some(cell) => is_filler(&cell.value) && is_total(label),
        }
    };
    is_total_row.then(|| label.to_string())
}

/// As in "Total demand", and in the "Screen Total" of Excel's subtotals.
fn mentions_total(label: &str) -> bool {
    let words = words(label);
    [words.first(), words.last()]
        .into_iter()
        .flatten()
        .any(|word| TOTALS.contains(&word.as_str()))
}

/// A dash or a count, and so neither a name nor a bit string.
fn is_filler(value: &Value) -> bool {
    let Ok(text) = value.text() else { return true };
    matches!(&*text, "-" | "–" | "—")
        || text.bytes().all(|byte| byte.is_ascii_digit()) && text.contains(|c| c > '1')
}

/// The text of a row that is one cell, merged across the table.
pub(super) fn caption<'r>(row: &'r Row) -> Option<&'r str> {
    let (first, rest) = row.cells.split_first()?;
    let Value::Text(text) = &first.value else {
        return None;
    };
    (!rest.is_empty()
        && rest
            .iter()
            .all(|cell| cell.is_copy && cell.value == first.value))
    .then_some(text)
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

/// Refuses a row of a CSV file whose quotes enclose other rows, as two ditto marks do.
pub(super) fn refuse_swallowed_rows(header: &Header, row: &Row) -> Result<()> {
    let (Some(lines), Some(separator)) = (row.lines, header.origin.separator) else {
        return Ok(());
    };
    let schema = header.schema;
    let numbers = &schema.columns
        [schema.name_columns..schema.columns.len().min(schema.required_columns.max(2))];
    let numbers: Vec<_> = numbers
        .iter()
        .filter_map(|column| header.position(column))
        .collect();
    let is_row = |fields: &[&str]| {
        let is_number = |&position: &usize| {
            fields
                .get(position)
                .is_some_and(|field| is_amount(trim(field)))
        };
        !numbers.is_empty() && fields.len() <= header.fields && numbers.iter().all(is_number)
    };
    // A line may have proper quotes beside the stray one, so it is split both with and without
    // regard to them.
    let could_be_row = |line: &&str| {
        let mut is_quoted = false;
        let outside_quotes = |c: char| {
            is_quoted ^= c == '"';
            c == char::from(separator) && !is_quoted
        };
        let with_quotes: Vec<_> = line
            .split(outside_quotes)
            .map(|field| field.trim_matches('"'))
            .collect();
        is_row(&with_quotes) || is_row(&line.split(char::from(separator)).collect::<Vec<_>>())
    };
    let rows_read = usize::from(header.value(row, schema.columns[0]).is_some());
    if lines.split(['\r', '\n']).filter(could_be_row).count() > rows_read {
        let cause = "a quote here closes only in a later row, and swallows the rows between; \
                     remove the stray quotes, and write out what a ditto mark stands for";
        return Err(header.origin.row(row.number).fault(cause));
    }
    Ok(())
}
