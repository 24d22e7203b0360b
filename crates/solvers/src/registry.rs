//! Solvers by name.

use crate::Solver;

/// Choices that only some solvers have. Take the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {}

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
