//! Exact and heuristic solvers for product family and supply chain design, behind one [`Solver`] trait.

mod algorithm;
mod best;
mod bits;
mod clock;
mod milp;
mod native;
mod progress;
mod registry;
mod sequential;
mod solver;
mod tabu;

pub use algorithm::Algorithm;
pub use milp::{
    ExternalSolver, Formulation, ModelFormat, ModelTooLarge, SolutionFormat, UnknownFormulation, export,
    serve_worker,
};
pub use native::Native;
pub use progress::{Progress, ProgressPoint};
pub use registry::{SolverEntry, SolverOptions, UnknownSolver, solver, solvers};
pub use sequential::Sequential;
pub use solver::{Failure, HeadStart, Settings, Solution, Solver, Statistics};
pub use tabu::Tabu;
