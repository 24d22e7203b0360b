//! What the text of a header cell names.

use super::Schema;
use super::unit::{is_unit, words};
use crate::did_you_mean;
use crate::name_index::canonical;

/// Columns of the user's own words.
const NOTES: [&str; 6] = [
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "remarks",
];

/// Longer text is a title or a note, and not worth taking apart.
const LONGEST_LABEL: usize = 200;

pub(super) enum Label {
    /// A column of the schema. `unit` is what the header adds to its name, if anything.
    Known {
        column: &'static str,
        unit: Option<String>,
    },
    Notes,
    /// Its name starts with `#`.
    Own,
    Other,
}

impl Label {
    pub fn read(schema: &Schema, text: &str) -> Self {
        let text = canonical(text);
        // pandas calls its index so, once a file with one has passed through it.
        if text.starts_with('#') || text.starts_with("Unnamed: 0") {
            return Self::Own;
        } else if text.len() > LONGEST_LABEL {
            return Self::Other;
        }
        let bare = bare(&text);
        if let Some(column) = column_of(schema, &bare) {
            return Self::Known { column, unit: None };
        } else if NOTES.contains(&bare.as_str()) {
            return Self::Notes;
        }
        // Anything in brackets at the end is a unit. Without brackets, only known words are.
        let (name, bracketed) = split_bracket(&text);
        let words = words(name);
        let known = (1..=words.len()).rev().find_map(|length| {
            let (name, rest) = words.split_at(length);
            let column = column_of(schema, &name.concat())?;
            (rest.is_empty() || schema.numbers().contains(&column) && is_unit(rest)).then(|| {
                let unit = format!("{} {bracketed}", rest.join(" "));
                Self::Known {
                    column,
                    unit: Some(unit.trim().into()),
                }
            })
        });
        known.unwrap_or(Self::Other)
    }
}

/// A name in lower case, with nothing between its words.
pub(super) fn bare(name: &str) -> String {
    name.replace([' ', '_', '-', '"'], "").to_lowercase()
}

/// The text before a closing pair of brackets, and the text within.
fn split_bracket(text: &str) -> (&str, &str) {
    let parts = text
        .trim_end_matches([' ', '*', ':'])
        .strip_suffix([')', ']'])
        .and_then(|open| open.split_once(['(', '[']));
    parts
        .filter(|(_, within)| !within.contains([')', ']']))
        .unwrap_or((text, ""))
}

/// The column with this [`bare`] name.
fn column_of(schema: &Schema, bare: &str) -> Option<&'static str> {
    // People call the first column of the products "product" or "product name", and that of the
    // supply "module name".
    let entry = schema.name.trim_end_matches('s');
    let bare = match bare {
        _ if schema.columns[0] == "name"
            && matches!(bare.strip_prefix(entry), Some("" | "name")) =>
        {
            "name"
        }
        "modulename" => "module",
        "sitename" => "site",
        other => other,
    };
    schema
        .columns
        .iter()
        .copied()
        .find(|column| column.chars().filter(|&c| c != '_').eq(bare.chars()))
}

/// The one among `columns` of which `text` could be a misspelling.
pub(super) fn misspelt(text: &str, columns: &[&'static str]) -> Option<&'static str> {
    let words = words(split_bracket(text).0);
    let key = words.join("_");
    let near = columns
        .iter()
        .copied()
        .filter(|column| is_near(&key, column));
    near.min_by_key(|column| strsim::osa_distance(&key, column))
}

/// The one among `columns` that `text` could mean in other words, as "Annual capacity" and "Cap."
/// do.
pub(super) fn reworded(text: &str, columns: &[&'static str]) -> Option<&'static str> {
    const SHORTEST_ABBREVIATION: usize = 3;
    let words = words(text);
    let candidates = columns.iter().copied().filter(|column| {
        let noun = column.rsplit('_').next().unwrap_or(column);
        let is_part = |word: &str| {
            word.len() >= SHORTEST_ABBREVIATION && (noun.starts_with(word) || noun.ends_with(word))
        };
        words
            .iter()
            .any(|word| is_near(word, noun) || is_part(word))
    });
    candidates.min_by_key(|column| strsim::osa_distance(&words.join("_"), column))
}

/// The one among `columns` whose words `text` has, as "Annual fixed costs" does, or all but one
/// letter.
pub(super) fn spelt_out(text: &str, columns: &[&'static str]) -> Option<&'static str> {
    let words = words(text);
    columns.iter().copied().find(|column| {
        let has = |part: &str| {
            words
                .iter()
                .any(|word| word.starts_with(part.trim_end_matches('s')))
        };
        column.split('_').all(has) || strsim::osa_distance(&bare(text), &bare(column)) <= 1
    })
}

fn is_near(word: &str, known: &str) -> bool {
    !did_you_mean(word, [known]).is_empty()
}
