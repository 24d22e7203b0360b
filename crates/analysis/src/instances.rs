//! The report of an experiment on instance files: a sweep of each, side by side.

use famopt_core::Strategy;

use crate::chart::{Axis, Categories, Chart, Figure, Point, Series};
use crate::distinct::{distinct, grouped};
use crate::document::Document;
use crate::results::{Results, Solve};
use crate::statistics::{mean, range};
use crate::study::Measure;
use crate::sweep::{Sweep, savings_table};
use crate::table::Cell;
use crate::text::{counted, listed, percent, strategy_label};

/// Costs that differ by more than this factor get a logarithmic axis.
const WIDEST_LINEAR: f64 = 20.0;

/// The solves of one file in one variant.
struct File<'a> {
    variant: &'a str,
    name: &'a str,
    sweep: Sweep<'a>,
}

pub(crate) fn document(results: &Results) -> Document {
    let file = |solves| File::new(results, solves);
    let files: Vec<_> = grouped(&results.solves, |solve| {
        (&solve.id.variant, &solve.id.config)
    })
    .into_iter()
    .map(file)
    .collect();
    let strategies = distinct(results.solves.iter().map(|solve| solve.id.strategy));
    let mut times = distinct(results.solves.iter().map(|solve| solve.id.max_time));
    times.sort_by(f64::total_cmp);

    let labelled = files.iter().map(|file| {
        (
            vec![Cell::text(file.variant), Cell::text(file.name)],
            &file.sweep,
        )
    });
    let table = savings_table(&["Variant", "Instance"], labelled.collect()).without_if_blank(0);
    let mut document = Document {
        tables: vec![table],
        ..Document::default()
    };
    for of_variant in files.chunk_by(|a, b| a.variant == b.variant) {
        document.findings.extend(
            times
                .iter()
                .filter_map(|&time| finding(of_variant, &strategies, time)),
        );
    }
    for (position, &time) in (1..).zip(&times) {
        for (name, measure) in [("savings", Measure::Gap), ("cost", Measure::Cost)] {
            let name = if times.len() == 1 {
                name.into()
            } else {
                format!("{name}-{position}")
            };
            let figure = figure(name, &files, &strategies, time, measure);
            document
                .figures
                .extend((!figure.series.is_empty()).then_some(figure));
        }
    }
    document
}

impl<'a> File<'a> {
    fn new(results: &'a Results, solves: Vec<&'a Solve>) -> Self {
        let first = solves[0];
        Self {
            variant: &first.id.variant,
            name: &first.id.config,
            sweep: Sweep::new(results, solves),
        }
    }

    fn label(&self) -> String {
        if self.variant.is_empty() {
            self.name.into()
        } else {
            format!("{} ({})", self.name, self.variant)
        }
    }

    fn point(&self, strategy: Strategy, time: f64, measure: Measure) -> Option<Point> {
        self.sweep.point(self.sweep.solve(strategy, time)?, measure)
    }
}

/// What each strategy saves at one T, over the files of one variant.
fn finding(files: &[File], strategies: &[Strategy], time: f64) -> Option<String> {
    let saving = |&strategy: &Strategy| {
        let points: Vec<_> = files
            .iter()
            .filter_map(|file| file.point(strategy, time, Measure::Gap))
            .collect();
        let savings = || points.iter().map(|point| point.y);
        let (least, most) = range(savings())?;
        let spread = if points.len() > 1 {
            format!("{} to {} on ", percent(least), percent(most))
        } else {
            String::new()
        };
        let doubt = if points.iter().any(|point| point.unproved) {
            ", not all proved"
        } else {
            ""
        };
        let (mean, count) = (percent(mean(savings())?), counted(points.len(), "instance"));
        Some(format!(
            "{mean} for {} ({spread}{count}{doubt})",
            strategy_label(strategy)
        ))
    };
    let savings: Vec<_> = strategies.iter().filter_map(saving).collect();
    let variant = if files[0].variant.is_empty() {
        String::new()
    } else {
        format!(" in {}", files[0].variant)
    };
    (!savings.is_empty()).then(|| {
        format!(
            "At T = {time}{variant} the mean saving on Basic is {}.",
            listed(savings)
        )
    })
}

fn figure(
    name: String,
    files: &[File],
    strategies: &[Strategy],
    time: f64,
    measure: Measure,
) -> Figure {
    let series = Series::of_each(strategies, |strategy| {
        let point = |(at, file): (usize, &File)| {
            Some(Point {
                x: at as f64,
                ..file.point(strategy, time, measure)?
            })
        };
        files.iter().enumerate().filter_map(point).collect()
    });
    let whose = if measure == Measure::Gap {
        "Basic or that strategy"
    } else {
        "that strategy"
    };
    let has_holes = series
        .iter()
        .any(|series| series.points.len() < files.len());
    let heights = range(
        series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.y),
    );
    let is_wide = measure == Measure::Cost
        && heights.is_some_and(|(least, most)| most > WIDEST_LINEAR * least);
    Figure {
        name,
        title: format!("{} for each instance, T = {time}", measure.quantity()),
        notes: Vec::from_iter(
            has_holes.then(|| format!("Where a marker is missing, {whose} has no design.")),
        ),
        chart: Chart::Dots(Categories {
            label: "Instance".into(),
            column: "instance",
            names: files.iter().map(File::label).collect(),
            ..Categories::default()
        }),
        y: if is_wide {
            Axis::log(measure.label(), measure.column())
        } else {
            measure.axis()
        },
        series,
    }
}
