//! The axis of cost configurations, and what all of a study's figures share.

use super::Study;
use crate::chart::{Categories, Series};
use crate::distinct::distinct;
use crate::statistics::range;

pub(super) const POOLED: &str = "Configurations are averaged within each replicate.";
pub(super) const RATIOS: &str = "X is assembly over production costs. Y and Z are fixed over \
                                 variable costs, of assembly and of production.";

const ZONES: [&[&str]; 3] = [
    &["Zone A: assembly costs dominate", "Zone A", "A"],
    &["Zone B: costs are balanced", "Zone B", "B"],
    &["Zone C: production costs dominate", "Zone C", "C"],
];

/// The configurations, with their zones above and their ratios below, and the sentences that
/// explain those.
pub(super) fn configurations(study: &Study) -> (Categories, String) {
    let configs = &study.configs;
    let mut categories = Categories {
        label: "Cost configuration".into(),
        column: "config",
        names: configs.iter().map(|config| config.name.clone()).collect(),
        ..Categories::default()
    };
    let placed = configs
        .iter()
        .map(|config| config.ratios().zip(config.levels()));
    let Some(placed) = placed.collect::<Option<Vec<_>>>() else {
        return (categories, String::new());
    };
    categories.zones = placed.iter().map(|(_, [zone, ..])| ZONES[*zone]).collect();
    let row = |axis: usize, text: &dyn Fn(f64, usize) -> String| {
        let texts = placed
            .iter()
            .map(|(ratios, levels)| text(ratios[axis], levels[axis]));
        (["X", "Y", "Z"][axis].to_string(), texts.collect())
    };

    // The paper's zones and signs will do on its grid, where each stands for one ratio.
    let mut meanings = distinct(
        placed
            .iter()
            .flat_map(|(ratios, levels)| levels.iter().zip(ratios)),
    );
    meanings.sort_by_key(|(level, _)| *level);
    let note = match meanings[..] {
        [(_, high), _, (_, low)] if study.has_paper_grid() => {
            let sign = |_, level: usize| ["+", "1", "−"][level].to_string();
            categories.rows = vec![row(1, &sign), row(2, &sign)];
            format!(
                "{RATIOS} Zone\u{a0}A and\u{a0}+ stand for {high}, and zone\u{a0}C and\u{a0}− for {low}."
            )
        }
        _ => {
            categories.rows = (0..3)
                .map(|axis| row(axis, &|ratio, _| ratio.to_string()))
                .collect();
            RATIOS.into()
        }
    };
    (categories, note)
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
