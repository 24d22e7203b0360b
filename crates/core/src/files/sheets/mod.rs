//! Instances as tables: the sheets of a workbook, the CSV files of a folder, or grids in memory.
//!
//! A [`Source`] streams the rows of a table, which `lookup` finds by name, with each cell as it is
//! shown (`number_format`). `header` finds the columns, `asides` sets apart the rows that are not
//! data, `record` reads cells by column name, `entries` makes a draft of each row, and `family`
//! builds the instance. Three things can be judged only over all the tables: the decimal mark
//! (`decimal_mark`), the units (`units`) and what the functions are (`functions`). No step holds a
//! grid, so a far-away cell costs nothing.

mod asides;
mod currency;
mod decimal_mark;
mod delimiters;
mod entries;
mod family;
mod folder;
mod functions;
mod grids;
mod header;
mod label;
mod layout;
mod lookup;
mod names;
mod number_format;
mod numbers;
mod origin;
mod other_columns;
mod reader;
mod record;
mod rules;
mod schema;
mod shape;
pub(super) mod table;
mod terms;
mod unit;
mod units;
mod workbook;

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

pub(super) use family::{read_family, read_orders, read_products};
pub(super) use folder::{is_one_table, open_folder, open_products};
pub use grids::Grid;
pub(super) use grids::open_grids;
pub use schema::instance_to_tables;
pub(super) use workbook::{is_workbook, open_workbook};

use super::InputError;
use super::warning::Warnings;
use number_format::Section;
use origin::Origin;
use schema::Schema;

type Result<T> = std::result::Result<T, InputError>;

/// Where tables come from.
pub(super) trait Source {
    /// The table of `schema`, or `None` if it is optional and absent.
    fn table(&mut self, schema: &Schema, warnings: &mut Warnings) -> Result<Option<Rows<'_>>>;

    /// Warns of what shows only once the tables are read.
    fn review(&self, warnings: &mut Warnings);
}

/// The rows of one table that are not blank, top to bottom.
pub(super) struct Rows<'a> {
    origin: Origin,
    rows: Box<dyn Iterator<Item = Result<Row<'a>>> + 'a>,
}

struct Row<'a> {
    /// From 1, as a spreadsheet shows it. In a [`Grid`], from 0.
    number: usize,
    /// The cells that are not blank, left to right. At least one is no copy.
    cells: Vec<Cell<'a>>,
    /// In a CSV file, the number of fields, blank ones included.
    fields: usize,
    /// In a CSV file, its text, which may take several lines.
    line: &'a str,
    is_hidden: bool,
}

impl<'a> Row<'a> {
    fn cell(&self, column: usize) -> Option<&Cell<'a>> {
        self.cells
            .binary_search_by_key(&column, |cell| cell.column)
            .ok()
            .map(|at| &self.cells[at])
    }

    fn originals(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.cells.iter().filter(|cell| !cell.is_copy)
    }

    /// Whether its fields could be the parts of a sentence that nobody put in quotes.
    fn has_prose_commas(&self) -> bool {
        let text = self.line.trim_end_matches(',');
        self.cells.len() > 1
            && !text.contains('"')
            && text.matches(", ").count() + 1 == self.cells.len()
    }
}

struct Cell<'a> {
    /// From 0.
    column: usize,
    value: Value<'a>,
    /// Whether the value is that of a merged cell which starts further up or further left.
    is_copy: bool,
}

#[derive(Clone, PartialEq)]
enum Value<'a> {
    /// Trimmed, and not empty.
    Text(Cow<'a, str>),
    /// With the section of its format, unless that is plain.
    Number(f64, Option<Rc<Section>>),
    Unusable(Flaw),
}

impl Value<'_> {
    /// The value as a name.
    fn text(&self) -> std::result::Result<Cow<'_, str>, &Flaw> {
        match self {
            Self::Text(text) => Ok(text.as_ref().into()),
            Self::Number(number, Some(section)) => Ok(section.show(*number).into()),
            Self::Number(number, None) => Ok(number.to_string().into()),
            Self::Unusable(flaw) => Err(flaw),
        }
    }

    fn is_number(&self) -> bool {
        match self {
            Self::Text(text) => numbers::is_amount(text),
            other => matches!(other, Self::Number(..)),
        }
    }
}

const RECALCULATE: &str = "open the workbook, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 \
                           in LibreOffice) and save it";

/// Why a cell is of no use as a name or a number.
#[derive(Clone, PartialEq)]
enum Flaw {
    Date,
    Error(Box<str>),
    Uncalculated,
    /// With its text.
    Struck(Box<str>),
    PartlyStruck,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Date => f.write_str(
                "holds a date or a clock time; format it as a number or as text, and retype it",
            ),
            Self::Error(error) => write!(f, "holds the error {error}"),
            Self::Struck(text) => write!(
                f,
                "{text:?} is struck through; delete it, or remove the line"
            ),
            Self::PartlyStruck => f.write_str(
                "a part of this text is struck through; delete that part, or remove the line",
            ),
            Self::Uncalculated => {
                write!(
                    f,
                    "holds a formula with no result, as it was never calculated; {RECALCULATE}"
                )
            }
        }
    }
}

/// Names as a message lists them.
fn quoted(names: &[impl AsRef<str>]) -> String {
    const MOST_NAMES: usize = 12;
    const LONGEST_NAME: usize = 60;
    let shown = names.iter().take(MOST_NAMES).map(|name| {
        let name = name.as_ref();
        format!("{:?}", &name[..name.floor_char_boundary(LONGEST_NAME)])
    });
    let more = (names.len() > MOST_NAMES).then(|| format!("{} more", names.len() - MOST_NAMES));
    shown.chain(more).collect::<Vec<_>>().join(", ")
}
