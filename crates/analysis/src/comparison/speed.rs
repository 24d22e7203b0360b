//! How many times as fast the reference solver proves as each of the others, in words and as a
//! table.

use famopt_results::DEFAULT_SOLVER;

use super::ratio::{Ratio, reference};
use super::tier::{ComparedSolver, Tier, proof_time};
use crate::distinct::distinct;
use crate::significance::FEWEST_PAIRS;
use crate::table::{Cell, Table};
use crate::text::{counted, listed, number};

pub(super) fn findings(tier: &Tier) -> Vec<String> {
    let mut ratios = Ratio::of_each_peer(tier);
    ratios.retain(|ratio| !ratio.has_heuristic);
    let headline = nearest_peer(tier, &ratios).or_else(|| too_few(tier, &ratios));
    let left_out = (tier.solvers.iter())
        .filter(|_| tier.solvers.len() > 1)
        .filter_map(|solver| left_out(tier, solver));
    (headline
        .into_iter()
        .chain(wins(tier, &ratios))
        .chain(left_out))
    .collect()
}

fn too_few(tier: &Tier, ratios: &[Ratio]) -> Option<String> {
    let most = ratios.iter().map(Ratio::problems).max()?;
    (1..FEWEST_PAIRS).contains(&most).then(|| {
        format!(
            "{}no speed ratio is stated: it would rest on {}, and it takes {FEWEST_PAIRS} to mean \
             anything.",
            tier.lead_in(),
            counted(most, "problem")
        )
    })
}

fn nearest_peer(tier: &Tier, ratios: &[Ratio]) -> Option<String> {
    // Time-outs alone say something only if the reference solver has proofs, and the peer always
    // ran to the limit.
    let has_proofs = |solver| proofs(tier, solver) > 0;
    let peers = || {
        ratios
            .iter()
            .filter(|ratio| ratio.is_meaningful())
            .filter(|ratio| {
                has_proofs(ratio.peer) || (ratio.left_out == 0 && has_proofs(reference(tier).name))
            })
    };
    let means = peers().filter_map(|ratio| Some((ratio, ratio.geometric_mean()?)));
    let (nearest, mean) = means.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let (ours, peer) = (reference(tier).name, nearest.peer);
    let (qualifier, why) = match (nearest.peer_unproved, nearest.reference_unproved) {
        (0, 0) => ("", String::new()),
        (left, 0) => (
            "at least ",
            format!(
                " It is a lower bound, since {peer} left {} unproved.",
                tier.counted(left)
            ),
        ),
        (0, left) => (
            "at most ",
            format!(
                " It is an upper bound, since {ours} left {} unproved.",
                tier.counted(left)
            ),
        ),
        _ => (
            "",
            " It is no bound either way, since both left problems unproved.".into(),
        ),
    };
    let interval = nearest
        .interval()
        .map(|(low, high)| format!(" (95% interval {} to {})", shown(low), shown(high)));
    let part = (nearest.problems() < tier.problems.len()).then(|| {
        format!(
            " It rests on {} of the {} problems.",
            nearest.problems(),
            tier.problems.len()
        )
    });
    // Where both ran out of time, the ratio is of two limits.
    let each = peers()
        .flat_map(Ratio::each)
        .filter(|(_, timed_out)| *timed_out != [true; 2]);
    let least = match each.min_by(|a, b| a.0.total_cmp(&b.0)) {
        None => "not known".into(),
        Some((least, [false, false])) => shown(least),
        Some((least, [false, true])) => {
            format!("at least {}: the peer ran out of time there", shown(least))
        }
        Some((least, [true, _])) => {
            format!("at most {}: {ours} ran out of time there", shown(least))
        }
    };
    Some(format!(
        "{}by geometric mean, {ours} proves {qualifier}{} times as fast as {peer}, its nearest \
         peer{}.{why}{} The least ratio on one problem, of any peer, is {least}.",
        tier.lead_in(),
        shown(mean),
        interval.unwrap_or_default(),
        part.unwrap_or_default(),
    ))
}

/// A peer wins the tier if it proves more than the reference solver, or as much and faster by
/// geometric mean.
fn wins(tier: &Tier, ratios: &[Ratio]) -> Option<String> {
    let ours = reference(tier).name;
    let wins_tier = |ratio: &&Ratio| {
        let is_faster = ratio.geometric_mean().is_some_and(|mean| mean < 1.0);
        ratio.peer_wins > 0 && (proofs(tier, ratio.peer), is_faster) > (proofs(tier, ours), false)
    };
    let winners: Vec<_> = ratios
        .iter()
        .filter(wins_tier)
        .map(|ratio| ratio.peer)
        .collect();
    let sooner = ratios.iter().filter(|ratio| ratio.peer_wins > 0);
    let sooner: Vec<_> = sooner
        .map(|ratio| format!("{} on {}", ratio.peer, tier.counted(ratio.peer_wins)))
        .collect();
    let verdict = match winners[..] {
        [] => String::new(),
        [winner] => format!(" {winner} wins the tier against {ours}."),
        _ => format!(" {} win the tier against {ours}.", listed(winners)),
    };
    (!sooner.is_empty()).then(|| {
        format!(
            "{}{ours} is beaten to a proof by {}.{verdict}",
            tier.lead_in(),
            listed(sooner)
        )
    })
}

fn proofs(tier: &Tier, solver: &str) -> usize {
    tier.solves()
        .filter(|solve| solve.id.solver == solver)
        .filter_map(proof_time)
        .count()
}

/// Why some of a solver's solves are in no ratio.
fn left_out(tier: &Tier, solver: &ComparedSolver) -> Option<String> {
    let timeless = tier
        .solves_of(solver)
        .filter(|solve| solve.seconds().is_some() && tier.least_time(solve).is_none());
    let (failed, gave_up): (Vec<_>, Vec<_>) = timeless.partition(|solve| solve.failure.is_some());
    let mut causes = Vec::new();
    if let Some(first) = failed.first() {
        let reason = first.reason.lines().next().unwrap_or_default();
        let is_one_reason = distinct(failed.iter().map(|solve| &solve.reason)).len() == 1;
        let among = if is_one_reason { "" } else { "first: " };
        causes.push(format!(
            "failed on {} ({among}{reason})",
            tier.counted(failed.len())
        ));
    }
    if !gave_up.is_empty() && !solver.is_heuristic {
        causes.push(format!(
            "stopped early without a proof on {}",
            tier.counted(gave_up.len())
        ));
    }
    (!causes.is_empty()).then(|| {
        format!(
            "{}{} {}. Such solves are left out of the speed ratios.",
            tier.lead_in(),
            solver.name,
            listed(causes)
        )
    })
}

pub(super) fn table(tiers: &[Tier]) -> Table {
    const COLUMNS: [&str; 13] = [
        "Tier",
        "Peer",
        "Problems",
        "Ratio is",
        "Ratio",
        "Least",
        "Greatest",
        "Peer unproved",
        "Peer wins",
        "Left out",
        "95% low",
        "95% high",
        "Against",
    ];
    let references = distinct(tiers.iter().map(|tier| reference(tier).name));
    let subject = match references[..] {
        [DEFAULT_SOLVER] => format!("the {DEFAULT_SOLVER} solver"),
        [only] => only.into(),
        _ => "the solver under Against".into(),
    };
    let mut table = Table::new(
        "speed",
        &format!("How many times as fast {subject} proves"),
        COLUMNS,
    );
    table.note = format!(
        "The ratio is the geometric mean of the peer's time over that of {subject}, with no \
         shift. A solve that ran out of time counts the time that it spent, up to the limit. So \
         the true ratio is at least this where only the peer left problems unproved, and at most \
         this in the opposite case. A solve that failed or stopped early without a proof is left \
         out. Least and greatest are of single problems. No ratio is stated for a heuristic, or on \
         fewer than {FEWEST_PAIRS} problems."
    );
    let has_repeats = tiers.iter().any(|tier| tier.repeats() > 1);
    if has_repeats {
        table.note += " The interval is for other seeds and permutations of the same problems. \
                       The counts of unproved, won and left out are of trials: one for each \
                       problem and repeat.";
    }
    let (mut any_left_out, mut measured) = (false, table.clone());
    for tier in tiers {
        let mut ratios = Ratio::of_each_peer(tier);
        let counts = |ratio: &&Ratio| ratio.problems() > 0 && !ratio.has_heuristic;
        if ratios.iter().filter(counts).count() > 1 {
            ratios.push(Ratio::of_best_peer(tier));
        }
        any_left_out |= ratios.iter().any(|ratio| ratio.left_out > 0);
        for ratio in &ratios {
            table.rows.push(row(tier, ratio, ratio.is_meaningful()));
            measured.rows.push(row(tier, ratio, true));
        }
    }
    let trimmed = |table: Table| {
        table
            .without_columns(&["Against"], references.len() == 1)
            .without_columns(&["95% low", "95% high"], !has_repeats)
            .without_columns(&["Left out"], !any_left_out)
            .without_if_blank(0)
    };
    // The CSV file is data and no statement, so it has every ratio that was measured.
    table.long_form = Some(Box::new(trimmed(measured)));
    trimmed(table)
}

fn row(tier: &Tier, ratio: &Ratio, is_stated: bool) -> Vec<Cell> {
    let cell =
        |value: Option<f64>| Cell::number(value.filter(|_| is_stated), value.map_or(0, decimals));
    let ((least, greatest), (low, high)) = (ratio.range().unzip(), ratio.interval().unzip());
    let sense = match (ratio.peer_unproved > 0, ratio.reference_unproved > 0) {
        _ if ratio.problems() == 0 => "not measured",
        _ if !is_stated && ratio.has_heuristic => "of a heuristic",
        _ if !is_stated => "on too few",
        (false, false) => "measured",
        (true, false) => "at least",
        (false, true) => "at most",
        (true, true) => "no bound",
    };
    vec![
        Cell::text(tier.name),
        Cell::text(ratio.peer),
        Cell::count(ratio.problems()),
        Cell::text(sense),
        cell(ratio.geometric_mean()),
        cell(least),
        cell(greatest),
        Cell::count(ratio.peer_unproved),
        Cell::count(ratio.peer_wins),
        Cell::count(ratio.left_out),
        cell(low),
        cell(high),
        Cell::text(reference(tier).name),
    ]
}

fn shown(ratio: f64) -> String {
    number(ratio, decimals(ratio))
}

fn decimals(ratio: f64) -> usize {
    match ratio {
        ..1.0 => 3,
        ..10.0 => 2,
        ..100.0 => 1,
        _ => 0,
    }
}
