//! The gap against each number that a study varies.

use super::factors::{Factors, Slice, label};
use super::{Measure, Study, axis};
use crate::Error;
use crate::chart::{Axis, Chart, Figure};
use crate::distinct::distinct;
use crate::text::listed;

/// A figure for each number. `studies` is not empty.
pub(crate) fn figures(studies: &[Study]) -> Result<Vec<Figure>, Error> {
    let factors = Factors::new(studies);
    let figures =
        (0..factors.keys.len()).filter_map(|key| figure(studies, &factors, key).transpose());
    figures.collect()
}

fn figure(studies: &[Study], factors: &Factors, position: usize) -> Result<Option<Figure>, Error> {
    let (key, time) = (factors.keys[position], factors.time);
    let others = listed(factors.keys.iter().copied().filter(|&other| other != key));
    let (grid, note) = if let Some(grid) = factors.grid([position]) {
        let note = match &grid.slices[..] {
            [only] if only.setting.is_empty() => String::new(),
            [only] => format!("The variants have {}.", only.setting),
            slices => format!("So are the {} settings of {others}.", slices.len()),
        };
        (grid, note)
    } else if let Some(ladder) = factors.ladder(position) {
        (
            ladder,
            format!(
                "The variants also differ in {others}, so the change is not due to {key} alone."
            ),
        )
    } else {
        return Ok(None);
    };

    let pool = |&level: &f64| Ok((level, Slice::pool(&grid.slices, [level], &grid.configs)?));
    let summaries: Vec<_> = grid.levels[0]
        .iter()
        .map(pool)
        .collect::<Result<_, Error>>()?;
    let strategies = distinct(studies.iter().flat_map(Study::alternatives));
    let series = axis::series(&studies[0], &strategies, |strategy| {
        let points = summaries.iter().filter_map(|(level, summary)| {
            Some(
                summary
                    .group(None, strategy, time)?
                    .estimate(Measure::Gap)?
                    .at(*level),
            )
        });
        points.collect()
    });
    Ok((!series.is_empty()).then(|| Figure {
        name: format!("gap-by-{}", key.replace('_', "-")),
        title: format!("Gap to Basic against {key}, T = {time}"),
        notes: vec![
            axis::interval_note(&series),
            axis::POOLED.into(),
            note,
            Chart::DODGE_NOTE.into(),
        ],
        chart: Chart::Lines(Axis::linear(&label(key), "value")),
        y: Measure::Gap.axis(),
        series,
    }))
}
