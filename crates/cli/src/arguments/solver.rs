//! The options that choose a solver, for the commands that have no experiment to do it.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use famopt_core::files::InputError;
use famopt_runner::read_solver_options;
use famopt_solvers::{Settings, Solver, SolverOptions};

/// The threads that keep every core busy which this process may use.
pub fn all_cores() -> NonZeroUsize {
    thread::available_parallelism()
        .unwrap_or(NonZeroUsize::MIN)
        .min(Settings::MOST_THREADS)
}

#[derive(clap::Args)]
pub struct SolverArgs {
    /// The solver; `famopt solvers` lists them
    #[arg(id = "solver", long, value_name = "SOLVER", default_value = "native")]
    pub name: String,
    /// A TOML file, such as an experiment, whose algorithms and external solvers --solver may name
    #[arg(long, value_name = "FILE")]
    solvers_from: Option<PathBuf>,
    /// The seed of the solver's random choices, the default solver's heuristics included
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// End the tabu search after this many iterations, which makes it repeatable
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
}

impl SolverArgs {
    pub fn options(&self) -> Result<SolverOptions, InputError> {
        let mut options = SolverOptions::default();
        if let Some(path) = &self.solvers_from {
            let file = read_solver_options(path)?;
            options.algorithms = file.algorithms;
            options.external = file.external;
            options.memory_limit = file.memory_limit;
        }
        options.worker = std::env::current_exe().ok();
        options.seed = self.seed;
        options.iterations = self.iterations;
        Ok(options)
    }

    pub fn solver(&self, options: &SolverOptions) -> Result<Box<dyn Solver>, InputError> {
        famopt_solvers::solver(&self.name, options).map_err(|error| {
            let may_be_own = self.solvers_from.is_none()
                && !error.is_not_installed()
                && !self.name.contains(':');
            let hint = if may_be_own {
                " (a solver of your own needs --solvers-from)"
            } else {
                ""
            };
            InputError::option("--solver", format_args!("{error}{hint}"))
        })
    }
}
