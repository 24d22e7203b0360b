//! The solves to do, in their order.

mod fingerprint;
mod group;
mod lineup;
mod scope;
mod shard;
mod solvers;
mod source;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use famopt_core::files::InputError;
use famopt_core::{DEFAULT_GAP, Instance, Strategy};
pub(crate) use famopt_results::Kind;
use famopt_results::{AbsentSolver, DEFAULT_SOLVER};

pub(crate) use self::group::Group;
use self::lineup::{Lineup, Planned};
pub use self::scope::Scope;
pub(crate) use self::scope::option_arguments;
pub use self::shard::Shard;
pub(crate) use self::solvers::{Choices, PlannedSolver};
pub(crate) use self::source::Source;
use crate::Experiment;
use crate::experiment::rules::check_folder_name;
use crate::experiment::{Config, Variant};
use crate::text::command_line;

/// Everything that decides a results folder: the instances, the solves on each, and the solvers'
/// settings.
pub struct Plan {
    pub(crate) kind: Kind,
    pub(crate) name: String,
    pub(crate) source: Source,
    /// What is left after the scope's filters.
    pub(crate) variants: Vec<Variant>,
    /// The solves before those filters.
    pub(crate) unfiltered_solves: usize,
    pub(crate) gap: f64,
    /// Of each solve.
    pub(crate) threads: NonZeroUsize,
    pub(crate) solvers: BTreeMap<String, PlannedSolver>,
    pub(crate) absent_solvers: Vec<AbsentSolver>,
    pub(crate) scope: Scope,
    /// How to get the same results again.
    pub(crate) command: String,
    warnings: Vec<String>,
}

impl Plan {
    /// The solves of an experiment by one solver: the scope's, the experiment's or the native one.
    pub fn study(experiment: &Experiment, scope: &Scope) -> Result<Self, InputError> {
        let solver = scope
            .solvers
            .first()
            .or(experiment.solver.as_ref())
            .map_or(DEFAULT_SOLVER, String::as_str);
        let mut variants = experiment.variants.clone();
        variants
            .iter_mut()
            .for_each(|variant| variant.solvers = vec![solver.into()]);
        Self::of_experiment(Kind::Study, experiment, variants, scope)
    }

    /// The solves of an experiment by several solvers, each solve on its own.
    ///
    /// The scope's solvers filter the experiment's. One that the experiment does not name joins
    /// every variant. The experiment's optional solvers join where they are installed. An
    /// experiment that lists no solver has its setups compared.
    pub fn comparison(experiment: &Experiment, scope: &Scope) -> Result<Self, InputError> {
        let mut variants = experiment.variants.clone();
        let is_unnamed =
            |variant: &Variant| variant.solvers.is_empty() && variant.optional_solvers.is_empty();
        if variants.iter().all(is_unnamed) {
            let setups: Vec<_> = experiment
                .setups
                .iter()
                .map(|setup| setup.name.clone())
                .collect();
            variants
                .iter_mut()
                .for_each(|variant| variant.solvers = setups.clone());
        }
        let absent =
            Lineup::new(Kind::Comparison, Some(experiment), scope).join_optional(&mut variants)?;
        for solver in &scope.solvers {
            if !variants
                .iter()
                .any(|variant| variant.solvers.contains(solver))
            {
                variants
                    .iter_mut()
                    .for_each(|variant| variant.solvers.push(solver.clone()));
            }
        }
        if variants.iter().all(|variant| variant.solvers.is_empty()) {
            let cause = "name the solvers to compare, here or with --solvers";
            return Err(InputError::at(&experiment.path, "solvers", cause));
        }
        let mut plan = Self::of_experiment(Kind::Comparison, experiment, variants, scope)?;
        plan.warnings.extend(
            absent
                .iter()
                .map(|solver| format!("{} is left out: {}", solver.name, solver.reason)),
        );
        plan.absent_solvers = absent;
        Ok(plan)
    }

    /// The scope's strategies × assembly times on one instance. `name` is that of its results
    /// folder, and `command` the words of the command line that gives the same results.
    pub fn sweep(
        name: &str,
        instance: Instance,
        scope: &Scope,
        command: &[String],
    ) -> Result<Self, InputError> {
        scope.validate()?;
        check_folder_name(name).map_err(|cause| InputError::option("--name", cause))?;
        // Minus zero would be another solve than zero.
        let max_times: Vec<_> = scope.max_times.iter().map(|time| time.abs()).collect();
        let variants = vec![Variant {
            configs: vec![Config {
                name: name.into(),
                ratios: None,
            }],
            replicates: vec![1],
            strategies: without_duplicates::<Strategy>("--strategies", &scope.strategies)?,
            max_times: without_duplicates("--max-times", &max_times)?,
            solvers: vec![
                scope
                    .solvers
                    .first()
                    .map_or(DEFAULT_SOLVER, String::as_str)
                    .into(),
            ],
            time_limit: scope.time_limit,
            repeats: 1,
            ..Variant::default()
        }];
        let Planned { solvers, warnings } =
            Lineup::new(Kind::Sweep, None, scope).plan(&variants)?;
        Ok(Self {
            kind: Kind::Sweep,
            name: name.into(),
            source: Source::Sweep(instance),
            unfiltered_solves: variants[0].solves(),
            gap: scope.gap.unwrap_or(DEFAULT_GAP),
            threads: scope.threads.unwrap_or(NonZeroUsize::MIN),
            solvers,
            variants,
            scope: scope.clone(),
            command: command_line(command),
            absent_solvers: Vec::new(),
            warnings,
        })
    }

    fn of_experiment(
        kind: Kind,
        experiment: &Experiment,
        mut variants: Vec<Variant>,
        scope: &Scope,
    ) -> Result<Self, InputError> {
        scope.validate()?;
        let unfiltered_solves = variants.iter().map(Variant::solves).sum();
        scope.narrow(experiment, &mut variants)?;
        variants
            .iter_mut()
            .for_each(|variant| variant.time_limit = scope.time_limit.or(variant.time_limit));

        let Planned { solvers, warnings } =
            Lineup::new(kind, Some(experiment), scope).plan(&variants)?;
        let (verb, option) = if kind == Kind::Study {
            ("run", "--solver")
        } else {
            ("compare", "--solvers")
        };
        let command = ["famopt".into(), verb.into(), experiment.argument()];
        Ok(Self {
            kind,
            name: experiment.name.clone(),
            source: Source::Experiment(experiment.clone().into()),
            unfiltered_solves,
            gap: scope.gap.unwrap_or(experiment.gap),
            threads: scope.threads.unwrap_or(experiment.threads),
            solvers,
            variants,
            scope: scope.clone(),
            command: command_line(command.into_iter().chain(scope.arguments(option))),
            absent_solvers: Vec::new(),
            warnings: [experiment.warnings(), &warnings].concat(),
        })
    }

    /// The groups, in the order of their rows in `solves.csv`.
    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.variants.iter().flat_map(move |variant| {
            // Only the solves of the default solver share their work.
            let is_default = |name| self.solvers[name].choices.solver() == DEFAULT_SOLVER;
            let shares = self.kind != Kind::Comparison && variant.solvers.iter().all(is_default);
            let size = if shares { variant.jobs() } else { 1 };
            variant.configs.iter().flat_map(move |config| {
                let repeats =
                    move |&replicate| (1..=variant.repeats).map(move |repeat| (replicate, repeat));
                variant
                    .replicates
                    .iter()
                    .flat_map(repeats)
                    .flat_map(move |(replicate, repeat)| {
                        let group = move |first| Group {
                            plan: self,
                            variant,
                            config,
                            replicate,
                            repeat,
                            jobs: first..first + size,
                        };
                        (0..variant.jobs()).step_by(size).map(group)
                    })
            })
        })
    }

    /// The groups of one shard, or all of them.
    pub(crate) fn groups_of(&self, shard: Option<Shard>) -> impl Iterator<Item = Group<'_>> {
        let takes =
            move |position| shard.is_none_or(|shard| Shard::of(position, shard.count) == shard);
        self.groups()
            .enumerate()
            .filter(move |&(position, _)| takes(position))
            .map(|(_, group)| group)
    }

    pub(crate) fn experiment(&self) -> Option<&Experiment> {
        match &self.source {
            Source::Experiment(experiment) => Some(experiment),
            Source::Sweep(_) => None,
        }
    }

    /// What the user should hear before the solving: what readers passed over, and solvers and
    /// options that are left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether rows keep their cost and bound against time. In a study, a head start would distort
    /// those.
    pub(crate) fn keeps_progress(&self) -> bool {
        self.kind == Kind::Comparison
    }

    /// The most times that a solver gets one problem.
    pub(crate) fn repeats(&self) -> u32 {
        self.variants
            .iter()
            .map(|variant| variant.repeats)
            .max()
            .unwrap_or(1)
    }
}

fn without_duplicates<T: Copy + PartialEq>(
    option: &str,
    items: &[T],
) -> Result<Vec<T>, InputError> {
    let firsts = items
        .iter()
        .enumerate()
        .filter(|&(at, item)| !items[..at].contains(item));
    let kept: Vec<_> = firsts.map(|(_, &item)| item).collect();
    if kept.is_empty() {
        Err(InputError::option(option, "must not be empty"))
    } else {
        Ok(kept)
    }
}
