//! Stacks a figure's parts from top to bottom: title, legend, chart, axis and notes. Nothing covers
//! the data.

use plotters::style::RGBColor;

use super::scale::Scale;
use super::scene::{
    Align, BAND, Frame, GRID, INK, LABEL, MUTED, SMALL, Scene, Shape, TITLE, Text, Xy,
};
use super::{Axis, Chart, Drawable, Figure, Point, font};

/// Many categories widen a report's figure, up to a limit.
const REPORT_WIDTHS: (f64, f64) = (700.0, 2400.0);
/// One column of a journal, which is 84 mm, and both.
const JOURNAL_WIDTHS: (f64, f64) = (330.0, 690.0);
/// How much of the margin is cut off a journal's figure, since the article has its own.
pub(super) const TRIM: f64 = 10.0;
/// The height of a line of an axis's label.
const LABEL_LINE: f64 = 13.0;
const INFEASIBLE: &str = "infeasible";
pub(super) const MARGIN: f64 = 12.0;
const WARNING: RGBColor = RGBColor(0xb0, 0x30, 0x00);

/// Where a figure is shown.
#[derive(Clone, Copy)]
pub(crate) enum Medium<'a> {
    /// By itself, with its title and notes, and `warning` above them.
    Report { warning: Option<&'a str> },
    /// In an article, whose caption has those words.
    Journal,
}

impl Medium<'_> {
    /// The width of a figure that needs so much.
    pub(super) fn width(self, needed: f64) -> f64 {
        let [column, page] = [JOURNAL_WIDTHS.0, JOURNAL_WIDTHS.1].map(|width| width + 2.0 * TRIM);
        match self {
            Self::Report { .. } => needed.clamp(REPORT_WIDTHS.0, REPORT_WIDTHS.1),
            Self::Journal if needed <= column => column,
            Self::Journal => page,
        }
    }

    fn frame_height(self) -> f64 {
        match self {
            Self::Report { .. } => 250.0,
            Self::Journal => 170.0,
        }
    }
}

pub(super) fn lay_out(figure: &Figure, medium: Medium) -> Scene {
    let y = y_scale(figure);
    let widest_tick = y
        .ticks
        .iter()
        .map(|(_, text)| font::width(text, SMALL))
        .fold(0.0, f64::max);
    let has_band = figure.infeasible().next().is_some();
    let (needed, headings, right_margin, top_row) = match &figure.chart {
        Chart::Dots(axis) => (
            axis.width(medium),
            axis.widest_heading(),
            MARGIN,
            !axis.zones.is_empty(),
        ),
        Chart::Lines(_) | Chart::Steps(_) => {
            let heading = if has_band { INFEASIBLE } else { "" };
            (0.0, font::width(heading, SMALL), 2.5 * MARGIN, has_band)
        }
    };
    let label = font::wrap(&figure.y.label, LABEL, medium.frame_height() + 2.0 * MARGIN);
    let label_width = LABEL + LABEL_LINE * label.len().saturating_sub(1) as f64;
    let left = MARGIN + (label_width + widest_tick + 9.0).max(headings) + 7.0;
    let width = medium.width(left + needed + right_margin);
    let mut scene = header(width, &figure.title, medium);
    legend(&mut scene, figure, left);

    let top = scene.height + if top_row { 24.0 } else { 10.0 };
    let frame = Frame {
        left,
        right: width - right_margin,
        top,
        bottom: top + medium.frame_height(),
    };
    if let Chart::Dots(categories) = &figure.chart {
        categories.draw_bands(&mut scene, frame);
    }
    y_axis(&mut scene, frame, &y);
    let start = left - 7.0 - widest_tick - 9.0 - label_width;
    y_label(&mut scene, &label, start, (frame.top + frame.bottom) / 2.0);
    let (label, bottom) = plot(&mut scene, frame, &y, figure);
    scene.height = bottom;
    let middle = (frame.left + frame.right) / 2.0;
    footer(&mut scene, middle, label, &figure.notes(), medium);
    scene
}

/// Starts a scene, with its title if the medium shows that.
pub(super) fn header(width: f64, title: &str, medium: Medium) -> Scene {
    let mut scene = Scene {
        width,
        height: MARGIN,
        mark_size: 1.0,
        shapes: Vec::new(),
    };
    match medium {
        Medium::Report { warning } => {
            paragraph(&mut scene, warning.unwrap_or_default(), LABEL, WARNING);
            paragraph(&mut scene, title, TITLE, INK);
        }
        Medium::Journal => scene.mark_size = 0.7,
    }
    scene
}

/// Writes the `lines` of the vertical axis's label from `left` on, with their middles at `middle`.
pub(super) fn y_label(scene: &mut Scene, lines: &[String], left: f64, middle: f64) {
    for (index, line) in lines.iter().enumerate() {
        let at = (left + LABEL / 2.0 + index as f64 * LABEL_LINE, middle);
        scene.write(Text {
            upright: true,
            ..Text::new(line, at, LABEL, Align::Middle)
        });
    }
}

/// Ends a scene with the label of its horizontal axis, whose middle is at `middle`, and with its
/// notes if the medium shows them.
pub(super) fn footer(
    scene: &mut Scene,
    middle: f64,
    label: &str,
    notes: &[String],
    medium: Medium,
) {
    for line in font::wrap(label, LABEL, 2.0 * (scene.width - MARGIN - middle)) {
        scene.write(Text::new(
            &line,
            (middle, scene.height + 9.0),
            LABEL,
            Align::Middle,
        ));
        scene.height += LABEL_LINE;
    }
    scene.height += LABEL;
    if let Medium::Report { .. } = medium {
        paragraph(scene, &notes.join(" "), SMALL, MUTED);
    }
    scene.height += MARGIN / 2.0;
}

fn y_scale(figure: &Figure) -> Scale {
    let reach = |point: &Point| [point.lowest_shown(), point.y + point.margin.unwrap_or(0.0)];
    Scale::fit(&figure.y, figure.points().flat_map(reach))
}

/// Adds wrapped text at the foot of the scene.
fn paragraph(scene: &mut Scene, text: &str, size: f64, color: RGBColor) {
    for line in font::wrap(text, size, scene.width - 2.0 * MARGIN) {
        let at = (MARGIN, scene.height + 0.6 * size);
        scene.write(Text {
            color,
            ..Text::new(&line, at, size, Align::Start)
        });
        scene.height += 1.4 * size;
    }
}

fn legend(scene: &mut Scene, figure: &Figure, left: f64) {
    const ROW_HEIGHT: f64 = 18.0;
    let has_lines = !matches!(figure.chart, Chart::Dots(_));
    let sample = scene.mark_size * if has_lines { 22.0 } else { 8.0 };
    let mut x = f64::INFINITY;
    for series in figure
        .series
        .iter()
        .filter(|series| !series.name.is_empty())
    {
        let name = font::shorten(
            &series.name,
            LABEL,
            (scene.width - MARGIN - left - sample - 5.0).min(280.0),
        );
        let width = sample + 5.0 + font::width(&name, LABEL);
        if x + width > scene.width - MARGIN {
            x = left;
            scene.height += ROW_HEIGHT;
        }
        let (pen, y) = (series.style, scene.height - 7.0);
        if has_lines {
            pen.path(scene, &[(x, y), (x + sample, y)]);
        }
        pen.marker(scene, (x + sample / 2.0, y), false);
        scene.write(Text::new(
            &name,
            (x + sample + 5.0, y + 1.0),
            LABEL,
            Align::Start,
        ));
        x += width + 18.0 * scene.mark_size;
    }
}

fn y_axis(scene: &mut Scene, frame: Frame, scale: &Scale) {
    for value in scale.minor_ticks() {
        let y = scale.place(value, frame.bottom, frame.top);
        scene.line((frame.left - 1.5, y), (frame.left, y), 0.4, INK);
    }
    for (value, text) in &scale.ticks {
        let y = scale.place(*value, frame.bottom, frame.top);
        scene.line((frame.left, y), (frame.right, y), 0.4, GRID);
        scene.line((frame.left - 3.0, y), (frame.left, y), 0.7, INK);
        scene.write(Text::new(
            text,
            (frame.left - 7.0, y + 1.0),
            SMALL,
            Align::End,
        ));
    }
    scene.line(
        (frame.left, frame.top),
        (frame.left, frame.bottom),
        0.7,
        INK,
    );
    scene.line(
        (frame.left, frame.bottom),
        (frame.right, frame.bottom),
        0.7,
        INK,
    );
}

/// Draws the horizontal axis and the data. Returns the axis's label, and where its ticks end.
fn plot<'a>(scene: &mut Scene, frame: Frame, y: &Scale, figure: &'a Figure) -> (&'a str, f64) {
    let y = |value| y.place(value, frame.bottom, frame.top);
    let count = figure.series.len() as f64;
    match &figure.chart {
        Chart::Dots(categories) => {
            let bottom = categories.draw_labels(scene, frame);
            let spacing = (0.7 * categories.slot(frame) / count).min(12.0);
            markers(scene, figure, spacing, |x| categories.centre(x, frame), y);
            (&categories.label, bottom)
        }
        Chart::Lines(axis) | Chart::Steps(axis) => {
            let scale = x_axis(scene, frame, axis, figure);
            let x = |value| scale.place(value, frame.left, frame.right);
            if matches!(figure.chart, Chart::Lines(_)) {
                let spacing = scene.mark_size * (40.0 / count).min(5.0);
                markers(scene, figure, spacing, x, y);
                infeasible_band(scene, frame, figure, spacing, x);
            } else {
                steps(scene, frame, figure, |point| (x(point.x), y(point.y)));
            }
            (&axis.label, frame.bottom + 21.0)
        }
    }
}

fn x_axis(scene: &mut Scene, frame: Frame, axis: &Axis, figure: &Figure) -> Scale {
    let mut values: Vec<f64> = figure.points().map(|point| point.x).collect();
    values.extend(figure.infeasible().map(|place| place.x));
    values.sort_by(f64::total_cmp);
    values.dedup();
    let at_each = Scale::at_each(axis, &values).filter(|_| matches!(figure.chart, Chart::Lines(_)));
    let scale = at_each.unwrap_or_else(|| Scale::fit(axis, values.into_iter()));
    for value in scale.minor_ticks() {
        let x = scale.place(value, frame.left, frame.right);
        scene.line((x, frame.bottom), (x, frame.bottom + 1.5), 0.4, INK);
    }
    let mut taken_until = f64::NEG_INFINITY;
    for (value, text) in &scale.ticks {
        let x = scale.place(*value, frame.left, frame.right);
        scene.line((x, frame.bottom), (x, frame.bottom + 3.0), 0.7, INK);
        let reach = font::width(text, SMALL) / 2.0 + 1.0;
        if x - reach < taken_until {
            continue;
        }
        taken_until = x + reach;
        scene.write(Text::new(
            text,
            (x, frame.bottom + 13.0),
            SMALL,
            Align::Middle,
        ));
    }
    scale
}

/// Series stand `spacing` apart, so that equal values and their intervals do not hide each other.
fn markers(
    scene: &mut Scene,
    figure: &Figure,
    spacing: f64,
    x: impl Fn(f64) -> f64,
    y: impl Fn(f64) -> f64,
) {
    let place = |index, point: &Point| (x(point.x) + dodge(figure, index) * spacing, y(point.y));
    for (index, series) in figure.series.iter().enumerate() {
        let places: Vec<Xy> = series
            .points
            .iter()
            .map(|point| place(index, point))
            .collect();
        if matches!(figure.chart, Chart::Lines(_)) {
            series.style.path(scene, &places);
        }
        for (point, (x, _)) in series.points.iter().zip(places) {
            if let Some(margin) = point.margin {
                series.style.interval(
                    scene,
                    x,
                    [y(point.lowest_shown()), y(point.y + margin)],
                    point.is_cut_off(),
                );
            }
        }
    }
    for (index, series) in figure.series.iter().enumerate() {
        for point in &series.points {
            series
                .style
                .marker(scene, place(index, point), point.is_hollow());
        }
    }
}

/// How many places the series at `index` stands to the right of the middle one.
fn dodge(figure: &Figure, index: usize) -> f64 {
    index as f64 - (figure.series.len() as f64 - 1.0) / 2.0
}

/// Marks above the frame where a series is infeasible, which no height within it could say.
fn infeasible_band(
    scene: &mut Scene,
    frame: Frame,
    figure: &Figure,
    spacing: f64,
    x: impl Fn(f64) -> f64,
) {
    if figure.infeasible().next().is_none() {
        return;
    }
    let y = frame.top - 14.0;
    scene.shapes.push(Shape::Rectangle {
        corners: [(frame.left, y - 7.0), (frame.right, y + 7.0)],
        color: BAND,
    });
    scene.write(Text::new(
        INFEASIBLE,
        (frame.left - 7.0, y + 1.0),
        SMALL,
        Align::End,
    ));
    for (index, series) in figure.series.iter().enumerate() {
        for place in &series.infeasible {
            let at = (x(place.x) + dodge(figure, index) * spacing, y);
            series.style.marker(scene, at, !place.is_every_instance);
        }
    }
}

/// Each line gets a few markers, staggered so that lines on top of each other all show.
fn steps(scene: &mut Scene, frame: Frame, figure: &Figure, place: impl Fn(&Point) -> Xy) {
    const MARKERS: usize = 6;
    let mut marked = Vec::new();
    for (index, series) in figure.series.iter().enumerate() {
        let starts: Vec<Xy> = series.points.iter().map(&place).collect();
        let ends = starts
            .iter()
            .skip(1)
            .map(|start| start.0)
            .chain([frame.right]);
        let corners: Vec<Xy> = starts
            .iter()
            .zip(ends)
            .flat_map(|(&start, end)| [start, (end, start.1)])
            .collect();
        series.style.path(scene, &corners);

        let stagger = (index as f64 + 0.5) / figure.series.len() as f64;
        for marker in 0..MARKERS {
            let x = frame.left
                + (frame.right - frame.left) * (marker as f64 + stagger) / MARKERS as f64;
            let level = starts.iter().rfind(|start| start.0 <= x);
            marked.extend(level.map(|start| (series.style, (x, start.1))));
        }
    }
    for (pen, at) in marked {
        pen.marker(scene, at, false);
    }
}
