use std::fs;
use std::path::Path;

use super::InputError;

/// Reads a text file that a person wrote.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    fs::read_to_string(path).map_err(|error| InputError::new(path, error))
}
