//! Solvers by name.

use std::path::PathBuf;

use crate::{ExternalSolver, Formulation, Solver};

/// Choices that only some solvers have. Take the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {
    /// The model that a MILP solver gets, unless its name picks one, as `highs:paper` does.
    pub formulation: Formulation,
    /// More solvers, each of them another program.
    pub external: Vec<ExternalSolver>,
    /// The `famopt` program, to run each MILP solve in a worker process of its own. Without it a back end
    /// runs in this process, where nothing contains its crash or its overrun, and CBC solves take turns.
    pub worker: Option<PathBuf>,
    /// The most memory, in bytes, that a worker or an external solver may take.
    pub memory_limit: Option<u64>,
    /// The seed of the tabu search.
    pub seed: u64,
    /// The iterations after which the tabu search ends, which makes it repeatable.
    pub iterations: Option<u64>,
}

/// A name that is no solver of this build.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct UnknownSolver(String);

/// The solver called `name`.
pub fn solver(name: &str, _options: &SolverOptions) -> Result<Box<dyn Solver>, UnknownSolver> {
    match name {
        "native" => Ok(Box::new(crate::Native)),
        "tabu" => Ok(Box::new(crate::Tabu::default())),
        "sequential" => Ok(Box::new(crate::Sequential)),
        _ => Err(UnknownSolver(format!("unknown solver {name:?}"))),
    }
}
