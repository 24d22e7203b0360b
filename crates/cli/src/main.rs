//! The `famopt` command. Each subcommand has its file in `commands/`.

mod arguments;
mod commands;
mod finish;
mod progress;
mod question;
mod signals;
mod warn;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use famopt_core::files::{InputError, take_sync_warning};

/// Designs a product family and its supply chain together.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let result = Cli::parse().command.run();
    warn::warn(take_sync_warning());
    match result {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            if error.chain().any(|cause| cause.is::<InputError>()) {
                BAD_INPUT.into()
            } else {
                ExitCode::FAILURE
            }
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
