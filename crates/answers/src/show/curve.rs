//! Cost against the number of modules, as SVG inside the page.

use super::words::number;
use crate::explain::Explanation;

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 260.0;
/// The edges of the plot, which leave room for the labels.
const LEFT: f64 = 100.0;
const RIGHT: f64 = WIDTH - 10.0;
const TOP: f64 = 25.0;
const BOTTOM: f64 = HEIGHT - 45.0;
/// The cost axis has about so many steps.
const STEPS: f64 = 4.0;

struct Point {
    modules: f64,
    cost: f64,
    /// The least that the cost could be.
    low: f64,
}

/// Nothing unless two points have a design. A cost that is not proved is hollow, above its range.
pub(super) fn curve(explanation: &Explanation) -> Option<String> {
    let points = explanation.cost_by_modules.iter().filter_map(|point| {
        Some(Point {
            modules: f64::from(point.max_modules),
            cost: point.finding.cost?,
            low: point.finding.estimate()?.low,
        })
    });
    let points: Vec<_> = points.collect();
    let [first, .., last] = &points[..] else {
        return None;
    };
    let least = points
        .iter()
        .map(|point| point.low)
        .fold(f64::INFINITY, f64::min);
    let most = points.iter().map(|point| point.cost).fold(0.0, f64::max);
    let step = round_step((most - least).max(most / 1000.0).max(1e-6) / STEPS);
    let (bottom, top) = ((least / step).floor(), (most / step).floor() + 1.0);
    let y = |cost: f64| BOTTOM - (BOTTOM - TOP) * (cost / step - bottom) / (top - bottom);
    let x = |modules: f64| {
        LEFT + (RIGHT - LEFT) * (modules - first.modules + 0.5)
            / (last.modules - first.modules + 1.0)
    };

    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
    };
    let mut svg = format!(
        "<svg class=\"curve\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"The table below, as a curve\">\n"
    );
    svg += &label(LEFT - 8.0, TOP - 13.0, "end", "cost");
    svg += &label(
        (LEFT + RIGHT) / 2.0,
        HEIGHT - 6.0,
        "middle",
        "most modules allowed",
    );
    for tick in bottom as i64..=top as i64 {
        let cost = tick as f64 * step;
        svg += &format!(
            "<path class=\"rule\" d=\"M{LEFT} {:.1}H{RIGHT}\"/>\n",
            y(cost)
        );
        svg += &label(LEFT - 8.0, y(cost) + 4.0, "end", &number(cost));
    }
    let corners = points
        .iter()
        .map(|point| format!("{:.1},{:.1}", x(point.modules), y(point.cost)));
    svg += &format!(
        "<polyline class=\"line\" points=\"{}\"/>\n",
        Vec::from_iter(corners).join(" ")
    );
    for point in &points {
        let (x, high, low) = (x(point.modules), y(point.cost), y(point.low));
        let class = if point.low < point.cost {
            "open"
        } else {
            "proved"
        };
        svg += &format!("<path class=\"range\" d=\"M{x:.1} {high:.1}V{low:.1}\"/>");
        svg += &format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{high:.1}\" r=\"4\"/>\n");
        svg += &label(x, BOTTOM + 18.0, "middle", &number(point.modules));
    }
    Some(svg + "</svg>\n")
}

/// The least of 1, 2, 5, 10, 20 and so on that is at least `step`.
fn round_step(step: f64) -> f64 {
    let power = 10_f64.powf(step.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    steps
        .into_iter()
        .find(|&round| round >= step)
        .unwrap_or(10.0 * power)
}
