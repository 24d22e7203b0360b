//! What the functions of a family are, and which each product and module has.
//!
//! An entry gives its functions as a list of names, as a bit string, or as marks in a matrix. A
//! table of functions settles which names there are. Without one, every name in use is a function,
//! so any that could be a slip is refused.

mod bits;
mod in_use;
mod matrix;
mod spelling;

use std::collections::HashMap;

use super::layout::Layout;
use super::names::remove_brackets;
use super::origin::Spot;
use super::{Result, Schema, quoted};
use crate::files::warning::{Topic, Warnings};
use crate::name_index::NameIndex;
use spelling::Words;

/// The functions of one entry, as its row gives them.
#[derive(Clone, PartialEq)]
pub(super) enum Written {
    /// The items of its cell, which may yet prove to be a bit string.
    List(Vec<String>),
    /// Those of the header's other columns in which it has a mark.
    Columns(Vec<usize>),
}

impl Written {
    /// The items of its cell, if it has one.
    pub fn names(&self) -> &[String] {
        match self {
            Self::List(names) => names,
            Self::Columns(_) => &[],
        }
    }
}

/// The refusal of an entry of that table which has no function.
pub(super) fn none_for(table: &Schema, name: &str) -> String {
    format!(
        "needs at least one function, and the {} {name:?} has none; give it one, such as \"base\" \
         for what every product has, or delete the row",
        table.name.trim_end_matches('s')
    )
}

pub(super) struct Settled {
    pub names: Vec<String>,
    /// The functions of each entry, table after table.
    pub lists: Vec<Vec<String>>,
}

/// The products or the modules, with the functions of each by name.
struct FunctionLists<'a> {
    layout: &'a Layout,
    /// The functions that have a column, each with its place.
    columns: Vec<(String, Spot)>,
    lists: Vec<Vec<String>>,
}

impl FunctionLists<'_> {
    fn spot(&self, entry: usize) -> Spot {
        self.layout.spot(entry, "functions")
    }
}

/// `written` holds the products, and then the modules if they are wanted. `listed` is the table of
/// functions.
pub(super) fn settle(
    listed: Option<Vec<String>>,
    written: Vec<(&Layout, Vec<Written>)>,
    warnings: &mut Warnings,
) -> Result<Settled> {
    let mut tables = matrix::as_lists(written, listed.as_deref(), warnings)?;
    let is_listed = |name: &String| listed.as_ref().is_some_and(|listed| listed.contains(name));
    for table in tables.iter_mut().filter(|table| table.columns.is_empty()) {
        for list in table
            .lists
            .iter_mut()
            .filter(|list| !list.first().is_some_and(is_listed))
        {
            remove_brackets(list);
        }
    }
    let names = match listed {
        Some(names) => {
            read_by_list(&names, &mut tables, warnings)?;
            names
        }
        None => match bits::read_unnamed(&mut tables, warnings)? {
            Some(names) => names,
            None => in_use::functions(&tables, warnings)?,
        },
    };
    Ok(Settled {
        names,
        lists: tables.into_iter().flat_map(|table| table.lists).collect(),
    })
}

/// Reads what is no listed function as a bit string or as several functions, where it can be.
/// Validation refuses the rest.
fn read_by_list(
    names: &[String],
    tables: &mut [FunctionLists],
    warnings: &mut Warnings,
) -> Result<()> {
    let Ok(index) = NameIndex::new(names) else {
        return Ok(());
    };
    let known: Vec<_> = names.iter().map(|name| Words::of(name)).collect();
    let mut splits = HashMap::new();
    bits::read_named(names, &index, tables, warnings)?;
    for table in tables.iter_mut().filter(|table| table.columns.is_empty()) {
        for entry in 0..table.lists.len() {
            if table.lists[entry]
                .iter()
                .all(|name| index.position(name).is_some())
            {
                continue;
            }
            for name in std::mem::take(&mut table.lists[entry]) {
                let parts = splits.entry(name.clone()).or_insert_with(|| {
                    let parts = index
                        .position(&name)
                        .is_none()
                        .then(|| Words::of(&name).split(&known))??;
                    let parts: Vec<_> = parts.into_iter().map(|part| names[part].clone()).collect();
                    let cause =
                        format!("{name:?} is no function, and is read as {}", quoted(&parts));
                    warnings.add(Topic::Spelling, table.spot(entry).fault(cause));
                    Some(parts)
                });
                table.lists[entry].extend(parts.clone().unwrap_or_else(|| vec![name]));
            }
        }
    }
    Ok(())
}
