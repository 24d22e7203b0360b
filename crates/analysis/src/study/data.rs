//! One variant of a study: its axes, its means, and the stand-ins for what it lacks.

use famopt_core::Strategy;
use famopt_generator::Recipe;

use super::summary::{Estimate, Measure, Summary};
use crate::Error;
use crate::distinct::distinct;
use crate::results::{Config, Families, Manifest, Results, Solve, Variant};
use crate::text::{listed, strategy_label};

/// The T of the paper's Figures 3 to 9.
const PAPER_TIME: f64 = 4.0;

/// The ratios that stand for the three levels of the paper's Table 1.
const PAPER_RATIOS: [f64; 3] = [5.0, 1.0, 0.2];

/// The keys of a variant that replace cost ratios. Its other keys are constants of the recipe.
const RATIO_KEYS: [&str; 4] = ["ratios", "x", "y", "z"];

pub(crate) struct Study<'a> {
    pub manifest: &'a Manifest,
    /// Empty in a study without variants.
    pub name: &'a str,
    pub variant: Option<&'a Variant>,
    /// The generator's constants. `None` if the experiment file cannot be read.
    pub recipe: Option<Recipe>,
    /// Never empty. The axes below hold what occurs in these.
    pub solves: Vec<&'a Solve>,
    pub configs: Vec<&'a Config>,
    pub strategies: Vec<Strategy>,
    /// Rising.
    pub times: Vec<f64>,
    pub summary: Summary<'a>,
}

/// A strategy by a name that is known to be one.
pub(crate) fn strategy(name: &str) -> Strategy {
    name.parse().expect("the caller names a strategy")
}

/// The experiment's recipe, with the constants that `variant` changes.
fn laid_over(recipe: &Recipe, variant: Option<&Variant>) -> Option<Recipe> {
    let mut constants = serde_json::to_value(recipe).ok()?;
    for (key, value) in variant.into_iter().flat_map(|variant| &variant.values) {
        if !RATIO_KEYS.contains(&key.as_str()) {
            constants[key] = value.clone();
        }
    }
    serde_json::from_value(constants).ok()
}

impl<'a> Study<'a> {
    /// One for each variant that has solves, in the order of the results.
    pub fn all(results: &'a Results) -> Result<Vec<Self>, Error> {
        let names = distinct(results.solves.iter().map(|solve| solve.id.variant.as_str()));
        let recipe = Families::of(&results.manifest).map(|families| families.family);
        names
            .into_iter()
            .map(|name| Self::new(results, name, recipe.as_ref()))
            .collect()
    }

    fn new(results: &'a Results, name: &'a str, recipe: Option<&Recipe>) -> Result<Self, Error> {
        let manifest = &results.manifest;
        let solves: Vec<_> = results
            .solves
            .iter()
            .filter(|solve| solve.id.variant == name)
            .collect();
        let variant = manifest
            .variants
            .iter()
            .find(|variant| variant.name == name);
        let known = || {
            variant
                .into_iter()
                .flat_map(|variant| &variant.configs)
                .chain(&manifest.configs)
        };
        let configs = distinct(solves.iter().map(|solve| &solve.id.config));
        let mut times = distinct(solves.iter().map(|solve| solve.id.max_time));
        times.sort_by(f64::total_cmp);
        Ok(Self {
            manifest,
            name,
            variant,
            recipe: recipe.and_then(|recipe| laid_over(recipe, variant)),
            configs: configs
                .into_iter()
                .filter_map(|name| known().find(|config| config.name == *name))
                .collect(),
            strategies: distinct(solves.iter().map(|solve| solve.id.strategy)),
            times,
            summary: Summary::new(&solves)?,
            solves,
        })
    }

    pub fn estimate(
        &self,
        measure: Measure,
        config: &'a Config,
        strategy: Strategy,
        time: f64,
    ) -> Option<Estimate> {
        self.summary
            .group(Some(&config.name), strategy, time)?
            .estimate(measure)
    }

    /// Over all configurations.
    pub fn overall(&self, measure: Measure, strategy: Strategy, time: f64) -> Option<Estimate> {
        self.summary.group(None, strategy, time)?.estimate(measure)
    }

    /// Each configuration that has the estimate.
    pub fn by_config(
        &self,
        measure: Measure,
        strategy: Strategy,
        time: f64,
    ) -> Vec<(&'a Config, Estimate)> {
        let estimate = |&config| Some((config, self.estimate(measure, config, strategy, time)?));
        self.configs.iter().filter_map(estimate).collect()
    }

    /// The recipe, if it also says how many functions and products there are.
    pub fn drawn_recipe(&self) -> Option<&Recipe> {
        self.recipe
            .as_ref()
            .filter(|recipe| recipe.products_from.is_none())
    }

    /// The same solves, each measured against that of the same strategy in `reference` instead of
    /// Basic's.
    pub fn against(&self, reference: &Self) -> Result<Self, Error> {
        Ok(Self {
            summary: Summary::against(&self.solves, &reference.solves)?,
            recipe: self.recipe.clone(),
            solves: self.solves.clone(),
            configs: self.configs.clone(),
            strategies: self.strategies.clone(),
            times: self.times.clone(),
            ..*self
        })
    }

    /// The strategies that have a gap to show: all but Basic.
    pub fn alternatives(&self) -> Vec<Strategy> {
        self.strategies
            .iter()
            .copied()
            .filter(|&strategy| strategy != Strategy::BASIC)
            .collect()
    }

    /// St1, St2 and so on, and St last.
    pub fn standardizing(&self) -> Vec<Strategy> {
        let mut strategies = self.strategies.clone();
        strategies.retain(|strategy| strategy.allows_extra() && !strategy.allows_redundant());
        strategies.sort_by_key(|strategy| strategy.max_added().unwrap_or(u32::MAX));
        strategies
    }

    /// The reason why something that needs these strategies cannot be had, if it cannot.
    pub fn require(&self, needed: &[Strategy]) -> Result<(), String> {
        let missing: Vec<_> = needed
            .iter()
            .filter(|needed| !self.strategies.contains(needed))
            .collect();
        if missing.is_empty() {
            return Ok(());
        }
        Err(format!(
            "the results lack {}",
            listed(missing.into_iter().map(|&missing| strategy_label(missing)))
        ))
    }

    /// The paper's T = 4, or else the nearest, the longer of two.
    pub fn reference_time(&self) -> f64 {
        let distance = |time: f64| (time - PAPER_TIME).abs();
        self.times
            .iter()
            .copied()
            .rev()
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(PAPER_TIME)
    }

    pub fn time_stand_in(&self) -> Option<String> {
        let time = self.reference_time();
        (time != PAPER_TIME)
            .then(|| format!("T = {time} stands in for the paper's T = {PAPER_TIME}."))
    }

    /// The paper's configuration of that number, or else the one whose ratios are nearest, with a
    /// sentence saying so.
    pub fn paper_config(&self, number: usize) -> Option<(&'a Config, Option<String>)> {
        let name = format!("C{number}");
        let is_alike = |config: &Config| config.paper_number() == Some(number);
        if let Some(config) = self
            .configs
            .iter()
            .find(|config| config.name == name && is_alike(config))
        {
            return Some((config, None));
        }
        let wanted = [9, 3, 1].map(|weight| PAPER_RATIOS[(number - 1) / weight % 3]);
        // A ratio r splits a cost into r / (1 + r) and the rest, and that share is finite even for
        // r = 0.
        let share = |ratio: f64| ratio / (1.0 + ratio);
        let distance = |ratios: [f64; 3]| {
            (0..3)
                .map(|axis| (share(ratios[axis]) - share(wanted[axis])).abs())
                .sum::<f64>()
        };
        let candidates = self
            .configs
            .iter()
            .filter_map(|&config| Some((config, config.ratios()?)));
        let (config, [x, y, z]) =
            candidates.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))?;
        let note = format!(
            "{} (X = {x}, Y = {y}, Z = {z}) stands in for the paper's {name}.",
            config.name
        );
        Some((config, Some(note)))
    }
}
