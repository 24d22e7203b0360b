//! Commas and quotes that put the values of a CSV file in the wrong cells.

use super::header::{Column, Header};
use super::names::trim;
use super::numbers::is_amount;
use super::{Cell, Result, Row, Value};
use crate::files::warning::{Topic, Warnings};

const QUOTE_IT: &str = "put a value with a comma in quotes";

/// Widens the header where each record among `rows` ends in the same number of spare commas. One
/// row that is longer than the others has a comma within a value instead.
pub(super) fn allow_trailing_commas(header: &mut Header, rows: &[Row], warnings: &mut Warnings) {
    let is_record = |row: &&Row| header.schema.required_columns == 1 || header.has_number(row);
    let records: Vec<_> = rows
        .iter()
        .filter(is_record)
        .filter(|row| !header.is_comment(row))
        .collect();
    let Some(first) = records.first().filter(|first| header.is_too_long(first)) else {
        return;
    };
    // A footnote need not have as many.
    let is_alike = |row: &&Row| {
        (row.fields == first.fields || !header.has_number(row))
            && row.cells.iter().all(|cell| cell.column < header.fields)
    };
    if records.iter().all(is_alike)
        && !records
            .iter()
            .all(|row| halves(header, row).next().is_some())
    {
        let cause = format!(
            "the rows end in a comma more than the header, which is passed over; if it comes from a number, {QUOTE_IT}"
        );
        warnings.add(Topic::Row, header.origin.row(first.number).fault(cause));
        header.fields = first.fields;
    }
}

pub(super) fn refuse_long_row(header: &Header, row: &Row) -> Result<()> {
    if header.is_too_long(row) {
        let (fields, columns) = (row.fields, header.fields);
        let cause = format!("has {fields} cells for {columns} columns; {QUOTE_IT}");
        return Err(header.origin.row(row.number).fault(cause));
    }
    Ok(())
}

/// Two cells that would be one number if the comma between them stood between its thousands.
struct Halves<'r> {
    column: &'static str,
    left: &'r str,
    right: &'r str,
    right_position: usize,
}

fn halves<'r>(header: &'r Header, row: &'r Row) -> impl Iterator<Item = Halves<'r>> {
    let text = |cell: Option<&'r Cell>| match &cell?.value {
        Value::Text(text) => Some(&**text),
        _ => None,
    };
    let digits =
        |text: &str| text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let columns = header
        .schema
        .numbers()
        .iter()
        .filter(|_| header.origin.separator == Some(b','));
    columns.filter_map(move |&column| {
        let right_position = header.position(column)? + 1;
        let (left, right) = (
            text(row.cell(right_position - 1))?,
            text(row.cell(right_position))?,
        );
        let thousands = left.trim_start_matches(|c: char| !c.is_ascii_digit());
        let is_split = digits(right) == 3
            && (1..=3).contains(&thousands.len())
            && digits(thousands) == thousands.len()
            && !thousands.starts_with('0')
            && is_amount(right)
            && row.line.contains(&format!("{left},{right}"));
        is_split.then_some(Halves {
            column,
            left,
            right,
            right_position,
        })
    })
}

/// An unquoted `9,000` need not make its row too long. It is refused where the three digits are out
/// of place in their own cell, and gets a warning where they are only odd.
pub(super) fn refuse_split_number(
    header: &Header,
    row: &Row,
    warnings: &mut Warnings,
) -> Result<()> {
    for Halves {
        column,
        left,
        right,
        right_position,
    } in halves(header, row)
    {
        let is_out_of_place = match header.column_at(right_position) {
            // Some write 999 for no limit.
            Some(Column::Known(next)) if next.starts_with("max_") || next.starts_with("min_") => {
                next != "max_units" && right != "999" || right.starts_with('0')
            }
            Some(Column::Known(next)) => {
                right.starts_with('0') && header.schema.numbers().contains(&next)
            }
            Some(Column::Other | Column::Own) => right == "000",
            Some(Column::Notes) | None => true,
        };
        let fault = || {
            header.spot(row.number, column).fault(format!(
                "{left},{right} is read as two cells; if it is one number, write it with no comma, \
                 and if it is two, put a space after the comma"
            ))
        };
        let is_below_unit_cost = || {
            column == "fixed_cost"
                && header.position("unit_cost") == Some(right_position)
                && left.parse::<f64>().ok() < right.parse().ok()
        };
        if is_out_of_place {
            return Err(fault());
        } else if is_below_unit_cost() {
            warnings.add(Topic::Number, fault());
        }
    }
    Ok(())
}

/// Refuses a row of a CSV file whose quotes enclose other rows, as two ditto marks do.
pub(super) fn refuse_swallowed_rows(header: &Header, row: &Row) -> Result<()> {
    let lines = row.line;
    let Some(separator) = header
        .origin
        .separator
        .filter(|_| lines.contains(['\r', '\n']))
    else {
        return Ok(());
    };
    let schema = header.schema;
    let numbers = &schema.columns[schema.name_columns
        ..schema
            .required_columns
            .max(schema.name_columns + 1)
            .min(schema.columns.len())];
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
