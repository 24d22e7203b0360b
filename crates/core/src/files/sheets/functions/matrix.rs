//! Tables with one column for each function.

use std::collections::HashSet;

use super::{FunctionLists, Layout, Result, Written};
use crate::files::sheets::names::read_name;
use crate::files::sheets::other_columns::function_columns;
use crate::files::warning::Warnings;
use crate::name_index::canonical;

/// Gives each entry a list of names, whether its table is a matrix or not.
pub(super) fn as_lists<'a>(
    written: Vec<(&'a Layout, Vec<Written>)>,
    listed: Option<&[String]>,
    warnings: &mut Warnings,
) -> Result<Vec<FunctionLists<'a>>> {
    let elsewhere: Vec<_> = (0..written.len())
        .map(|table| named_elsewhere(table, &written, listed))
        .collect();
    let tables = written
        .into_iter()
        .zip(&elsewhere)
        .map(|((layout, entries), known)| by_name(layout, entries, known, warnings));
    let mut tables = tables.collect::<Result<Vec<_>>>()?;
    // Of two matrices, the products keep their spelling.
    for at in (0..tables.len()).rev() {
        if !tables[at].columns.is_empty() {
            let others = tables.iter().enumerate().filter(|&(other, _)| other != at);
            let in_use = || {
                others
                    .flat_map(|(_, table)| table.lists.iter().flatten())
                    .cloned()
                    .collect()
            };
            let known = listed.map_or_else(in_use, |listed| listed.iter().cloned().collect());
            adopt_case(&mut tables[at], &known);
        }
    }
    Ok(tables)
}

/// Headers are read in any case, so the column `GPS` is the `gps` of the other tables.
fn adopt_case(table: &mut FunctionLists, known: &HashSet<String>) {
    let known: Vec<_> = known.iter().map(|name| (folded(name), name)).collect();
    let own: Vec<_> = table.columns.iter().map(|(name, _)| folded(name)).collect();
    for ((name, _), key) in table.columns.iter_mut().zip(&own) {
        let matches: Vec<_> = known.iter().filter(|(other, _)| other == key).collect();
        if let [(_, spelling)] = matches[..]
            && *spelling != name
            && own.iter().filter(|&other| other == key).count() == 1
        {
            let uses = table
                .lists
                .iter_mut()
                .flatten()
                .filter(|used| *used == name);
            uses.for_each(|used| used.clone_from(spelling));
            name.clone_from(spelling);
        }
    }
}

fn folded(name: &str) -> String {
    canonical(name).to_lowercase()
}

/// If `table` is a matrix, the functions that the other tables name, each [`folded`].
fn named_elsewhere(
    table: usize,
    written: &[(&Layout, Vec<Written>)],
    listed: Option<&[String]>,
) -> HashSet<String> {
    if !written[table].0.header.is_matrix() {
        return HashSet::new();
    }
    let mut names: HashSet<_> = listed.into_iter().flatten().collect();
    for (_, (layout, entries)) in written
        .iter()
        .enumerate()
        .filter(|&(other, _)| other != table)
    {
        let columns = layout.header.others.iter().zip(&layout.tallies);
        names.extend(
            columns
                .filter(|(_, tally)| tally.is_mostly_marks())
                .map(|((_, name), _)| name),
        );
        names.extend(entries.iter().flat_map(Written::names));
    }
    names.into_iter().map(|name| folded(name)).collect()
}

fn by_name<'a>(
    layout: &'a Layout,
    entries: Vec<Written>,
    elsewhere: &HashSet<String>,
    warnings: &mut Warnings,
) -> Result<FunctionLists<'a>> {
    let header = &layout.header;
    let mut is_function = Vec::new();
    if header.is_matrix() {
        is_function = function_columns(
            header,
            &layout.tallies,
            |name| elsewhere.contains(&folded(name)),
            warnings,
        )?;
    }
    let name = |other: usize| read_name(&header.others[other].1);
    let lists = entries.into_iter().map(|entry| match entry {
        Written::List(names) => names,
        Written::Columns(marked) => marked
            .into_iter()
            .filter(|&other| is_function[other])
            .map(name)
            .collect(),
    });
    let columns = (0..is_function.len()).filter(|&other| is_function[other]);
    let columns = columns.map(|other| {
        (
            name(other),
            header.origin.cell(header.others[other].0, header.row),
        )
    });
    Ok(FunctionLists {
        layout,
        columns: columns.collect(),
        lists: lists.collect(),
    })
}
