//! What each solver achieved, and why it came back empty-handed.

use famopt_core::Status;

use super::quality::Quality;
use super::tier::Tier;
use crate::distinct::distinct;
use crate::results::Solve;
use crate::statistics::mean;
use crate::table::{Cell, Table};

/// Added to each time before the geometric mean, so that the shortest solves do not decide it.
const SHIFT_SECONDS: f64 = 1.0;

pub(super) fn solvers(tiers: &[Tier]) -> Table {
    let columns = [
        "Tier",
        "Solver",
        "Problems",
        "Proved",
        "With a design",
        "Time (s)",
        "Final gap (%)",
        "Excess (%)",
        "Failed",
    ];
    let mut table = Table::new("solvers", "The solvers on the same problems", columns);
    table.note = format!(
        "Time is the geometric mean shifted by {SHIFT_SECONDS} s, in which an unproved solve \
         counts the whole limit and a failed one is left out. Final gap is the mean of (cost − \
         bound) / cost, with 100% where the design or the bound is missing. Excess is the mean \
         cost above the best design of any solver, where this one has a design."
    );
    if tiers.iter().any(|tier| tier.repeats() > 1) {
        table.note += " A problem counts once for each repeat.";
    }
    for tier in tiers {
        for solver in &tier.solvers {
            let solves = || tier.solves_of(solver);
            table.rows.push(vec![
                Cell::text(tier.name),
                Cell::text(solver.name),
                Cell::count(solves().count()),
                Cell::count(solves().filter(|solve| solve.status.is_proved()).count()),
                Cell::count(solves().filter(|solve| solve.cost.is_some()).count()),
                Cell::number(
                    shifted_geometric_mean(solves().filter_map(|solve| tier.charged_time(solve))),
                    3,
                ),
                Cell::number(mean(solves().map(final_gap)), 2),
                Cell::number(Quality::of(tier, solver).mean_excess(), 2),
                Cell::count(solves().filter(|solve| solve.failure.is_some()).count()),
            ]);
        }
    }
    let any_failed = tiers
        .iter()
        .flat_map(Tier::solves)
        .any(|solve| solve.failure.is_some());
    table
        .without_columns(&["Failed"], !any_failed)
        .without_if_blank(0)
}

pub(super) fn failures(tiers: &[Tier]) -> Table {
    let mut table = Table::new(
        "failures",
        "Solves that failed, or have no design and no proof",
        ["Tier", "Solver", "Reason", "Solves"],
    );
    table.note = "A solve that failed is left out of times, speed ratios and integrals. A \
                  time-out counts as unproved."
        .into();
    for tier in tiers {
        for solver in &tier.solvers {
            let unknown = tier
                .solves_of(solver)
                .filter(|solve| solve.failure.is_some() || solve.status == Status::Unknown);
            let reasons: Vec<_> = unknown.map(|solve| &solve.reason).collect();
            for reason in distinct(&reasons) {
                let count = Cell::count(reasons.iter().filter(|&other| other == reason).count());
                table.rows.push(vec![
                    Cell::text(tier.name),
                    Cell::text(solver.name),
                    Cell::text(reason),
                    count,
                ]);
            }
        }
    }
    table.without_if_blank(0)
}

fn shifted_geometric_mean(seconds: impl Iterator<Item = f64>) -> Option<f64> {
    Some(mean(seconds.map(|seconds| (seconds + SHIFT_SECONDS).ln()))?.exp() - SHIFT_SECONDS)
}

fn final_gap(solve: &Solve) -> f64 {
    if solve.status == Status::Infeasible {
        0.0
    } else {
        100.0 * solve.certified_gap().unwrap_or(1.0)
    }
}
