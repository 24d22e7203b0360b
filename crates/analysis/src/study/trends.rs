//! The gap against each number that a study varies.

use famopt_core::Strategy;

use super::factors::{Factors, Grid, Slice, label};
use super::summary::Summary;
use super::{Measure, Study, axis, caps};
use crate::Error;
use crate::chart::{Axis, Chart, Figure, Series};
use crate::distinct::distinct;
use crate::text::listed;

/// A figure for each number, and a note on those that get none because they are confounded with
/// the size of the family. `studies` is not empty.
pub(crate) fn figures(studies: &[Study]) -> Result<(Vec<Figure>, Option<String>), Error> {
    let factors = Factors::new(studies);
    let (mut figures, mut confounded) = (Vec::new(), Vec::new());
    // A cap has a figure of its own, which also shows where Basic is infeasible and has no gap.
    for position in (0..factors.keys.len()).filter(|&key| factors.keys[key] != caps::KEY) {
        let key = factors.keys[position];
        let others = |grid: &Grid<1>| {
            let keys = factors.keys.iter().copied();
            listed(keys.filter(|&other| other != key && grid.varies(other)))
        };
        if let Some(grid) = factors.grid([position]) {
            let note = match &grid.slices[..] {
                [only] if only.setting.is_empty() => String::new(),
                [only] => format!("The variants have {}.", only.setting),
                slices => format!("So are the {} settings of {}.", slices.len(), others(&grid)),
            };
            figures.extend(figure(studies, &grid, factors.time, note)?);
        } else if let Some(ladder) = factors.ladder(position) {
            if factors.differ_in_size_beside(position) {
                confounded.push(key);
            } else {
                let note = format!(
                    "The variants also differ in {}, so the change is not due to {key} alone.",
                    others(&ladder)
                );
                figures.extend(figure(studies, &ladder, factors.time, note)?);
            }
        }
    }
    let note = (!confounded.is_empty()).then(|| {
        format!(
            "No figure shows the gap against {}: the variants differ in size, and no two differ in \
             one such key alone.",
            listed(confounded)
        )
    });
    Ok((figures, note))
}

fn figure(
    studies: &[Study],
    grid: &Grid<1>,
    time: f64,
    note: String,
) -> Result<Option<Figure>, Error> {
    let [key] = grid.keys;
    let pool = |&level: &f64| Ok((level, Slice::pool(&grid.slices, [level], &grid.configs)?));
    let summaries: Vec<_> = grid.levels[0]
        .iter()
        .map(pool)
        .collect::<Result<_, Error>>()?;
    let strategies = distinct(studies.iter().flat_map(Study::alternatives));
    let (x, notes) = (
        Axis::linear(&label(key), "value"),
        vec![axis::POOLED.into(), note],
    );
    Ok(gap_against(key, x, &summaries, &strategies, time, notes))
}

/// The gap of each strategy against `key`, from a summary at each of its rising levels.
pub(super) fn gap_against(
    key: &str,
    x: Axis,
    summaries: &[(f64, Summary)],
    strategies: &[Strategy],
    time: f64,
    mut notes: Vec<String>,
) -> Option<Figure> {
    let series = Series::of_each(strategies, |strategy| {
        let points = summaries.iter().filter_map(|(level, summary)| {
            let gap = summary
                .group(None, strategy, time)?
                .estimate(Measure::Gap)?;
            Some(gap.at(*level))
        });
        points.collect()
    });
    notes.insert(0, axis::interval_note(&series));
    notes.push(Chart::DODGE_NOTE.into());
    (!series.is_empty()).then(|| Figure {
        name: format!("gap-by-{}", key.to_lowercase().replace('_', "-")),
        title: format!("Gap to Basic against {key}, T = {time}"),
        notes,
        chart: Chart::Lines(x),
        y: Measure::Gap.axis(),
        series,
    })
}
