//! The table, figures and warning that show the solvers' gaps against time.

use super::figures::{size, title};
use super::gaps::{GapCurve, Side, gives_no_progress, mean_integral};
use super::tier::{ComparedSolver, Tier};
use crate::chart::{Axis, Chart, Figure, Point, Series};
use crate::statistics::SHORTEST_SECONDS;
use crate::statistics::mean;
use crate::table::{Cell, Table};
use crate::text::listed;

/// The foot of the figures' logarithmic axis, in per cent: the usual gap that counts as optimal.
const LEAST_SHOWN: f64 = 0.01;
/// The mean curves are drawn at this many times for each factor of ten.
const SAMPLES_A_DECADE: f64 = 30.0;

pub(super) fn table(tiers: &[Tier]) -> Table {
    let columns = [
        "Tier",
        "Solver",
        "Primal integral (s)",
        "Dual integral (s)",
        "Over (s)",
        "Gives progress",
    ];
    let mut table = Table::new(
        "integrals",
        "How soon the solvers have good designs and bounds",
        columns,
    );
    table.note = "The primal gap is (cost − best) / cost, where best is the least cost of any \
                  solver, and it is 1 without a design. The dual gap is (best − bound) / best, \
                  and 1 without a bound. Each is integrated over time and averaged over the \
                  solves, so less is better. A solver that gives no progress has a gap of 1 until \
                  it answers, which counts against it. Failed solves and problems with no known \
                  design are left out."
        .into();
    for tier in tiers {
        for solver in measured(tier) {
            table.rows.push(vec![
                Cell::text(tier.name),
                Cell::text(solver.name),
                Cell::number(mean_integral(tier, solver, Side::Primal), 4),
                Cell::number(mean_integral(tier, solver, Side::Dual), 4),
                Cell::number(tier.horizon, 1),
                Cell::text(if gives_no_progress(tier, solver) {
                    "no"
                } else {
                    "yes"
                }),
            ]);
        }
    }
    table.without_if_blank(0)
}

pub(super) fn warning(tier: &Tier) -> Option<String> {
    let silent: Vec<_> = measured(tier)
        .filter(|solver| gives_no_progress(tier, solver))
        .collect();
    (!silent.is_empty()).then(|| {
        format!(
            "{}{} gave no progress. A design then counts only from the end of its solve, so the \
             primal integral may be too high.",
            tier.lead_in(),
            listed(silent.iter().map(|solver| solver.name)),
        )
    })
}

/// `None` if no solver has a design, or for the dual side a bound.
pub(super) fn figure(tier: &Tier, side: Side) -> Option<Figure> {
    if matches!(side, Side::Dual) && tier.solves().all(|solve| solve.bound.is_none()) {
        return None;
    }
    let curves: Vec<_> = measured(tier)
        .map(|solver| (solver, GapCurve::all(tier, solver, side)))
        .collect();
    let first = curves
        .iter()
        .flat_map(|(_, curves)| curves)
        .flat_map(GapCurve::times)
        .reduce(f64::min)?;
    let end = tier.horizon.max(SHORTEST_SECONDS);
    let times = sample_times(first, end);
    let series = curves.iter().map(|(solver, curves)| {
        let point = |&seconds: &f64| {
            let until = if seconds < end {
                seconds
            } else {
                f64::INFINITY
            };
            let percent = 100.0 * mean(curves.iter().map(|curve| curve.at(until))).unwrap_or(1.0);
            Point::at(seconds, if percent < LEAST_SHOWN { 0.0 } else { percent })
        };
        let mut points: Vec<_> = times.iter().map(point).collect();
        points.dedup_by_key(|point| point.y);
        let flag = if gives_no_progress(tier, solver) {
            " (no progress)"
        } else {
            ""
        };
        Series::new(format!("{}{flag}", solver.name), solver.style, points)
    });
    let (name, heading, label, definition) = match side {
        Side::Primal => (
            "cost",
            "Cost against time",
            "Mean primal gap (%)",
            "The primal gap is (cost − best) / cost, and 100% without a design.",
        ),
        Side::Dual => (
            "bound",
            "Bound against time",
            "Mean dual gap (%)",
            "The dual gap is (best − bound) / best, and 100% without a bound.",
        ),
    };
    let foot = format!(
        "Best is the least cost of any solver. A mean under {LEAST_SHOWN}% is drawn at the foot, \
         and an answer that came late is drawn at the limit."
    );
    Some(Figure {
        name: format!("{name}{}", tier.file_suffix),
        title: title(heading, tier),
        notes: vec![definition.into(), foot, size(tier)],
        chart: Chart::Steps(Axis::log("Time in one solve (s)", "seconds").including(end)),
        y: Axis::log(label, "percent")
            .including(LEAST_SHOWN)
            .including(100.0),
        series: series.collect(),
    })
}

/// The solvers that have a gap to show.
fn measured<'t, 'a>(tier: &'t Tier<'a>) -> impl Iterator<Item = &'t ComparedSolver<'a>> {
    tier.solvers
        .iter()
        .filter(move |solver| !GapCurve::all(tier, solver, Side::Primal).is_empty())
}

/// Evenly spaced on a logarithmic axis, from the power of ten below `first` up to `last`.
fn sample_times(first: f64, last: f64) -> Vec<f64> {
    let start = first.clamp(SHORTEST_SECONDS, last).log10().floor();
    let times = (0..).map(|step| 10_f64.powf(start + f64::from(step) / SAMPLES_A_DECADE));
    times
        .take_while(|&time| time < last)
        .chain([last])
        .collect()
}
