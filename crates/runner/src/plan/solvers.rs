//! A solver as a plan calls it.

use std::collections::BTreeMap;

use famopt_solvers::{
    Algorithm, ExternalSolver, Formulation, Solver, SolverOptions, UnknownSolver,
};
use serde::Serialize;

pub(crate) struct PlannedSolver {
    pub choices: Choices,
    pub version: String,
    pub revision: String,
    /// One for each repeat, since a solver is built with its seed.
    seeded: Vec<Box<dyn Solver>>,
}

/// Every choice that could change a solver's answers. Where famopt lies and how other solvers are
/// called are not among them.
///
/// Its JSON is part of a journal's keys and of a plan's fingerprint, so a new field must be left
/// out where it has its default.
#[derive(Serialize)]
pub(crate) struct Choices {
    pub name: String,
    pub formulation: Formulation,
    pub memory_limit: Option<u64>,
    /// That of the first repeat.
    pub seed: u64,
    pub iterations: Option<u64>,
    pub external: Option<ExternalSolver>,
    pub algorithm: Option<Algorithm>,
    /// The solver behind `name`, if that is a setup's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub options: BTreeMap<String, String>,
}

impl Choices {
    fn new(name: &str, base: &str, options: &SolverOptions) -> Self {
        let program = without_formulation(base);
        Self {
            name: name.into(),
            formulation: options.formulation,
            memory_limit: options.memory_limit,
            seed: options.seed,
            iterations: options.iterations,
            external: options
                .external
                .iter()
                .find(|external| external.name == program)
                .cloned(),
            algorithm: options
                .algorithms
                .iter()
                .find(|algorithm| algorithm.name == program)
                .cloned(),
            base: (base != name).then(|| base.into()),
            options: options.parameters.clone(),
        }
    }

    /// The name by which `famopt_solvers` knows the solver.
    pub fn solver(&self) -> &str {
        self.base.as_ref().unwrap_or(&self.name)
    }

    pub fn seed_of(&self, repeat: u32) -> u64 {
        self.seed.wrapping_add(u64::from(repeat) - 1)
    }
}

/// `highs` for `highs:paper`.
pub(super) fn without_formulation(solver: &str) -> &str {
    solver.split_once(':').map_or(solver, |(name, _)| name)
}

impl PlannedSolver {
    /// The solver `base`, whose rows get `name`.
    pub(super) fn new(
        name: &str,
        base: &str,
        options: &SolverOptions,
        repeats: u32,
    ) -> Result<Self, UnknownSolver> {
        let choices = Choices::new(name, base, options);
        let mut options = options.clone();
        let build = |repeat| {
            options.seed = choices.seed_of(repeat);
            famopt_solvers::solver(base, &options)
        };
        let seeded = (1..=repeats).map(build).collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            version: seeded[0].version(),
            revision: seeded[0].revision(),
            choices,
            seeded,
        })
    }

    pub fn of_repeat(&self, repeat: u32) -> &dyn Solver {
        &*self.seeded[repeat as usize - 1]
    }
}
