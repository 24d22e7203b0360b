//! Reading what people wrote, and writing files that are never half there.

mod atomic;
mod error;
mod format;
mod json;
pub(crate) mod json_fields;
mod names;
mod sheets;
mod spreadsheet;
mod table;
mod text;
mod warning;

use std::path::Path;

pub use atomic::{write_all_atomically, write_atomically};
pub use error::InputError;
pub use format::{WrongFormat, check_format};
pub use json::instance_to_json;
pub use sheets::instance_to_tables;
pub use spreadsheet::{from_spreadsheet_text, spreadsheet_text};
pub use table::{Cell, Table, write_csv_folder, write_workbook};
pub use text::read_text;
pub use warning::Warning;

use crate::{Instance, Product};

/// The products of a family, without its modules and sites.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProductTable {
    /// The names of the functions, to which each product's [`FunctionSet`](crate::FunctionSet) refers.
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
    let instance = match Input::open(path)? {
        Input::Folder => sheets::read_folder(path),
        Input::Workbook(bytes) => sheets::read_workbook(path, &bytes),
        Input::Table => {
            let cause =
                "one table is not a family: give the folder that holds products, modules, supply and sites";
            Err(InputError::new(path, cause))
        }
        Input::Json(text) => json::parse_instance(path, &text),
    };
    Ok((instance?, Vec::new()))
}

/// Reads products alone, by the rules of an instance: from one CSV file of any name, or from the products
/// table of a workbook, a CSV folder or a JSON instance.
pub fn read_products(path: &Path) -> Result<(ProductTable, Vec<Warning>), InputError> {
    let table = match Input::open(path)? {
        Input::Folder => sheets::products_of_folder(path),
        Input::Workbook(bytes) => sheets::products_of_workbook(path, &bytes),
        Input::Table => sheets::products_of_file(path),
        Input::Json(text) => json::parse_instance(path, &text)
            .map(|Instance { functions, products, .. }| ProductTable { functions, products }),
    };
    Ok((table?, Vec::new()))
}

/// What a path holds.
enum Input {
    Folder,
    Workbook(Vec<u8>),
    Table,
    Json(String),
}

impl Input {
    fn open(path: &Path) -> Result<Self, InputError> {
        const ZIP: &[u8] = b"PK\x03\x04";
        const OLD_OFFICE: &[u8] = b"\xd0\xcf\x11\xe0";

        if path.is_dir() {
            return Ok(Self::Folder);
        }
        let bytes = text::read_bytes(path)?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if bytes.starts_with(OLD_OFFICE) || ["xls", "xlsb", "ods"].iter().any(|other| extension == *other) {
            Err(InputError::new(path, "save this workbook as .xlsx, with no password"))
        } else if bytes.starts_with(ZIP) || extension == "xlsx" {
            Ok(Self::Workbook(bytes))
        } else if extension == "csv" || extension == "tsv" {
            Ok(Self::Table)
        } else {
            text::decode(path, bytes).map(Self::Json)
        }
    }
}
