use std::path::PathBuf;

use famopt_core::files::read_instance_with_warnings;

use crate::Exit;
use crate::arguments::output::OutputArgs;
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
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(Args { input, output }: Args) -> anyhow::Result<Exit> {
    let (instance, warnings) = read_instance_with_warnings(&input)?;
    warn(warnings);
    output.write(&instance)?;
    Ok(Exit::Success)
}
