//! A peer's time to a proof over that of the reference solver.

use famopt_results::DEFAULT_SOLVER;

use super::tier::{ComparedSolver, Tier, Trial, proof_time};
use crate::results::Solve;
use crate::statistics::{mean, range, stratified_margin};

pub(super) struct Ratio<'a> {
    pub peer: &'a str,
    /// For each problem that has any, the logarithms of its trials' ratios.
    logarithms: Vec<Vec<f64>>,
    /// Trials that count with the time spent by the peer, or by the reference solver, in place of a
    /// proof's.
    pub peer_unproved: usize,
    pub reference_unproved: usize,
    /// Trials that the peer proved sooner or alone, whether or not they have a ratio.
    pub peer_wins: usize,
    /// Trials in which either solver failed or gave up.
    pub left_out: usize,
}

/// The solver that the others are measured against: the default one, or else the first.
pub(super) fn reference<'t, 'a>(tier: &'t Tier<'a>) -> &'t ComparedSolver<'a> {
    tier.solvers
        .iter()
        .find(|solver| solver.name == DEFAULT_SOLVER)
        .unwrap_or(&tier.solvers[0])
}

impl<'a> Ratio<'a> {
    pub fn of_each_peer(tier: &Tier<'a>) -> Vec<Self> {
        let peers = tier
            .solvers
            .iter()
            .filter(|solver| solver.name != reference(tier).name);
        peers
            .map(|peer| Self::new(tier, peer.name, |trial| trial.of(peer)))
            .collect()
    }

    /// The ratio of a solver that is as good as the best peer in each trial.
    pub fn of_best_peer(tier: &Tier<'a>) -> Self {
        let rank = |solve: &Solve| {
            (
                tier.least_time(solve).is_none(),
                proof_time(solve).is_none(),
                tier.least_time(solve),
            )
        };
        Self::new(tier, "the best on each problem", |trial| {
            let peers = trial
                .0
                .iter()
                .copied()
                .filter(|solve| solve.id.solver != reference(tier).name);
            peers.reduce(|best, solve| {
                if rank(solve) < rank(best) {
                    solve
                } else {
                    best
                }
            })
        })
    }

    fn new(
        tier: &Tier<'a>,
        peer: &'a str,
        solve_of: impl Fn(&Trial<'a>) -> Option<&'a Solve>,
    ) -> Self {
        let (mut peer_unproved, mut reference_unproved, mut peer_wins, mut left_out) = (0, 0, 0, 0);
        let mut logarithms = Vec::new();
        for problem in &tier.problems {
            let mut of_problem = Vec::new();
            for (ours, theirs) in problem
                .0
                .iter()
                .filter_map(|trial| trial.of(reference(tier)).zip(solve_of(trial)))
            {
                let is_sooner = |theirs| proof_time(ours).is_none_or(|ours| theirs < ours);
                peer_wins += usize::from(proof_time(theirs).is_some_and(is_sooner));
                let Some((our_time, their_time)) =
                    tier.least_time(ours).zip(tier.least_time(theirs))
                else {
                    left_out += 1;
                    continue;
                };
                of_problem.push((their_time / our_time).ln());
                reference_unproved += usize::from(!ours.status.is_proved());
                peer_unproved += usize::from(!theirs.status.is_proved());
            }
            logarithms.extend((!of_problem.is_empty()).then_some(of_problem));
        }
        Self {
            peer,
            logarithms,
            peer_unproved,
            reference_unproved,
            peer_wins,
            left_out,
        }
    }

    /// The problems that have a ratio.
    pub fn problems(&self) -> usize {
        self.logarithms.len()
    }

    /// Each problem has the same weight, however many of its trials count.
    pub fn geometric_mean(&self) -> Option<f64> {
        mean(self.problem_means()).map(f64::exp)
    }

    /// The 95% interval of the geometric mean, for other seeds and permutations of these same
    /// problems.
    pub fn interval(&self) -> Option<(f64, f64)> {
        let (mean, factor) = (
            self.geometric_mean()?,
            stratified_margin(&self.logarithms)?.exp(),
        );
        Some((mean / factor, mean * factor))
    }

    /// The least and the greatest ratio of one problem.
    pub fn range(&self) -> Option<(f64, f64)> {
        range(self.problem_means().map(f64::exp))
    }

    fn problem_means(&self) -> impl Iterator<Item = f64> {
        self.logarithms
            .iter()
            .filter_map(|trials| mean(trials.iter().copied()))
    }
}
