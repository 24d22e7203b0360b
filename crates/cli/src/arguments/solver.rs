//! The options that choose a solver, for the commands that have no experiment to do it.

use std::path::PathBuf;

use famopt_runner::SolverChoice;

use super::options::OptionArgs;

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
    pub fn choice(&self) -> SolverChoice {
        SolverChoice {
            name: self.name.clone(),
            solvers_from: self.solvers_from.clone(),
            seed: self.seed,
            iterations: self.iterations,
            parameters: self.options.parameters(),
            program: crate::invocation::program(),
        }
    }
}
