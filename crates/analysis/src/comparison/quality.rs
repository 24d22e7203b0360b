//! How good a solver's designs are and how soon it has them, which is all that a heuristic can be
//! judged by.

use super::gaps::{GapCurve, Side};
use super::tier::{ComparedProblem, ComparedSolver, Tier};
use crate::results::Solve;
use crate::statistics::{mean, median, range, saving};

/// One solve, against the best design that any solve of its problem found.
pub(super) struct Score {
    /// (cost − best) / cost, or 1 without a design.
    pub primal_gap: f64,
    /// (cost − best) / best, in per cent.
    pub excess: Option<f64>,
    /// Its cost is the best, within the optimality gap.
    pub is_hit: bool,
    /// The best cost is proved optimal.
    pub has_optimum: bool,
    pub seconds_to_best: Option<f64>,
    /// `None` for a solve that failed or was not timed.
    pub primal_integral: Option<f64>,
}

/// The scores of one solver, on one problem or on all of a tier.
pub(super) struct Quality(pub Vec<Score>);

impl Score {
    /// `None` if no solver has a design for the problem.
    pub fn new(tier: &Tier, problem: &ComparedProblem, solve: &Solve) -> Option<Self> {
        let best = problem.least_cost()?;
        let primal_gap = Side::Primal.gap(solve.cost, solve.bound, best);
        let curve = GapCurve::new(solve, Side::Primal, best);
        Some(Self {
            primal_gap,
            excess: solve.cost.and_then(|cost| Some(-saving(best, cost)?)),
            is_hit: solve.cost.is_some() && primal_gap <= tier.gap,
            has_optimum: problem.is_proved(),
            seconds_to_best: curve.as_ref().and_then(|curve| curve.reaches(tier.gap)),
            primal_integral: curve
                .filter(|_| solve.failure.is_none())
                .map(|curve| curve.integral(tier.horizon)),
        })
    }
}

impl Quality {
    pub fn of(tier: &Tier, solver: &ComparedSolver) -> Self {
        let problems = tier.problems.iter();
        let scores = problems.flat_map(|problem| Self::on(tier, problem, solver).0);
        Self(scores.collect())
    }

    pub fn on(tier: &Tier, problem: &ComparedProblem, solver: &ComparedSolver) -> Self {
        let solves = problem.solves_of(solver);
        let scores = solves.filter_map(|solve| Score::new(tier, problem, solve));
        Self(scores.collect())
    }

    pub fn trials(&self) -> usize {
        self.0.len()
    }

    pub fn count(&self, counts: impl Fn(&Score) -> bool) -> usize {
        self.0.iter().filter(|score| counts(score)).count()
    }

    pub fn hits(&self) -> usize {
        self.count(|score| score.is_hit)
    }

    pub fn without_design(&self) -> usize {
        self.count(|score| score.primal_gap >= 1.0)
    }

    pub fn mean_excess(&self) -> Option<f64> {
        mean(self.0.iter().filter_map(|score| score.excess))
    }

    pub fn worst_excess(&self) -> Option<f64> {
        range(self.0.iter().filter_map(|score| score.excess)).map(|(_, worst)| worst)
    }

    /// The median over the trials that reached the best cost.
    pub fn seconds_to_best(&self) -> Option<f64> {
        median(self.0.iter().filter_map(|score| score.seconds_to_best))
    }

    pub fn primal_integral(&self) -> Option<f64> {
        mean(self.0.iter().filter_map(|score| score.primal_integral))
    }

    /// Less is better: first the mean gap of the final designs, then how soon they came.
    pub fn rank(&self) -> [f64; 2] {
        let miss = |score: &Score| if score.is_hit { 0.0 } else { score.primal_gap };
        [mean(self.0.iter().map(miss)), self.primal_integral()]
            .map(|value| value.unwrap_or(f64::INFINITY))
    }
}
