//! When two spellings are one name.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// `name` as it is compared: in Unicode's form NFKC, without the characters that cannot be seen,
/// and with one plain space for each run of spaces of any kind.
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    let is_plain_word =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic());
    if name.split(' ').all(is_plain_word) {
        return name.into();
    }
    let is_invisible = |c| {
        matches!(
            c,
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}'
        )
    };
    let visible: String = name.chars().filter(|&c| !is_invisible(c)).nfkc().collect();
    visible
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .into()
}

/// The position of the first name that is an earlier one in another spelling.
pub(crate) fn first_twin<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<usize> {
    let mut seen = HashMap::new();
    names.into_iter().position(|name| {
        seen.insert(canonical(name), name)
            .is_some_and(|other| other != name)
    })
}

/// Finds the name that a reference means.
pub(crate) struct NameIndex<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where several names share a key. Most files never need this.
    loose: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'a> NameIndex<'a> {
    /// Fails with the position of the first name that comes again, letter for letter.
    pub fn new(names: impl IntoIterator<Item = &'a String>) -> Result<Self, usize> {
        let names = names.into_iter();
        let mut exact = HashMap::with_capacity(names.size_hint().0);
        for (position, name) in names.enumerate() {
            if exact.insert(name.as_str(), position).is_some() {
                return Err(position);
            }
        }
        Ok(Self {
            exact,
            loose: OnceCell::new(),
        })
    }

    /// The position of the name spelt just so, or else of the only one that is spelt equivalently.
    pub fn position(&self, name: &str) -> Option<usize> {
        let build = || {
            let mut loose = HashMap::with_capacity(self.exact.len());
            for (name, &position) in &self.exact {
                loose
                    .entry(loose_key(name))
                    .and_modify(|only| *only = None)
                    .or_insert(Some(position));
            }
            loose
        };
        self.exact
            .get(name)
            .copied()
            .or_else(|| *self.loose.get_or_init(build).get(&loose_key(name))?)
    }

    /// The names, sorted.
    pub fn names(&self) -> Vec<&'a str> {
        let mut names: Vec<_> = self.exact.keys().copied().collect();
        names.sort_unstable();
        names
    }
}

/// A spreadsheet shows a part number as 000106 in one table and as 106 or 106.00 in another.
fn loose_key(name: &str) -> String {
    let name = canonical(name);
    let (whole, decimals) = name.split_once('.').unwrap_or((&name, ""));
    if whole
        .bytes()
        .chain(decimals.bytes())
        .all(|byte| byte.is_ascii_digit())
    {
        format!(
            "0{}.{}",
            whole.trim_start_matches('0'),
            decimals.trim_end_matches('0')
        )
    } else {
        name.into()
    }
}
