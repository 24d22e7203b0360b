//! What an Excel number format, such as `000000` or `#,##0.00 [$€-407]`, adds to a number.

use super::Shown;
use crate::files::sheets::currency::Currency;
use crate::files::sheets::mask::Mask;

pub(super) fn shown(format: &str) -> Shown {
    // The sections after the first are for negative numbers, zero and text.
    let mut chars = format.split(';').next().unwrap_or(format).chars();
    let (mut pattern, mut is_amount) = (String::new(), false);
    while let Some(c) = chars.next() {
        match c {
            '%' => return Shown::Percent,
            '"' => pattern.extend(chars.by_ref().take_while(|&c| c != '"')),
            '\\' => pattern.extend(chars.next()),
            // The next character is only a width or a filling.
            '_' | '*' => drop(chars.next()),
            // A colour, a condition, or a currency with its locale.
            '[' => {
                let within: String = chars.by_ref().take_while(|&c| c != ']').collect();
                pattern.extend(
                    within
                        .strip_prefix('$')
                        .and_then(|rest| rest.split('-').next()),
                );
            }
            '0' => pattern.push(Mask::DIGIT),
            '#' | '?' | ',' | '.' => {
                is_amount = true;
                pattern.push(' ');
            }
            other => {
                is_amount |= other == 'E';
                pattern.push(other);
            }
        }
    }
    match pattern
        .split([Mask::DIGIT, ' ', '\u{a0}', '/', '(', ')'])
        .find_map(Currency::named)
    {
        Some(currency) => Shown::Money(currency),
        None => Mask::new(&pattern)
            .filter(|_| !is_amount)
            .map_or(Shown::Plain, Shown::Code),
    }
}
