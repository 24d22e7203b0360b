//! The file or folder that a family is written to.

use std::io;
use std::path::Path;

use famopt_core::Instance;
use famopt_core::files::{
    InputError, instance_to_json, instance_to_tables, write_atomically, write_csv_folder,
    write_workbook,
};

use crate::paths::Format;

/// A place for a family, which has been checked.
pub struct FamilyOut<'a> {
    path: &'a Path,
    format: Format,
}

impl<'a> FamilyOut<'a> {
    /// Refuses a name that says no format, and to replace a file without `force`. What is there may
    /// be somebody's own workbook, with formulas and notes that a family does not hold.
    pub fn new(path: &'a Path, instance: &Instance, force: bool) -> Result<Self, InputError> {
        let spare = |path: &Path| match path.metadata() {
            Ok(file) if file.len() > 0 && !force => {
                Err(InputError::new(path, "exists; --force replaces it"))
            }
            _ => Ok(()),
        };
        let format = match Format::of(path) {
            Some(format @ (Format::Json | Format::Workbook)) => spare(path).map(|()| format)?,
            Some(Format::Folder) => {
                for table in instance_to_tables(instance) {
                    spare(&path.join(table.name).with_extension("csv"))?;
                }
                Format::Folder
            }
            Some(Format::Csv | Format::Html) | None => {
                let cause = "end the name in .json or .xlsx, or give a folder for the CSV files";
                return Err(InputError::new(path, cause));
            }
        };
        Ok(Self { path, format })
    }

    /// Writes `instance` in the format that the name says.
    pub fn write(&self, instance: &Instance) -> io::Result<()> {
        match self.format {
            Format::Workbook => write_workbook(self.path, &instance_to_tables(instance)),
            Format::Folder => write_csv_folder(self.path, &instance_to_tables(instance)),
            _ => write_atomically(self.path, instance_to_json(instance)),
        }
    }
}
