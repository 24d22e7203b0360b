//! The units that headers and cells state. famopt converts none, so it refuses those that would
//! need it.

use super::Result;
use super::currency::Currency;
use super::origin::Spot;
use crate::files::warning::{Topic, Warnings};

/// Words that say nothing about the size of a number.
const NEUTRAL: &str = "in 1 no of unit units pc pcs piece pieces item items ea each qty count \
                       product products module modules site sites function functions optional stk \
                       stück";
const MULTIPLES: &str =
    "k m mn mio mln bn thousand thousands million millions tsd dozen dozens cent cents ct ¢ pence";
/// Each span of time, followed by its other spellings.
const SPANS: [&str; 8] = [
    "second seconds s sec secs",
    "minute minutes min mins",
    "hour hours h hr hrs",
    "day days d",
    "week weeks wk",
    "month months mo",
    "quarter quarters",
    "year years y yr a annum",
];

/// What one word of a unit means.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Neutral,
    Per,
    Percent,
    Money(Currency),
    Span(&'static str),
    /// It scales the numbers, as in k€.
    Multiple,
    Unknown,
}

impl Term {
    fn of(word: &str) -> Self {
        let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let is_multiple = |word: &str| {
            let digits = word
                .trim_start_matches(['x', '×', '\'', '’'])
                .trim_end_matches('s');
            let is_power = digits.contains("00") && digits.chars().all(|c| "01'’".contains(c));
            is_in(MULTIPLES, word)
                || is_power
                || ["10^", "10³", "1e"]
                    .iter()
                    .any(|start| digits.starts_with(start))
        };
        // As in k€, $m and the German TEUR.
        let is_multiple_of_money = || {
            word.char_indices()
                .skip(1)
                .map(|(at, _)| word.split_at(at))
                .any(|(left, right)| {
                    Currency::named(right).is_some() && (is_multiple(left) || left == "t")
                        || Currency::named(left).is_some() && is_multiple(right)
                })
        };
        const LONGEST_WORD: usize = 20;
        match word {
            "per" => Self::Per,
            "%" | "percent" => Self::Percent,
            _ if word.len() > LONGEST_WORD => Self::Unknown,
            _ if is_in(NEUTRAL, word) => Self::Neutral,
            _ if let Some(currency) = Currency::named(word) => Self::Money(currency),
            _ if let Some(span) = SPANS.iter().find(|span| is_in(span, word)) => {
                Self::Span(span.split(' ').next().unwrap_or(span))
            }
            _ if is_multiple(word) || is_multiple_of_money() => Self::Multiple,
            _ => Self::Unknown,
        }
    }
}

/// The words of a header or a unit, in lower case, with "per" for a slash.
pub(super) fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('/', " per ");
    let words = text.split(|c: char| c.is_whitespace() || "_-–,.:*\"()[]".contains(c));
    words
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// Whether `words` can only be a unit.
pub(super) fn is_unit(words: &[String]) -> bool {
    words.iter().all(|word| Term::of(word) != Term::Unknown)
}

/// The units that a family has stated so far.
#[derive(Default)]
pub(super) struct Units {
    currencies: Vec<(Currency, Spot)>,
    /// The time in which workloads and capacities are measured.
    work: Option<(&'static str, Spot)>,
    /// The time over which demands, capacities and fixed costs are counted.
    period: Option<(&'static str, Spot)>,
    shares_are_percent: bool,
}

impl Units {
    pub fn shares_are_percent(&self) -> bool {
        self.shares_are_percent
    }

    pub fn note_currency(&mut self, currency: Currency, spot: impl FnOnce() -> Spot) -> Result<()> {
        if self.currencies.iter().any(|&(seen, _)| seen == currency) {
            return Ok(());
        }
        let spot = spot();
        if let Some((other, there)) = self
            .currencies
            .iter()
            .find(|(seen, _)| !seen.agrees_with(currency))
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
    pub fn note(
        &mut self,
        column: &str,
        unit: &str,
        spot: &Spot,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let words = words(unit);
        let (mut is_divisor, mut is_understood) = (false, true);
        for word in &words {
            let is_batch = is_divisor && word.parse::<u32>().is_ok_and(|count| count > 1);
            match (
                if is_batch {
                    Term::Multiple
                } else {
                    Term::of(word)
                },
                column,
            ) {
                // Assembly times are compared only with each other and with the limit that the user
                // gives.
                (_, "time") | (Term::Neutral, _) => {}
                (Term::Per, _) => is_divisor = true,
                (Term::Percent, "min_share") => self.shares_are_percent = true,
                (Term::Money(currency), "fixed_cost" | "unit_cost") => {
                    self.note_currency(currency, || spot.clone())?
                }
                (Term::Span(span), "workload" | "capacity") if !is_divisor => {
                    agree(&mut self.work, span, spot)?
                }
                (Term::Span(span), "demand" | "capacity" | "fixed_cost") => {
                    agree(&mut self.period, span, spot)?
                }
                (Term::Multiple, _) => {
                    let cause = format!(
                        "the unit {unit:?} scales the numbers; write them out in full, in a plain \
                         unit"
                    );
                    return Err(spot.fault(cause));
                }
                (_, "min_share") if word == "0" || word == "to" => {}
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
}

fn agree(first: &mut Option<(&'static str, Spot)>, span: &'static str, spot: &Spot) -> Result<()> {
    match first.get_or_insert_with(|| (span, spot.clone())) {
        (other, there) if *other != span => Err(spot.fault(format!(
            "this column counts by the {span}, but {} by the {other}; give both in one unit",
            there.seen_from(spot)
        ))),
        _ => Ok(()),
    }
}
