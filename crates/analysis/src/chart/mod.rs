//! A [`Figure`] or a [`Map`] says what to show. It is laid out as a scene of plain shapes, and
//! `render` draws that scene as SVG and as PNG, so the two always agree.

mod categories;
mod font;
mod layout;
mod map;
mod marks;
mod palette;
mod render;
mod scale;
mod scene;

pub(crate) use map::{Map, MapAxis, Shade, Tile};
use scene::{Scene, Shape};

use crate::Error;
use crate::table::{Cell, Table};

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
    /// Picks the colour and the marker. Keep it the same for one thing in all figures.
    pub style: usize,
    /// By rising `x`.
    pub points: Vec<Point>,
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

/// A figure or a map in each of its formats.
pub(crate) struct Drawing {
    pub name: String,
    pub title: String,
    pub svg: String,
    pub png: Vec<u8>,
    pub csv: Vec<u8>,
    /// The words of which the PNG shows some letter as a box.
    pub undrawable: Vec<String>,
}

impl Drawing {
    fn new(name: &str, title: &str, scene: &Scene, csv: Vec<u8>) -> Result<Self, Error> {
        let words = scene.shapes.iter().flat_map(|shape| match shape {
            Shape::Text(text) => font::undrawable(&text.text),
            _ => Vec::new(),
        });
        let (svg, png) = (render::svg(scene)?, render::png(scene)?);
        Ok(Self {
            name: name.into(),
            title: title.into(),
            svg,
            png,
            csv,
            undrawable: words.collect(),
        })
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

    /// Draws it, with `warning` above the title.
    pub fn draw(&self, warning: Option<&str>) -> Result<Drawing, Error> {
        Drawing::new(
            &self.name,
            &self.title,
            &layout::lay_out(self, warning),
            self.data().csv(warning.is_some()),
        )
    }

    /// The plotted numbers.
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
        let mut table = Table::new(&self.name, &self.title, columns);
        for series in &self.series {
            for point in &series.points {
                let x = match &self.chart {
                    Chart::Dots(categories) => Cell::text(&categories.names[point.x as usize]),
                    Chart::Lines(_) | Chart::Steps(_) => Cell::exact(point.x),
                };
                let mut row = vec![
                    Cell::text(&series.name),
                    x,
                    Cell::exact(point.y),
                    Cell::number(point.margin.map(|margin| point.y - margin), 0),
                    Cell::number(point.margin.map(|margin| point.y + margin), 0),
                    Cell::number(point.replicates.map(|count| count as f64), 0),
                    Cell::text(point.unproved),
                    Cell::text(point.incomplete),
                ];
                row.truncate(table.columns.len());
                table.rows.push(row);
            }
        }
        table
    }
}
