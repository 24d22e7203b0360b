//! The claims that compare solves one to one: 9 to 12.

use std::collections::HashMap;

use famopt_core::{Status, Strategy};
use famopt_results::TWO_STEP_SOLVER;

use super::siblings::{self, Tie};
use super::{Cases, Evidence, Judgement, Verdict};
use crate::distinct::distinct;
use crate::results::{Config, Families, Solve};
use crate::statistics::{SHORTEST_SECONDS, mean, range, saving};
use crate::study::{Study, strategy};
use crate::text::{counted, duration, listed, number, percent, strategy_label};

/// The most functions of a product in the paper.
const ENOUGH_TIME: f64 = 6.0;
/// Claim 11: a strategy takes much longer if it takes this many times as long.
const MUCH_SLOWER: f64 = 3.0;
/// Claim 12 holds if two steps cost this many per cent more,
const CLEARLY_WORSE: f64 = 5.0;
/// and partly from this many.
const SOMEWHAT_WORSE: f64 = 1.0;

pub(super) fn long_times(evidence: &Evidence) -> Judgement {
    let times = &evidence.study.times;
    let is_own = times.contains(&ENOUGH_TIME) && times.iter().any(|&time| time > ENOUGH_TIME);
    let sibling = if is_own {
        None
    } else {
        Some(siblings::read(evidence, "long-times", Tie::SameFamilies)?)
    };
    let solves = sibling.as_ref().map_or_else(
        || evidence.study.solves.clone(),
        |sibling| sibling.solves.iter().collect(),
    );
    let pairs = pairs(&solves, |solve| {
        (solve.id.max_time > ENOUGH_TIME).then_some((solve.id.strategy, ENOUGH_TIME))
    });
    let source = if is_own {
        ""
    } else {
        " They are from the long-times experiment."
    };
    equal_costs(evidence, &pairs).map(|(verdict, figure)| (verdict, figure + source))
}

pub(super) fn stred_equals_st(evidence: &Evidence) -> Judgement {
    evidence.study.require(&["st", "stred"].map(strategy))?;
    equal_costs(evidence, &stred_pairs(evidence.study))
}

/// In how many cases StRed is cheaper than St, and of how many. `None` if there is no case.
pub(super) fn stred_gains(study: &Study) -> Option<(usize, usize)> {
    let costs: Vec<_> = stred_pairs(study)
        .iter()
        .filter_map(|[stred, st]| stred.cost.zip(st.cost))
        .collect();
    let gains = costs
        .iter()
        .filter(|&&(stred, st)| stred < st && !study.manifest.same_cost(stred, st));
    (!costs.is_empty()).then_some((gains.count(), costs.len()))
}

fn stred_pairs<'a>(study: &Study<'a>) -> Vec<[&'a Solve; 2]> {
    let [st, stred] = ["st", "stred"].map(strategy);
    pairs(&study.solves, |solve| {
        (solve.id.strategy == stred).then_some((st, solve.id.max_time))
    })
}

/// Each solve with the one of the same instance that `partner` names by strategy and T.
pub(super) fn pairs<'a>(
    solves: &[&'a Solve],
    partner: impl Fn(&Solve) -> Option<(Strategy, f64)>,
) -> Vec<[&'a Solve; 2]> {
    let key = |solve: &'a Solve, strategy, time: f64| {
        (
            &solve.id.config,
            solve.id.replicate,
            strategy,
            time.to_bits(),
        )
    };
    let index: HashMap<_, _> = solves
        .iter()
        .map(|&solve| (key(solve, solve.id.strategy, solve.id.max_time), solve))
        .collect();
    let pair = |&solve: &&'a Solve| {
        let (strategy, time) = partner(solve)?;
        Some([solve, *index.get(&key(solve, strategy, time))?])
    };
    solves.iter().filter_map(pair).collect()
}

/// Whether the first solve of each pair, which is the looser, costs the same as the second.
fn equal_costs(evidence: &Evidence, pairs: &[[&Solve; 2]]) -> Judgement {
    pairs
        .iter()
        .flatten()
        .for_each(|solve| evidence.rests_on(solve.status.is_proved()));
    let known = || {
        pairs
            .iter()
            .filter(|pair| pair.iter().all(|solve| solve.status != Status::Unknown))
    };
    let cases = Cases::new(known().map(|[looser, tighter]| {
        let is_equal = match (looser.cost, tighter.cost) {
            (Some(a), Some(b)) => evidence.study.manifest.same_cost(a, b),
            (a, b) => a == b,
        };
        (looser.id.config.clone(), is_equal)
    }))?;
    let differences =
        known().filter_map(|[looser, tighter]| Some(saving(tighter.cost?, looser.cost?)?.abs()));
    let largest = range(differences)
        .map(|(_, most)| format!(" The largest difference in cost is {}%.", number(most, 3)));
    Ok((
        cases.verdict(),
        format!(
            "{cases}{} Each case is a pair of solves.",
            largest.unwrap_or_default()
        ),
    ))
}

pub(super) fn milp_times(evidence: &Evidence) -> Judgement {
    let sibling = siblings::read(evidence, "milp-times", Tie::PaperScaledDown)?;
    let solvers = distinct(sibling.solves.iter().map(|solve| solve.id.solver.as_str()));
    let strategies = distinct(sibling.solves.iter().map(|solve| solve.id.strategy));
    let milp = *solvers
        .iter()
        .find(|solver| sibling.manifest.is_milp_solver(solver))
        .ok_or("the results of milp-times have no MILP solver")?;
    let time = |solver: &str, strategy| {
        let solves = sibling
            .solves
            .iter()
            .filter(|solve| solve.id.solver == solver && solve.id.strategy == strategy);
        mean(solves.filter_map(|solve| Some(solve.seconds()?.max(SHORTEST_SECONDS).ln())))
            .map(f64::exp)
    };
    let quick = time(milp, strategy("red"))
        .zip(time(milp, strategy("st")))
        .map(|(red, st)| red.max(st));
    let quick = quick.ok_or("the results of milp-times lack the times of Red or St")?;
    let slow = strategies
        .iter()
        .filter(|slow| slow.allows_extra() && **slow != strategy("st"));
    let cases = Cases::new(slow.filter_map(|&slow| {
        Some((
            strategy_label(slow),
            time(milp, slow)? >= MUCH_SLOWER * quick,
        ))
    }))?;

    let mut figure = String::new();
    for &solver in &solvers {
        let times = strategies.iter().filter_map(|&strategy| {
            Some(format!(
                "{} {}",
                strategy_label(strategy),
                duration(time(solver, strategy)?)
            ))
        });
        figure += &format!("Geometric mean times of {solver}: {}. ", listed(times));
    }
    let stopped = sibling
        .solves
        .iter()
        .filter(|solve| solve.id.solver == milp && !solve.status.is_proved())
        .count();
    evidence.rests_on(stopped == 0);
    if stopped > 0 {
        figure += &format!(
            "{} of {milp} ended unproved, so those times are lower bounds. ",
            counted(stopped, "solve")
        );
    }
    let family = Families::of(&sibling.manifest)
        .map(|families| families.family)
        .unwrap_or_default();
    let source = format!(
        "the milp-times experiment, on {} functions and {} products",
        family.functions, family.products
    );
    Ok((
        cases.verdict(),
        format!("{figure}{cases} The times are from {source}."),
    ))
}

pub(super) fn two_steps(evidence: &Evidence) -> Judgement {
    let study = evidence.study;
    study.require(&[Strategy::BASIC])?;
    let is_two_step = |solve: &Solve| solve.id.solver == TWO_STEP_SOLVER;
    if study.solves.iter().copied().any(is_two_step) {
        return Err("these results are themselves of the two-step solver".into());
    }
    let sibling = siblings::read(evidence, "two-step", Tie::SameFamilies)?;

    // For each instance with a joint design: its zone, and the two-step design's excess if there is
    // one.
    let mut excesses = Vec::new();
    let mut reasons = Vec::new();
    for solve in sibling
        .solves
        .iter()
        .filter(|solve| is_two_step(solve) && solve.id.strategy == Strategy::BASIC)
    {
        let ratios = sibling
            .manifest
            .configs
            .iter()
            .find(|config| config.name == solve.id.config)
            .and_then(Config::ratios);
        let Some(config) = study
            .configs
            .iter()
            .find(|config| config.ratios() == ratios)
        else {
            continue;
        };
        let group = study
            .summary
            .group(Some(&config.name), Strategy::BASIC, solve.id.max_time);
        let joint = group.and_then(|group| {
            group
                .solves
                .iter()
                .find(|joint| joint.id.replicate == solve.id.replicate)
        });
        let Some((joint, cost)) = joint.and_then(|joint| Some((joint, joint.cost?))) else {
            continue;
        };
        evidence.rests_on(joint.status.is_proved());
        reasons.extend(solve.cost.is_none().then_some(&solve.reason));
        excesses.push((
            config.zone(),
            solve
                .cost
                .and_then(|two_step| Some(-saving(cost, two_step)?)),
        ));
    }
    if excesses.is_empty() {
        return Err(
            "the two-step experiment has no instance for which this study has a design of Basic"
                .into(),
        );
    }

    let failed = excesses
        .iter()
        .filter(|(_, excess)| excess.is_none())
        .count();
    let overall = mean(excesses.iter().filter_map(|(_, excess)| *excess));
    let reaches = |threshold| overall.is_some_and(|excess| excess >= threshold);
    let verdict = Verdict::first_met(
        reaches(CLEARLY_WORSE) || 2 * failed > excesses.len(),
        reaches(SOMEWHAT_WORSE) || failed > 0,
    );
    let zones = ["A", "B", "C"]
        .into_iter()
        .enumerate()
        .filter_map(|(zone, name)| {
            let within = excesses
                .iter()
                .filter(|(other, _)| *other == Some(zone))
                .filter_map(|(_, excess)| *excess);
            Some(format!("{} in zone {name}", percent(mean(within)?)))
        });
    let excess = overall.map(|excess| {
        format!(
            "Two steps cost {} more on average: {}. ",
            percent(excess),
            listed(zones)
        )
    });
    let failures = format!(
        "Two steps find no design in {} of {}",
        number(failed as f64, 0),
        counted(excesses.len(), "case")
    );
    // A time-out counts like BOMs that cannot be sourced, so readers must see which it was.
    let why = if failed > 0 {
        format!(" ({})", listed(distinct(reasons)))
    } else {
        String::new()
    };
    Ok((
        verdict,
        format!(
            "{}{failures}{why}, from the two-step experiment.",
            excess.unwrap_or_default()
        ),
    ))
}
