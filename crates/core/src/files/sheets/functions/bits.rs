//! The paper's notation: 110 has the first two of three functions.

use super::{FunctionLists, Result};
use crate::files::warning::{Topic, Warnings};
use crate::limits;
use crate::name_index::NameIndex;

/// A cell that could be a bit string.
struct Bits {
    table: usize,
    entry: usize,
    digits: String,
}

/// The digits of a cell such as `110`, `(110)` or `1, 1, 0`.
fn digits(list: &[String]) -> Option<String> {
    let is_part = |c: char| matches!(c, '0' | '1' | ' ' | '(' | ')' | '[' | ']' | '\'');
    list.iter()
        .all(|item| item.chars().all(is_part))
        .then_some(())?;
    let digits: String = list
        .iter()
        .flat_map(|item| item.matches(['0', '1']))
        .collect();
    // "10, 11" and "0, 1" are lists of numbered functions.
    let is_one_string = list.len() == 1 || list.len() > 2 && list.len() == digits.len();
    (is_one_string && !digits.is_empty()).then_some(digits)
}

fn candidates(tables: &[FunctionLists]) -> Vec<Bits> {
    let lists = tables
        .iter()
        .enumerate()
        .filter(|(_, table)| table.columns.is_empty());
    let cells = lists.flat_map(|(table, FunctionLists { lists, .. })| {
        lists.iter().enumerate().filter_map(move |(entry, list)| {
            Some(Bits {
                table,
                entry,
                digits: digits(list)?,
            })
        })
    });
    cells.collect()
}

/// Reads the cells that are bit strings over the listed functions.
pub(super) fn read_named(
    names: &[String],
    index: &NameIndex,
    tables: &mut [FunctionLists],
    warnings: &mut Warnings,
) -> Result<()> {
    let mut cells = candidates(tables);
    let is_named = |bits: &Bits| match &tables[bits.table].lists[bits.entry][..] {
        [name] => index.position(name).is_some(),
        _ => false,
    };
    // Among numbered functions, a lone 10 is a name or a slip. It takes a string of full length to
    // say otherwise.
    if !cells
        .iter()
        .any(|bits| bits.digits.len() == names.len() && !is_named(bits))
    {
        return Ok(());
    }
    cells.retain(|bits| bits.digits.len() == names.len() || !is_named(bits));
    expand(&cells, names, tables, warnings)
}

/// If all cells are bit strings, reads them, and gives the functions the names F1, F2 and so on.
pub(super) fn read_unnamed(
    tables: &mut [FunctionLists],
    warnings: &mut Warnings,
) -> Result<Option<Vec<String>>> {
    let cells = candidates(tables);
    let Some(widest) = cells
        .iter()
        .max_by_key(|bits| bits.digits.len())
        .filter(|bits| bits.digits.len() > 1)
    else {
        return Ok(None);
    };
    if cells.len() < tables.iter().map(|table| table.lists.len()).sum() {
        return refuse_mixture(&cells, tables).map(|()| None);
    }
    if widest.digits.len() > limits::FUNCTIONS {
        let cause = format!(
            "the functions of this bit string are over the limit of {}",
            limits::FUNCTIONS
        );
        return Err(tables[widest.table].spot(widest.entry).fault(cause));
    }
    // Where zeros were kept, one string that is too long should get the blame, and not all the
    // others.
    let width = cells
        .iter()
        .find(|bits| bits.digits.starts_with('0'))
        .unwrap_or(widest)
        .digits
        .len();
    let names: Vec<_> = (1..=width).map(|number| format!("F{number}")).collect();
    expand(&cells, &names, tables, warnings)?;
    Ok(Some(names))
}

/// Bit strings beside names would each become one function. Numbers that also come in lists are
/// names, though.
fn refuse_mixture(cells: &[Bits], tables: &[FunctionLists]) -> Result<()> {
    let in_lists: std::collections::HashSet<_> = tables
        .iter()
        .flat_map(|table| &table.lists)
        .filter(|list| list.len() > 1)
        .flatten()
        .collect();
    for (at, table) in tables.iter().enumerate() {
        let own: Vec<_> = cells
            .iter()
            .filter(|bits| bits.table == at && !in_lists.contains(&bits.digits))
            .collect();
        let is_mostly_bits = own.len() > 1 && 4 * own.len() >= 3 * table.lists.len();
        let Some(example) = own
            .iter()
            .find(|bits| is_mostly_bits && bits.digits.len() > 1)
        else {
            continue;
        };
        for table in tables {
            if let Some(entry) = table.lists.iter().position(|list| digits(list).is_none()) {
                return Err(table.spot(entry).fault(format!(
                    "{:?} is no bit string, unlike {:?}; to mix bit strings and names, list the \
                     functions in their order in a table \"functions\"",
                    table.lists[entry].join(", "),
                    example.digits
                )));
            }
        }
    }
    Ok(())
}

fn expand(
    cells: &[Bits],
    names: &[String],
    tables: &mut [FunctionLists],
    warnings: &mut Warnings,
) -> Result<()> {
    // A spreadsheet takes 001 for the number 1. If it has, no string starts with a zero.
    let may_lack_zeros = !cells.iter().any(|bits| bits.digits.starts_with('0'));
    let mut has_warned = false;
    for Bits {
        table,
        entry,
        digits,
    } in cells
    {
        let (table, width) = (&mut tables[*table], names.len());
        if digits.len() > width || digits.len() < width && !may_lack_zeros {
            let cause = format!(
                "the bit string {digits:?} has {} digits, for {width} functions",
                digits.len()
            );
            return Err(table.spot(*entry).fault(cause));
        }
        if digits.len() < width && !std::mem::replace(&mut has_warned, true) {
            let cause = format!(
                "the bit string {digits:?} is read as \"{digits:0>width$}\", and other short ones \
                 likewise"
            );
            warnings.add(Topic::Spelling, table.spot(*entry).fault(cause));
        }
        let places = names[width - digits.len()..].iter().zip(digits.chars());
        table.lists[*entry] = places
            .filter(|&(_, digit)| digit == '1')
            .map(|(name, _)| name.clone())
            .collect();
    }
    Ok(())
}
