//! Figures across the variants of a study.

use super::{Measure, Study, axis};
use crate::chart::{Axis, Categories, Chart, Figure, Point};
use crate::results::Solve;
use crate::statistics::{mean, range};
use crate::text::{distinct, number};

/// The `[family]` keys that make a variant a size.
const SIZE_KEYS: [&str; 4] = ["functions", "products", "modules", "sites"];

pub(super) fn figures(studies: &[Study]) -> Vec<Figure> {
    if studies.len() < 2 {
        return Vec::new();
    }
    let mut figures = vec![gaps(studies)];
    if distinct(studies.iter().map(size)).len() > 1 {
        figures.extend([time(studies), memory(studies)]);
    }
    figures.retain(|figure| !figure.series.is_empty());
    figures
}

fn gaps(studies: &[Study]) -> Figure {
    let time = studies[0].reference_time();
    let series =
        axis::series(&studies[0], &distinct(studies.iter().flat_map(Study::alternatives)), |strategy| {
            points(studies, |study, x| {
                Some(study.overall(Measure::Gap, strategy, study.reference_time())?.at(x))
            })
        });
    let mut notes =
        vec![axis::interval_note(&series), "Configurations are averaged within each replicate.".into()];
    let others = studies.iter().filter(|study| study.reference_time() != time);
    notes.extend(others.map(|study| format!("{} has T = {}.", study.name, study.reference_time())));
    Figure {
        name: "variants-gap".into(),
        title: format!("Gap to Basic in each variant, T = {time}"),
        notes,
        chart: Chart::Dots(categories(studies)),
        y: Measure::Gap.axis(),
        series,
    }
}

fn time(studies: &[Study]) -> Figure {
    let y = Axis::log("Mean time of a solve (s)", "seconds");
    let note = "A solve that is not proved mostly runs until its time limit.";
    against_size(studies, "time", y, note, |solves| mean(solves.iter().filter_map(|solve| solve.seconds)))
}

fn memory(studies: &[Study]) -> Figure {
    let y = Axis::log("Peak memory (MB)", "megabytes");
    let note = "The high-water mark of the whole process when a solve ended, so it includes earlier and parallel solves.";
    against_size(studies, "memory", y, note, |solves| {
        range(solves.iter().filter_map(|solve| solve.peak_memory_bytes)).map(|(_, most)| most / 1e6)
    })
}

fn against_size(
    studies: &[Study],
    what: &str,
    y: Axis,
    note: &str,
    value: fn(&[&Solve]) -> Option<f64>,
) -> Figure {
    let strategies = distinct(studies.iter().flat_map(|study| study.strategies.iter().copied()));
    let series = axis::series(&studies[0], &strategies, |strategy| {
        points(studies, |study, x| {
            let solves: Vec<_> =
                study.solves.iter().copied().filter(|solve| solve.strategy == strategy).collect();
            let unproved = solves.iter().any(|solve| !solve.status.is_proved());
            Some(Point { unproved, ..Point::at(x, value(&solves)?) })
        })
    });
    Figure {
        name: format!("size-{what}"),
        title: format!("Solving {what} against the size of the family"),
        notes: vec![note.into()],
        chart: Chart::Dots(categories(studies)),
        y,
        series,
    }
}

fn points(studies: &[Study], point: impl Fn(&Study, f64) -> Option<Point>) -> Vec<Point> {
    studies.iter().enumerate().filter_map(|(x, study)| point(study, x as f64)).collect()
}

/// The variants by name, over a row for each size key that any of them sets.
fn categories(studies: &[Study]) -> Categories {
    let sizes: Vec<_> = studies.iter().map(size).collect();
    let is_set = |index: usize| studies.iter().any(|study| own_value(study, SIZE_KEYS[index]).is_some());
    let rows = (0..SIZE_KEYS.len()).filter(|&index| is_set(index)).map(|index| {
        let texts = sizes.iter().map(|size| size[index].map_or("all".into(), |value| number(value, 0)));
        (SIZE_KEYS[index].into(), texts.collect())
    });
    Categories {
        label: "Variant".into(),
        column: "variant",
        names: studies.iter().map(|study| study.name.into()).collect(),
        rows: rows.collect(),
        ..Categories::default()
    }
}

/// The values of [`SIZE_KEYS`], from the variant or else from its experiment.
fn size(study: &Study) -> [Option<f64>; 4] {
    let family = study.manifest.families().and_then(|families| serde_json::to_value(families.family).ok());
    SIZE_KEYS.map(|key| own_value(study, key).or_else(|| family.as_ref()?.get(key)?.as_f64()))
}

fn own_value(study: &Study, key: &str) -> Option<f64> {
    study.variant?.values.get(key)?.as_f64()
}
