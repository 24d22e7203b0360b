//! One variant of a study: its axes, its means, and the stand-ins for what it lacks.

use famopt_core::Strategy;
use famopt_generator::Recipe;

use super::summary::{Estimate, Group, Measure, Summary};
use crate::Error;
use crate::distinct::distinct;
use crate::results::{Config, Manifest, Results, Settings, Solve};
use crate::text::{listed, strategy_label};

/// The T of the paper's Figures 3 to 9.
pub(crate) const PAPER_TIME: f64 = 4.0;
pub(crate) const PAPER_CONFIGS: usize = 27;

/// The ratios that stand for the three levels of the paper's Table 1.
const PAPER_RATIOS: [f64; 3] = [5.0, 1.0, 0.2];

pub(crate) struct Study<'a> {
    pub manifest: &'a Manifest,
    /// Empty in a study without variants.
    pub name: &'a str,
    pub settings: Settings<'a>,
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

impl<'a> Study<'a> {
    /// One for each variant that has solves, in the order of the results.
    pub fn all(results: &'a Results) -> Result<Vec<Self>, Error> {
        let names = distinct(results.solves.iter().map(|solve| solve.id.variant.as_str()));
        names
            .into_iter()
            .map(|name| Self::new(results, name))
            .collect()
    }

    fn new(results: &'a Results, name: &'a str) -> Result<Self, Error> {
        let (manifest, settings) = (&results.manifest, results.settings(name));
        let solves: Vec<_> = results
            .solves
            .iter()
            .filter(|solve| solve.id.variant == name)
            .collect();
        let configs = distinct(solves.iter().map(|solve| &solve.id.config));
        let mut times = distinct(solves.iter().map(|solve| solve.id.max_time));
        times.sort_by(f64::total_cmp);
        Ok(Self {
            manifest,
            name,
            configs: configs
                .into_iter()
                .filter_map(|name| settings.config(name))
                .collect(),
            strategies: distinct(solves.iter().map(|solve| solve.id.strategy)),
            times,
            settings,
            summary: Summary::new(&solves)?,
            solves,
        })
    }

    /// The solves in one configuration, or with `None` in all.
    pub fn group(
        &self,
        config: Option<&'a Config>,
        strategy: Strategy,
        time: f64,
    ) -> Option<&Group<'a>> {
        let name = config.map(|config| config.name.as_str());
        self.summary.group(name, strategy, time)
    }

    pub fn estimate(
        &self,
        measure: Measure,
        config: &'a Config,
        strategy: Strategy,
        time: f64,
    ) -> Option<Estimate> {
        self.group(Some(config), strategy, time)?.estimate(measure)
    }

    /// Over all configurations.
    pub fn overall(&self, measure: Measure, strategy: Strategy, time: f64) -> Option<Estimate> {
        self.group(None, strategy, time)?.estimate(measure)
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
        self.settings
            .recipe
            .as_ref()
            .filter(|recipe| recipe.products_from.is_none())
    }

    /// Whether its instances are those of `other`, but for the rules that `lift` takes out of a
    /// recipe.
    pub fn is_twin_of(&self, other: &Study, lift: impl Fn(&mut Recipe)) -> bool {
        let lifted = |study: &Study| {
            let mut recipe = study.settings.recipe.clone()?;
            lift(&mut recipe);
            Some(recipe)
        };
        let namesake = |own: &Config| other.configs.iter().find(|other| other.name == own.name);
        let shared = || (self.configs.iter()).filter_map(|own| Some((own, namesake(own)?)));
        lifted(self) == lifted(other)
            && shared().count() > 0
            && shared().all(|(own, other)| own == other)
    }

    /// Whether it has a configuration at each of the 27 places of the paper's Table 1.
    pub fn has_paper_grid(&self) -> bool {
        let places = self
            .configs
            .iter()
            .filter_map(|config| config.paper_number());
        distinct(places).len() == PAPER_CONFIGS
    }

    pub fn variant_note(&self) -> Option<String> {
        (!self.name.is_empty()).then(|| format!("Variant: {}.", self.name))
    }

    /// The same solves, each measured against that of the same strategy in `reference` instead of
    /// Basic's.
    pub fn against(&self, reference: &Self) -> Result<Self, Error> {
        Ok(Self {
            summary: Summary::against(&self.solves, &reference.solves)?,
            settings: self.settings.clone(),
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

    /// The paper's configuration of that number, or else the nearest of those at its place in Table
    /// 1, with a sentence saying so.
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
            .filter(|config| is_alike(config))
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
