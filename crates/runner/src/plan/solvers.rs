//! The solvers of a plan, built from their names.

use std::collections::BTreeMap;

use famopt_core::files::InputError;
use famopt_results::AbsentSolver;
use famopt_solvers::{
    Algorithm, ExternalSolver, Formulation, Solver, SolverOptions, UnknownSolver,
};
use serde::Serialize;

use super::Scope;
use crate::Experiment;
use crate::experiment::Variant;

/// A solver as a plan calls it.
pub(crate) struct PlannedSolver {
    pub setup: SolverSetup,
    pub version: String,
    pub revision: String,
    /// One for each repeat, since a solver is built with its seed.
    seeded: Vec<Box<dyn Solver>>,
}

/// Every choice that could change a solver's answers. Where famopt lies and how other solvers are
/// called are not among them.
#[derive(Serialize)]
pub(crate) struct SolverSetup {
    pub name: String,
    pub formulation: Formulation,
    pub memory_limit: Option<u64>,
    /// That of the first repeat.
    pub seed: u64,
    pub iterations: Option<u64>,
    pub external: Option<ExternalSolver>,
    pub algorithm: Option<Algorithm>,
}

impl SolverSetup {
    fn new(name: &str, options: &SolverOptions) -> Self {
        let base = name
            .split_once(':')
            .map_or(name, |(base, _formulation)| base);
        Self {
            name: name.into(),
            formulation: options.formulation,
            memory_limit: options.memory_limit,
            seed: options.seed,
            iterations: options.iterations,
            external: options
                .external
                .iter()
                .find(|external| external.name == base)
                .cloned(),
            algorithm: options
                .algorithms
                .iter()
                .find(|algorithm| algorithm.name == base)
                .cloned(),
        }
    }

    pub fn seed_of(&self, repeat: u32) -> u64 {
        self.seed.wrapping_add(u64::from(repeat) - 1)
    }
}

impl PlannedSolver {
    fn new(name: &str, options: &SolverOptions, repeats: u32) -> Result<Self, UnknownSolver> {
        let setup = SolverSetup::new(name, options);
        let mut options = options.clone();
        let build = |repeat| {
            options.seed = setup.seed_of(repeat);
            famopt_solvers::solver(name, &options)
        };
        let seeded = (1..=repeats).map(build).collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            version: seeded[0].version(),
            revision: seeded[0].revision(),
            setup,
            seeded,
        })
    }

    pub fn of_repeat(&self, repeat: u32) -> &dyn Solver {
        &*self.seeded[repeat as usize - 1]
    }
}

/// The solvers that `variants` name. `blame` says where the user gave a name that is no solver.
pub(super) fn planned(
    variants: &[Variant],
    options: &SolverOptions,
    scope: &Scope,
    blame: impl Fn(&String, String) -> InputError,
) -> Result<BTreeMap<String, PlannedSolver>, InputError> {
    let options = scope.override_options(options);
    let repeats = variants
        .iter()
        .map(|variant| variant.repeats)
        .max()
        .unwrap_or(1);
    let mut solvers = BTreeMap::new();
    for name in variants.iter().flat_map(|variant| &variant.solvers) {
        if !solvers.contains_key(name) {
            let solver = PlannedSolver::new(name, &options, repeats);
            solvers.insert(
                name.clone(),
                solver.map_err(|error| blame(name, error.to_string()))?,
            );
        }
    }
    Ok(solvers)
}

/// Adds to each variant its optional solvers that are installed, and returns the others, unless the
/// scope leaves them out anyway. One that the scope names is not optional.
pub(super) fn join_optional(
    experiment: &Experiment,
    scope: &Scope,
    variants: &mut [Variant],
) -> Result<Vec<AbsentSolver>, InputError> {
    let options = scope.override_options(&experiment.solver_options);
    let (mut joins, mut absent) = (BTreeMap::new(), Vec::new());
    for name in variants
        .iter()
        .flat_map(|variant| variant.optional_solvers.clone())
    {
        if joins.contains_key(&name) {
            continue;
        }
        let lack = famopt_solvers::solver(&name, &options)
            .err()
            .filter(|_| !scope.solvers.contains(&name));
        joins.insert(name.clone(), lack.is_none());
        match lack {
            Some(error) if !error.is_not_installed() => {
                return Err(InputError::at(&experiment.path, "optional_solvers", error));
            }
            Some(error) if scope.solvers.is_empty() => {
                absent.push(AbsentSolver {
                    name,
                    reason: error.to_string(),
                });
            }
            _ => {}
        }
    }
    for variant in variants {
        variant.solvers.extend(
            variant
                .optional_solvers
                .drain(..)
                .filter(|name| joins[name]),
        );
    }
    Ok(absent)
}
