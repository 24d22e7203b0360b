//! The options that choose a solver, for the commands that have no experiment to do it.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use famopt_core::files::InputError;
use famopt_runner::{read_setups, read_solver_options};
use famopt_solvers::{Formulation, Settings, Solver, SolverOptions};

use super::options::OptionArgs;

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
    name: String,
    /// A TOML file, such as an experiment, whose algorithms, solvers and setups --solver may name
    #[arg(long, value_name = "FILE")]
    solvers_from: Option<PathBuf>,
    /// The seed of the solver's random choices, the default solver's heuristics included
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// End the tabu search after this many iterations, which makes it repeatable
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    #[command(flatten)]
    options: OptionArgs,
}

impl SolverArgs {
    /// The solver's name and its options. A setup stands for a solver with some of its options.
    pub fn choice(&self) -> Result<(String, SolverOptions), InputError> {
        let (mut name, mut options) = (self.name.clone(), SolverOptions::default());
        if let Some(path) = &self.solvers_from {
            let file = read_solver_options(path)?;
            options.algorithms = file.algorithms;
            options.external = file.external;
            options.memory_limit = file.memory_limit;
            if let Some(setup) = read_setups(path)?
                .into_iter()
                .find(|setup| setup.name == name)
            {
                (name, options.parameters) = (setup.solver, setup.options);
            }
        }
        options.parameters.extend(self.options.parameters());
        options.worker = std::env::current_exe().ok();
        options.seed = self.seed;
        options.iterations = self.iterations;
        Ok((name, options))
    }

    pub fn solver(&self, formulation: Formulation) -> Result<Box<dyn Solver>, InputError> {
        let (name, mut options) = self.choice()?;
        options.formulation = formulation;
        famopt_solvers::solver(&name, &options).map_err(|error| {
            options.parameters.clear();
            if famopt_solvers::solver(&name, &options).is_ok() {
                return InputError::option("--option", error);
            }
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
