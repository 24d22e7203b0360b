//! What a number format, such as `000000` or `#,##0.00 [$€-407]`, makes of a cell.
//!
//! The codes are Excel's. Those of OpenDocument are translated into them.

use std::cmp::Ordering;
use std::iter::Peekable;
use std::rc::Rc;
use std::str::Chars;

// What stands in a pattern for a part of the value. No workbook can hold these characters.
/// A digit before the point, which is 0 if the number has none there.
const DIGIT: char = '\0';
/// A digit before the point, which is left out if the number has none there.
const OPTIONAL_DIGIT: char = '\u{1}';
const TEXT: char = '\u{2}';
const DIGITS: [char; 2] = [DIGIT, OPTIONAL_DIGIT];

/// Excel's limit on the length of a format.
const LONGEST_CODE: usize = 255;

/// A code is a list of sections, each for some of the values.
pub(super) struct NumberFormat {
    for_numbers: Vec<Rc<Section>>,
    for_text: Option<Section>,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Section {
    /// The section is for the numbers that compare to this one in one of these ways.
    condition: Option<(f64, Vec<Ordering>)>,
    pattern: String,
    /// The fewest digits after the point.
    decimals: usize,
    /// The power of ten by which the value is multiplied for display: 2 for `0%`, -3 for `#,##0,`.
    pub shift: i32,
    /// The text that stands around the digits.
    pub addition: String,
}

impl NumberFormat {
    /// `None` if the code leaves every value as it would be typed.
    pub fn parse(code: &str) -> Option<Rc<Self>> {
        let code: String = code.chars().take(LONGEST_CODE).collect();
        let mut chars = code.chars().peekable();
        let sections =
            std::iter::from_fn(|| chars.peek().is_some().then(|| Section::parse(&mut chars)));
        let (mut for_text, for_numbers): (Vec<_>, Vec<_>) =
            sections.partition(|section| section.pattern.contains(TEXT));
        let is_plain = for_numbers.iter().chain(&for_text).all(Section::is_plain);
        (!is_plain).then(|| {
            Rc::new(Self {
                for_numbers: for_numbers.into_iter().map(Rc::new).collect(),
                for_text: for_text.pop(),
            })
        })
    }

    /// The format that a workbook may use without defining it. The others are dates, or add nothing.
    pub fn built_in(id: u32) -> Option<Rc<Self>> {
        Self::parse(match id {
            2 | 4 | 39 | 40 | 43 => "0.00",
            5 | 6 | 42 => "$0",
            7 | 8 | 44 => "$0.00",
            9 => "0%",
            10 => "0.00%",
            _ => return None,
        })
    }

    /// The section that shows `number`.
    pub fn section(&self, number: f64) -> Option<Rc<Section>> {
        let sections = &self.for_numbers;
        let section = if sections.iter().any(|section| section.condition.is_some()) {
            sections.iter().find(|section| {
                let holds = |(limit, ways): &(f64, Vec<_>)| ways.contains(&number.total_cmp(limit));
                section.condition.as_ref().is_none_or(holds)
            })
        } else {
            // Without conditions, they are for positive numbers, negative numbers and zero.
            let at = if number == 0.0 {
                2
            } else {
                usize::from(number < 0.0)
            };
            sections.get(at).or(sections.first())
        };
        section.cloned()
    }

    /// `text` as it is shown, if the format adds to it.
    pub fn show_text(&self, text: &str) -> Option<String> {
        let (before, after) = self.for_text.as_ref()?.pattern.split_once(TEXT)?;
        Some(format!("{before}{text}{}", after.replace(TEXT, "")))
    }
}

impl Section {
    /// Reads up to the next semicolon.
    fn parse(chars: &mut Peekable<Chars>) -> Self {
        let mut section = Self::default();
        let pattern = &mut section.pattern;
        let is_place = |c: &char| matches!(c, '0' | '#' | '?');
        let mut has_point = false;
        while let Some(c) = chars.next().filter(|&c| c != ';') {
            let follows_digit = pattern.ends_with(DIGITS);
            match c {
                '"' => pattern.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => pattern.extend(chars.next()),
                // The next character is only a width or a filling.
                '_' | '*' => drop(chars.next()),
                // A currency with its locale, a condition or a colour.
                '[' => {
                    let within: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    match within.strip_prefix('$') {
                        Some(currency) => pattern.extend(currency.split('-').next()),
                        None => section.condition = condition(&within).or(section.condition),
                    }
                }
                '@' => pattern.push(TEXT),
                '0' | '#' | '?' if has_point => section.decimals += usize::from(c == '0'),
                '0' => pattern.push(DIGIT),
                '#' | '?' => pattern.push(OPTIONAL_DIGIT),
                '.' if !has_point && (follows_digit || chars.peek().is_some_and(is_place)) => {
                    has_point = true;
                    pattern.extend((!follows_digit).then_some(DIGIT));
                }
                // Between digits a comma groups them. After them, it hides three.
                ',' if follows_digit && chars.peek().is_some_and(is_place) => {}
                ',' if follows_digit => section.shift -= 3,
                '%' => {
                    section.shift += 2;
                    pattern.push(c);
                }
                'G' | 'g'
                    if chars
                        .clone()
                        .take(6)
                        .map(|c| c.to_ascii_lowercase())
                        .eq("eneral".chars()) =>
                {
                    chars.nth(5);
                    pattern.push(DIGIT);
                }
                // An exponent or a fraction only spells the same number in another way.
                'E' | 'e' | '/'
                    if follows_digit && (c != '/' || pattern.ends_with(OPTIONAL_DIGIT)) =>
                {
                    while chars
                        .next_if(|c| c.is_ascii_digit() || "#?+-".contains(*c))
                        .is_some()
                    {}
                    pattern.truncate(pattern.find(DIGITS).unwrap_or_default());
                    pattern.push(DIGIT);
                    section.decimals = 0;
                }
                other => pattern.push(other),
            }
        }
        let texts = section.pattern.split([DIGIT, OPTIONAL_DIGIT, TEXT]);
        let texts: Vec<_> = texts
            .map(str::trim)
            .filter(|text| !text.is_empty())
            .collect();
        section.addition = texts.join(" ");
        section
    }

    fn is_plain(&self) -> bool {
        self.addition.is_empty()
            && (self.decimals, self.shift) == (0, 0)
            && self.pattern.matches(DIGIT).count() <= 1
    }

    /// Whether the display counts in this multiple while the value is whole, as with `#,##0,"k€"`.
    pub fn divides_by(&self, multiple: f64) -> bool {
        self.shift < 0 && 10_f64.powi(-self.shift) == multiple
    }

    /// `number` as a name, such as `000106`, `P-01-06` or `1.10`. No digit is rounded away, since
    /// two names could then become one, and none is grouped, since that depends on the machine.
    pub fn show(&self, number: f64) -> String {
        let shifted = format!("{number}e{}", self.shift).parse().unwrap_or(number);
        let digits = shifted.to_string();
        let Some((first, last)) = self.pattern.find(DIGITS).zip(self.pattern.rfind(DIGITS)) else {
            return if self.addition.is_empty() {
                digits
            } else {
                self.addition.clone()
            };
        };
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let mut whole = whole.chars().rev();
        // The places are filled from the right, and the first takes all that is left.
        let mut backwards = String::new();
        for (at, c) in self.pattern[..=last].char_indices().rev() {
            match c {
                DIGIT => backwards.push(whole.next().unwrap_or('0')),
                OPTIONAL_DIGIT => backwards.extend(whole.next()),
                other => backwards.push(other),
            }
            if at == first {
                backwards.extend(&mut whole);
            }
        }
        let before: String = backwards.chars().rev().collect();
        let (decimals, after) = (self.decimals, &self.pattern[last + 1..]);
        let point = if decimals + fraction.len() > 0 {
            "."
        } else {
            ""
        };
        format!("{before}{point}{fraction:0<decimals$}{after}")
            .trim()
            .into()
    }
}

/// As in `>=1000`.
fn condition(text: &str) -> Option<(f64, Vec<Ordering>)> {
    let limit = text.trim_start_matches(['<', '=', '>']);
    let signs = [
        ('<', Ordering::Less),
        ('=', Ordering::Equal),
        ('>', Ordering::Greater),
    ];
    let ways = signs.into_iter().filter(|&(sign, _)| text.contains(sign));
    Some((
        limit.trim().parse().ok()?,
        ways.map(|(_, way)| way).collect(),
    ))
}
