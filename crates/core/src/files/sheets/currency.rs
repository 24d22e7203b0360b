//! Currency signs. famopt converts nothing, so all that matters is whether two of them can be the
//! same money.

use std::borrow::Cow;
use std::fmt;

/// Each sign, with the ISO 4217 codes that it may stand for.
const SIGNS: [(&str, &str); 33] = [
    ("$", "USD CAD AUD NZD MXN SGD HKD TWD ARS CLP COP"),
    ("€", "EUR"),
    ("£", "GBP EGP"),
    ("¥", "JPY CNY"),
    ("￥", "JPY CNY"),
    ("円", "JPY"),
    ("元", "CNY TWD"),
    ("₹", "INR"),
    ("Rs", "INR PKR LKR"),
    ("₩", "KRW"),
    ("₽", "RUB"),
    ("₺", "TRY"),
    ("TL", "TRY"),
    ("₪", "ILS"),
    ("₴", "UAH"),
    ("₫", "VND"),
    ("₱", "PHP"),
    ("฿", "THB"),
    ("US$", "USD"),
    ("C$", "CAD"),
    ("CA$", "CAD"),
    ("A$", "AUD"),
    ("R$", "BRL"),
    ("kr", "SEK NOK DKK ISK"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("Ft", "HUF"),
    ("lei", "RON"),
    ("Fr", "CHF"),
    ("DT", "TND"),
    ("RMB", "CNY"),
    ("euro", "EUR"),
    ("euros", "EUR"),
];

/// A sign or a code.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Currency(Cow<'static, str>);

impl Currency {
    /// The currency that `word` names, in any case.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.trim_end_matches('.');
        let signs = SIGNS.iter().map(|&(sign, _)| sign);
        let codes = SIGNS.iter().flat_map(|(_, codes)| codes.split(' '));
        signs
            .chain(codes)
            .find(|known| known.eq_ignore_ascii_case(word))
            .map(|sign| Self(sign.into()))
    }

    /// Money that agrees with no other.
    pub fn unknown(sign: &str) -> Self {
        Self(sign.to_owned().into())
    }

    /// Whether the two can be the same money, as $ and USD can.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.codes()
            .any(|code| other.codes().any(|other| other == code))
    }

    fn codes(&self) -> impl Iterator<Item = &str> {
        let known = SIGNS.iter().find(|&&(sign, _)| sign == self.0);
        known.map_or(&*self.0, |&(_, codes)| codes).split(' ')
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// `text` without the currency that stands before or after its number, and that currency.
pub(super) fn split_off(text: &str) -> (&str, Option<Currency>) {
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '-' | '+' | '\u{2212}');
    let (Some(first), Some(last)) = (
        text.find(is_numeric),
        text.rfind(|c: char| c.is_ascii_digit() || c == '-'),
    ) else {
        return (text, None);
    };
    // The point in $.50 is the number's, and that in Fr. 50 is the sign's.
    let first = first - usize::from(text[..first].ends_with("$."));
    let ((before, from_number), (to_number, after)) =
        (text.split_at(first), text.split_at(last + 1));
    let (number, sign) = match (before, after) {
        ("", "") => return (text, None),
        (before, "") => (from_number, before),
        (_, after) => (to_number, after),
    };
    match Currency::named(sign.trim()) {
        // The accounting format shows zero as a dash.
        Some(currency) if number == "-" => ("0", Some(currency)),
        Some(currency) => (number, Some(currency)),
        None => (text, None),
    }
}
