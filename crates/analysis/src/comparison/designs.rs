//! The quality of the solvers' designs, in words and as tables.

use famopt_core::Strategy;

use super::paired;
use super::quality::Quality;
use super::tier::{ComparedProblem, ComparedSolver, Tier};
use crate::distinct::distinct;
use crate::table::{Cell, Table};
use crate::text::{counted, duration, number, strategy_label};

const EXCESS: &str = "The best is the least cost that any solver found for the problem, and the \
                      excess is (cost − best) / best.";

/// What each solver found from the best down, and then how the best heuristic stands against the
/// other heuristics and the best exact solver.
pub(super) fn findings(tier: &Tier) -> Vec<String> {
    let mut ranked: Vec<_> = (tier.solvers.iter())
        .map(|solver| (solver, Quality::of(tier, solver)))
        .filter(|(_, quality)| quality.without_design() < quality.trials())
        .collect();
    if ranked.is_empty() {
        return vec![format!("{}no solver found a design.", tier.lead_in())];
    }
    ranked.sort_by(|a, b| (a.1.rank().partial_cmp(&b.1.rank())).expect("no rank is NaN"));

    let (mut contenders, exact): (Vec<_>, Vec<_>) =
        (ranked.iter().map(|(solver, _)| *solver)).partition(|solver| solver.is_heuristic);
    let wanted = if contenders.is_empty() {
        exact.len()
    } else {
        1
    };
    contenders.extend(exact.into_iter().take(wanted));
    let verdicts =
        (contenders[1..].iter()).filter_map(|other| paired::verdict(tier, [contenders[0], other]));
    let each = (ranked.iter()).map(|(solver, quality)| finding(tier, solver, quality));
    let findings = [yardstick(tier)].into_iter().chain(each);
    findings.chain(verdicts).collect()
}

/// What the designs are measured against.
fn yardstick(tier: &Tier) -> String {
    let known = || (tier.problems.iter()).filter(|problem| problem.least_cost().is_some());
    let proved = known().filter(|problem| problem.is_proved()).count();
    let best = match proved {
        0 => "the best cost that any solver found, none of which is proved optimal".into(),
        _ if proved == known().count() => "the proved optimum".into(),
        _ => format!(
            "the best cost that any solver found, which is proved optimal for {}",
            counted(proved, "problem")
        ),
    };
    let rest = match tier.problems.len() - known().count() {
        0 => String::new(),
        count => format!(" No solver has a design for {}.", counted(count, "problem")),
    };
    let (lead_in, size) = (tier.lead_in(), tier.size_and_limit());
    format!("{lead_in}over {size}, designs are measured against {best}.{rest}")
}

fn finding(tier: &Tier, solver: &ComparedSolver, quality: &Quality) -> String {
    let (hits, trials) = (quality.hits(), quality.trials());
    let mut text = format!(
        "{}{} found the {} in {hits} of {}",
        tier.later_lead_in(),
        solver.name,
        if quality.count(|score| score.has_optimum) == trials {
            "optimum"
        } else {
            "best cost"
        },
        tier.counted(trials)
    );
    if let Some(seconds) = quality.seconds_to_best() {
        text += &format!(", after a median of {}", duration(seconds));
    }
    let missing = quality.without_design();
    if missing > 0 {
        text += &format!(", and no design in {missing}");
    }
    if let (Some(mean), Some(worst)) = (quality.mean_excess(), quality.worst_excess())
        && hits + missing < trials
    {
        let [mean, worst] = [mean, worst].map(|excess| number(excess, 2));
        text += &format!(". Its designs cost {mean}% more on average, and {worst}% more at worst");
    }
    if let Some(integral) = quality.primal_integral() {
        text += &format!(". Its primal integral is {}", duration(integral));
    }
    text + "."
}

pub(super) fn by_solver(tiers: &[Tier]) -> Table {
    let columns = [
        "Tier",
        "Solver",
        "Trials",
        "Best hit",
        "Optima known",
        "Optima hit",
        "No design",
        "Mean excess (%)",
        "Worst excess (%)",
        "Time to best (s)",
        "Primal integral (s)",
    ];
    let mut table = Table::new("quality", "How good the solvers' designs are", columns);
    table.note = format!(
        "{EXCESS} A trial is one problem with one seed, and counts if some solver has a design for \
         the problem. It hits a cost that it reaches within the optimality gap. The time to the \
         best is the median over the trials that hit it. The primal integral is the mean area \
         under (cost − best) / cost against time, so less is better."
    );
    for tier in tiers {
        for solver in &tier.solvers {
            let quality = Quality::of(tier, solver);
            let counts = [
                quality.trials(),
                quality.hits(),
                quality.count(|score| score.has_optimum),
                quality.count(|score| score.has_optimum && score.is_hit),
                quality.without_design(),
            ];
            let mut row = vec![Cell::text(tier.name), Cell::text(solver.name)];
            row.extend(counts.map(Cell::count));
            row.extend(amounts(&quality));
            table.rows.push(row);
        }
    }
    table.without_if_blank(0)
}

fn amounts(quality: &Quality) -> [Cell; 4] {
    [
        Cell::number(quality.mean_excess(), 2),
        Cell::number(quality.worst_excess(), 2),
        Cell::number(quality.seconds_to_best(), 4),
        Cell::number(quality.primal_integral(), 4),
    ]
}

/// A row for each problem and a column for each solver. The CSV file has a row for each cell.
pub(super) fn by_instance(tiers: &[Tier]) -> Table {
    let solvers = tiers.iter().flat_map(|tier| &tier.solvers);
    let names = distinct(solvers.map(|solver| solver.name));
    let keys = ["Tier", "Instance", "Replicate", "Strategy", "T", "Best"];
    let title = "Each solver's excess over the best cost (%), by instance";
    let mut table = Table::new("by-instance", title, [&keys[..], &names].concat());
    table.note = format!(
        "{EXCESS} It is the mean over the repeats. † marks a best cost that is not proved optimal, \
         and ‡ leaves out repeats that have no design."
    );
    let long_columns = "variant config replicate strategy max_time best proved solver trials hits \
                        no_design mean_excess_percent worst_excess_percent seconds_to_best \
                        primal_integral";
    let mut long_form = Table::new("", "", long_columns.split(' '));
    for tier in tiers {
        for problem in &tier.problems {
            let mut row = problem_cells(tier, problem, strategy_label).to_vec();
            for &name in &names {
                let Some(solver) = tier.solvers.iter().find(|solver| solver.name == name) else {
                    row.push(Cell::number(None, 0));
                    continue;
                };
                let quality = Quality::on(tier, problem, solver);
                row.push(excess_cell(&quality));

                let mut long = problem_cells(tier, problem, |s| s.to_string()).to_vec();
                long.extend([Cell::text(problem.is_proved()), Cell::text(name)]);
                let counts = [quality.trials(), quality.hits(), quality.without_design()];
                long.extend(counts.map(Cell::count).into_iter().chain(amounts(&quality)));
                long_form.rows.push(long);
            }
            table.rows.push(row);
        }
    }
    table.long_form = Some(Box::new(long_form.without_if_blank(0)));
    table.without_if_blank(0)
}

/// Which problem it is, and its best cost.
fn problem_cells(
    tier: &Tier,
    problem: &ComparedProblem,
    spell: fn(Strategy) -> String,
) -> [Cell; 6] {
    let id = &problem.0[0].0[0].id;
    let best = match (problem.least_cost(), problem.is_proved()) {
        (Some(cost), is_proved) => Cell::number(cost, 2).marked(if is_proved { "" } else { "†" }),
        (None, true) => Cell::missing("infeasible"),
        (None, false) => Cell::missing("unknown"),
    };
    [
        Cell::text(tier.name),
        Cell::text(&id.config),
        Cell::count(id.replicate as usize),
        Cell::text(spell(id.strategy)),
        Cell::exact(id.max_time),
        best,
    ]
}

fn excess_cell(quality: &Quality) -> Cell {
    match quality.without_design() {
        0 => Cell::number(quality.mean_excess(), 2),
        all if all == quality.trials() => Cell::missing("no design"),
        _ => Cell::number(quality.mean_excess(), 2).marked("‡"),
    }
}
