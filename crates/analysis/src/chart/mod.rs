//! A [`Figure`] or a [`Map`] says what to show. It is laid out as a scene of plain shapes, and
//! `render` draws that scene as SVG and as PNG, so the two always agree. For a journal it is laid
//! out again, and `pdf` draws it.

mod categories;
mod drawing;
mod font;
mod layout;
mod map;
mod marks;
mod palette;
mod pdf;
mod render;
mod scale;
mod scene;
mod style;

pub(crate) use drawing::{Drawable, Drawing, Plate};
use famopt_core::Strategy;
use layout::Medium;
pub(crate) use map::{Map, MapAxis, Shade, Tile};
use scene::Scene;
pub(crate) use style::Style;

use crate::table::{Cell, Table};
use crate::text::strategy_label;

pub(crate) struct Figure {
    /// The file name, without its extension.
    pub name: String,
    pub title: String,
    /// Sentences printed under the chart: what the bars mean, a stand-in, the variant.
    pub notes: Vec<String>,
    pub chart: Chart,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// The kind of chart, with its horizontal axis.
pub(crate) enum Chart {
    /// Markers side by side in each category. A point's `x` is the position of its category.
    Dots(Categories),
    /// Markers joined by lines, with a tick at each `x` where they are few.
    Lines(Axis),
    /// A level that holds from each point to the next, and from the last to the right edge.
    Steps(Axis),
}

#[derive(Clone)]
pub(crate) struct Axis {
    /// With its unit.
    pub label: String,
    /// The name of its column in the CSV file.
    pub column: &'static str,
    pub log: bool,
    /// Values that the axis reaches whatever the data, such as 0.
    pub includes: Vec<f64>,
}

#[derive(Clone, Default)]
pub(crate) struct Categories {
    pub label: String,
    /// The name of their column in the CSV file.
    pub column: &'static str,
    pub names: Vec<String>,
    /// Further rows under the names: a heading, and a short text for each category.
    pub rows: Vec<(String, Vec<String>)>,
    /// The rows say all that the names do, so only the CSV file has the names.
    pub rows_replace_names: bool,
    /// Empty, or for each category the titles of its zone, longest first. Neighbours with the same
    /// share a band.
    pub zones: Vec<&'static [&'static str]>,
}

pub(crate) struct Series {
    pub name: String,
    pub style: Style,
    /// By rising `x`.
    pub points: Vec<Point>,
    /// A [`Chart::Lines`] shows these in a band above its frame.
    pub infeasible: Vec<Infeasible>,
}

/// An `x` at which some instances are proved to have no design.
#[derive(Clone, Copy)]
pub(crate) struct Infeasible {
    pub x: f64,
    pub count: usize,
    pub is_every_instance: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// Half the width of the 95% interval.
    pub margin: Option<f64>,
    /// How many replicates `y` is the mean of.
    pub replicates: Option<usize>,
    /// It rests on a solve that is not proved.
    pub unproved: bool,
    /// Some replicates have no value.
    pub incomplete: bool,
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self {
            name: name.into(),
            style,
            points: Vec::from_iter(points),
            infeasible: Vec::new(),
        }
    }

    pub fn of_strategy(strategy: Strategy, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(
            strategy_label(strategy),
            Style::of_strategy(strategy),
            points,
        )
    }

    /// A series for each of `strategies` that has points.
    pub fn of_each(strategies: &[Strategy], points: impl Fn(Strategy) -> Vec<Point>) -> Vec<Self> {
        let series =
            (strategies.iter()).map(|&strategy| Self::of_strategy(strategy, points(strategy)));
        series.filter(|series| !series.points.is_empty()).collect()
    }
}

impl Chart {
    /// For [`Chart::Lines`] with several series.
    pub const DODGE_NOTE: &str =
        "Series are shifted a little sideways, so that equal values stay visible.";
}

impl Axis {
    pub fn assembly_time() -> Self {
        Self::linear("Assembly time limit T (time units)", "max_time")
    }

    /// A linear axis that fits the data.
    pub fn linear(label: &str, column: &'static str) -> Self {
        Self {
            label: label.into(),
            column,
            log: false,
            includes: Vec::new(),
        }
    }

    /// A logarithmic axis. Values of 0 or less are drawn at its low end.
    pub fn log(label: &str, column: &'static str) -> Self {
        Self {
            log: true,
            ..Self::linear(label, column)
        }
    }

    pub fn including(mut self, value: f64) -> Self {
        self.includes.push(value);
        self
    }
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self {
            x,
            y,
            ..Self::default()
        }
    }

    /// An interval is not drawn below zero unless its mean is, which leaves the room to the data.
    fn is_cut_off(&self) -> bool {
        (0.0..self.margin.unwrap_or(0.0)).contains(&self.y)
    }

    fn lowest_shown(&self) -> f64 {
        if self.is_cut_off() {
            0.0
        } else {
            self.y - self.margin.unwrap_or(0.0)
        }
    }

    fn is_hollow(&self) -> bool {
        self.unproved || self.incomplete
    }
}

impl Figure {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.points)
    }

    fn infeasible(&self) -> impl Iterator<Item = &Infeasible> {
        self.series.iter().flat_map(|series| &series.infeasible)
    }
}

impl Drawable for Figure {
    fn name(&self) -> &str {
        &self.name
    }

    fn title(&self) -> &str {
        &self.title
    }

    fn notes(&self) -> Vec<String> {
        let any = |has: fn(&Point) -> bool, text| self.points().any(has).then_some(text);
        let unproved = any(|point| point.unproved, "rest on solves that are not proved");
        let incomplete = any(
            |point| point.incomplete,
            "lack replicates that have no design",
        );
        let reasons: Vec<_> = unproved.into_iter().chain(incomplete).collect();
        let mut notes = self.notes.clone();
        if !reasons.is_empty() {
            notes.push(format!("Hollow markers {}.", reasons.join(", or ")));
        }
        if self.infeasible().next().is_some() {
            let band = "In the band above, a full marker means that every instance is infeasible, \
                        and a hollow one that some are.";
            notes.push(band.into());
        }
        notes.extend(any(Point::is_cut_off, "Intervals are cut off at zero.").map(String::from));
        notes
    }

    fn lay_out(&self, medium: Medium) -> Scene {
        layout::lay_out(self, medium)
    }

    fn data(&self) -> Table {
        let x_column = match &self.chart {
            Chart::Dots(categories) => categories.column,
            Chart::Lines(axis) | Chart::Steps(axis) => axis.column,
        };
        let mut columns = vec!["series", x_column, self.y.column];
        if !matches!(self.chart, Chart::Steps(_)) {
            columns.extend([
                "ci95_low",
                "ci95_high",
                "replicates",
                "unproved",
                "incomplete",
            ]);
        }
        columns.extend(self.infeasible().next().map(|_| "infeasible"));
        let mut table = Table::new(&self.name, &self.title, columns);
        for series in &self.series {
            let plotted = series.points.iter().map(|point| (point.x, Some(point)));
            let unplotted = (series.infeasible.iter().map(|place| (place.x, None)))
                .filter(|(x, _)| series.points.iter().all(|point| point.x != *x));
            for (x, point) in unplotted.chain(plotted) {
                let end = |sign: f64| point.and_then(|point| Some(point.y + sign * point.margin?));
                let replicates = point.and_then(|point| point.replicates);
                let infeasible = series.infeasible.iter().find(|place| place.x == x);
                let mut row = vec![
                    Cell::text(&series.name),
                    match &self.chart {
                        Chart::Dots(categories) => Cell::text(&categories.names[x as usize]),
                        Chart::Lines(_) | Chart::Steps(_) => Cell::exact(x),
                    },
                    Cell::number(point.map(|point| point.y), 0),
                    Cell::number(end(-1.0), 0),
                    Cell::number(end(1.0), 0),
                    Cell::number(replicates.map(|count| count as f64), 0),
                    Cell::text(point.is_some_and(|point| point.unproved)),
                    Cell::text(point.is_none_or(|point| point.incomplete)),
                    Cell::count(infeasible.map_or(0, |place| place.count)),
                ];
                row.truncate(table.columns.len());
                table.rows.push(row);
            }
        }
        table
    }
}
