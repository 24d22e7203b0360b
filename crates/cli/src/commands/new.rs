use std::io::{self, Write};
use std::path::PathBuf;

use famopt_core::files::{InputError, write_atomically};
use famopt_runner::Experiment;

use crate::Exit;

/// Write a small, commented experiment to NAME.toml
#[derive(clap::Args)]
#[command(after_help = "Example:\n  famopt new mine\n  famopt run mine.toml")]
pub struct Args {
    /// The name of the experiment, and of its results folder
    name: String,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let name = args.name.strip_suffix(".toml").unwrap_or(&args.name);
    let text = Experiment::template(name)?;
    let path = PathBuf::from(format!("{name}.toml"));
    if path.symlink_metadata().is_ok() {
        return Err(InputError::new(&path, "this file exists already: choose another name").into());
    }
    write_atomically(&path, text)?;
    writeln!(
        io::stdout(),
        "Wrote {}. Edit it, then give it to `famopt run`.",
        path.display()
    )?;
    Ok(Exit::Success)
}
