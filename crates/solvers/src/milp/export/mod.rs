//! Model files for other solvers.

use serde::{Deserialize, Serialize};

/// A file format that general solvers read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ModelFormat {
    /// The CPLEX LP format.
    #[default]
    Lp,
    /// Free MPS.
    Mps,
}
