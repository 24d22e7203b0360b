//! The `famopt` program.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    famopt::main(env::current_exe().ok(), env::args_os().collect()).into()
}
