//! The staircases of a tier: what a solver has proved against relative and absolute time, and how
//! often it has the best design against time.

use super::quality::Quality;
use super::tier::{ComparedSolver, Tier, Trial, proof_time};
use crate::chart::{Axis, Chart, Figure, Point, Series};
use crate::statistics::SHORTEST_SECONDS;

const PROVED: &str = "Problems proved (%)";

/// For each trial, where on the horizontal axis it starts to count, if it ever does.
type Positions = Vec<Option<f64>>;

/// Dolan and Moré's performance profile.
pub(super) fn profile(tier: &Tier) -> Figure {
    let ratios = |solver: &ComparedSolver| {
        let ratio = |trial: &Trial| Some(proof_time(trial.of(solver)?)? / trial.fastest_proof()?);
        tier.trials().map(ratio).collect()
    };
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
        y: share_axis(PROVED),
        series: staircases(tier, 1.0, ratios),
    }
}

pub(super) fn solved(tier: &Tier) -> Figure {
    let times = |solver: &ComparedSolver| {
        let time = |trial: &Trial| proof_time(trial.of(solver)?);
        tier.trials().map(time).collect()
    };
    against_time(
        tier,
        "solved",
        "Problems proved against time",
        PROVED,
        times,
    )
}

pub(super) fn reached(tier: &Tier) -> Figure {
    let times = |solver: &ComparedSolver| {
        let scores = Quality::of(tier, solver).0.into_iter();
        let times = scores.map(|score| Some(score.seconds_to_best?.max(SHORTEST_SECONDS)));
        times.collect()
    };
    let (heading, label) = (
        "Best costs reached against time",
        "Best cost reached (% of trials)",
    );
    let mut figure = against_time(tier, "reached", heading, label, times);
    let best = "The best cost is the least that any solver found, within the optimality gap.";
    figure.notes.insert(0, best.into());
    figure
}

fn against_time(
    tier: &Tier,
    name: &str,
    heading: &str,
    label: &str,
    times: impl Fn(&ComparedSolver) -> Positions,
) -> Figure {
    let all = tier.solvers.iter().flat_map(&times).flatten();
    let first = all.reduce(f64::min).unwrap_or(1.0);
    let mut x = Axis::log("Time for one solve (s)", "seconds");
    x.includes.extend(tier.time_limit);
    Figure {
        name: format!("{name}{}", tier.file_suffix),
        title: title(heading, tier),
        notes: vec![size(tier)],
        chart: Chart::Steps(x),
        y: share_axis(label),
        series: staircases(tier, 10_f64.powf(first.log10().floor()), times),
    }
}

/// For each solver, a line from `start` that rises at each of its positions.
fn staircases(tier: &Tier, start: f64, of: impl Fn(&ComparedSolver) -> Positions) -> Vec<Series> {
    let staircase = |solver: &ComparedSolver| {
        let trials = of(solver);
        let mut positions: Vec<f64> = trials.iter().copied().flatten().chain([start]).collect();
        positions.sort_by(f64::total_cmp);
        // With `start` among them, the index of the last of equal positions counts the trials up to
        // it.
        let corners = positions
            .iter()
            .enumerate()
            .filter(|&(at, x)| positions.get(at + 1) != Some(x));
        let share = |count: usize| 100.0 * count as f64 / trials.len().max(1) as f64;
        let points = corners.map(|(count, &x)| Point::at(x, share(count)));
        Series::new(solver.name, solver.style, points)
    };
    tier.solvers.iter().map(staircase).collect()
}

fn share_axis(label: &str) -> Axis {
    Axis::linear(label, "percent")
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
