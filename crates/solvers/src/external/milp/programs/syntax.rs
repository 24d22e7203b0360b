//! How each ready entry is told its parameters.

use serde::{Deserialize, Serialize};

use crate::external::milp::answer::Limits;
use crate::external::milp::cbc;
use crate::external::milp::parameters::Assignment;

/// The argument of a ready entry's command that stands for its parameters, however many.
pub(super) const PARAMETERS: &str = "{parameters}";

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Syntax {
    /// `KEY=VALUE`, as an argument or as a line of an options file.
    #[default]
    Assignments,
    /// `KEY VALUE`, for famopt's own parameters too.
    Cbc,
    /// `set KEY VALUE`, with a space for each dot of the key.
    Cplex,
    /// `--KEY` for each switch that is on.
    Flags,
}

impl Syntax {
    /// The arguments that give the solver its parameters.
    pub fn arguments(self, limits: &Limits) -> Vec<String> {
        let parameters = match self {
            Self::Cbc => cbc::parameters(limits),
            _ => limits.parameters.to_vec(),
        };
        let arguments = |(key, value): Assignment| match self {
            Self::Assignments => vec![format!("{key}={value}")],
            Self::Cbc => vec![key, value],
            Self::Cplex => vec![format!("set {} {value}", key.replace('.', " "))],
            Self::Flags if value == "true" => vec![format!("--{key}")],
            Self::Flags => Vec::new(),
        };
        parameters.into_iter().flat_map(arguments).collect()
    }
}
