//! The paper's Figures 3 to 11.

use famopt_core::Strategy;

use super::Measure::{Cost, Gap, Modules, Requirement};
use super::{Estimate, Measure, Study, axis, strategy};
use crate::chart::{Axis, Chart, Figure, Series, Style};
use crate::results::Config;
use crate::text::{listed, strategy_label};

/// What a figure has along its horizontal axis. The numbers are those of the paper's
/// configurations.
#[derive(Clone, Copy)]
enum Across {
    Configurations,
    Alpha { config: usize },
    Time { config: usize },
}

/// Strategies that a figure shows.
#[derive(Clone, Copy)]
enum Shown {
    /// Left out of the figure if the study lacks it.
    Basic,
    /// The figure is skipped if the study lacks it.
    Needed(&'static str),
    /// St1 to St3, or else the study's other partial strategies.
    Partial,
    /// St, if the study has it.
    Total,
    /// Every St strategy of the study.
    Standardizing,
}

const FIGURES: [(u8, &str, Measure, &[Shown], Across); 9] = {
    use Across::{Alpha, Configurations, Time};
    use Shown::{Basic, Needed, Partial, Standardizing, Total};
    [
        (3, "red-gap", Gap, &[Needed("red")], Configurations),
        (4, "partial-gap", Gap, &[Partial], Configurations),
        (5, "st-gap", Gap, &[Needed("st")], Configurations),
        (
            6,
            "partial-size",
            Modules,
            &[Basic, Partial],
            Configurations,
        ),
        (7, "st-size", Modules, &[Needed("st")], Configurations),
        (
            8,
            "requirement",
            Requirement,
            &[Basic, Partial, Total],
            Configurations,
        ),
        (
            9,
            "gap-by-alpha",
            Gap,
            &[Basic, Standardizing],
            Alpha { config: 27 },
        ),
        (
            10,
            "gap-by-time",
            Gap,
            &[Standardizing],
            Time { config: 19 },
        ),
        (
            11,
            "cost-by-time",
            Cost,
            &[Basic, Standardizing],
            Time { config: 10 },
        ),
    ]
};

pub(crate) struct Drawn {
    pub figure: Figure,
    /// What replaces data of the paper's that the study lacks.
    pub stand_ins: Vec<String>,
}

/// A figure's data, and the words that go with it.
struct Plot {
    /// The title, after the measure.
    subject: String,
    chart: Chart,
    series: Vec<Series>,
    note: String,
}

/// Each figure by its number, or the reason why it is skipped.
pub(crate) fn paper_figures(study: &Study) -> impl Iterator<Item = (u8, Result<Drawn, String>)> {
    FIGURES
        .into_iter()
        .map(|(number, name, measure, shown, across)| {
            let builder = Builder {
                study,
                measure,
                stand_ins: Vec::new(),
            };
            (number, builder.build(number, name, shown, across))
        })
}

struct Builder<'s, 'a> {
    study: &'s Study<'a>,
    measure: Measure,
    stand_ins: Vec<String>,
}

impl<'a> Builder<'_, 'a> {
    fn build(
        mut self,
        number: u8,
        name: &str,
        shown: &[Shown],
        across: Across,
    ) -> Result<Drawn, String> {
        let Self { study, measure, .. } = self;
        let strategies = self.strategies(shown)?;
        let plot = match across {
            Across::Configurations => self.across_configurations(&strategies),
            Across::Alpha { config } => self.across_alpha(&strategies, config),
            Across::Time { config } => self.across_time(&strategies, config)?,
        };
        if plot.series.is_empty() {
            let needed = if measure == Gap {
                "a design for both Basic and another strategy"
            } else {
                "a design"
            };
            return Err(format!("none of its instances has {needed}"));
        }

        let mut notes = vec![axis::interval_note(&plot.series), plot.note];
        notes.extend(self.stand_ins.iter().cloned());
        notes.extend(study.variant_note());
        let figure = Figure {
            name: format!("fig{number:02}-{name}"),
            title: format!("Figure {number}. {} {}", measure.quantity(), plot.subject),
            notes,
            chart: plot.chart,
            y: measure.axis(),
            series: plot.series,
        };
        Ok(Drawn {
            figure,
            stand_ins: self.stand_ins,
        })
    }

    fn strategies(&mut self, shown: &[Shown]) -> Result<Vec<Strategy>, String> {
        let study = self.study;
        if self.measure == Gap {
            study.require(&[Strategy::BASIC])?;
        }
        let mut strategies = Vec::new();
        for shown in shown {
            match shown {
                Shown::Basic => strategies.push(Strategy::BASIC),
                Shown::Needed(name) => {
                    study.require(&[strategy(name)])?;
                    strategies.push(strategy(name));
                }
                Shown::Partial => strategies.extend(self.partial()),
                Shown::Total => strategies.push(strategy("st")),
                Shown::Standardizing => strategies.extend(study.standardizing()),
            }
        }
        strategies.retain(|strategy| study.strategies.contains(strategy));
        if strategies
            .iter()
            .all(|&strategy| strategy == Strategy::BASIC)
        {
            let kind = if matches!(shown.last(), Some(Shown::Partial)) {
                "partial standardization"
            } else {
                "standardization"
            };
            return Err(format!("the results have no {kind} strategy, such as St1"));
        }
        Ok(strategies)
    }

    fn partial(&mut self) -> Vec<Strategy> {
        let mut partial = self.study.standardizing();
        partial.retain(|strategy| strategy.max_added().is_some());
        let is_papers = |strategy: &Strategy| matches!(strategy.max_added(), Some(1..=3));
        if partial.iter().any(is_papers) {
            partial.retain(is_papers);
        } else if !partial.is_empty() {
            self.stand_ins.push(format!(
                "In place of the paper's St1 to St3: {}.",
                labels(&partial)
            ));
        }
        partial
    }

    fn time(&mut self) -> f64 {
        self.stand_ins.extend(self.study.time_stand_in());
        self.study.reference_time()
    }

    /// The paper's configuration or its stand-in. A study that has neither is shown as a whole,
    /// which is `None` unless it has only one.
    fn config(&mut self, number: usize) -> Option<&'a Config> {
        match (self.study.paper_config(number), &self.study.configs[..]) {
            (Some((config, stand_in)), _) => {
                self.stand_ins.extend(stand_in);
                Some(config)
            }
            (None, [only]) => Some(only),
            (None, _) => None,
        }
    }

    fn subject(&self, config: Option<&Config>) -> String {
        let all = || format!("all {} configurations", self.study.configs.len());
        config.map_or_else(all, |config| config.name.clone())
    }

    fn estimate(
        &self,
        config: Option<&'a Config>,
        strategy: Strategy,
        time: f64,
    ) -> Option<Estimate> {
        self.study
            .group(config, strategy, time)?
            .estimate(self.measure)
    }

    fn across_configurations(&mut self, strategies: &[Strategy]) -> Plot {
        let (study, time) = (self.study, self.time());
        let series = Series::of_each(strategies, |strategy| {
            let estimates = study
                .configs
                .iter()
                .map(|config| study.estimate(self.measure, config, strategy, time));
            estimates
                .enumerate()
                .filter_map(|(x, estimate)| Some(estimate?.at(x as f64)))
                .collect()
        });
        let (categories, mut note) = axis::configurations(study);
        if series
            .iter()
            .map(|series| series.points.len())
            .sum::<usize>()
            < strategies.len() * study.configs.len()
        {
            note += " A missing marker means that no design is known.";
        }
        Plot {
            subject: format!("under {}, T = {time}", labels(strategies)),
            chart: Chart::Dots(categories),
            series,
            note,
        }
    }

    fn across_alpha(&mut self, strategies: &[Strategy], config: usize) -> Plot {
        let (study, time, config) = (self.study, self.time(), self.config(config));
        let largest_limit = strategies
            .iter()
            .filter_map(|strategy| strategy.max_added())
            .max()
            .unwrap_or(0);
        let unlimited = most_extra_functions(study)
            .unwrap_or(0.0)
            .max(f64::from(largest_limit) + 1.0);
        let alpha = |strategy: Strategy| match strategy.max_added() {
            Some(limit) => f64::from(limit),
            None if strategy == Strategy::BASIC => 0.0,
            None => unlimited,
        };
        let point = |&strategy| Some(self.estimate(config, strategy, time)?.at(alpha(strategy)));
        let points: Vec<_> = strategies.iter().filter_map(point).collect();
        let mut note = format!("{}α = 0 is Basic.", pooling(config));
        if strategies.contains(&strategy("st")) {
            note += &format!(" St, which has no limit, is drawn at α = {unlimited}.");
        }
        let name = self.subject(config);
        Plot {
            subject: format!("against α for {name}, T = {time}"),
            chart: Chart::Lines(Axis::linear(
                "Limit α (extra functions per product)",
                "alpha",
            )),
            series: Vec::from_iter((points.len() > 1).then(|| Series::new(name, Style(0), points))),
            note,
        }
    }

    fn across_time(&mut self, strategies: &[Strategy], config: usize) -> Result<Plot, String> {
        let study = self.study;
        if study.times.len() < 2 {
            return Err("it needs two or more values of T".into());
        }
        let config = self.config(config);
        let series = Series::of_each(strategies, |strategy| {
            let point = |&time| Some(self.estimate(config, strategy, time)?.at(time));
            study.times.iter().filter_map(point).collect()
        });
        Ok(Plot {
            subject: format!("against T for {}", self.subject(config)),
            chart: Chart::Lines(Axis::assembly_time()),
            series,
            note: format!("{}{}", pooling(config), Chart::DODGE_NOTE),
        })
    }
}

/// The start of a note, which says so if the figure is of all configurations.
fn pooling(config: Option<&Config>) -> String {
    config.map_or(format!("{} ", axis::POOLED), |_| String::new())
}

/// The α from which StN is St: all functions, less those of the smallest product.
fn most_extra_functions(study: &Study) -> Option<f64> {
    let recipe = study.drawn_recipe()?;
    Some(recipe.functions.saturating_sub(recipe.product_functions[0]) as f64)
}

fn labels(strategies: &[Strategy]) -> String {
    listed(strategies.iter().copied().map(strategy_label))
}
