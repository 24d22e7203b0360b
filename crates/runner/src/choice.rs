//! The choice of a solver, where no experiment makes it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use famopt_core::files::InputError;
use famopt_solvers::{Formulation, Solver, SolverOptions};

use crate::plan::option_arguments;
use crate::{read_setups, read_solver_options};

/// A solver, as `famopt solve` is told of it.
#[derive(Clone, Debug)]
pub struct SolverChoice {
    /// The name of a solver or a setup.
    pub name: String,
    /// A TOML file with more solvers and setups that `name` may be one of.
    pub solvers_from: Option<PathBuf>,
    /// The seed of its random choices.
    pub seed: u64,
    /// The iterations after which the tabu search ends.
    pub iterations: Option<u64>,
    /// The solver's own options, which override those of a setup.
    pub parameters: BTreeMap<String, String>,
    /// The `famopt` program, for worker processes.
    pub program: Option<PathBuf>,
}

impl SolverChoice {
    /// The solver's name and its options. A setup stands for a solver with some of its options.
    pub fn resolve(&self) -> Result<(String, SolverOptions), InputError> {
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
        options.parameters.extend(self.parameters.clone());
        options.worker = self.program.clone();
        options.seed = self.seed;
        options.iterations = self.iterations;
        Ok((name, options))
    }

    /// The solver. A refusal names the option that is at fault.
    pub fn solver(&self, formulation: Formulation) -> Result<Box<dyn Solver>, InputError> {
        let (name, mut options) = self.resolve()?;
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

    /// The options that say the same on a command line.
    pub fn arguments(&self) -> Vec<String> {
        let mut words = vec![
            format!("--solver={}", self.name),
            format!("--seed={}", self.seed),
        ];
        let file = self.solvers_from.as_ref();
        words.extend(file.map(|path| format!("--solvers-from={}", path.display())));
        words.extend(self.iterations.map(|count| format!("--iterations={count}")));
        words.extend(option_arguments(&self.parameters));
        words
    }
}
