//! The problem as a mixed-integer linear program, for general solvers.

mod export;
mod external;
mod formulation;

pub use export::ModelFormat;
pub use external::{ExternalSolver, SolutionFormat};
pub use formulation::{Formulation, UnknownFormulation};
