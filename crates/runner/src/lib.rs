//! Runs famopt experiments: jobs, journal and results.
//!
//! An [`Experiment`] and a [`Scope`] make a [`Plan`]: groups of solves in a fixed order. [`run`]
//! takes from the journal what it can, solves the rest, and writes a results folder, which
//! [`verify`] can check again. A plan can also be run in [`Shard`]s, by hand or through [`slurm`],
//! and joined with [`merge`].
//!
//! ```
//! use std::path::Path;
//!
//! use famopt_runner::{Experiment, Plan, RunOptions, Scope, run, verify};
//!
//! let text = r#"
//!     name = "small"
//!     seed = 1
//!     replicates = 2
//!     strategies = ["basic", "st"]
//!     max_times = [2]
//!     family = { functions = 4, products = 5, product_functions = [1, 3] }
//!     cost_grid = { x = [5, 0.2], y = [1], z = [1] }
//! "#;
//! let experiment = Experiment::parse(Path::new("small.toml"), text)?;
//! let plan = Plan::study(&experiment, &Scope::default())?;
//!
//! let out = tempfile::tempdir()?;
//! let mut options = RunOptions::default();
//! options.out = out.path().into();
//!
//! // The last argument makes the tables and figures, as `famopt_analysis::report` does.
//! // This one makes none.
//! let summary = run(&plan, &options, &|_results, _figures| Ok(Vec::new()))?;
//! assert!(summary.to_string().starts_with("8 solves: 8 optimal"));
//! assert!(verify(summary.results())?.faults().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod benchmark;
mod certify;
mod checks;
mod choice;
pub mod compare;
mod error;
mod experiment;
mod plan;
mod publish;
mod results;
mod run;
pub mod slurm;
mod text;
mod work_folder;

pub use benchmark::{Benchmark, write_benchmark};
pub use certify::{CertifySummary, certify};
pub use checks::{Diff, DiffOptions, Verdict, diff, verify};
#[doc(hidden)]
pub use choice::SolverChoice;
pub use error::RunError;
pub use experiment::{Experiment, Setup, read_setups, read_solver_options};
pub use plan::{Plan, Scope, Shard};
pub use publish::{Reporter, Summary, merge};
pub use run::{Backlog, RunOptions, backlog, run};
