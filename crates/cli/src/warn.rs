//! Warnings on standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// Prints each of `warnings`, also with `--quiet`. A command goes on when nobody reads them.
pub fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        writeln!(io::stderr(), "warning: {warning}").ok();
    }
}
