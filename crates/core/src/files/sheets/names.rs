//! Names and lists of names in a cell.
//!
//! A reader trims a cell and splits a list at its separators. A name that this would change is
//! written in double quotes, as a JSON string, so any name survives.

use std::borrow::Cow;

const SEPARATORS: [char; 5] = [',', ';', '|', '\n', '\r'];

/// Without spaces at either end, including those that cannot be seen.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

pub(super) fn write_name(name: &str) -> Cow<'_, str> {
    let is_plain = trim(name) == name && !name.starts_with('"') && !name.contains(char::is_control);
    if is_plain {
        name.into()
    } else {
        quote(name).into()
    }
}

pub(super) fn write_list(names: &[String]) -> String {
    let items = names.iter().map(|name| {
        if name.contains(SEPARATORS) {
            quote(name).into()
        } else {
            write_name(name)
        }
    });
    items.collect::<Vec<_>>().join(", ")
}

/// The name in a trimmed cell.
pub(super) fn read_name(cell: &str) -> String {
    match unquote(cell) {
        Some((name, "")) => name,
        _ => cell.into(),
    }
}

pub(super) fn read_list(mut cell: &str) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        loop {
            cell = cell.trim_start_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
            let quoted = unquote(cell).filter(|(_, rest)| split_item(rest).0.is_empty());
            if let Some((name, rest)) = quoted {
                cell = rest;
                return Some(name);
            }
            let (name, rest) = split_item(cell);
            cell = rest;
            if !name.is_empty() || rest.is_empty() {
                return (!name.is_empty()).then(|| name.into());
            }
        }
    })
}

/// Takes off the brackets and quotes with which programs print a list, as in `['gps', 'radio']`.
pub(super) fn remove_brackets(list: &mut Vec<String>) {
    const BRACKETS: [[char; 2]; 3] = [['[', ']'], ['(', ')'], ['{', '}']];
    let encloses = |brackets: &&[char; 2]| {
        list.first()
            .is_some_and(|first| first.starts_with(brackets[0]))
            && list.last().is_some_and(|last| last.ends_with(brackets[1]))
            && list
                .iter()
                .flat_map(|item| item.matches(**brackets))
                .count()
                == 2
    };
    if let Some(brackets) = BRACKETS.iter().find(encloses) {
        for item in list.iter_mut() {
            *item = trim(item.trim_matches(*brackets))
                .trim_matches(['\'', '"'])
                .into();
        }
        list.retain(|item| !item.is_empty());
    }
}

/// What comes before the first separator, trimmed, and the rest.
fn split_item(text: &str) -> (&str, &str) {
    let (item, rest) = text.split_at(text.find(SEPARATORS).unwrap_or(text.len()));
    (trim(item), rest)
}

fn quote(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

/// The quoted name at the start of `text`, and what follows it.
fn unquote(text: &str) -> Option<(String, &str)> {
    text.starts_with('"').then_some(())?;
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    let name = values.next()?.ok()?;
    Some((name, &text[values.byte_offset()..]))
}
