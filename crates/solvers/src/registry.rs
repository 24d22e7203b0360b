//! Solvers by name.

use std::path::PathBuf;

use famopt_core::did_you_mean;

use crate::milp::{BACKENDS, General, Milp, OPTIONAL};
use crate::{Algorithm, ExternalSolver, Formulation, Native, Sequential, Solver, Tabu};

/// Choices that only some solvers have. Take the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {
    /// The model that a MILP solver gets, unless its name picks one, as `highs:paper` does.
    pub formulation: Formulation,
    /// More solvers, each of them another program.
    pub external: Vec<ExternalSolver>,
    /// More solvers, each of them a program that reads an instance and prints designs.
    pub algorithms: Vec<Algorithm>,
    /// The `famopt` program, to run each MILP solve in a worker process of its own. Without it a back end
    /// runs in this process, where nothing contains its crash or its overrun, and CBC solves take turns.
    pub worker: Option<PathBuf>,
    /// The most memory, in bytes, that a worker may take, and likewise the external solver that it runs.
    pub memory_limit: Option<u64>,
    /// The seed of the heuristics, in the default solver too.
    pub seed: u64,
    /// The iterations after which the tabu search ends, which makes it repeatable.
    pub iterations: Option<u64>,
}

/// A name that is no usable solver of this build.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct UnknownSolver {
    message: String,
    not_installed: bool,
}

impl UnknownSolver {
    /// Whether famopt knows the solver, and only this build or this machine lacks it.
    pub fn is_not_installed(&self) -> bool {
        self.not_installed
    }

    fn new(message: String) -> Self {
        Self { message, not_installed: false }
    }

    fn not_installed(message: String) -> Self {
        Self { message, not_installed: true }
    }
}

/// A solver that famopt knows of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolverEntry {
    /// The name that `--solver` takes.
    pub name: &'static str,
    /// Its version, or `None` if this build lacks it.
    pub version: Option<String>,
    /// What it is, or how to get it.
    pub about: String,
}

/// Every solver that famopt knows of, in this build or not.
pub fn solvers() -> Vec<SolverEntry> {
    let own = |name, solver: &dyn Solver, about: &str| SolverEntry {
        name,
        version: Some(solver.version()),
        about: about.into(),
    };
    let mut entries = vec![
        own("native", &Native, "famopt's exact branch and bound, the default"),
        own("tabu", &Tabu::default(), "famopt's search for large families, with a lower bound"),
        own("sequential", &Sequential, "a baseline that chooses BOMs first and sites afterwards"),
    ];
    entries.extend(BACKENDS.iter().map(|backend| SolverEntry {
        name: backend.name,
        version: Some((backend.version)()),
        about: backend.about.into(),
    }));
    for (name, packages) in OPTIONAL {
        if entries.iter().all(|entry| entry.name != name) {
            let about = format!(
                "install {packages} (Debian's names), then build or install famopt with `--features {name}`"
            );
            entries.push(SolverEntry { name, version: None, about });
        }
    }
    entries
}

/// The solver called `name`. A general MILP solver's name may end in a formulation, as `highs:paper` does.
pub fn solver(name: &str, options: &SolverOptions) -> Result<Box<dyn Solver>, UnknownSolver> {
    let (base, formulation) = name.split_once(':').map_or((name, None), |(base, rest)| (base, Some(rest)));
    if let Some(general) = general(base, options)? {
        let mut options = options.clone();
        if let Some(formulation) = formulation {
            options.formulation =
                formulation.parse().map_err(|error| UnknownSolver::new(format!("{name}: {error}")))?;
        }
        return Ok(Box::new(Milp { name: name.into(), general, options }));
    }
    let solver: Box<dyn Solver> = match base {
        "native" => Box::new(Native::seeded(options.seed)),
        "tabu" => Box::new(Tabu { seed: options.seed, iterations: options.iterations }),
        "sequential" => Box::new(Sequential),
        _ => return Err(absent(base, options)),
    };
    match formulation {
        None => Ok(solver),
        Some(_) => Err(UnknownSolver::new(format!("{name}: only a general MILP solver takes a formulation"))),
    }
}

fn general(name: &str, options: &SolverOptions) -> Result<Option<General>, UnknownSolver> {
    let mut namesakes = options.external.iter().filter(|external| external.name == name);
    let Some(external) = namesakes.next() else {
        return Ok(BACKENDS.iter().find(|backend| backend.name == name).map(General::Linked));
    };
    let fault = |cause: &str| UnknownSolver::new(format!("external solver {name:?}: {cause}"));
    if namesakes.next().is_some() || solvers().iter().any(|entry| entry.name == name) {
        return Err(fault("another solver has that name"));
    }
    external.validate().map_err(|cause| fault(&cause))?;
    Ok(Some(General::External(external.clone())))
}

fn absent(name: &str, options: &SolverOptions) -> UnknownSolver {
    let entries = solvers();
    if let Some(entry) = entries.iter().find(|entry| entry.name == name) {
        return UnknownSolver::not_installed(format!(
            "solver {name:?} is not in this build: {}",
            entry.about
        ));
    }
    let external = options.external.iter().map(|external| external.name.as_str());
    if let Some(unreachable) = external.clone().find(|other| other.split(':').next() == Some(name)) {
        return UnknownSolver::new(format!("external solver {unreachable:?}: a name cannot hold a colon"));
    }
    let names: Vec<&str> = entries.iter().map(|entry| entry.name).chain(external).collect();
    UnknownSolver::new(format!(
        "unknown solver {name:?}: use {}{}",
        names.join(", "),
        did_you_mean(name, &names)
    ))
}
