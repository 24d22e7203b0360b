//! What the words of a unit say, as in `k€`, `hours a year` or `€/pc`.

use super::currency::Currency;

/// Words that say nothing about the size of a number.
const NEUTRAL: &str = "in 1 + no of unit units pc pcs piece pieces item items ea qty count product \
                       products module modules site sites function functions optional stk stück";
/// Words that divide by what follows. `a` is a year where nothing follows.
const PER: &str = "per a an each every";
const MULTIPLES: [(f64, &str); 8] = [
    (1e-2, "cent cents ct ¢ pence"),
    (12.0, "dozen dozens"),
    (
        1e3,
        "k thousand thousands ths thsd tsd tausend mil mille milliers тыс 千",
    ),
    (1e4, "万"),
    (1e5, "lakh lakhs"),
    (1e6, "m mm mn mio mln million millions millionen млн 百万"),
    (1e7, "crore crores"),
    (1e9, "bn mrd billion billions"),
];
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
#[derive(Clone, PartialEq)]
pub(super) enum Term {
    Neutral,
    Percent,
    Money(Currency),
    /// A time that is measured, as in `hours`.
    Span(&'static str),
    /// A time over which something is counted, as in `a year`.
    Period(&'static str),
    /// It scales the numbers by so much.
    Multiple(f64),
    Unknown,
    /// An unknown thing by which something is counted, as in `per shift`.
    UnknownDivisor,
}

/// The words of a header or a unit, in lower case, with "per" for a slash.
pub(super) fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('/', " per ");
    let words = text.split(|c: char| c.is_whitespace() || "_-–,.:;*\"()[]".contains(c));
    words
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

pub(super) fn terms(words: &[String]) -> Vec<Term> {
    let (mut terms, mut is_divisor) = (Vec::new(), false);
    for (at, word) in words.iter().enumerate() {
        if is_among(PER, word) && (word != "a" || at + 1 < words.len()) {
            is_divisor = true;
        } else if let Some(batch) = word
            .parse::<u32>()
            .ok()
            .filter(|&batch| is_divisor && batch > 1)
        {
            terms.push(Term::Multiple(1.0 / f64::from(batch)));
        } else if let Some((multiple, currency)) = multiple_of_money(word) {
            terms.extend([Term::Multiple(multiple), Term::Money(currency)]);
        } else {
            terms.push(match term(word) {
                Term::Span(span) if is_divisor => Term::Period(span),
                Term::Unknown if is_divisor => Term::UnknownDivisor,
                term => term,
            });
        }
    }
    terms
}

/// Whether `words` can only be a unit.
pub(super) fn is_unit(words: &[String]) -> bool {
    !terms(words)
        .iter()
        .any(|term| matches!(term, Term::Unknown | Term::UnknownDivisor))
}

/// The multiple that a title or a note states for the numbers of its table, as "Costs in k€" does,
/// and "Series M" and "A budget of 500 k€" do not.
pub(super) fn stated_multiple(text: &str) -> Option<f64> {
    // A bracket brings in a unit as "in" does.
    let words = words(&ungrouped(text).replace(['(', '['], " in "));
    let is_money = |word: &str| Currency::named(word).is_some();
    let is_figure = |word: &str| {
        word.parse::<u64>()
            .is_ok_and(|number| !(1900..2100).contains(&number))
    };
    words.iter().enumerate().find_map(|(at, word)| {
        let of_money = multiple_of_money(word).map(|(size, _)| size);
        let size = of_money.or_else(|| multiple(word))?;
        let before = words[..at].last().map_or("", String::as_str);
        let after = words[at + 1..]
            .iter()
            .find(|&word| word != "of")
            .map_or("", String::as_str);
        let is_stated = if word.contains('1') {
            // It could as well be an amount.
            word.starts_with(['x', '×']) || size == 1e3 && is_money(after)
        } else {
            let is_abbreviation =
                word.chars().count() <= 3 && word.is_ascii() && !word.contains('0');
            of_money.is_some()
                || is_money(before)
                || is_money(after)
                || !is_abbreviation && (after.is_empty() || term(after) != Term::Unknown)
        };
        (is_among("in en per x ×", before) || is_stated && !is_figure(before)).then_some(size)
    })
}

/// `text` with 1000 for 1,000.
fn ungrouped(text: &str) -> String {
    let is_between_thousands = |at: usize| {
        text[..at].ends_with(|c: char| c.is_ascii_digit()) && text[at + 1..].starts_with("000")
    };
    let kept = text
        .char_indices()
        .filter(|&(at, c)| !(",. ".contains(c) && is_between_thousands(at)));
    kept.map(|(_, c)| c).collect()
}

fn term(word: &str) -> Term {
    match word {
        "%" | "percent" => Term::Percent,
        _ if is_among(NEUTRAL, word) => Term::Neutral,
        _ if let Some(currency) = Currency::named(word) => Term::Money(currency),
        _ if let Some(span) = SPANS.iter().find(|span| is_among(span, word)) => {
            Term::Span(span.split(' ').next().unwrap_or(span))
        }
        _ => multiple(word).map_or(Term::Unknown, Term::Multiple),
    }
}

/// A word such as `k`, or a power of ten such as `1000`, `'000s` or `10^3`.
fn multiple(word: &str) -> Option<f64> {
    if let Some(&(size, _)) = MULTIPLES.iter().find(|(_, words)| is_among(words, word)) {
        return Some(size);
    }
    let power = word
        .trim_start_matches(['x', '×'])
        .trim_end_matches('s')
        .replace(['\'', '’'], "");
    let power = power.replace("10^", "1e").replace("10³", "1e3");
    let zeros = power.strip_prefix('1').unwrap_or(&power);
    let is_power =
        zeros.starts_with('e') || power.len() > 2 && zeros.bytes().all(|byte| byte == b'0');
    is_power.then(|| format!("1{zeros}").parse().ok())?
}

/// As in k€, $m and the German TEUR.
fn multiple_of_money(word: &str) -> Option<(f64, Currency)> {
    const LONGEST_WORD: usize = 20;
    (word.len() <= LONGEST_WORD && Currency::named(word).is_none()).then_some(())?;
    word.char_indices().skip(1).find_map(|(at, _)| {
        let (left, right) = word.split_at(at);
        let before = || {
            multiple(left)
                .or((left == "t").then_some(1e3))
                .zip(Currency::named(right))
        };
        before().or_else(|| multiple(right).zip(Currency::named(left)))
    })
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}
