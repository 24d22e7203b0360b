//! A peer's time to a proof over that of the reference solver.

use famopt_results::DEFAULT_SOLVER;

use super::tier::{ComparedSolver, Tier, Trial, proof_time};
use crate::results::Solve;
use crate::significance::FEWEST_PAIRS;
use crate::statistics::{mean, range, stratified_margin};

pub(super) struct Ratio<'a> {
    pub peer: &'a str,
    /// Either solver is one.
    pub has_heuristic: bool,
    /// For each problem that has any, the logarithms of its trials' ratios.
    logarithms: Vec<Vec<f64>>,
    /// For each of those problems, whether the reference solver ran out of time, and the peer.
    timed_out: Vec<[bool; 2]>,
    /// Trials that count with the time spent by the peer, or by the reference solver, in place of a
    /// proof's.
    pub peer_unproved: usize,
    pub reference_unproved: usize,
    /// Trials that the peer proved sooner or alone, whether or not they have a ratio.
    pub peer_wins: usize,
    /// Trials in which either solver failed or gave up.
    pub left_out: usize,
}

/// The solver that the others are measured against: the default one, or else the first that
/// is no heuristic.
pub(super) fn reference<'t, 'a>(tier: &'t Tier<'a>) -> &'t ComparedSolver<'a> {
    let rank = |solver: &&ComparedSolver| (solver.name != DEFAULT_SOLVER, solver.is_heuristic);
    (tier.solvers.iter().min_by_key(rank)).expect("a tier has a solver")
}

impl<'a> Ratio<'a> {
    pub fn of_each_peer(tier: &Tier<'a>) -> Vec<Self> {
        let peers = tier
            .solvers
            .iter()
            .filter(|solver| solver.name != reference(tier).name);
        let ratio = |peer: &ComparedSolver<'a>| Self {
            has_heuristic: peer.is_heuristic || reference(tier).is_heuristic,
            ..Self::new(tier, peer.name, |trial| trial.of(peer))
        };
        peers.map(ratio).collect()
    }

    /// The ratio of a solver that is as good as the best exact peer in each trial.
    pub fn of_best_peer(tier: &Tier<'a>) -> Self {
        let rank = |solve: &Solve| {
            (
                tier.least_time(solve).is_none(),
                proof_time(solve).is_none(),
                tier.least_time(solve),
            )
        };
        Self::new(tier, "the best on each problem", |trial| {
            let peers = (tier.solvers.iter())
                .filter(|solver| !solver.is_heuristic && solver.name != reference(tier).name)
                .filter_map(|solver| trial.of(solver));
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
        let (mut logarithms, mut timed_out) = (Vec::new(), Vec::new());
        for problem in &tier.problems {
            let (mut of_problem, before) = (Vec::new(), [reference_unproved, peer_unproved]);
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
            if !of_problem.is_empty() {
                logarithms.push(of_problem);
                timed_out.push([reference_unproved > before[0], peer_unproved > before[1]]);
            }
        }
        Self {
            peer,
            has_heuristic: false,
            logarithms,
            timed_out,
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

    /// Whether it is worth stating: it is of exact solvers, on so many problems that one solver
    /// would not win them all by chance.
    pub fn is_meaningful(&self) -> bool {
        !self.has_heuristic && self.problems() >= FEWEST_PAIRS
    }

    /// The ratio of each problem, and whether the reference solver and the peer ran out of time.
    pub fn each(&self) -> impl Iterator<Item = (f64, [bool; 2])> {
        let ratios = self.problem_means().map(f64::exp);
        ratios.zip(self.timed_out.iter().copied())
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
