use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Exit;

const EXAMPLES: &str = "\
Examples:
  famopt completions bash > ~/.local/share/bash-completion/completions/famopt
  famopt completions fish > ~/.config/fish/completions/famopt.fish";

/// Print a script that completes famopt's commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    // The generator panics if a write fails, as it does on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut crate::Cli::command(),
        "famopt",
        &mut script,
    );
    io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}
