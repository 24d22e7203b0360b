//! What the command line picks from an experiment, and what it overrides.

use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use famopt_core::files::InputError;
use famopt_core::{Strategy, limits};
use famopt_solvers::{Formulation, SolverOptions};

use crate::Experiment;
use crate::experiment::Variant;
use crate::experiment::rules::{self, Fault};

/// The part of an experiment to run, and the settings that replace its own. An empty list means
/// all. Take the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scope {
    /// Names of variants. An item may hold several, with commas between them.
    pub variants: Vec<String>,
    /// Names of cost configurations or of instance files. An item may hold several, with commas
    /// between them.
    pub configs: Vec<String>,
    /// Numbers of replicates, from 1.
    pub replicates: Vec<u32>,
    /// Strategies.
    pub strategies: Vec<Strategy>,
    /// Assembly times.
    pub max_times: Vec<f64>,
    /// The solver of a study, or the solvers of a comparison.
    pub solvers: Vec<String>,
    /// The model that MILP solvers get.
    pub formulation: Option<Formulation>,
    /// The time limit of each solve.
    pub time_limit: Option<Duration>,
    /// The relative gap that counts as optimal.
    pub gap: Option<f64>,
    /// The threads of each solve.
    pub threads: Option<NonZeroUsize>,
    /// The seed of the solvers.
    pub seed: Option<u64>,
    /// Options for the solvers, as `--option KEY=VALUE` gives them. Each goes to the solvers that
    /// take its key, in place of any value that the experiment gives.
    pub options: BTreeMap<String, String>,
    /// In a sweep, which has no experiment to give them, the solver's options and the programs it
    /// may name.
    pub solver_options: SolverOptions,
    /// The `famopt` program, which MILP solves and Slurm jobs start again.
    pub program: Option<PathBuf>,
}

impl Scope {
    /// Holds the numbers to the ranges that an experiment's have.
    pub(crate) fn validate(&self) -> Result<(), InputError> {
        let check = || -> Result<(), Fault> {
            for &max_time in &self.max_times {
                rules::number("--max-times", max_time, limits::NUMBER)?;
            }
            rules::number("--gap", self.gap.unwrap_or_default(), 1.0)?;
            rules::seconds(
                "--time-limit",
                self.time_limit.unwrap_or_default().as_secs_f64(),
            )?;
            rules::threads("--threads", self.threads.map_or(1, NonZeroUsize::get))?;
            Ok(())
        };
        check().map_err(Fault::of_option)
    }

    /// Takes out of `variants` what was not asked for. What is left keeps the experiment's order.
    pub(crate) fn narrow(
        &self,
        experiment: &Experiment,
        variants: &mut Vec<Variant>,
    ) -> Result<(), InputError> {
        let pick = |option, wanted: Vec<String>, of: &dyn Fn(&Variant) -> Vec<String>| {
            Filter::new(experiment, option, wanted, variants.iter().flat_map(of))
        };
        let names = pick("--variants", self.variants.clone(), &|v| {
            vec![v.name.clone()]
        })?;
        let configs = pick("--configs", self.configs.clone(), &|v| {
            v.configs.iter().map(|c| c.name.clone()).collect()
        })?;
        let replicates = pick("--replicates", texts(&self.replicates), &|v| {
            texts(&v.replicates)
        })?;
        let strategies = pick("--strategies", texts(&self.strategies), &|v| {
            texts(&v.strategies)
        })?;
        let max_times = pick("--max-times", texts(&self.max_times), &|v| {
            texts(&v.max_times)
        })?;
        let solvers = pick("--solvers", self.solvers.clone(), &|v| v.solvers.clone())?;

        variants.retain_mut(|variant| {
            variant.configs.retain(|config| configs.has(&config.name));
            variant
                .replicates
                .retain(|replicate| replicates.has(replicate));
            variant
                .strategies
                .retain(|strategy| strategies.has(strategy));
            variant.max_times.retain(|max_time| max_times.has(max_time));
            variant.solvers.retain(|solver| solvers.has(solver));
            names.has(&variant.name) && variant.solves() > 0
        });
        if variants.is_empty() {
            return Err(InputError::new(
                &experiment.path,
                "no solve passes all the filters together",
            ));
        }
        Ok(())
    }

    /// `options` with what this scope overrides.
    pub(super) fn override_options(&self, options: &SolverOptions) -> SolverOptions {
        let mut options = options.clone();
        options.formulation = self.formulation.unwrap_or(options.formulation);
        options.seed = self.seed.unwrap_or(options.seed);
        options.worker = self.program.clone();
        options
    }

    /// The options that say the same on a command line, where `solvers_option` names the solvers.
    #[doc(hidden)]
    pub fn arguments(&self, solvers_option: &str) -> Vec<String> {
        let names = [("--variants", &self.variants), ("--configs", &self.configs)];
        let names = names
            .into_iter()
            .flat_map(|(option, items)| items.iter().map(move |item| (option, item.clone())));
        let others = [
            ("--replicates", texts(&self.replicates)),
            ("--strategies", texts(&self.strategies)),
            ("--max-times", texts(&self.max_times)),
            (solvers_option, self.solvers.clone()),
            ("--formulation", texts(self.formulation)),
            (
                "--time-limit",
                texts(self.time_limit.map(|limit| limit.as_secs_f64())),
            ),
            ("--gap", texts(self.gap)),
            ("--seed", texts(self.seed)),
            ("--threads", texts(self.threads)),
        ];
        let others = others.into_iter().filter(|(_, items)| !items.is_empty());
        let options = names.chain(others.map(|(option, items)| (option, items.join(","))));
        options
            .map(|(option, value)| format!("{option}={value}"))
            .chain(option_arguments(&self.options))
            .collect()
    }
}

/// A solver's options as words of a command line.
pub(crate) fn option_arguments(options: &BTreeMap<String, String>) -> impl Iterator<Item = String> {
    options
        .iter()
        .map(|(key, value)| format!("--option={key}={value}"))
}

fn texts(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// The values that one option lets through; all of them if it was not given.
struct Filter(HashSet<String>);

impl Filter {
    fn new(
        experiment: &Experiment,
        option: &str,
        wanted: Vec<String>,
        offered: impl Iterator<Item = String>,
    ) -> Result<Self, InputError> {
        let mut picked = HashSet::new();
        if wanted.is_empty() {
            return Ok(Self(picked));
        }
        let mut known = HashSet::new();
        let in_order: Vec<_> = offered
            .filter(|value| known.insert(value.clone()))
            .collect();
        for item in &wanted {
            // A name may have a comma of its own, so the whole item is tried first.
            let values = if known.contains(item) {
                vec![item.as_str()]
            } else {
                item.split(',').collect()
            };
            for value in values.into_iter().map(str::trim) {
                picked.insert(
                    known
                        .get(value)
                        .ok_or_else(|| experiment.lacks(option, value, &in_order))?
                        .clone(),
                );
            }
        }
        Ok(Self(picked))
    }

    fn has(&self, value: &impl ToString) -> bool {
        self.0.is_empty() || self.0.contains(&value.to_string())
    }
}
