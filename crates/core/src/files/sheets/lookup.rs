//! Finds a table among the names of files or sheets, to which an export may have added something.

use std::path::Path;

use super::schema::{MODULES, PRODUCTS, SITES, SUPPLY};
use super::{Result, Schema};
use crate::did_you_mean;
use crate::files::InputError;
use crate::files::warning::{Topic, Warnings};
use crate::name_index::canonical;

/// The position in `names` of the table of `schema`. `kind` is "sheet" or "CSV file".
///
/// A table is the one that has just its name, in any case. Failing that, it is the one with the
/// same additions as the other tables, such as `Bikes - products`, or else the only one that has
/// its name as a part.
pub(super) fn find_table(
    path: &Path,
    kind: &str,
    schema: &Schema,
    names: &[String],
    warnings: &mut Warnings,
) -> Result<Option<usize>> {
    let table = schema.name;
    let keys: Vec<_> = names
        .iter()
        .map(|name| canonical(name).to_lowercase())
        .collect();
    let only = |is_match: &dyn Fn(&str) -> bool| {
        let mut matches = (0..keys.len()).filter(|&at| is_match(&keys[at]));
        match (matches.next(), matches.next()) {
            (Some(first), Some(second)) => {
                let (first, second) = (&names[first], &names[second]);
                let cause =
                    format!("more than one {kind} could be the {table}: {first:?} and {second:?}");
                Err(InputError::new(path, cause))
            }
            (found, _) => Ok(found),
        }
    };
    if let Some(found) = only(&|key| key == table)? {
        return Ok(Some(found));
    }
    let shared = shared_additions(&keys);
    if let Some(found) = only(&|key| additions(key, table).any(|added| shared.contains(&added)))? {
        return Ok(Some(found));
    }
    if !schema.required {
        return Ok(None);
    }
    if let Some(found) = only(&|key| additions(key, table).any(is_set_apart))? {
        let cause = format!(
            "no {kind} is called {table:?}, so {:?} is read in its place",
            names[found]
        );
        warnings.add(Topic::Table, InputError::new(path, cause));
        return Ok(Some(found));
    }
    let hint = did_you_mean(table, names).replace("did you mean", "is it misspelt as");
    let cause = format!(
        "no {kind} is called {table:?} (a family needs products, modules, supply and sites)"
    );
    Err(InputError::new(path, cause + &hint))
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

/// The additions with which all four required tables are there. None count if the products need
/// none.
fn shared_additions(keys: &[String]) -> Vec<(&str, &str)> {
    if keys.iter().any(|key| key == PRODUCTS.name) {
        return Vec::new();
    }
    let has_all = |&(before, after): &(&str, &str)| {
        [MODULES, SUPPLY, SITES]
            .iter()
            .all(|schema| keys.contains(&format!("{before}{}{after}", schema.name)))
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
