//! Reading what people wrote, and writing files that are never half there.

mod atomic;
mod error;
mod json;
mod spreadsheet;
mod text;

use std::path::Path;

pub use atomic::write_atomically;
pub use error::InputError;
pub use json::instance_to_json;
pub use spreadsheet::{from_spreadsheet_text, spreadsheet_text};
pub use text::read_text;

use crate::Instance;

/// Reads and validates an instance.
pub fn read_instance(path: &Path) -> Result<Instance, InputError> {
    json::parse_instance(path, &read_text(path)?)
}
