use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use famopt_answers::paths::Format;
use famopt_core::files::{
    InputError, instance_to_json, instance_to_tables, read_instance_with_warnings,
    write_atomically, write_csv_folder, write_workbook,
};

use crate::warn::warn;

const EXAMPLES: &str = "\
Examples:
  famopt convert family.json family.xlsx
  famopt convert family.xlsx family/";

/// Convert a family between JSON, an .xlsx workbook and a folder of CSV files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The family: a JSON file, a workbook (.xlsx, .ods or .xls) or a folder of CSV files
    input: PathBuf,
    /// A name that ends in .json or .xlsx, a folder for CSV files, or - to print JSON
    output: PathBuf,
    /// Replace what is there
    #[arg(long)]
    force: bool,
}

pub fn run(
    Args {
        input,
        output,
        force,
    }: Args,
) -> anyhow::Result<ExitCode> {
    let (instance, warnings) = read_instance_with_warnings(&input)?;
    warn(warnings);
    if output == Path::new("-") {
        io::stdout().write_all(instance_to_json(&instance).as_bytes())?;
        return Ok(ExitCode::SUCCESS);
    }
    // What is there may be somebody's own workbook, with formulas and notes that a family does not
    // hold.
    let spare = |path: &Path| match path.metadata() {
        Ok(file) if file.len() > 0 && !force => {
            Err(InputError::new(path, "exists; --force replaces it"))
        }
        _ => Ok(()),
    };
    match Format::of(&output) {
        Some(Format::Json) => {
            spare(&output)?;
            write_atomically(&output, instance_to_json(&instance))?;
        }
        Some(Format::Workbook) => {
            spare(&output)?;
            write_workbook(&output, &instance_to_tables(&instance))?;
        }
        Some(Format::Folder) => {
            let tables = instance_to_tables(&instance);
            tables
                .iter()
                .try_for_each(|table| spare(&output.join(table.name).with_extension("csv")))?;
            write_csv_folder(&output, &tables)?;
        }
        Some(Format::Csv | Format::Html) | None => {
            let cause = "end the name in .json or .xlsx, or give a folder for the CSV files";
            return Err(InputError::new(&output, cause).into());
        }
    }
    Ok(ExitCode::SUCCESS)
}
