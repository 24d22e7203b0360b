//! The solvers of a plan, built from their names.

use std::collections::BTreeMap;

use famopt_core::files::InputError;
use famopt_solvers::{Solver, SolverOptions};

use crate::Scope;
use crate::experiment::Variant;

pub(crate) struct Entrant {
    pub solver: Box<dyn Solver>,
    pub version: String,
    /// Its name, version and options: whatever could change its answers.
    pub identity: String,
}

/// The solvers that `variants` name. `blame` says where the user gave a name that is no solver.
pub(crate) fn entrants(
    variants: &[Variant],
    options: &SolverOptions,
    scope: &Scope,
    blame: impl Fn(&String, String) -> InputError,
) -> Result<BTreeMap<String, Entrant>, InputError> {
    let mut options = options.clone();
    options.formulation = scope.formulation.unwrap_or(options.formulation);
    options.worker = scope.program.clone();

    let mut entrants = BTreeMap::new();
    for name in variants.iter().flat_map(|variant| &variant.solvers) {
        if !entrants.contains_key(name) {
            let solver =
                famopt_solvers::solver(name, &options).map_err(|error| blame(name, error.to_string()))?;
            let version = solver.version();
            // Where the program lies, and how other solvers are called, change no answer of this one.
            let mut own = options.clone();
            own.worker = None;
            own.external.retain(|external| name.starts_with(&external.name));
            let identity = format!("{name} {version} {own:?}");
            entrants.insert(name.clone(), Entrant { solver, version, identity });
        }
    }
    Ok(entrants)
}
