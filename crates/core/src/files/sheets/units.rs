//! The units that headers and number formats state. famopt converts none, so it refuses those that
//! would need it.

use std::collections::HashMap;

use super::Result;
use super::currency::Currency;
use super::number_format::Section;
use super::origin::Spot;
use super::unit::{Term, terms, words};
use crate::files::warning::{Topic, Warnings};

/// What the numbers of a family must count in one unit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Dimension {
    /// The time in which workloads and capacities are measured.
    Work,
    /// The time over which demands, capacities and fixed costs are counted.
    Period,
    /// Whatever the formats of one column's cells add.
    Column(&'static str),
}

/// The units that a family has stated so far, each where it first came.
#[derive(Default)]
pub(super) struct Units {
    currencies: Vec<(Currency, Spot)>,
    measures: HashMap<Dimension, (String, Spot)>,
    /// The column, addition and shift of each number format that has been judged.
    formats: Vec<(&'static str, String, i32)>,
    /// The columns that have a number to which its format adds nothing.
    plain_columns: Vec<&'static str>,
    shares_are_percent: bool,
}

impl Units {
    pub fn shares_are_percent(&self) -> bool {
        self.shares_are_percent
    }

    pub fn note_currency(&mut self, currency: Currency, spot: impl FnOnce() -> Spot) -> Result<()> {
        if self.currencies.iter().any(|(seen, _)| *seen == currency) {
            return Ok(());
        }
        let spot = spot();
        if let Some((other, there)) = self
            .currencies
            .iter()
            .find(|(seen, _)| !seen.agrees_with(&currency))
        {
            return Err(spot.fault(format!(
                "this cost is in {currency}, but {} is in {other}; give all costs in one currency",
                there.seen_from(&spot)
            )));
        }
        self.currencies.push((currency, spot));
        Ok(())
    }

    /// Takes in the unit of a column of numbers, from its header or from a row of units.
    pub fn note_label(
        &mut self,
        column: &str,
        unit: &str,
        spot: &Spot,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mut words = words(unit);
        if column == "min_share" {
            // As in "0 to 1".
            words.retain(|word| word != "0" && word != "to");
        }
        let terms = terms(&words);
        self.shares_are_percent |= column == "min_share" && terms.contains(&Term::Percent);
        // Assembly times are compared only with each other and with the limit that the user gives.
        if column == "time" {
            Ok(())
        } else {
            self.note(column, unit, terms, spot, warnings)
        }
    }

    /// Takes in what the format of a cell adds to its `number`.
    pub fn note_format(
        &mut self,
        column: &'static str,
        number: f64,
        section: Option<&Section>,
        spot: impl FnOnce() -> Spot,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let Some(section) = section.filter(|section| !section.addition.is_empty()) else {
            if !self.plain_columns.contains(&column) {
                self.plain_columns.push(column);
            }
            return Ok(());
        };
        let unit = &section.addition;
        let is_judged = |(seen, addition, shift): &(_, String, _)| {
            (*seen, addition, *shift) == (column, unit, section.shift)
        };
        if self.formats.iter().any(is_judged) {
            return Ok(());
        }
        self.formats.push((column, unit.clone(), section.shift));
        let (spot, mut terms) = (spot(), terms(&words(unit)));
        if terms.contains(&Term::Percent) && column != "min_share" {
            return Err(spot.fault(format!(
                "is shown as {:?}, but only a min_share is a percentage; write the number out in \
                 full, and format it as a number",
                section.show(number)
            )));
        }
        terms.retain(|term| !matches!(term, Term::Multiple(size) if section.divides_by(*size)));
        let is_cost = column.ends_with("_cost");
        let has_currency = terms.iter().any(|term| matches!(term, Term::Money(_)));
        // Zero is zero in any unit, and often has a word of its own.
        for term in terms
            .iter_mut()
            .filter(|_| number != 0.0 || column == "time")
        {
            match term {
                Term::Multiple(_) if column == "time" => *term = Term::Unknown,
                // Nothing says that it is the same money as another.
                Term::Unknown if is_cost && !has_currency => {
                    self.note_currency(Currency::unknown(unit), || spot.clone())?
                }
                Term::Unknown if !is_cost => self.agree(Dimension::Column(column), unit, &spot)?,
                Term::Span(span) if !is_cost => {
                    self.agree(Dimension::Column(column), span, &spot)?
                }
                _ => {}
            }
        }
        self.note(column, unit, terms, &spot, warnings)
    }

    /// Warns of a column in which only some numbers are shown with a unit.
    pub fn review(&self, warnings: &mut Warnings) {
        for &column in &self.plain_columns {
            if let Some((unit, spot)) = self.measures.get(&Dimension::Column(column)) {
                let cause = format!(
                    "this counts by the {unit}, but other cells of its column show no unit; all are read as they stand"
                );
                warnings.add(Topic::Unit, spot.fault(cause));
            }
        }
    }

    fn note(
        &mut self,
        column: &str,
        unit: &str,
        terms: Vec<Term>,
        spot: &Spot,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let (mut is_understood, mut has_span) = (true, false);
        for term in terms {
            match (term, column) {
                (Term::Neutral, _) | (Term::Percent, "min_share") | (Term::Span(_), "time") => {}
                (Term::Money(currency), _) if column.ends_with("_cost") => {
                    self.note_currency(currency, || spot.clone())?
                }
                (Term::Span(span), "workload" | "capacity") if !has_span => {
                    has_span = true;
                    self.agree(Dimension::Work, span, spot)?
                }
                (
                    Term::Span(span) | Term::Period(span),
                    "demand" | "capacity" | "fixed_cost" | "module_cost" | "max_units",
                ) => self.agree(Dimension::Period, span, spot)?,
                (Term::Multiple(_), _) => return Err(spot.fault(scales(unit))),
                _ => is_understood = false,
            }
        }
        if !is_understood {
            let cause =
                format!("the unit {unit:?} is passed over, and the numbers are read as they stand");
            warnings.add(Topic::Unit, spot.fault(cause));
        }
        Ok(())
    }

    fn agree(&mut self, dimension: Dimension, unit: &str, spot: &Spot) -> Result<()> {
        match self
            .measures
            .entry(dimension)
            .or_insert_with(|| (unit.into(), spot.clone()))
        {
            (other, there) if other != unit => Err(spot.fault(format!(
                "this counts by the {unit}, but {} by the {other}; give both in one unit",
                there.seen_from(spot)
            ))),
            _ => Ok(()),
        }
    }
}

/// The refusal of a multiple.
pub(super) fn scales(unit: &str) -> String {
    format!("{unit:?} scales the numbers; write them out in full, in a plain unit")
}
