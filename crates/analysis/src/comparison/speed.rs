//! How many times as fast the native solver proves as each of the others.

use super::tier::{Contest, Entrant, Tier, proof_time};
use crate::results::Solve;
use crate::statistics::mean;
use crate::table::{Cell, Table};
use crate::text::{counted, number};

const NATIVE: &str = "native";
const BEST_OF_ALL: &str = "the best on each problem";

/// A peer's time over the native solver's.
struct Ratio<'a> {
    peer: &'a str,
    /// Each problem's own ratio.
    ratios: Vec<f64>,
    peer_unproved: usize,
    native_unproved: usize,
    peer_wins: usize,
}

impl<'a> Ratio<'a> {
    fn of(
        tier: &Tier<'a>,
        native: &Entrant,
        peer: &'a str,
        solve_of: impl Fn(&Contest<'a>) -> Option<&'a Solve>,
    ) -> Option<Self> {
        let mut ratio = Self { peer, ratios: Vec::new(), peer_unproved: 0, native_unproved: 0, peer_wins: 0 };
        for (ours, theirs) in
            tier.problems.iter().filter_map(|problem| problem.of(native).zip(solve_of(problem)))
        {
            let Some((our_time, their_time)) = tier.least_time(ours).zip(tier.least_time(theirs)) else {
                continue;
            };
            let (we_proved, they_proved) = (ours.status.is_proved(), theirs.status.is_proved());
            ratio.ratios.push(their_time / our_time);
            ratio.native_unproved += usize::from(!we_proved);
            ratio.peer_unproved += usize::from(!they_proved);
            ratio.peer_wins += usize::from(they_proved && (!we_proved || their_time < our_time));
        }
        (!ratio.ratios.is_empty()).then_some(ratio)
    }

    fn geometric_mean(&self) -> f64 {
        mean(self.ratios.iter().map(|ratio| ratio.ln())).unwrap_or_default().exp()
    }

    /// What the mean says about the true ratio, given that an unproved solve would have taken longer.
    fn sense(&self) -> &'static str {
        match (self.peer_unproved > 0, self.native_unproved > 0) {
            (false, false) => "measured",
            (true, false) => "at least",
            (false, true) => "at most",
            (true, true) => "no bound",
        }
    }
}

fn decimals(ratio: f64) -> usize {
    match ratio {
        ..1.0 => 3,
        ..100.0 => 1,
        _ => 0,
    }
}

/// The ratio of each peer, and apart from them that of a solver as good as the best peer on each problem.
fn ratios<'a>(tier: &Tier<'a>) -> Option<(Vec<Ratio<'a>>, Option<Ratio<'a>>)> {
    let native = tier.solvers.iter().find(|solver| solver.name == NATIVE)?;
    let peers = tier.solvers.iter().filter(|solver| solver.name != NATIVE);
    let peers: Vec<_> =
        peers.filter_map(|peer| Ratio::of(tier, native, peer.name, |problem| problem.of(peer))).collect();
    let best = |problem: &Contest<'a>| {
        let rank = |solve: &Solve| (proof_time(solve).is_none(), tier.least_time(solve));
        let peers = problem.0.iter().copied().filter(|solve| solve.solver != NATIVE);
        peers.reduce(|best, solve| if rank(solve) < rank(best) { solve } else { best })
    };
    let best = Ratio::of(tier, native, BEST_OF_ALL, best).filter(|_| peers.len() > 1);
    Some((peers, best))
}

pub(super) fn finding(tier: &Tier) -> Option<String> {
    let (peers, _) = ratios(tier)?;
    let nearest = peers.iter().min_by(|a, b| a.geometric_mean().total_cmp(&b.geometric_mean()))?;
    let (peer, value) = (nearest.peer, nearest.geometric_mean());
    let (qualifier, why) = match (nearest.peer_unproved, nearest.native_unproved) {
        (0, 0) => ("", String::new()),
        (left, 0) => {
            ("at least ", format!(", a lower bound since {peer} left {} unproved", counted(left, "problem")))
        }
        (0, left) => (
            "at most ",
            format!(", an upper bound since {NATIVE} left {} unproved", counted(left, "problem")),
        ),
        _ => ("", ", and no bound either way since both left problems unproved".into()),
    };
    Some(format!(
        "{}{NATIVE} proves {qualifier}{} times as fast as {peer}, its nearest peer. That is a geometric mean{why}.",
        tier.lead_in(),
        number(value, decimals(value)),
    ))
}

pub(super) fn table(tiers: &[Tier]) -> Table {
    let columns =
        ["Tier", "Peer", "Problems", "Ratio is", "Ratio", "Least", "Greatest", "Peer unproved", "Peer wins"];
    let mut table = Table::new("speed", "How many times as fast the native solver proves", columns);
    table.note =
        "The ratio is the geometric mean of the peer's time over the native solver's, with no shift. \
                  An unproved solve counts the time that it spent, up to the limit. So the true ratio is at \
                  least this where only the peer left problems unproved, and at most this where only the \
                  native solver did. Least and greatest are of single problems."
            .into();
    for tier in tiers {
        let (peers, best) = ratios(tier).unwrap_or_default();
        for ratio in peers.iter().chain(&best) {
            let cell = |value: f64| Cell::number(value, decimals(value));
            table.rows.push(vec![
                Cell::text(tier.name),
                Cell::text(ratio.peer),
                Cell::count(ratio.ratios.len()),
                Cell::text(ratio.sense()),
                cell(ratio.geometric_mean()),
                cell(ratio.ratios.iter().copied().fold(f64::INFINITY, f64::min)),
                cell(ratio.ratios.iter().copied().fold(0.0, f64::max)),
                Cell::count(ratio.peer_unproved),
                Cell::count(ratio.peer_wins),
            ]);
        }
    }
    table.without_if_blank(0)
}
