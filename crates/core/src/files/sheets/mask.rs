//! How a workbook shows a number that is a code, such as 106 as `000106` or `P-01-06`.

use std::rc::Rc;

/// The text of a code, with [`Mask::DIGIT`] in the place of each digit.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mask(Rc<String>);

impl Mask {
    /// No workbook can hold this character.
    pub const DIGIT: char = '\0';
    /// Excel's limit on the length of a format.
    const LONGEST: usize = 255;

    /// `None` unless the pattern has several digits, and so can add zeros.
    pub fn new(pattern: &str) -> Option<Self> {
        let is_code = pattern.matches(Self::DIGIT).count() > 1 && pattern.len() <= Self::LONGEST;
        is_code.then(|| Self(Rc::new(pattern.trim().into())))
    }

    /// The mask with which a cell shows the whole `number` as `text`, if that is more than
    /// grouping.
    pub fn of_shown(number: f64, text: &str) -> Option<Self> {
        let digits: String = text.matches(|c: char| c.is_ascii_digit()).collect();
        let is_code =
            digits.starts_with('0') || text.contains(|c: char| c == '-' || c.is_alphabetic());
        (is_code && digits.parse() == Ok(number)).then_some(())?;
        Self::new(
            &text
                .chars()
                .map(|c| if c.is_ascii_digit() { Self::DIGIT } else { c })
                .collect::<String>(),
        )
    }

    /// Digits for which there is no place go before the first.
    pub fn fill(&self, whole: f64) -> String {
        let places = self.0.matches(Self::DIGIT).count();
        let digits = format!("{whole:0places$}");
        let (first, rest) = digits.split_at(digits.len() - places + 1);
        let fillings = std::iter::once(first)
            .chain(rest.matches(|_: char| true))
            .chain([""]);
        self.0
            .split(Self::DIGIT)
            .zip(fillings)
            .flat_map(|(text, digits)| [text, digits])
            .collect()
    }
}
