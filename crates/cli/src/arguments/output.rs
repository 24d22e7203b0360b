//! Where a command writes a family.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use famopt_answers::FamilyOut;
use famopt_core::Instance;
use famopt_core::files::{InputError, instance_to_json};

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

    /// The file or folder, if it can take `instance`; `None` for standard output.
    pub fn check(&self, instance: &Instance) -> Result<Option<FamilyOut<'_>>, InputError> {
        if self.output == Path::new("-") {
            return Ok(None);
        }
        FamilyOut::new(&self.output, instance, self.force).map(Some)
    }

    pub fn write(&self, instance: &Instance) -> anyhow::Result<()> {
        match self.check(instance)? {
            Some(out) => out.write(instance)?,
            None => io::stdout().write_all(instance_to_json(instance).as_bytes())?,
        }
        Ok(())
    }
}
