//! The columns that the schema does not know. Each is a function of a matrix, a slip, or of no
//! concern to famopt.

use super::currency::Currency;
use super::header::Header;
use super::label::{misspelt, reworded, spelt_out};
use super::origin::Spot;
use super::unit::words;
use super::{Flaw, Result, Row, Value, numbers, rules};
use crate::files::warning::{Topic, Warnings};
use crate::name_index::canonical;

const YES: &str = "x × ✓ ✔ ☑ ✅ √ ☒ ● • y yes true ja oui si sí wahr vrai";
const NO: &str = "☐ n no false nein non falsch faux";
/// A cross means yes on a form, and no beside ticks.
const CROSSES: &str = "✗ ✘ ✕ ❌";
const TICKS: &str = "✓ ✔ ☑ ✅ √";
/// Words in the name of a column whose numbers measure nothing.
const IDENTIFIERS: &str = "id code number no nr zip postcode phone year latitude longitude lat lon";

/// Whether a cell of a matrix says that its function is there. `None` if it is no such mark.
pub(super) fn mark(value: &Value) -> Option<bool> {
    match value {
        Value::Number(number, _) => [0.0, 1.0].contains(number).then_some(*number == 1.0),
        Value::Text(text) if is_among(YES, text) => Some(true),
        Value::Text(text)
            if is_among(NO, text) || numbers::is_missing(text) || is_among(CROSSES, text) =>
        {
            Some(false)
        }
        Value::Text(text) => mark(&Value::Number(numbers::parse(text)?.0, None)),
        Value::Unusable(_) => None,
    }
}

fn is_among(list: &str, text: &str) -> bool {
    // A tick that was picked as an emoji has a variation selector after it.
    let text = text.trim_end_matches('\u{fe0f}');
    list.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

/// What one of the other columns holds.
#[derive(Clone, Default)]
pub(super) struct Tally {
    values: usize,
    numbers: usize,
    /// Whether any value has a digit, or is a formula that could give one.
    has_figure: bool,
    /// Marks, and formulas that failed to give one.
    marks: usize,
    /// The row of the first value that is no mark, and what is wrong with it.
    first_misfit: Option<(usize, String)>,
    has_tick: bool,
    first_cross: Option<usize>,
}

/// Counts the values of `row` in the other columns.
pub(super) fn tally(header: &Header, row: &Row, tallies: &mut [Tally]) {
    for cell in &row.cells {
        let Some(tally) = header.other(cell.column).map(|other| &mut tallies[other]) else {
            continue;
        };
        tally.values += 1;
        tally.has_figure |= cell
            .value
            .text()
            .map_or(true, |text| text.contains(|c: char| c.is_ascii_digit()));
        if !header.is_matrix() {
            tally.numbers += usize::from(is_amount(&cell.value));
        } else if mark(&cell.value).is_some() {
            tally.marks += 1;
            if let Value::Text(text) = &cell.value {
                tally.has_tick |= is_among(TICKS, text);
                tally.first_cross = tally
                    .first_cross
                    .or(is_among(CROSSES, text).then_some(row.number));
            }
        } else {
            tally.marks += usize::from(matches!(
                cell.value,
                Value::Unusable(Flaw::Uncalculated | Flaw::Error(_) | Flaw::Struck(_))
            ));
            tally
                .first_misfit
                .get_or_insert_with(|| match cell.value.text() {
                    Ok(text) => (
                        row.number,
                        format!("{text:?} is not 1 or 0, x, a tick, or yes or no"),
                    ),
                    Err(flaw) => (row.number, flaw.to_string()),
                });
        }
    }
}

/// A number, or one with a unit after it, as in `1500 h`.
fn is_amount(value: &Value) -> bool {
    let has_number =
        |text: &str| numbers::parse(text.trim_end_matches(is_of_unit).trim_end()).is_some();
    value.is_number() || matches!(value, Value::Text(text) if has_number(text))
}

fn is_of_unit(c: char) -> bool {
    c.is_alphabetic() || c == '/'
}

/// What `row` has in a column called "Currency", and the position of that column.
pub(super) fn currency(header: &Header, row: &Row) -> Option<(usize, Currency)> {
    let &(position, _) = header
        .others
        .iter()
        .find(|(_, name)| name.eq_ignore_ascii_case("currency"))?;
    Some((
        position,
        Currency::named(&row.cell(position)?.value.text().ok()?)?,
    ))
}

impl Tally {
    /// Whether the column is a function's, to judge by its values alone.
    pub fn is_mostly_marks(&self) -> bool {
        self.marks > 0 && self.could_be_marks()
    }

    pub fn could_be_marks(&self) -> bool {
        2 * self.marks >= self.values
    }
}

/// Refuses a column whose name could be a known one misspelt, or is that of a rule.
pub(super) fn refuse_slip(header: &Header, other: usize) -> Result<()> {
    let ((position, name), schema) = (&header.others[other], header.schema);
    if let Some(rule) =
        rules::named(name).filter(|&rule| rule != rules::EXCLUSIVE || schema.name == "functions")
    {
        return Err(header.origin.cell(*position, header.row).fault(format!(
            "{rule} is no column: give it a row in a table \"rules\", with the columns rule and value"
        )));
    }
    let absent_rules: Vec<_> = schema
        .rule_columns()
        .iter()
        .copied()
        .filter(|column| !header.has(column))
        .collect();
    misspelt(name, schema.first_columns())
        .or_else(|| spelt_out(name, &absent_rules))
        .map_or(Ok(()), |known| Err(header.mistaken(*position, name, known)))
}

/// The columns of numbers that the header lacks. Those of rules do not count: their names are made
/// of words that many columns have, such as "cost" and "units".
fn absent(header: &Header) -> Vec<&'static str> {
    let numbers = &header.schema.first_columns()[header.schema.name_columns..];
    numbers
        .iter()
        .copied()
        .filter(|column| !header.has(column))
        .collect()
}

/// Passes over a column with a warning, unless its figures could be those of a column that is
/// missing.
pub(super) fn pass_over(
    header: &Header,
    other: usize,
    tally: &Tally,
    warnings: &mut Warnings,
) -> Result<()> {
    let (position, name) = &header.others[other];
    let is_measure = 2 * tally.numbers >= tally.values.max(1)
        && !words(name).iter().any(|word| is_among(IDENTIFIERS, word));
    let absent = absent(header);
    // To miss a capacity is to lift it, so there any measure is suspect, whatever its language.
    let as_capacity = (is_measure && absent.contains(&"capacity")).then_some("capacity");
    if let Some(known) = reworded(name, &absent)
        .filter(|_| tally.has_figure)
        .or(as_capacity)
    {
        return Err(header.mistaken(*position, name, known));
    }
    let cause =
        format!("the column {name:?} is passed over; start its name with # to silence this");
    warnings.add(
        Topic::Column,
        header.origin.cell(*position, header.row).fault(cause),
    );
    Ok(())
}

/// For each other column of a matrix, whether it is a function. `is_function` knows those of the
/// other tables.
pub(super) fn function_columns(
    header: &Header,
    tallies: &[Tally],
    is_function: impl Fn(&str) -> bool,
    warnings: &mut Warnings,
) -> Result<Vec<bool>> {
    let has_ticks = tallies.iter().any(|tally| tally.has_tick);
    let mut functions: Vec<&str> = Vec::new();
    let mut verdicts = Vec::new();
    let is_wanted =
        |other: usize| tallies[other].is_mostly_marks() || is_function(&header.others[other].1);
    if !(0..tallies.len()).any(is_wanted) {
        return Err(header.lacks("functions"));
    }
    for (other, ((position, name), tally)) in header.others.iter().zip(tallies).enumerate() {
        let cell = |row: usize| -> Spot { header.origin.cell(*position, row) };
        verdicts.push(is_wanted(other));
        if !is_wanted(other) {
            refuse_slip(header, other)?;
            pass_over(header, other, tally, warnings)?;
            continue;
        }
        // A limit such as max_extra may hold nothing but 1 and 0.
        let is_limit =
            |word: &String| ["max", "maximum", "min", "minimum"].contains(&word.as_str());
        let as_limit =
            || reworded(name, &absent(header)).filter(|_| words(name).iter().any(is_limit));
        if let Some(known) = misspelt(name, &absent(header))
            .or_else(as_limit)
            .filter(|_| !is_function(name))
        {
            return Err(header.mistaken(*position, name, known));
        }
        if let Some((row, cause)) = &tally.first_misfit {
            let cause =
                format!("{cause} (if the column {name:?} is no function, start its name with #)");
            return Err(cell(*row).fault(cause));
        }
        if let Some(row) = tally.first_cross.filter(|_| !has_ticks) {
            return Err(cell(row)
                .fault("with no tick beside it, a cross could mean yes or no; write 1 or 0"));
        }
        if functions
            .iter()
            .any(|earlier| canonical(earlier) == canonical(name))
        {
            return Err(cell(header.row).fault(format!("the column {name:?} comes twice")));
        }
        functions.push(name);
    }
    Ok(verdicts)
}
