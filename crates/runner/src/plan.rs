//! The solves to do, in their order.

use std::borrow::Cow;
use std::collections::BTreeMap;

use famopt_core::files::InputError;
use famopt_core::spec::InstanceSpec;
use famopt_core::{DEFAULT_GAP, Instance, Strategy};
use famopt_solvers::SolverOptions;
use serde::{Deserialize, Serialize};

use crate::digest::digest;
use crate::entrants::{Entrant, entrants};
use crate::experiment::{Config, Variant, check_folder_name};
use crate::group::Group;
use crate::shell::command_line;
use crate::{Experiment, Scope, Shard};

/// The default solver, and the only one whose solves share their work.
const NATIVE: &str = "native";

/// Everything that decides a results folder: the instances, the solves on each, and the solvers' settings.
pub struct Plan {
    pub(crate) kind: Kind,
    pub(crate) name: String,
    pub(crate) source: Source,
    /// What is left after the scope's filters.
    pub(crate) variants: Vec<Variant>,
    /// The solves before those filters.
    pub(crate) unfiltered_solves: usize,
    pub(crate) gap: f64,
    pub(crate) solvers: BTreeMap<String, Entrant>,
    pub(crate) scope: Scope,
    /// How to get the same results again.
    pub(crate) command: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Study,
    Comparison,
    Sweep,
}

/// Where the instances come from.
pub(crate) enum Source {
    Generated(Experiment),
    Given(Instance),
}

impl Plan {
    /// The solves of an experiment by one solver: the scope's, the experiment's or the native one.
    pub fn study(experiment: &Experiment, scope: &Scope) -> Result<Self, InputError> {
        let solver = scope.solvers.first().or(experiment.solver.as_ref()).map_or(NATIVE, String::as_str);
        let mut variants = experiment.variants.clone();
        variants.iter_mut().for_each(|variant| variant.solvers = vec![solver.into()]);
        Self::generated(Kind::Study, experiment, variants, scope)
    }

    /// The solves of an experiment by several solvers, each solve on its own.
    ///
    /// The scope's solvers filter the experiment's. One that the experiment does not name joins every variant.
    pub fn comparison(experiment: &Experiment, scope: &Scope) -> Result<Self, InputError> {
        let mut variants = experiment.variants.clone();
        for solver in &scope.solvers {
            if !variants.iter().any(|variant| variant.solvers.contains(solver)) {
                variants.iter_mut().for_each(|variant| variant.solvers.push(solver.clone()));
            }
        }
        if variants.iter().all(|variant| variant.solvers.is_empty()) {
            let cause = "name the solvers to compare, here or with --solvers";
            return Err(InputError::at(&experiment.path, "solvers", cause));
        }
        Self::generated(Kind::Comparison, experiment, variants, scope)
    }

    /// The scope's strategies × assembly times on one instance. `name` is that of its results folder, and
    /// `command` the words of the command line that gives the same results.
    pub fn sweep(
        name: &str,
        instance: Instance,
        scope: &Scope,
        command: &[String],
    ) -> Result<Self, InputError> {
        check_folder_name(name).map_err(|cause| InputError::option("--name", cause))?;
        let variants = vec![Variant {
            configs: vec![Config { name: name.into(), ratios: None }],
            replicates: vec![1],
            strategies: without_repeats::<Strategy>("--strategies", &scope.strategies)?,
            max_times: without_repeats("--max-times", &scope.max_times)?,
            solvers: vec![scope.solvers.first().map_or(NATIVE, String::as_str).into()],
            time_limit: scope.time_limit,
            ..Variant::default()
        }];
        Ok(Self {
            kind: Kind::Sweep,
            name: name.into(),
            source: Source::Given(instance),
            unfiltered_solves: variants[0].solves(),
            gap: scope.gap.unwrap_or(DEFAULT_GAP),
            solvers: entrants(&variants, &SolverOptions::default(), scope, |_, cause| {
                InputError::option("--solver", cause)
            })?,
            variants,
            scope: scope.clone(),
            command: command_line(command),
        })
    }

    fn generated(
        kind: Kind,
        experiment: &Experiment,
        mut variants: Vec<Variant>,
        scope: &Scope,
    ) -> Result<Self, InputError> {
        let unfiltered_solves = variants.iter().map(Variant::solves).sum();
        scope.narrow(experiment, &mut variants)?;
        variants.iter_mut().for_each(|variant| variant.time_limit = scope.time_limit.or(variant.time_limit));

        let (verb, key) = if kind == Kind::Study { ("run", "solver") } else { ("compare", "solvers") };
        let option = format!("--{key}");
        let blame = |name: &String, cause| match scope.solvers.contains(name) {
            true => InputError::option(&option, cause),
            false => InputError::at(&experiment.path, key, cause),
        };
        let command = ["famopt".into(), verb.into(), experiment.argument()];
        Ok(Self {
            kind,
            name: experiment.name.clone(),
            source: Source::Generated(experiment.clone()),
            unfiltered_solves,
            gap: scope.gap.unwrap_or(experiment.gap),
            solvers: entrants(&variants, &experiment.solver_options, scope, blame)?,
            variants,
            scope: scope.clone(),
            command: command_line(command.into_iter().chain(scope.arguments(&option))),
        })
    }

    /// The groups, in the order of their rows in `solves.csv`.
    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.variants.iter().flat_map(move |variant| {
            let shares = self.kind != Kind::Comparison && variant.solvers == [NATIVE];
            let size = if shares { variant.jobs() } else { 1 };
            variant.configs.iter().flat_map(move |config| {
                variant.replicates.iter().flat_map(move |&replicate| {
                    let group = move |first| Group {
                        plan: self,
                        variant,
                        config,
                        replicate,
                        jobs: first..first + size,
                    };
                    (0..variant.jobs()).step_by(size).map(group)
                })
            })
        })
    }

    /// The groups of one shard, or all of them.
    pub(crate) fn groups_of(&self, shard: Option<Shard>) -> impl Iterator<Item = Group<'_>> {
        let takes = move |position| shard.is_none_or(|shard| Shard::of(position, shard.count) == shard);
        self.groups().enumerate().filter(move |&(position, _)| takes(position)).map(|(_, group)| group)
    }

    pub(crate) fn experiment(&self) -> Option<&Experiment> {
        match &self.source {
            Source::Generated(experiment) => Some(experiment),
            Source::Given(_) => None,
        }
    }

    /// Equal for plans that give the same results, however their experiment files are laid out or commented.
    pub(crate) fn fingerprint(&self) -> String {
        let solvers: Vec<_> = self.solvers.values().map(|entrant| &entrant.identity).collect();
        let source = match &self.source {
            Source::Generated(experiment) => digest(&experiment.seed),
            Source::Given(instance) => digest(&InstanceSpec::from(instance)),
        };
        digest(&(self.kind, &self.name, source, &self.variants, self.gap, solvers))
    }
}

impl Source {
    /// The instance that rows with these names were solved on.
    pub fn instance(
        &self,
        variant: &str,
        config: &str,
        replicate: u32,
    ) -> Result<Cow<'_, Instance>, InputError> {
        match self {
            Self::Generated(experiment) => {
                experiment.instance(Some(variant), config, replicate).map(Cow::Owned)
            }
            Self::Given(instance) => Ok(Cow::Borrowed(instance)),
        }
    }
}

fn without_repeats<T: Copy + PartialEq>(option: &str, items: &[T]) -> Result<Vec<T>, InputError> {
    let firsts = items.iter().enumerate().filter(|&(at, item)| !items[..at].contains(item));
    let kept: Vec<_> = firsts.map(|(_, &item)| item).collect();
    if kept.is_empty() { Err(InputError::option(option, "must not be empty")) } else { Ok(kept) }
}
