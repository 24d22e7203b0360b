//! Two staircases for each tier: what a solver has proved against relative time, and against
//! absolute time.

use super::tier::{Tier, Trial, proof_time};
use crate::chart::{Axis, Chart, Figure, Point, Series};

/// Dolan and Moré's performance profile.
pub(super) fn profile(tier: &Tier) -> Figure {
    let ratio = |trial: &Trial, seconds: f64| seconds / trial.fastest_proof().unwrap_or(seconds);
    Figure {
        name: format!("profile{}", tier.file_suffix),
        title: title("Performance profile", tier),
        notes: vec![
            "The height at 1 is the share of problems on which a solver is the fastest, and the \
             height at the right is the share that it proves."
                .into(),
            size(tier),
        ],
        chart: Chart::Steps(
            Axis::log(
                "Time to a proof, as a multiple of the fastest solver's",
                "ratio",
            )
            .including(1.0),
        ),
        y: proved_axis(),
        series: staircases(tier, 1.0, ratio),
    }
}

pub(super) fn solved(tier: &Tier) -> Figure {
    let first = tier
        .solves()
        .filter_map(proof_time)
        .fold(f64::INFINITY, f64::min);
    let mut x = Axis::log("Time for one solve (s)", "seconds");
    x.includes.extend(tier.time_limit);
    Figure {
        name: format!("solved{}", tier.file_suffix),
        title: title("Problems proved against time", tier),
        notes: vec![size(tier)],
        chart: Chart::Steps(x),
        y: proved_axis(),
        series: staircases(tier, 10_f64.powf(first.log10().floor()), |_, seconds| {
            seconds
        }),
    }
}

/// For each solver, a line from `start` that rises at the `position` of each proof.
fn staircases(tier: &Tier, start: f64, position: impl Fn(&Trial, f64) -> f64) -> Vec<Series> {
    let trials = tier.trials().count() as f64;
    let staircase = |solver| {
        let proofs = tier
            .trials()
            .filter_map(|trial| Some(position(trial, proof_time(trial.of(solver)?)?)));
        let mut positions: Vec<f64> = proofs.chain([start]).collect();
        positions.sort_by(f64::total_cmp);
        // With `start` among them, the index of the last of equal positions counts the proofs up to
        // it.
        let corners = positions
            .iter()
            .enumerate()
            .filter(|&(at, x)| positions.get(at + 1) != Some(x));
        corners
            .map(|(proved, &x)| Point::at(x, 100.0 * proved as f64 / trials))
            .collect()
    };
    let series = tier.solvers.iter().map(|solver| Series {
        name: solver.name.into(),
        style: solver.style,
        points: staircase(solver),
    });
    series.collect()
}

fn proved_axis() -> Axis {
    Axis::linear("Problems proved (%)", "percent")
        .including(0.0)
        .including(100.0)
}

pub(super) fn title(start: &str, tier: &Tier) -> String {
    if tier.name.is_empty() {
        start.into()
    } else {
        format!("{start}, {} tier", tier.name)
    }
}

pub(super) fn size(tier: &Tier) -> String {
    let limit = tier.time_limit.map_or("no time limit".into(), |limit| {
        format!("a limit of {limit} s")
    });
    format!("{}, each with {limit}.", tier.size())
}
