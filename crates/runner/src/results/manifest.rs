//! The manifest of a plan, and whether a stored one is of that plan.

use std::collections::HashSet;

use famopt_results::{Details, FORMAT, Manifest, SolverRecord};
use serde_json::json;

use super::{TimedRow, machine};
use crate::Plan;
use crate::experiment::{Config, Variant};
use crate::plan::Choices;

impl Plan {
    pub(crate) fn manifest(&self, rows: &[&TimedRow]) -> Manifest {
        let seconds = |variant: &Variant| variant.time_limit.map(|limit| limit.as_secs_f64());
        let time_limit = self.variants.first().and_then(seconds);
        let variant = |variant: &Variant| famopt_results::Variant {
            configs: variant.configs.iter().map(config).collect(),
            name: variant.name.clone(),
            time_limit: seconds(variant),
            values: variant
                .values
                .iter()
                .map(|(key, value)| (key.clone(), json!(value)))
                .collect(),
        };
        let timings = || rows.iter().filter_map(|timed| timed.row.timing);
        let wall_seconds: f64 = timings().map(|timing| timing.wall_seconds).sum();
        let mut seen = HashSet::new();
        let configs = self.variants.iter().flat_map(|variant| &variant.configs);
        let solvers = self.variants.iter().flat_map(|variant| &variant.solvers);
        let solver = |name: &String| {
            let solver = &self.solvers[name];
            SolverRecord {
                name: name.clone(),
                version: solver.version.clone(),
                revision: solver.revision.clone(),
            }
        };
        Manifest {
            format: FORMAT.into(),
            kind: self.kind,
            name: self.name.clone(),
            provisional: rows.len() < self.unfiltered_solves,
            solves_done: rows.len(),
            solves_total: self.unfiltered_solves,
            gap: self.gap,
            time_limit: time_limit.filter(|_| {
                self.variants
                    .iter()
                    .all(|other| seconds(other) == time_limit)
            }),
            configs: configs
                .filter(|config| seen.insert(("config", &config.name)))
                .map(config)
                .collect(),
            variants: self
                .variants
                .iter()
                .filter(|variant| !variant.name.is_empty())
                .map(variant)
                .collect(),
            repeats: Some(self.repeats()).filter(|&repeats| repeats > 1),
            inputs: self
                .experiment()
                .map(|experiment| experiment.inputs.list.clone())
                .unwrap_or_default(),
            experiment: self.experiment().map(|experiment| experiment.text.clone()),
            command: self.command.clone(),
            program: concat!("famopt ", env!("CARGO_PKG_VERSION")).into(),
            solvers: solvers
                .filter(|name| seen.insert(("solver", name)))
                .map(solver)
                .collect(),
            absent_solvers: self.absent_solvers.clone(),
            hardware: machine::hardware(),
            wall_seconds: Some((wall_seconds * 1e3).round().abs() / 1e3),
            peak_memory_bytes: timings()
                .filter_map(|timing| timing.peak_memory_bytes)
                .max(),
            plan: self.fingerprint(),
            shard: None,
        }
    }

    pub(crate) fn details(&self) -> Details {
        let mut details = Details::default();
        if let Some(experiment) = self.experiment() {
            details.title = experiment.title.clone();
            details.about = experiment.about.clone();
        }
        for (name, solver) in &self.solvers {
            let Choices { base, options, .. } = &solver.choices;
            details
                .setups
                .extend(base.clone().map(|base| (name.clone(), base)));
            if !options.is_empty() {
                details.options.insert(name.clone(), options.clone());
            }
        }
        details
    }

    /// Whether the results of `manifest` answer this plan, by whichever revisions of its solvers.
    pub(crate) fn is_answered_by(&self, manifest: &Manifest) -> bool {
        let version_of = |name: &str| manifest.solver(name).map_or("", |solver| &solver.version);
        self.had_fingerprint(&manifest.plan, version_of)
    }

    /// Whether the solvers that answered were the revisions that this plan would call.
    pub(crate) fn has_revisions_of(&self, manifest: &Manifest) -> bool {
        (self.solvers.iter()).all(|(name, now)| {
            manifest
                .solver(name)
                .is_some_and(|then| then.revision == now.revision)
        })
    }
}

fn config(Config { name, ratios }: &Config) -> famopt_results::Config {
    famopt_results::Config {
        name: name.clone(),
        x: ratios.map(|r| r.x),
        y: ratios.map(|r| r.y),
        z: ratios.map(|r| r.z),
    }
}
