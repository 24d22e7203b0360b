//! Reading what people wrote, and writing files that are never half there.
//!
//! Workbooks and CSV tables need the cargo feature `sheets`, which is on by default.

mod atomic;
mod error;
mod json;
mod orders;
#[cfg(feature = "sheets")]
mod sheets;
mod spreadsheet;
mod text;
mod unused;
mod warning;

use std::path::Path;

#[doc(hidden)]
pub use atomic::{sync, take_sync_warning, write_all_atomically, write_atomically};
pub use error::InputError;
pub use json::instance_to_json;
pub use orders::{FunctionTerms, Orders, SiteTerms};
#[cfg(feature = "sheets")]
#[doc(hidden)]
pub use sheets::Grid;
#[cfg(feature = "sheets")]
pub use sheets::{
    instance_to_tables,
    table::{Cell, Table, write_csv_folder, write_workbook},
};
#[doc(hidden)]
pub use spreadsheet::{from_spreadsheet_text, spreadsheet_text};
#[doc(hidden)]
pub use text::read_text;
pub use warning::Warning;

use crate::draft::Draft;
#[doc(hidden)]
pub use crate::format::{WrongFormat, check_format};
use crate::{Instance, Product};
use warning::Warnings;

/// The products of a family, without its modules and sites.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProductTable {
    /// The names of the functions, to which each product's [`FunctionSet`](crate::FunctionSet)
    /// refers.
    pub functions: Vec<String>,
    /// At least one, in the order given.
    pub products: Vec<Product>,
}

/// Reads and validates an instance: a JSON file, a workbook or a folder of CSV files.
///
/// A program with a user to tell should prefer [`read_instance_with_warnings`].
pub fn read_instance(path: &Path) -> Result<Instance, InputError> {
    read_instance_with_warnings(path).map(|(instance, _)| instance)
}

/// As [`read_instance`], and also says what was passed over or guessed.
pub fn read_instance_with_warnings(path: &Path) -> Result<(Instance, Vec<Warning>), InputError> {
    let mut warnings = Warnings::default();
    let instance = match Input::open(path, &mut warnings)? {
        #[cfg(feature = "sheets")]
        Input::OneTable => {
            let cause = "one table is not a family: give the folder that holds products, modules, \
                         supply and sites";
            return Err(InputError::new(path, cause));
        }
        #[cfg(feature = "sheets")]
        Input::Tables(mut source) => sheets::read_family(&mut *source, &mut warnings)?,
        Input::Json(text) => json::read(path, &text, &mut warnings)?,
    };
    Ok((instance, warnings.finish()))
}

/// As [`read_instance_with_warnings`], from JSON that messages call `origin`.
#[doc(hidden)]
pub fn instance_from_json(
    origin: &str,
    text: &str,
) -> Result<(Instance, Vec<Warning>), InputError> {
    Warnings::of(|warnings| json::read(Path::new(origin), text, warnings))
}

/// As [`read_instance_with_warnings`], from tables in memory.
#[cfg(feature = "sheets")]
#[doc(hidden)]
pub fn instance_from_grids(grids: &[Grid]) -> Result<(Instance, Vec<Warning>), InputError> {
    Warnings::of(|warnings| sheets::read_family(&mut sheets::open_grids(grids), warnings))
}

/// As [`read_orders`], from tables in memory.
#[cfg(feature = "sheets")]
#[doc(hidden)]
pub fn orders_from_grids(grids: &[Grid]) -> Result<(Orders, Vec<Warning>), InputError> {
    Warnings::of(|warnings| sheets::read_orders(&mut sheets::open_grids(grids), warnings))
}

/// Reads products alone, by the rules of an instance: from one CSV file of any name, or from the
/// products table of a workbook, a CSV folder or a JSON instance.
pub fn read_products(path: &Path) -> Result<(ProductTable, Vec<Warning>), InputError> {
    let mut warnings = Warnings::default();
    let table = match Input::open(path, &mut warnings)? {
        #[cfg(feature = "sheets")]
        Input::OneTable => sheets::read_products(&mut *sheets::open_products(path), &mut warnings)?,
        #[cfg(feature = "sheets")]
        Input::Tables(mut source) => sheets::read_products(&mut *source, &mut warnings)?,
        Input::Json(text) => {
            let Instance {
                functions,
                products,
                ..
            } = json::parse_instance(path, &text)?;
            ProductTable {
                functions,
                products,
            }
        }
    };
    Ok((table, warnings.finish()))
}

/// Reads a family whose modules and supply may be absent, with the terms on which its functions and
/// sites make new modules. A JSON instance has no such terms, and gets the defaults.
pub fn read_orders(path: &Path) -> Result<(Orders, Vec<Warning>), InputError> {
    let mut warnings = Warnings::default();
    let orders = match Input::open(path, &mut warnings)? {
        #[cfg(feature = "sheets")]
        Input::OneTable => {
            let cause = "one table is not enough: give the folder that holds products, functions \
                         and sites";
            return Err(InputError::new(path, cause));
        }
        #[cfg(feature = "sheets")]
        Input::Tables(mut source) => sheets::read_orders(&mut *source, &mut warnings)?,
        Input::Json(text) => Draft::from(&json::parse_instance(path, &text)?).into(),
    };
    Ok((orders, warnings.finish()))
}

/// What a path holds.
enum Input {
    #[cfg(feature = "sheets")]
    Tables(Box<dyn sheets::Source>),
    #[cfg(feature = "sheets")]
    OneTable,
    Json(String),
}

impl Input {
    fn open(path: &Path, warnings: &mut Warnings) -> Result<Self, InputError> {
        #[cfg(feature = "sheets")]
        if path.is_dir() {
            return sheets::open_folder(path).map(Self::Tables);
        }
        let bytes = text::read_bytes(path)?;
        #[cfg(feature = "sheets")]
        if sheets::is_workbook(path, &bytes) {
            return sheets::open_workbook(path, bytes).map(Self::Tables);
        } else if sheets::is_one_table(path, &bytes) {
            return Ok(Self::OneTable);
        }
        text::decode(path, bytes, warnings).map(Self::Json)
    }
}
