//! The axis of cost configurations, and what all of a study's figures share.

use famopt_core::Strategy;

use super::Study;
use crate::chart::{Categories, Point, Series};
use crate::distinct::distinct;
use crate::results::Config;
use crate::statistics::range;
use crate::text::strategy_label;

pub(super) const POOLED: &str = "Configurations are averaged within each replicate.";

const ZONES: [&[&str]; 3] = [
    &["Zone A: assembly costs dominate", "Zone A", "A"],
    &["Zone B: costs are balanced", "Zone B", "B"],
    &["Zone C: production costs dominate", "Zone C", "C"],
];

/// The configurations, with their zones above and Y and Z below, and the sentence that explains
/// those.
pub(super) fn configurations(configs: &[&Config]) -> (Categories, String) {
    let ratios: Vec<_> = configs
        .iter()
        .filter_map(|config| Some((config.ratios()?, config.levels()?)))
        .collect();
    // The paper's signs will do where each stands for one ratio.
    let meanings = distinct(
        ratios
            .iter()
            .flat_map(|(ratios, levels)| [1, 2].map(|axis| (levels[axis], ratios[axis]))),
    );
    let has_signs = distinct(meanings.iter().map(|(level, _)| level)).len() == meanings.len();
    let row = |heading: &str, axis: usize| {
        let text = |(ratios, levels): &([f64; 3], [usize; 3])| match has_signs {
            true => ["+", "1", "−"][levels[axis]].to_string(),
            false => ratios[axis].to_string(),
        };
        (heading.to_string(), ratios.iter().map(text).collect())
    };
    let mut categories = Categories {
        label: "Cost configuration".into(),
        column: "config",
        names: configs.iter().map(|config| config.name.clone()).collect(),
        ..Categories::default()
    };
    if ratios.len() < configs.len() {
        return (categories, String::new());
    }
    categories.rows = vec![row("Y", 1), row("Z", 2)];
    categories.zones = ratios.iter().map(|(_, [zone, ..])| ZONES[*zone]).collect();
    let signs = if has_signs {
        ": +\u{a0}above\u{a0}1, −\u{a0}below\u{a0}1"
    } else {
        ""
    };
    (
        categories,
        format!("Y and Z are fixed over variable costs, of assembly and of production{signs}."),
    )
}

/// A series for each strategy that has points, in the style that it has throughout the study.
pub(super) fn series(
    study: &Study,
    strategies: &[Strategy],
    points: impl Fn(Strategy) -> Vec<Point>,
) -> Vec<Series> {
    let series = strategies.iter().map(|&strategy| Series {
        name: strategy_label(strategy),
        style: study
            .strategies
            .iter()
            .position(|&other| other == strategy)
            .unwrap_or_default(),
        points: points(strategy),
    });
    series.filter(|series| !series.points.is_empty()).collect()
}

/// What the markers and bars are.
pub(super) fn interval_note(series: &[Series]) -> String {
    replicates_note(
        series
            .iter()
            .flat_map(|series| &series.points)
            .filter_map(|point| point.replicates),
    )
}

/// What means of these numbers of replicates are.
pub(super) fn replicates_note(counts: impl Iterator<Item = usize>) -> String {
    match range(counts.map(|count| count as f64)) {
        None | Some((_, 1.0)) => "One replicate, so there are no intervals.".into(),
        Some((fewest, most)) => {
            let count = if fewest == most {
                most.to_string()
            } else {
                format!("{fewest} to {most}")
            };
            format!("Means of {count} replicates, with 95% Student-t intervals.")
        }
    }
}
