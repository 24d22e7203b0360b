//! Finds a table among the names of files or sheets, to which an export may have added something.

use std::path::{Path, PathBuf};

use super::schema::{FUNCTIONS, MODULES, PRODUCTS, SITES, SUPPLY, TABLES};
use super::{Result, Schema, quoted};
use crate::did_you_mean;
use crate::files::InputError;
use crate::files::warning::{Topic, Warnings};
use crate::name_index::canonical;

/// A sheet, or a file without its extension.
#[derive(Clone)]
pub(super) struct Entry {
    pub name: String,
    pub is_hidden: bool,
}

/// The sheets of a workbook or the CSV files of a folder, and which of them have been read.
pub(super) struct Listing {
    path: PathBuf,
    /// "sheet" or "CSV file".
    kind: &'static str,
    entries: Vec<Entry>,
    /// Each name as it is compared.
    keys: Vec<String>,
    /// Each table that was found, and its position.
    found: Vec<(&'static str, usize)>,
}

impl Listing {
    pub fn new(path: &Path, kind: &'static str, entries: Vec<Entry>) -> Self {
        Self {
            path: path.into(),
            kind,
            keys: entries
                .iter()
                .map(|entry| canonical(&entry.name).to_lowercase())
                .collect(),
            entries,
            found: Vec::new(),
        }
    }

    /// The position and the name of the table of `schema`, or `None` if it is optional and absent.
    pub fn find(
        &mut self,
        schema: &Schema,
        warnings: &mut Warnings,
    ) -> Result<Option<(usize, String)>> {
        let Some(at) = self.best(schema, warnings)? else {
            return Ok(None);
        };
        let (table, Entry { name, is_hidden }) = (schema.name, &self.entries[at]);
        if *is_hidden {
            if let Some(rival) = self
                .like(table)
                .find(|&other| !self.entries[other].is_hidden)
            {
                return Err(self.fault(format!(
                    "the sheet {name:?} is hidden, and {:?} could be the {table} too; delete or \
                     rename the one that is not meant",
                    self.entries[rival].name
                )));
            }
            let cause = format!("the sheet {name:?} is hidden, and is read all the same");
            warnings.add(Topic::Table, self.fault(cause));
        }
        self.found.push((table, at));
        Ok(Some((at, name.clone())))
    }

    /// A table is the one that has just its name, in any case. Failing that, it is the one with the
    /// same additions as the other tables, such as `Bikes - products`, or else the only one that
    /// has its name as a part.
    fn best(&self, schema: &Schema, warnings: &mut Warnings) -> Result<Option<usize>> {
        let (table, kind) = (schema.name, self.kind);
        if let Some(at) = self.only(table, |key| key == table)? {
            return Ok(Some(at));
        }
        let shared = shared_additions(&self.keys);
        let at = self.only(table, |key| {
            additions(key, table).any(|added| shared.contains(&added))
        })?;
        if at.is_some() || !schema.required {
            return Ok(at);
        }
        if let Some(at) = self.only(table, |key| additions(key, table).any(is_set_apart))? {
            let name = &self.entries[at].name;
            let cause = format!("no {kind} is called {table:?}, so {name:?} is read in its place");
            warnings.add(Topic::Table, self.fault(cause));
            return Ok(Some(at));
        }
        let names: Vec<_> = self.entries.iter().map(|entry| &entry.name).collect();
        let hint = match did_you_mean(table, &names) {
            hint if hint.is_empty() && !names.is_empty() => format!("; found {}", quoted(&names)),
            hint => hint.replace("did you mean", "is it misspelt as"),
        };
        Err(self.fault(format!(
            "no {kind} is called {table:?} (a family needs products and sites, and modules and \
             supply unless they are to be proposed){hint}"
        )))
    }

    /// The one that matches, where a hidden one counts only if no visible one does.
    fn only(&self, table: &str, is_match: impl Fn(&str) -> bool) -> Result<Option<usize>> {
        let mut matches: Vec<_> = (0..self.keys.len())
            .filter(|&at| is_match(&self.keys[at]))
            .collect();
        if matches.iter().any(|&at| !self.entries[at].is_hidden) {
            matches.retain(|&at| !self.entries[at].is_hidden);
        }
        if let [first, second, ..] = matches[..] {
            return Err(self.fault(format!(
                "more than one {} could be the {table}: {:?} and {:?}",
                self.kind, self.entries[first].name, self.entries[second].name
            )));
        }
        Ok(matches.pop())
    }

    /// Those that have the name of `table` in theirs, and are not some other table.
    fn like(&self, table: &'static str) -> impl Iterator<Item = usize> {
        self.unread()
            .filter(move |&at| additions(&self.keys[at], table).next().is_some())
    }

    /// What is no table of a family, unless its author has set it aside with a `#`.
    fn unread(&self) -> impl Iterator<Item = usize> {
        let shared = shared_additions(&self.keys);
        let is_table = move |key: &str| {
            TABLES.iter().any(|schema| {
                key == schema.name
                    || additions(key, schema.name).any(|added| shared.contains(&added))
            })
        };
        (0..self.keys.len()).filter(move |&at| {
            let key = &self.keys[at];
            !key.starts_with('#')
                && !is_table(key)
                && self.found.iter().all(|&(_, read)| read != at)
        })
    }

    /// Names what was passed over, and first what could have been meant for a table that was read.
    pub fn review(&self, warnings: &mut Warnings) {
        let (kind, mut unread) = (self.kind, self.unread().collect::<Vec<_>>());
        for &(table, read) in &self.found {
            for rival in self.like(table) {
                let cause = format!(
                    "the {kind} {:?} is passed over, and {:?} is read as the {table}; if the first \
                     is the newer, put it in the other's place",
                    self.entries[rival].name, self.entries[read].name
                );
                warnings.add(Topic::Table, self.fault(cause));
                unread.retain(|&at| at != rival);
            }
        }
        for at in unread {
            let name = &self.entries[at].name;
            let cause = format!(
                "the {kind} {name:?} is passed over; start its name with # to silence this"
            );
            warnings.add(Topic::OtherTable, self.fault(cause));
        }
    }

    fn fault(&self, cause: String) -> InputError {
        InputError::new(&self.path, cause)
    }
}

/// What stands before and after `table`, wherever that is a whole word of `key`.
fn additions<'a>(key: &'a str, table: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let around = key
        .match_indices(table)
        .map(|(at, _)| (&key[..at], &key[at + table.len()..]));
    around.filter(|(before, after)| {
        !before.ends_with(char::is_alphabetic) && !after.starts_with(char::is_alphabetic)
    })
}

/// The additions with which all the tables of a family, or of its orders, are there. None count if
/// the products need none.
fn shared_additions(keys: &[String]) -> Vec<(&str, &str)> {
    if keys.iter().any(|key| key == PRODUCTS.name) {
        return Vec::new();
    }
    let has_all = |&(before, after): &(&str, &str)| {
        let has = |schema: Schema| keys.contains(&format!("{before}{}{after}", schema.name));
        has(SITES) && (has(MODULES) && has(SUPPLY) || has(FUNCTIONS))
    };
    keys.iter()
        .flat_map(|key| additions(key, PRODUCTS.name))
        .filter(has_all)
        .collect()
}

/// Whether a dash, a bracket or a number parts the additions from the name, unlike in
/// `old products`.
fn is_set_apart((before, after): (&str, &str)) -> bool {
    !before.trim_end().ends_with(char::is_alphabetic)
        && !after.trim_start().starts_with(char::is_alphabetic)
}
