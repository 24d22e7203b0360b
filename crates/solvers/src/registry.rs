//! Solvers by name.

use std::collections::BTreeMap;
use std::path::PathBuf;

use famopt_core::did_you_mean;

use crate::external::child::template::TemplateError;
use crate::external::milp::parameters::{self, Parameter};
use crate::external::milp::{BACKENDS, Engine, Milp, OPTIONAL, PEERS};
use crate::options::Options;
use crate::portfolio::{Configured, Kind};
use crate::{
    Algorithm, ExternalSolver, Formulation, Native, OptionEntry, Sequential, Solver, Tabu,
};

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
    /// The `famopt` program, to run each MILP solve or algorithm in a worker process of its own.
    /// Without it a back end runs in this process, where nothing contains its crash or its overrun,
    /// and CBC solves take turns.
    pub worker: Option<PathBuf>,
    /// The most memory, in bytes, that a worker may take, and likewise the program that it runs.
    pub memory_limit: Option<u64>,
    /// The seed of every solver's random choices.
    pub seed: u64,
    /// The iterations after which the tabu search ends, which makes it repeatable.
    pub iterations: Option<u64>,
    /// The solver's own options, by key. [`options_of`] lists them.
    pub parameters: BTreeMap<String, String>,
}

/// A name that is no usable solver of this build.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct UnknownSolver {
    message: String,
    not_installed: bool,
}

impl UnknownSolver {
    /// Whether the solver is known and well described, and only this build or this machine lacks
    /// it.
    pub fn is_not_installed(&self) -> bool {
        self.not_installed
    }

    fn new(message: String) -> Self {
        Self {
            message,
            not_installed: false,
        }
    }

    fn not_installed(message: String) -> Self {
        Self {
            message,
            not_installed: true,
        }
    }

    fn of_command(kind: &str, name: &str, cause: TemplateError) -> Self {
        let not_installed = matches!(cause, TemplateError::NotInstalled(_));
        Self {
            message: format!("{kind} {name:?}: {cause}"),
            not_installed,
        }
    }
}

/// A solver that famopt knows of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolverEntry {
    /// The name that `--solver` takes.
    pub name: &'static str,
    /// Its version, or `None` if this build or this machine lacks it.
    pub version: Option<String>,
    /// What it is, or how to get it.
    pub about: String,
}

/// Every solver that famopt knows of, at hand or not. This starts each external one to ask for its
/// version.
pub fn solvers() -> Vec<SolverEntry> {
    let peers = PEERS.iter().map(|peer| {
        let (version, about) = match peer.engine() {
            Ok((_, version)) => {
                let about = "a general solver that is installed apart from famopt";
                (Some(version), format!("{}, {about}", peer.title))
            }
            Err(remedy) => (None, remedy),
        };
        SolverEntry {
            name: peer.name,
            version,
            about,
        }
    });
    built_in().into_iter().chain(peers).collect()
}

/// famopt's own solvers and the libraries that it can link.
fn built_in() -> Vec<SolverEntry> {
    let own = |name, solver: &dyn Solver, about: &str| SolverEntry {
        name,
        version: Some(solver.version()),
        about: about.into(),
    };
    let mut entries = vec![
        own(
            "native",
            &Native,
            "famopt's exact branch and bound, the default",
        ),
        own(
            "tabu",
            &Tabu::default(),
            "famopt's search for large families, with a lower bound",
        ),
        own(
            "sequential",
            &Sequential,
            "a baseline that chooses BOMs first and sites afterwards",
        ),
    ];
    entries.extend(BACKENDS.iter().map(|backend| SolverEntry {
        name: backend.name,
        version: Some((backend.version)()),
        about: backend.about.into(),
    }));
    for (name, packages) in OPTIONAL {
        if entries.iter().all(|entry| entry.name != name) {
            let about = format!(
                "install {packages} (Debian's names), then build or install famopt with \
                 `--features {name}`"
            );
            entries.push(SolverEntry {
                name,
                version: None,
                about,
            });
        }
    }
    entries
}

/// The options that the solver called `name` takes as [`SolverOptions::parameters`].
///
/// A general solver's key may stand for several: `*` is any text, and a part in brackets may be
/// left out.
pub fn options_of(name: &str) -> Vec<OptionEntry> {
    let (base, _formulation) = name.split_once(':').unwrap_or((name, ""));
    let mut entries = Options::of(base);
    entries.extend(parameters::entries(parameter_table(base)));
    entries
}

/// The parameters of the back end or ready entry called `name`; none for any other solver.
fn parameter_table(name: &str) -> &'static [Parameter] {
    let backends = BACKENDS.iter().map(|entry| (entry.name, entry.parameters));
    let peers = PEERS.iter().map(|entry| (entry.name, entry.parameters));
    let mut tables = backends.chain(peers);
    tables
        .find(|&(other, _)| other == name)
        .map_or(&[], |(_, table)| table)
}

/// The solver called `name`. A general MILP solver's name may end in a formulation, as
/// `highs:paper` does.
///
/// An entry of `options` may take the name of an external solver that famopt knows, such as `scip`,
/// and then replaces it. A general solver with [`SolverOptions::parameters`] is run once here, on a
/// trivial model, so that it can refuse them.
pub fn solver(name: &str, options: &SolverOptions) -> Result<Box<dyn Solver>, UnknownSolver> {
    let (base, formulation) = name
        .split_once(':')
        .map_or((name, None), |(base, rest)| (base, Some(rest)));
    let mut namesakes = users_solvers(options).filter(|&(_, other)| other == base);
    if let Some((kind, _)) = namesakes.next() {
        if namesakes.next().is_some() || built_in().iter().any(|entry| entry.name == base) {
            return Err(UnknownSolver::new(format!(
                "{kind} {base:?}: another solver has that name"
            )));
        }
        if let Some(key) = options.parameters.keys().next() {
            return Err(UnknownSolver::new(format!(
                "{kind} {base:?} takes no options, so not {key:?}: put them in its command"
            )));
        }
    }
    let own = |kind: Kind| {
        let read = Options::read(base, &options.parameters).map_err(UnknownSolver::new)?;
        let (seed, iterations) = (options.seed, options.iterations);
        Ok(Box::new(Configured {
            kind,
            options: Options {
                seed,
                iterations,
                ..read
            },
        }))
    };
    let solver: Box<dyn Solver> = match (
        base,
        options
            .algorithms
            .iter()
            .find(|algorithm| algorithm.name == base),
    ) {
        ("native", _) => own(Kind::Native)?,
        ("tabu", _) => own(Kind::Tabu)?,
        ("sequential", _) => own(Kind::Sequential)?,
        (_, Some(algorithm)) => algorithm
            .solver(options)
            .map_err(|cause| UnknownSolver::of_command("algorithm", base, cause))?,
        (_, None) => return general(name, base, formulation, options),
    };
    match formulation {
        None => Ok(solver),
        Some(_) => Err(UnknownSolver::new(format!(
            "{name}: only a general MILP solver takes a formulation"
        ))),
    }
}

/// The kind and name of each solver that `options` add.
fn users_solvers(options: &SolverOptions) -> impl Iterator<Item = (&'static str, &str)> {
    let external = options
        .external
        .iter()
        .map(|external| ("external solver", external.name.as_str()));
    external.chain(
        options
            .algorithms
            .iter()
            .map(|algorithm| ("algorithm", algorithm.name.as_str())),
    )
}

fn general(
    name: &str,
    base: &str,
    formulation: Option<&str>,
    options: &SolverOptions,
) -> Result<Box<dyn Solver>, UnknownSolver> {
    let (engine, version) = engine(base, options)?;
    let parameters = parameters::admit(base, parameter_table(base), &options.parameters)
        .map_err(UnknownSolver::new)?;
    let mut options = options.clone();
    if let Some(formulation) = formulation {
        options.formulation = formulation
            .parse()
            .map_err(|error| UnknownSolver::new(format!("{name}: {error}")))?;
    }
    match options.formulation {
        Formulation::Auto if engine.is_integer_only() => options.formulation = Formulation::Strong,
        Formulation::Flow if engine.is_integer_only() => {
            return Err(UnknownSolver::new(format!(
                "{name}: this solver has no continuous variables, which the flow formulation \
                 needs; use strong"
            )));
        }
        _ => {}
    }
    let milp = Milp {
        name: name.into(),
        engine,
        version,
        parameters,
        options,
    };
    milp.try_parameters()
        .map_err(|reason| UnknownSolver::new(format!("{name}: {reason}")))?;
    Ok(Box::new(milp))
}

/// The general solver called `name`, and its version.
fn engine(name: &str, options: &SolverOptions) -> Result<(Engine, String), UnknownSolver> {
    if let Some(external) = options
        .external
        .iter()
        .find(|external| external.name == name)
    {
        external
            .engine()
            .map_err(|cause| UnknownSolver::of_command("external solver", name, cause))
    } else if let Some(backend) = BACKENDS.iter().find(|backend| backend.name == name) {
        Ok((Engine::Linked(name.into()), (backend.version)()))
    } else if let Some(peer) = PEERS.iter().find(|peer| peer.name == name) {
        peer.engine().map_err(|remedy| {
            UnknownSolver::not_installed(format!("solver {name:?} is not installed: {remedy}"))
        })
    } else {
        Err(absent(name, options))
    }
}

fn absent(name: &str, options: &SolverOptions) -> UnknownSolver {
    let entries = built_in();
    if let Some(entry) = entries.iter().find(|entry| entry.name == name) {
        return UnknownSolver::not_installed(format!(
            "solver {name:?} is not in this build: {}, or use {name}-program",
            entry.about
        ));
    }
    if let Some((kind, other)) =
        users_solvers(options).find(|(_, other)| other.split(':').next() == Some(name))
    {
        return UnknownSolver::new(format!("{kind} {other:?}: a name cannot hold a colon"));
    }
    let mut names: Vec<&str> = entries.iter().map(|entry| entry.name).collect();
    for other in users_solvers(options)
        .map(|(_, name)| name)
        .chain(PEERS.iter().map(|peer| peer.name))
    {
        if !names.contains(&other) {
            names.push(other);
        }
    }
    UnknownSolver::new(format!(
        "unknown solver {name:?}: use {}{}",
        names.join(", "),
        did_you_mean(name, &names)
    ))
}
