//! Figures across the variants of a study.

use super::{Measure, Study, axis};
use crate::chart::{Axis, Categories, Chart, Figure, Point, Series};
use crate::distinct::distinct;
use crate::results::{Solve, Variant, spell};
use crate::statistics::{mean, range};
use crate::text::number;

pub(crate) fn figures(studies: &[Study]) -> Vec<Figure> {
    if studies.len() < 2 {
        return Vec::new();
    }
    let mut figures = vec![gaps(studies)];
    if sizes(studies).is_some() {
        figures.extend([time(studies), memory(studies)]);
    }
    figures.retain(|figure| !figure.series.is_empty());
    figures
}

fn gaps(studies: &[Study]) -> Figure {
    let time = studies[0].reference_time();
    let series = Series::of_each(
        &distinct(studies.iter().flat_map(Study::alternatives)),
        |strategy| {
            points(studies, |study, x| {
                Some(
                    study
                        .overall(Measure::Gap, strategy, study.reference_time())?
                        .at(x),
                )
            })
        },
    );
    let mut notes = vec![axis::interval_note(&series), axis::POOLED.into()];
    if series
        .iter()
        .any(|series| series.points.len() < studies.len())
    {
        notes.push("A missing marker means that Basic or that strategy has no design.".into());
    }
    let others = studies
        .iter()
        .filter(|study| study.reference_time() != time);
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
    let note = "A solve that is not proved mostly runs until its limit of time or iterations.";
    against_size(studies, "time", y, note, |solves| {
        mean(solves.iter().filter_map(|solve| solve.seconds()))
    })
}

fn memory(studies: &[Study]) -> Figure {
    let y = Axis::log("Peak memory (MB)", "megabytes");
    let note = "The high-water mark of the whole process when a solve ended, so it includes \
                earlier and parallel solves.";
    against_size(studies, "memory", y, note, |solves| {
        range(
            solves
                .iter()
                .filter_map(|solve| Some(solve.timing?.peak_memory_bytes? as f64)),
        )
        .map(|(_, most)| most / 1e6)
    })
}

fn against_size(
    studies: &[Study],
    what: &str,
    y: Axis,
    note: &str,
    value: fn(&[&Solve]) -> Option<f64>,
) -> Figure {
    let strategies = distinct(
        studies
            .iter()
            .flat_map(|study| study.strategies.iter().copied()),
    );
    let series = Series::of_each(&strategies, |strategy| {
        points(studies, |study, x| {
            let solves: Vec<_> = study
                .solves
                .iter()
                .copied()
                .filter(|solve| solve.id.strategy == strategy)
                .collect();
            let unproved = solves.iter().any(|solve| !solve.status.is_proved());
            Some(Point {
                unproved,
                ..Point::at(x, value(&solves)?)
            })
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
    studies
        .iter()
        .enumerate()
        .filter_map(|(x, study)| point(study, x as f64))
        .collect()
}

/// The variants by name, over their sizes where those differ. Long names give way to the values
/// that they spell.
fn categories(studies: &[Study]) -> Categories {
    let rows = sizes(studies).map(|sizes| {
        let row = |index: usize| sizes.iter().map(|size| number(size[index], 0)).collect();
        size_headings(studies)
            .iter()
            .enumerate()
            .map(|(index, heading)| (heading.to_string(), row(index)))
            .collect()
    });
    let values = crossed_values(studies).filter(|_| rows.is_none());
    Categories {
        rows_replace_names: values.is_some(),
        label: "Variant".into(),
        column: "variant",
        names: studies.iter().map(|study| study.name.into()).collect(),
        rows: rows.or(values).unwrap_or_default(),
        ..Categories::default()
    }
}

/// A row for each key, if all variants are named after their values of the same two keys or more.
fn crossed_values(studies: &[Study]) -> Option<Vec<(String, Vec<String>)>> {
    let spelt = |variant: &Variant| {
        variant
            .values
            .iter()
            .map(|(key, value)| format!("{key}={}", spell(value)))
            .collect::<Vec<_>>()
            .join(" ")
    };
    if !studies.iter().all(|study| {
        study
            .settings
            .variant
            .is_some_and(|variant| spelt(variant) == study.name)
    }) {
        return None;
    }
    let keys = studies[0]
        .settings
        .variant
        .filter(|variant| variant.values.len() > 1)?
        .values
        .keys();
    let row = |key| {
        studies
            .iter()
            .map(|study| study.settings.variant?.values.get(key).map(spell))
            .collect::<Option<_>>()
    };
    keys.map(|key| Some((key.clone(), row(key)?))).collect()
}

fn size_headings(studies: &[Study]) -> [&'static str; 4] {
    // A catalogue for trims can end short of its limit.
    let has_trims = (studies.iter().filter_map(Study::drawn_recipe)).any(|recipe| recipe.trims > 0);
    let modules = if has_trims { "Most modules" } else { "Modules" };
    ["Functions", "Products", modules, "Sites"]
}

/// Each variant's numbers for [`size_headings`], unless all variants are of one size.
fn sizes(studies: &[Study]) -> Option<Vec<[f64; 4]>> {
    let size = |study: &Study| {
        let recipe = study.drawn_recipe()?;
        let modules = (recipe.modules as f64).min((recipe.functions as f64).exp2() - 1.0);
        Some([
            recipe.functions as f64,
            recipe.products as f64,
            modules,
            recipe.sites as f64,
        ])
    };
    let sizes: Vec<_> = studies.iter().map(size).collect::<Option<_>>()?;
    (distinct(&sizes).len() > 1).then_some(sizes)
}
