//! Reading what people wrote, and writing files that are never half there.

mod atomic;
mod error;
mod json;
mod names;
mod sheets;
mod spreadsheet;
mod table;
mod text;
mod unused;
mod warning;

use std::path::Path;

#[doc(hidden)]
pub use atomic::{write_all_atomically, write_atomically};
pub use error::InputError;
pub use json::instance_to_json;
pub use sheets::instance_to_tables;
#[doc(hidden)]
pub use spreadsheet::{from_spreadsheet_text, spreadsheet_text};
pub use table::{Cell, Table, write_csv_folder, write_workbook};
#[doc(hidden)]
pub use text::read_text;
pub use warning::Warning;

#[doc(hidden)]
pub use crate::format::{WrongFormat, check_format};
use crate::{Instance, Product};
use sheets::{Folder, Source};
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
        Input::Tables(mut source) => sheets::read_family(&mut *source, &mut warnings)?,
        Input::OneTable => {
            let cause = "one table is not a family: give the folder that holds products, modules, \
                         supply and sites";
            return Err(InputError::new(path, cause));
        }
        Input::Json(text) => {
            let instance = json::parse_instance(path, &text)?;
            json::warn(path, &instance, &mut warnings);
            instance
        }
    };
    Ok((instance, warnings.finish()))
}

/// Reads products alone, by the rules of an instance: from one CSV file of any name, or from the
/// products table of a workbook, a CSV folder or a JSON instance.
pub fn read_products(path: &Path) -> Result<(ProductTable, Vec<Warning>), InputError> {
    let mut warnings = Warnings::default();
    let table = match Input::open(path, &mut warnings)? {
        Input::Tables(mut source) => sheets::read_products(&mut *source, &mut warnings)?,
        Input::OneTable => sheets::read_products(&mut Folder::of_products(path), &mut warnings)?,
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

/// What a path holds.
enum Input<'a> {
    Tables(Box<dyn Source + 'a>),
    OneTable,
    Json(String),
}

impl<'a> Input<'a> {
    fn open(path: &'a Path, warnings: &mut Warnings) -> Result<Self, InputError> {
        if path.is_dir() {
            return Ok(Self::Tables(Box::new(Folder::open(path)?)));
        }
        let bytes = text::read_bytes(path)?;
        let extension = path.extension().unwrap_or_default();
        if sheets::is_workbook(path, &bytes) {
            sheets::open_workbook(path, bytes).map(Self::Tables)
        } else if ["csv", "tsv"]
            .iter()
            .any(|table| extension.eq_ignore_ascii_case(table))
        {
            Ok(Self::OneTable)
        } else if extension.eq_ignore_ascii_case("txt") && !bytes.contains(&b'{') {
            // Excel saves its tab-separated "Unicode Text" as .txt.
            Ok(Self::OneTable)
        } else {
            text::decode(path, bytes, warnings).map(Self::Json)
        }
    }
}
