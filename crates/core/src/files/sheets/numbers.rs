//! Numbers as people write them: with a decimal point or comma, and perhaps with grouped thousands.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What the spelling of a number says about the decimal mark of its family.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spelling {
    /// Nothing, as in 1234.
    Silent,
    /// It is this one, as in 2,5 or 1.234.567.
    Shows(Mark),
    /// The value is right only if it is this one: 1,234 could also be a thousand and more.
    Assumes(Mark),
}

impl Mark {
    pub fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub fn other(self) -> Self {
        if self == Self::Point {
            Self::Comma
        } else {
            Self::Point
        }
    }
}

/// The finite number that `text` spells.
pub(super) fn parse(text: &str) -> Option<(f64, Spelling)> {
    let (sign, unsigned) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction, spelling) = match mantissa.rfind(['.', ',']) {
        None => (mantissa, "", Spelling::Silent),
        Some(at) => {
            let mark = if mantissa[at..].starts_with('.') {
                Mark::Point
            } else {
                Mark::Comma
            };
            let (whole, fraction) = (&mantissa[..at], &mantissa[at + 1..]);
            if whole.contains(mark.symbol()) {
                (mantissa, "", Spelling::Shows(mark.other()))
            } else if is_leading_group(whole) && fraction.len() == 3 && exponent.is_empty() {
                (whole, fraction, Spelling::Assumes(mark))
            } else {
                (whole, fraction, Spelling::Shows(mark))
            }
        }
    };
    (is_digits(fraction) && whole.len() + fraction.len() > 0).then_some(())?;
    let value: f64 = format!("{sign}0{}.{fraction}{exponent}", ungrouped(whole)?)
        .parse()
        .ok()?;
    value.is_finite().then_some((value, spelling))
}

/// The number that `text` spells, with or without a currency.
pub(super) fn amount(text: &str) -> Option<f64> {
    parse(super::currency::split_off(text).0).map(|(amount, _)| amount)
}

pub(super) fn is_amount(text: &str) -> bool {
    amount(text).is_some()
}

/// Whether `text` is what programs and people write in place of an empty cell.
pub(super) fn is_missing(text: &str) -> bool {
    ["na", "n/a", "n.a.", "<na>", "null", "-", "--", "–", "—"]
        .iter()
        .any(|mark| text.eq_ignore_ascii_case(mark))
}

/// Whether `text` says in words that there is no limit.
pub(super) fn is_unlimited(text: &str) -> bool {
    const WORDS: [&str; 7] = [
        "unlimited",
        "no limit",
        "unbounded",
        "unrestricted",
        "uncapacitated",
        "infinite",
        "∞",
    ];
    let text = crate::name_index::canonical(text);
    WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// The digits of `whole`, if all that stands between them is one kind of mark between thousands.
fn ungrouped(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.into());
    };
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else {
        return None;
    };
    let has_length = |length: usize| move |group: &&str| group.len() == length && is_digits(group);
    // India groups by hundreds above the first thousand, as in 1,00,000.
    let is_indian = separator == ',' && first.len() <= 2 && middle.iter().all(has_length(2));
    let is_grouped = (separator.is_whitespace()
        || matches!(separator, '.' | ',' | '\'' | '\u{2019}'))
        && is_leading_group(first)
        && (middle.iter().all(has_length(3)) || is_indian)
        && has_length(3)(last);
    is_grouped.then(|| groups.concat())
}

fn is_leading_group(text: &str) -> bool {
    (1..=3).contains(&text.len()) && is_digits(text) && !text.starts_with('0')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
