//! `famopt._native`, which turns Python's values into calls of famopt's libraries.
//!
//! The package in `famopt/` has the signatures, their defaults and their documentation. It passes
//! each function's keywords on as one dictionary.

mod call;
mod errors;
mod family;
mod keywords;
mod questions;
mod studies;
mod tables;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::{self, Write};
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::errors::{CheckError, InputError, RunError};
    #[pymodule_export]
    use crate::family::{Family, from_json, from_tables, generate, read};
    #[pymodule_export]
    use crate::questions::{check, check_certificate, explain, propose, solve, solvers};
    #[pymodule_export]
    use crate::studies::{compare, run, sweep, unguarded, validate_results};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        // An embedded Python may have no program.
        if let Ok(program) = module.py().import("sys")?.getattr("executable")?.extract() {
            famopt_solvers::set_host_python(program);
        }
        Ok(())
    }

    /// The `famopt` command, and its exit code.
    #[pyfunction]
    fn main(py: Python, program: Option<PathBuf>, words: Vec<OsString>) -> u8 {
        let code = py.detach(|| famopt::main(program, words));
        // A Rust program does this as it ends, and Python will not.
        io::stdout().flush().ok();
        code
    }
}
