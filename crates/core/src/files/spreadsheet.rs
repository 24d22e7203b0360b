//! Keeps names from being read as formulas when a spreadsheet opens a CSV file.

use std::borrow::Cow;

const NEEDS_GUARD: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// `text` as a CSV field that stays text: with an apostrophe in front where it could start a
/// formula.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    if text.starts_with(NEEDS_GUARD) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Undoes [`spreadsheet_text`].
pub fn from_spreadsheet_text(field: &str) -> &str {
    field
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(NEEDS_GUARD))
        .unwrap_or(field)
}
