//! From the names of solvers to the solvers of a plan: setups are resolved, and each option goes to
//! the solvers that take it.
//!
//! A solver's options come in three layers, each over the one before: the experiment's, its
//! setup's, and the command line's.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use famopt_core::files::InputError;
use famopt_results::{AbsentSolver, DEFAULT_SOLVER};
use famopt_solvers::{SolverOptions, UnknownSolver, options_of};

use super::solvers::without_formulation;
use super::{Kind, PlannedSolver, Scope};
use crate::experiment::Variant;
use crate::{Experiment, Setup};

type Options = BTreeMap<String, String>;

/// What the user has said about solvers.
pub(super) struct Lineup<'a> {
    kind: Kind,
    /// A sweep has none.
    experiment: Option<&'a Experiment>,
    scope: &'a Scope,
    /// What all solvers get. It has no parameters.
    common: SolverOptions,
    of_experiment: Options,
    of_command: Options,
}

/// The solvers by the names of their rows, and what the user should hear of their options.
pub(super) struct Planned {
    pub solvers: BTreeMap<String, PlannedSolver>,
    pub warnings: Vec<String>,
}

impl<'a> Lineup<'a> {
    pub fn new(kind: Kind, experiment: Option<&'a Experiment>, scope: &'a Scope) -> Self {
        let given = experiment.map_or(&scope.solver_options, |e| &e.solver_options);
        let mut common = scope.override_options(given);
        let parameters = std::mem::take(&mut common.parameters);
        let (of_experiment, mut of_command) = match experiment {
            Some(_) => (parameters, Options::new()),
            None => (Options::new(), parameters),
        };
        of_command.extend(scope.options.clone());
        Self {
            kind,
            experiment,
            scope,
            common,
            of_experiment,
            of_command,
        }
    }

    /// Adds to each variant its optional solvers that are installed, and returns the others, unless
    /// the scope leaves them out anyway. One that the scope names is not optional.
    pub fn join_optional(&self, variants: &mut [Variant]) -> Result<Vec<AbsentSolver>, InputError> {
        let (mut joins, mut absent) = (BTreeMap::new(), Vec::new());
        for name in variants
            .iter()
            .flat_map(|variant| variant.optional_solvers.clone())
        {
            if joins.contains_key(&name) {
                continue;
            }
            let lack = self
                .refusal(self.base(&name), &Options::new())
                .filter(|_| !self.scope.solvers.contains(&name));
            joins.insert(name.clone(), lack.is_none());
            match lack {
                Some(error) if !error.is_not_installed() => {
                    return Err(self.in_experiment("optional_solvers", error));
                }
                Some(error) if self.scope.solvers.is_empty() => {
                    absent.push(AbsentSolver {
                        name,
                        reason: error.to_string(),
                    });
                }
                _ => {}
            }
        }
        for variant in variants {
            let installed = variant
                .optional_solvers
                .drain(..)
                .filter(|name| joins[name]);
            variant.solvers.extend(installed);
        }
        Ok(absent)
    }

    /// The solvers that `variants` name.
    pub fn plan(&self, variants: &[Variant]) -> Result<Planned, InputError> {
        let repeats = variants
            .iter()
            .map(|variant| variant.repeats)
            .max()
            .unwrap_or(1);
        let names = variants.iter().flat_map(|variant| &variant.solvers);
        let names: BTreeSet<&str> = names.map(String::as_str).collect();
        let mut solvers = BTreeMap::new();
        for &name in &names {
            solvers.insert(name.to_owned(), self.without_options(name, repeats)?);
        }

        // The experiment's options may be meant for a solver that this run leaves out.
        let from_experiment = self
            .deal(&self.of_experiment, &(&names | &self.named_by_experiment()))
            .map_err(|cause| self.in_experiment("options", cause))?;
        let from_command = self
            .deal(&self.of_command, &names)
            .map_err(|cause| InputError::option("--option", cause))?;
        let keys: BTreeSet<_> = self
            .of_experiment
            .keys()
            .chain(self.of_command.keys())
            .collect();
        let mut warnings = Vec::new();
        for (name, solver) in &mut solvers {
            let layers = [
                &from_experiment[name.as_str()],
                &self.of_setup(name)?,
                &from_command[name.as_str()],
            ];
            let mut options = self.common.clone();
            options.parameters = layers.into_iter().flat_map(Options::clone).collect();
            let lacking = keys
                .iter()
                .filter(|&&key| !options.parameters.contains_key(key));
            warnings.extend(lacking.map(|key| format!("{name} runs without the option {key}")));
            if !options.parameters.is_empty() {
                // Options that pass one by one may still be refused together.
                *solver = PlannedSolver::new(name, self.base(name), &options, repeats).map_err(
                    |error| InputError::option(&format!("the options of {name}"), error),
                )?;
            }
        }
        Ok(Planned { solvers, warnings })
    }

    /// The options of the setup of this name, if there is one. Its solver must accept them all.
    fn of_setup(&self, name: &str) -> Result<Options, InputError> {
        let Some((index, setup)) = self.setup(name) else {
            return Ok(Options::new());
        };
        match self.refusal(&setup.solver, &setup.options) {
            Some(error) => Err(self.in_experiment(&format!("setups[{index}].options"), error)),
            None => Ok(setup.options.clone()),
        }
    }

    /// Each solver is built with no options first, which tells a fault in its name from one in those.
    fn without_options(&self, name: &str, repeats: u32) -> Result<PlannedSolver, InputError> {
        let built = PlannedSolver::new(name, self.base(name), &self.common, repeats);
        if let Some((index, _)) = self.setup(name) {
            let place = |key: &str| format!("setups[{index}].{key}");
            if self
                .refusal(name, &Options::new())
                .is_none_or(|error| error.is_not_installed())
            {
                return Err(self.in_experiment(&place("name"), "another solver has that name"));
            }
            return built.map_err(|error| self.in_experiment(&place("solver"), error));
        }
        built.map_err(|error| {
            let names: Vec<_> = self
                .setups()
                .iter()
                .map(|setup| setup.name.as_str())
                .collect();
            let cause = match names.is_empty() || error.is_not_installed() {
                true => error.to_string(),
                false => format!("{error} (the experiment's setups are {})", names.join(", ")),
            };
            let key = if self.kind == Kind::Comparison {
                "solvers"
            } else {
                "solver"
            };
            match self.scope.solvers.iter().any(|given| given == name) {
                true => InputError::option(&format!("--{key}"), cause),
                false => self.in_experiment(key, cause),
            }
        })
    }

    /// What each of `names` accepts of `options`. It is a fault if none accepts an option, or if a
    /// solver that lists the key refuses the value.
    fn deal<'n>(
        &self,
        options: &Options,
        names: &BTreeSet<&'n str>,
    ) -> Result<BTreeMap<&'n str, Options>, String> {
        let mut dealt: BTreeMap<_, _> = names.iter().map(|&name| (name, Options::new())).collect();
        for (key, value) in options {
            let alone = Options::from([(key.clone(), value.clone())]);
            let mut refusals = BTreeSet::new();
            for (name, accepted) in &mut dealt {
                let solver = self.base(name);
                // One that is not installed cannot say, and is in no plan.
                let refusal = self
                    .refusal(solver, &alone)
                    .filter(|error| !error.is_not_installed());
                match refusal {
                    None => accepted.extend(alone.clone()),
                    Some(error) if lists(solver, key) => return Err(error.to_string()),
                    Some(error) => drop(refusals.insert(error.to_string())),
                }
            }
            if !dealt.values().any(|accepted| accepted.contains_key(key)) {
                return Err(Vec::from_iter(refusals).join("\n"));
            }
        }
        Ok(dealt)
    }

    /// Why `famopt_solvers` would not build `solver` with these parameters.
    fn refusal(&self, solver: &str, parameters: &Options) -> Option<UnknownSolver> {
        let mut options = self.common.clone();
        options.parameters = parameters.clone();
        famopt_solvers::solver(solver, &options).err()
    }

    /// The solvers of the experiment's own `run` and `compare`.
    fn named_by_experiment(&self) -> BTreeSet<&'a str> {
        let Some(experiment) = self.experiment else {
            return BTreeSet::new();
        };
        let listed = experiment.variants.iter();
        let listed =
            listed.flat_map(|variant| variant.solvers.iter().chain(&variant.optional_solvers));
        let mut names: BTreeSet<_> = listed
            .chain(&experiment.solver)
            .map(String::as_str)
            .collect();
        if names.is_empty() {
            names.insert(DEFAULT_SOLVER);
        }
        names
    }

    fn setups(&self) -> &'a [Setup] {
        self.experiment.map_or(&[], |experiment| &experiment.setups)
    }

    /// The setup of this name, and its place in the list.
    fn setup(&self, name: &str) -> Option<(usize, &'a Setup)> {
        self.setups()
            .iter()
            .enumerate()
            .find(|(_, setup)| setup.name == name)
    }

    /// The solver behind a name.
    fn base<'n>(&self, name: &'n str) -> &'n str
    where
        'a: 'n,
    {
        self.setup(name).map_or(name, |(_, setup)| &setup.solver)
    }

    fn in_experiment(&self, place: &str, cause: impl Display) -> InputError {
        match self.experiment {
            Some(experiment) => InputError::at(&experiment.path, place, cause),
            None => InputError::option(place, cause),
        }
    }
}

fn lists(solver: &str, key: &str) -> bool {
    options_of(without_formulation(solver))
        .iter()
        .any(|entry| entry.key == key)
}
