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

use std::path::Path;

pub use atomic::write_atomically;
pub use error::InputError;
pub use format::{WrongFormat, check_format};
pub use json::instance_to_json;
pub use sheets::instance_to_tables;
pub use spreadsheet::{from_spreadsheet_text, spreadsheet_text};
pub use table::{Cell, Table, write_csv_folder, write_workbook};
pub use text::read_text;

use crate::Instance;

/// Reads and validates an instance: a JSON file, an .xlsx workbook or a folder of CSV files.
pub fn read_instance(path: &Path) -> Result<Instance, InputError> {
    const ZIP: &[u8] = b"PK\x03\x04";
    const OLD_OFFICE: &[u8] = b"\xd0\xcf\x11\xe0";

    if path.is_dir() {
        return sheets::read_folder(path);
    }
    let bytes = text::read_bytes(path)?;
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if bytes.starts_with(OLD_OFFICE) || ["xls", "xlsb", "ods"].iter().any(|other| extension == *other) {
        Err(InputError::new(path, "save this workbook as .xlsx, with no password"))
    } else if bytes.starts_with(ZIP) || extension == "xlsx" {
        sheets::read_workbook(path, &bytes)
    } else if extension == "csv" || extension == "tsv" {
        let cause =
            "one table is not a family: give the folder that holds products, modules, supply and sites";
        Err(InputError::new(path, cause))
    } else {
        json::parse_instance(path, &text::decode(path, bytes)?)
    }
}
