//! Where a command writes a family.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use famopt_answers::paths::Format;
use famopt_core::Instance;
use famopt_core::files::{
    InputError, instance_to_json, instance_to_tables, write_atomically, write_csv_folder,
    write_workbook,
};

#[derive(clap::Args)]
pub struct OutputArgs {
    /// A name that ends in .json or .xlsx, a folder for CSV files, or - to print JSON
    output: PathBuf,
    /// Replace what is there
    #[arg(long)]
    force: bool,
}

impl OutputArgs {
    /// Whether the family may go to standard output.
    pub fn is_stream(&self) -> bool {
        self.output == Path::new("-") || self.output.starts_with("/dev")
    }

    /// Whether it is the file or folder at `path`.
    pub fn is(&self, path: &Path) -> bool {
        let own = self.output.canonicalize();
        own.is_ok_and(|own| path.canonicalize().is_ok_and(|other| own == other))
    }

    /// Refuses a name that says no format, and to replace a file without `--force`. What is there
    /// may be somebody's own workbook, with formulas and notes that a family does not hold.
    pub fn check(&self, instance: &Instance) -> Result<(), InputError> {
        let output = &self.output;
        let spare = |path: &Path| match path.metadata() {
            Ok(file) if file.len() > 0 && !self.force => {
                Err(InputError::new(path, "exists; --force replaces it"))
            }
            _ => Ok(()),
        };
        match Format::of(output) {
            _ if output == Path::new("-") => Ok(()),
            Some(Format::Json | Format::Workbook) => spare(output),
            Some(Format::Folder) => instance_to_tables(instance)
                .iter()
                .try_for_each(|table| spare(&output.join(table.name).with_extension("csv"))),
            Some(Format::Csv | Format::Html) | None => {
                let cause = "end the name in .json or .xlsx, or give a folder for the CSV files";
                Err(InputError::new(output, cause))
            }
        }
    }

    pub fn write(&self, instance: &Instance) -> anyhow::Result<()> {
        self.check(instance)?;
        let output = &self.output;
        match Format::of(output) {
            _ if output == Path::new("-") => {
                io::stdout().write_all(instance_to_json(instance).as_bytes())?
            }
            Some(Format::Workbook) => write_workbook(output, &instance_to_tables(instance))?,
            Some(Format::Folder) => write_csv_folder(output, &instance_to_tables(instance))?,
            _ => write_atomically(output, instance_to_json(instance))?,
        }
        Ok(())
    }
}
