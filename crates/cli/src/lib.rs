//! The `famopt` command. Each subcommand has its file in `commands/`.
//!
//! It is a library only so that the Python package can hold the same command, and has no stable
//! API. Rust programs use `famopt-answers` and `famopt-runner`.

mod arguments;
mod commands;
mod invocation;
#[doc(hidden)]
pub mod progress;
mod question;
mod signals;
#[doc(hidden)]
pub mod study;
mod warn;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use clap::Parser;
use famopt_core::files::{InputError, take_sync_warning};

/// Designs a product family and its supply chain together.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// The exit codes.
#[derive(Clone, Copy)]
enum Exit {
    Success = 0,
    Failure = 1,
    BadInput = 2,
    Infeasible = 3,
    Unknown = 4,
}

/// Does what the command line `words` say, and gives the exit code. `program` is the file that
/// starts the command again, as a worker or a Slurm job.
///
/// It takes over the process: it handles signals from then on, and exits on bad usage.
#[doc(hidden)]
pub fn main(program: Option<PathBuf>, words: Vec<OsString>) -> u8 {
    let command = Cli::parse_from(&words).command;
    invocation::record(program, words);
    let result = command.run();
    warn::warn(take_sync_warning());
    let exit = match result {
        Ok(exit) => exit,
        Err(error) if is_closed_pipe(&error) => Exit::Success,
        Err(error) => {
            eprintln!("error: {error:#}");
            if error.chain().any(|cause| cause.is::<InputError>()) {
                Exit::BadInput
            } else {
                Exit::Failure
            }
        }
    };
    exit as u8
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
