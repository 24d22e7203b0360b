//! General MILP solvers: back ends, formulations, workers, model files, external programs and
//! algorithms.
//!
//! A test that runs the program `glpsol` or `cbc` has `glpsol` or `cbc_program` in its name, by
//! which `scripts/test` leaves it out where that program is missing.

#[cfg(unix)]
mod algorithms;
mod backends;
mod export;
mod external;
mod large_quantities;
mod parameters;
mod peers;
mod registry;
mod rules;
#[path = "../support/mod.rs"]
mod support;
#[cfg(target_os = "linux")]
mod workers;

use famopt_core::draft::Draft;
use famopt_core::{Instance, Outcome, Problem, Status};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Settings, SolverOptions, solver};
use serde_json::{Value, json};

/// Asserts that `name` proves the answer that brute force gives on each seed's problem, on one
/// thread and more.
fn agrees_with_brute_force(name: &str, options: &SolverOptions, seeds: std::ops::Range<u64>) {
    agrees_on(support::Tiny::draw, name, options, seeds);
}

fn agrees_on(
    draw: fn(u64) -> support::Tiny,
    name: &str,
    options: &SolverOptions,
    seeds: std::ops::Range<u64>,
) {
    let solver = solver(name, options).unwrap();
    let mut seen = Vec::new();
    for (seed, threads) in seeds.zip([1, 2, 1, 3].into_iter().cycle()) {
        let mut settings = Settings::default();
        settings.threads = threads.try_into().unwrap();
        let tiny = draw(seed);
        let outcome = solver.solve(&tiny.problem(), &settings).outcome;
        assert_proves(
            &outcome,
            support::brute_force(&tiny.problem()),
            &format!("{name}, seed {seed}"),
        );
        seen.push(outcome.status());
    }
    assert!(seen.contains(&Status::Optimal) && seen.contains(&Status::Infeasible));
}

fn assert_proves(outcome: &Outcome, optimum: Option<f64>, case: &str) {
    let Some(optimum) = optimum else {
        return assert_eq!(*outcome, Outcome::Infeasible, "{case}");
    };
    assert_eq!(outcome.status(), Status::Optimal, "{case}: {outcome:?}");
    assert!(
        outcome.bound().unwrap() <= optimum * (1.0 + 1e-6),
        "{case}: {outcome:?}, not {optimum}"
    );
    assert!(
        outcome.cost().unwrap() >= optimum * (1.0 - 1e-9),
        "{case}: {outcome:?}, not {optimum}"
    );
}

/// One product of 10 units. Two modules cost 2 + 2 × 10 = 22, and the one that holds both functions
/// 31.
fn pair_spec() -> Value {
    let module = |name: &str, functions: &[&str], unit_cost: f64| {
        json!({"name": name, "functions": functions, "fixed_cost": 1, "unit_cost": 0,
               "supply": [{"site": "here", "fixed_cost": 0, "unit_cost": unit_cost}]})
    };
    json!({
        "format": "famopt-instance/1",
        "functions": ["a", "b"],
        "sites": [{"name": "here"}],
        "products": [{"name": "p", "functions": ["a", "b"], "demand": 10}],
        "modules": [module("a", &["a"], 1.0), module("b", &["b"], 1.0), module("ab", &["a", "b"], 3.0)],
    })
}

fn instance(spec: Value) -> Instance {
    serde_json::from_value::<Draft>(spec)
        .unwrap()
        .try_into()
        .unwrap()
}

/// A generated family of four functions and five products, after `change`.
fn family(change: impl FnOnce(&mut Recipe)) -> Instance {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (4, 5, [2, 4]);
    change(&mut recipe);
    Family::draw(&recipe, 1, 1)
        .unwrap()
        .instance(CostRatios {
            x: 1.0,
            y: 5.0,
            z: 5.0,
        })
        .unwrap()
}

fn st1(instance: &Instance) -> Problem<'_> {
    Problem {
        instance,
        strategy: "st1".parse().unwrap(),
        max_time: 3.0,
    }
}

fn basic(instance: &Instance) -> Problem<'_> {
    Problem {
        instance,
        strategy: famopt_core::Strategy::BASIC,
        max_time: 2.0,
    }
}

fn reason(outcome: &Outcome) -> &str {
    match outcome {
        Outcome::Unknown { reason, .. } => reason,
        _ => panic!("expected no answer, and got {outcome:?}"),
    }
}

/// A script that stands in for a worker or a solver.
fn program(name: &str) -> String {
    format!("{}/tests/milp/programs/{name}", env!("CARGO_MANIFEST_DIR"))
}
