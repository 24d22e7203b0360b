//! Instances as tables: the sheets of a workbook, or the CSV files of a folder.
//!
//! A [`Source`] streams the rows of a table. `header` finds the columns, `record` reads cells by column
//! name, and `family` builds the instance. No step holds a grid, so a far-away cell costs nothing.

mod family;
mod folder;
mod header;
mod numbers;
mod record;
mod schema;
mod workbook;

use std::borrow::Cow;
use std::path::Path;

pub use schema::instance_to_tables;

use super::{InputError, ProductTable};
use crate::{Instance, did_you_mean};
use header::Origin;
use schema::Schema;

type Result<T> = std::result::Result<T, InputError>;

pub(super) fn read_folder(path: &Path) -> Result<Instance> {
    family::read(&mut folder::Folder::open(path)?)
}

pub(super) fn read_workbook(path: &Path, bytes: &[u8]) -> Result<Instance> {
    family::read(&mut workbook::Workbook::open(path, bytes)?)
}

pub(super) fn products_of_folder(path: &Path) -> Result<ProductTable> {
    family::read_products(&mut folder::Folder::open(path)?)
}

pub(super) fn products_of_workbook(path: &Path, bytes: &[u8]) -> Result<ProductTable> {
    family::read_products(&mut workbook::Workbook::open(path, bytes)?)
}

pub(super) fn products_of_file(path: &Path) -> Result<ProductTable> {
    family::read_products(&mut folder::Folder::of_products(path))
}

/// Where tables come from.
trait Source {
    /// The table of `schema`, or `None` if it is optional and absent.
    fn table(&mut self, schema: &Schema) -> Result<Option<Rows<'_>>>;
}

/// The rows of one table that are not blank, top to bottom.
struct Rows<'a> {
    origin: Origin,
    /// Whether the kind of file settles that the point in 1.234 is a decimal point.
    point_is_decimal: bool,
    rows: Box<dyn Iterator<Item = Result<Row<'a>>> + 'a>,
}

struct Row<'a> {
    /// From 1, as a spreadsheet shows it.
    number: usize,
    /// The cells that are not blank, each with its column from 0.
    cells: Vec<(usize, Value<'a>)>,
    /// In a comma-separated file, the number of fields: one too many betrays an unquoted comma.
    fields: Option<usize>,
}

enum Value<'a> {
    /// Trimmed, and not empty.
    Text(Cow<'a, str>),
    Number(f64),
    /// Why the cell is of no use as a name or a number.
    Unusable(String),
}

/// The one among `candidates` whose name is that of `schema`, in any case. `kind` is "sheet" or "file".
fn find_table<'a, T>(
    path: &Path,
    kind: &str,
    schema: &Schema,
    candidates: &'a [(String, T)],
) -> Result<Option<&'a T>> {
    let name = schema.name;
    let mut matches = candidates.iter().filter(|(other, _)| other.trim().eq_ignore_ascii_case(name));
    match (matches.next(), matches.next()) {
        (Some(_), Some(_)) => Err(InputError::new(path, format!("more than one {kind} is called {name:?}"))),
        (None, _) if schema.required => {
            let near = did_you_mean(name, candidates.iter().map(|(other, _)| other));
            let hint = near.replace("did you mean", "is it misspelt as");
            let cause =
                format!("no {kind} is called {name:?} (a family needs products, modules, supply and sites)");
            Err(InputError::new(path, cause + &hint))
        }
        (found, _) => Ok(found.map(|(_, table)| table)),
    }
}
