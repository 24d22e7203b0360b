//! Numbers and names as readers see them.

use famopt_core::Strategy;

/// The paper's spelling: Basic, Red, St2, StRed.
pub fn strategy_label(strategy: Strategy) -> String {
    strategy
        .to_string()
        .replace("basic", "Basic")
        .replace("st", "St")
        .replace("red", "Red")
}

/// `value` with `decimals` places, commas between thousands and a true minus sign.
pub fn number(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let is_negative = value < 0.0 && digits.contains(|digit| matches!(digit, '1'..='9'));
    let mut text = String::from(if is_negative { "−" } else { "" });
    for (place, digit) in digits.char_indices() {
        if 0 < place && place < whole && (whole - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A value that is already in per cent.
pub fn percent(value: f64) -> String {
    number(value, 1) + "%"
}

/// A time of any size, to about three digits.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{} ms", number(seconds * 1e3, 2)),
        ..1.0 => format!("{} ms", number(seconds * 1e3, 0)),
        ..120.0 => format!("{} s", number(seconds, 1)),
        _ => format!("{} min", number(seconds / 60.0, 1)),
    }
}

/// "1 solve", "8,640 solves".
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        number(count as f64, 0),
        if count == 1 { "" } else { "s" }
    )
}

/// "a, b and c", cut short where it would not be read.
pub fn listed(items: impl IntoIterator<Item = impl Into<String>>) -> String {
    const LONGEST: usize = 16;
    let mut items: Vec<String> = items.into_iter().map(Into::into).collect();
    if items.len() > LONGEST {
        let more = items.split_off(LONGEST - 1).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        None => "none".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

/// What sorts names as people count: `P2` before `P10`, and `a` before `B`.
pub fn counting_key(name: &str) -> Vec<(usize, String)> {
    let characters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = characters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let key = |run: &[char]| {
        let text = String::from_iter(run);
        if run[0].is_ascii_digit() {
            // Of two numbers, the one with fewer digits is the smaller.
            let digits = text.trim_start_matches('0');
            (digits.len(), digits.into())
        } else {
            (usize::MAX, text)
        }
    };
    runs.map(key).collect()
}

/// The characters of `text`, with a space for each that would break a line or that XML forbids.
pub fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
            ' '
        } else {
            c
        }
    })
}
