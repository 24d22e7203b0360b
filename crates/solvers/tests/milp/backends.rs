use std::time::Duration;

use famopt_core::{Problem, Status};
use famopt_solvers::{Progress, Settings, SolverOptions, solver};
use serde_json::json;

use crate::support::{Tiny, brute_force};
use crate::{
    agrees_with_brute_force, assert_proves, basic, family, instance, pair_spec, reason, st1,
};

/// Each back end of this build on each formulation.
pub fn names() -> impl Iterator<Item = String> {
    let built = [
        ("microlp", true),
        ("cbc", cfg!(feature = "cbc")),
        ("highs", cfg!(feature = "highs")),
    ];
    let built = built.into_iter().filter(|(_, built)| *built);
    built.flat_map(|(name, _)| ["paper", "strong", "flow"].map(|model| format!("{name}:{model}")))
}

fn solve(name: &str, problem: &Problem, settings: &Settings) -> famopt_core::Outcome {
    solver(name, &SolverOptions::default())
        .unwrap()
        .solve(problem, settings)
        .outcome
}

#[test]
fn every_back_end_and_formulation_agrees_with_brute_force() {
    for name in names() {
        agrees_with_brute_force(&name, &SolverOptions::default(), 0..200);
    }
}

#[test]
fn the_unit_of_money_does_not_matter() {
    for (seed, factor) in (0..40).zip([1e-9, 1e-4, 1e7, 1e12].into_iter().cycle()) {
        let tiny = Tiny::draw(seed).with_costs_times(factor, factor);
        let problem = tiny.problem();
        for name in names() {
            let outcome = solve(&name, &problem, &Settings::default());
            assert_proves(
                &outcome,
                brute_force(&problem),
                &format!("{name}, seed {seed}, costs × {factor}"),
            );
        }
    }
}

#[test]
fn limits_have_the_checkers_tolerances() {
    let mut spec = pair_spec();
    spec["modules"][0]["time"] = json!(0.1);
    spec["modules"][1]["time"] = json!(0.2);
    spec["sites"][0]["capacity"] = json!(20.0 - 5e-7);
    let instance = instance(spec);
    for name in names() {
        let outcome = solve(
            &name,
            &Problem {
                max_time: 0.3,
                ..basic(&instance)
            },
            &Settings::default(),
        );
        assert_proves(&outcome, Some(22.0), &name);
    }
}

#[test]
fn a_gap_of_zero_can_be_proved() {
    let instance = instance(pair_spec());
    let mut settings = Settings::default();
    settings.gap = 0.0;
    for name in names() {
        assert_proves(
            &solve(&name, &basic(&instance), &settings),
            Some(22.0),
            &name,
        );
    }
}

#[test]
fn a_time_out_is_never_a_proof() {
    let instance = family(|recipe| {
        (recipe.functions, recipe.products, recipe.product_functions) = (6, 20, [3, 5])
    });
    let problem = st1(&instance);
    for name in names() {
        for milliseconds in [0, 20] {
            let mut settings = Settings::default();
            settings.time_limit = Some(Duration::from_millis(milliseconds));
            let outcome = solve(&name, &problem, &settings);
            assert!(
                matches!(outcome.status(), Status::Feasible | Status::Unknown),
                "{name}: {outcome:?}"
            );
        }
    }
}

#[test]
fn demands_too_large_to_count_exactly_get_no_answer() {
    let mut spec = pair_spec();
    spec["products"][0]["demand"] = json!(10_000_000_000_u64);
    let outcome = solve("microlp", &basic(&instance(spec)), &Settings::default());
    assert!(reason(&outcome).contains("use the native solver"));
}

#[test]
fn progress_holds_true_bounds_and_ends_at_the_answer() {
    let instance = family(|recipe| {
        (recipe.functions, recipe.products, recipe.product_functions) = (4, 7, [2, 3])
    });
    let problem = st1(&instance);
    for name in names().filter(|name| name.ends_with("paper") && !name.starts_with("cbc")) {
        let mut settings = Settings::default();
        settings.progress = Progress::start();
        let outcome = solve(&name, &problem, &settings);
        let history = settings.progress.history();
        assert!(history.len() > 1, "{name}");
        assert!(
            history.iter().all(|point| point.bound <= outcome.cost()),
            "{name}: {history:?}"
        );
        assert_eq!(history.last().unwrap().cost, outcome.cost(), "{name}");
    }
}
