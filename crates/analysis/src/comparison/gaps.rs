//! How far a solver's cost and bound are from the best known cost, against time.
//!
//! The primal gap and its integral are Berthold's measures for heuristics in MILP solvers.

use super::tier::{ComparedSolver, ROUNDING, Tier};
use crate::results::Solve;
use crate::statistics::mean;

#[derive(Clone, Copy)]
pub(super) enum Side {
    /// The cost of the best design.
    Primal,
    /// The lower bound.
    Dual,
}

/// The gap of one solve: 1 at first, and from each of these times on the gap beside it.
pub(super) struct GapCurve(Vec<(f64, f64)>);

impl GapCurve {
    /// The curves of a solver's solves that did not fail, on the problems that have a known design.
    pub fn all(tier: &Tier, solver: &ComparedSolver, side: Side) -> Vec<Self> {
        let mut curves = Vec::new();
        for problem in &tier.problems {
            let Some(best) = problem.least_cost() else {
                continue;
            };
            let solves = problem
                .solves_of(solver)
                .filter(|solve| solve.failure.is_none());
            curves.extend(solves.filter_map(|solve| Self::new(solve, side, best)));
        }
        curves
    }

    /// `None` if the solve was not timed.
    pub fn new(solve: &Solve, side: Side, best: f64) -> Option<Self> {
        let end = solve.seconds()?;
        // Only the answer was checked, so nothing reported on the way counts as better than it.
        let last = side.gap(solve.cost, solve.bound, best);
        let points = solve.progress.iter().filter(|point| point.seconds < end);
        let steps = points.scan(1.0_f64, |gap, point| {
            *gap = gap.min(side.gap(point.cost, point.bound, best)).max(last);
            Some((point.seconds, *gap))
        });
        Some(Self(steps.chain([(end, last)]).collect()))
    }

    /// When the gap first is `target` or less.
    pub fn reaches(&self, target: f64) -> Option<f64> {
        let step = self.0.iter().find(|&&(_, gap)| gap <= target && gap < 1.0);
        step.map(|&(seconds, _)| seconds)
    }

    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&(seconds, _)| seconds)
    }

    pub fn at(&self, seconds: f64) -> f64 {
        self.0[..self.0.partition_point(|&(start, _)| start <= seconds)]
            .last()
            .map_or(1.0, |&(_, gap)| gap)
    }

    /// The area under the curve up to `horizon`, in seconds.
    pub fn integral(&self, horizon: f64) -> f64 {
        let starts = [(0.0, 1.0)].into_iter().chain(self.0.iter().copied());
        let ends = self.times().chain([horizon]);
        starts
            .zip(ends)
            .map(|((start, gap), end)| gap * (end.min(horizon) - start).max(0.0))
            .sum()
    }
}

impl Side {
    /// From 0, at the best known cost, to 1, without a design or a bound.
    pub fn gap(self, cost: Option<f64>, bound: Option<f64>, best: f64) -> f64 {
        let pair = match self {
            Self::Primal => cost.map(|cost| (best, cost)),
            Self::Dual => bound
                .filter(|bound| bound.is_finite())
                .map(|bound| (bound.max(0.0), best)),
        };
        pair.map_or(
            1.0,
            |(low, high)| if high > low { (high - low) / high } else { 0.0 },
        )
    }
}

/// The mean integral of a solver's gap, in seconds.
pub(super) fn mean_integral(tier: &Tier, solver: &ComparedSolver, side: Side) -> Option<f64> {
    mean(
        GapCurve::all(tier, solver, side)
            .iter()
            .map(|curve| curve.integral(tier.horizon)),
    )
}

/// Whether a solver's solves reported nothing but their answers, as they ended.
pub(super) fn gives_no_progress(tier: &Tier, solver: &ComparedSolver) -> bool {
    let is_same = |a: Option<f64>, b: Option<f64>| {
        a.zip(b).map_or(a == b, |(a, b)| {
            (a - b).abs() <= ROUNDING * a.abs().max(1.0)
        })
    };
    tier.solves_of(solver).all(|solve| {
        solve.progress.iter().all(|point| {
            let is_late = solve
                .seconds()
                .is_none_or(|seconds| point.seconds >= seconds / 2.0);
            is_late && is_same(point.cost, solve.cost) && is_same(point.bound, solve.bound)
        })
    })
}
