//! Stacks a figure's parts from top to bottom: title, legend, chart, axis and notes. Nothing covers
//! the data.

use plotters::style::RGBColor;

use super::marks::Pen;
use super::scale::Scale;
use super::scene::{Align, Frame, GRID, INK, LABEL, MUTED, SMALL, Scene, TITLE, Text, Xy};
use super::{Axis, Chart, Figure, Point, font};

/// A journal's two columns. Many categories widen a figure, up to a limit.
pub(super) const WIDTHS: (f64, f64) = (700.0, 2400.0);
const FRAME_HEIGHT: f64 = 250.0;
pub(super) const MARGIN: f64 = 12.0;
const WARNING: RGBColor = RGBColor(0xb0, 0x30, 0x00);

pub(super) fn lay_out(figure: &Figure, warning: Option<&str>) -> Scene {
    let y = y_scale(figure);
    let widest_tick = y
        .ticks
        .iter()
        .map(|(_, text)| font::width(text, SMALL))
        .fold(0.0, f64::max);
    let (needed, headings, right_margin, zone_row) = match &figure.chart {
        Chart::Dots(axis) => (
            axis.width(),
            axis.widest_heading(),
            MARGIN,
            !axis.zones.is_empty(),
        ),
        Chart::Lines(_) | Chart::Steps(_) => (0.0, 0.0, 2.5 * MARGIN, false),
    };
    let left = MARGIN + (LABEL + widest_tick + 9.0).max(headings) + 7.0;
    let width = (left + needed + right_margin).clamp(WIDTHS.0, WIDTHS.1);
    let mut scene = header(width, &figure.title, warning);
    legend(&mut scene, figure, left);

    let top = scene.height + if zone_row { 24.0 } else { 10.0 };
    let frame = Frame {
        left,
        right: width - right_margin,
        top,
        bottom: top + FRAME_HEIGHT,
    };
    if let Chart::Dots(categories) = &figure.chart {
        categories.draw_bands(&mut scene, frame);
    }
    y_axis(&mut scene, frame, &y);
    let at = (
        left - 7.0 - widest_tick - 9.0 - LABEL / 2.0,
        (frame.top + frame.bottom) / 2.0,
    );
    scene.write(Text {
        upright: true,
        ..Text::new(&figure.y.label, at, LABEL, Align::Middle)
    });
    let (label, bottom) = plot(&mut scene, frame, &y, figure);
    scene.height = bottom;
    footer(
        &mut scene,
        (frame.left + frame.right) / 2.0,
        label,
        &notes(figure),
    );
    scene
}

/// Starts a scene with its title, and `warning` above that.
pub(super) fn header(width: f64, title: &str, warning: Option<&str>) -> Scene {
    let mut scene = Scene {
        width,
        height: MARGIN,
        ..Scene::default()
    };
    paragraph(&mut scene, warning.unwrap_or_default(), LABEL, WARNING);
    paragraph(&mut scene, title, TITLE, INK);
    scene
}

/// Ends a scene with the label of its horizontal axis, whose middle is at `middle`, and its notes.
pub(super) fn footer(scene: &mut Scene, middle: f64, label: &str, notes: &[String]) {
    scene.write(Text::new(
        label,
        (middle, scene.height + 9.0),
        LABEL,
        Align::Middle,
    ));
    scene.height += 24.0;
    paragraph(scene, &notes.join(" "), SMALL, MUTED);
    scene.height += MARGIN / 2.0;
}

fn y_scale(figure: &Figure) -> Scale {
    let reach = |point: &Point| [point.lowest_shown(), point.y + point.margin.unwrap_or(0.0)];
    Scale::fit(&figure.y, figure.points().flat_map(reach))
}

fn notes(figure: &Figure) -> Vec<String> {
    let mut notes = figure.notes.clone();
    let unproved = figure
        .points()
        .any(|point| point.unproved)
        .then_some("rest on solves that are not proved");
    let incomplete = figure
        .points()
        .any(|point| point.incomplete)
        .then_some("lack replicates that have no design");
    let reasons: Vec<_> = unproved.into_iter().chain(incomplete).collect();
    if !reasons.is_empty() {
        notes.push(format!("Hollow markers {}.", reasons.join(", or ")));
    }
    if figure.points().any(Point::is_cut_off) {
        notes.push("Intervals are cut off at zero.".into());
    }
    notes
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
    let sample = if has_lines { 22.0 } else { 8.0 };
    let mut x = f64::INFINITY;
    for series in figure
        .series
        .iter()
        .filter(|series| !series.name.is_empty())
    {
        let name = font::shorten(&series.name, LABEL, 280.0);
        let width = sample + 5.0 + font::width(&name, LABEL);
        if x + width > scene.width - MARGIN {
            x = left;
            scene.height += ROW_HEIGHT;
        }
        let (pen, y) = (Pen(series.style), scene.height - 7.0);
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
        x += width + 18.0;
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
                markers(scene, figure, (40.0 / count).min(5.0), x, y);
            } else {
                steps(scene, frame, figure, |point| (x(point.x), y(point.y)));
            }
            (&axis.label, frame.bottom + 21.0)
        }
    }
}

fn x_axis(scene: &mut Scene, frame: Frame, axis: &Axis, figure: &Figure) -> Scale {
    let mut values: Vec<f64> = figure.points().map(|point| point.x).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let at_each = Scale::at_each(axis, &values).filter(|_| matches!(figure.chart, Chart::Lines(_)));
    let scale = at_each.unwrap_or_else(|| Scale::fit(axis, values.into_iter()));
    for value in scale.minor_ticks() {
        let x = scale.place(value, frame.left, frame.right);
        scene.line((x, frame.bottom), (x, frame.bottom + 1.5), 0.4, INK);
    }
    for (value, text) in &scale.ticks {
        let x = scale.place(*value, frame.left, frame.right);
        scene.line((x, frame.bottom), (x, frame.bottom + 3.0), 0.7, INK);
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
    let middle = (figure.series.len() as f64 - 1.0) / 2.0;
    let place =
        |index: usize, point: &Point| (x(point.x) + (index as f64 - middle) * spacing, y(point.y));
    for (index, series) in figure.series.iter().enumerate() {
        let places: Vec<Xy> = series
            .points
            .iter()
            .map(|point| place(index, point))
            .collect();
        if matches!(figure.chart, Chart::Lines(_)) {
            Pen(series.style).path(scene, &places);
        }
        for (point, (x, _)) in series.points.iter().zip(places) {
            if let Some(margin) = point.margin {
                Pen(series.style).interval(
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
            Pen(series.style).marker(scene, place(index, point), point.is_hollow());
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
        Pen(series.style).path(scene, &corners);

        let stagger = (index as f64 + 0.5) / figure.series.len() as f64;
        for marker in 0..MARKERS {
            let x = frame.left
                + (frame.right - frame.left) * (marker as f64 + stagger) / MARKERS as f64;
            let level = starts.iter().rfind(|start| start.0 <= x);
            marked.extend(level.map(|start| (Pen(series.style), (x, start.1))));
        }
    }
    for (pen, at) in marked {
        pen.marker(scene, at, false);
    }
}
