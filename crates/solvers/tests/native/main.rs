//! The native solver and the two-step baseline.

mod assignment;
#[path = "../support/assignment.rs"]
mod assignment_families;
mod brute_force;
#[path = "../support/engineering.rs"]
mod engineering;
mod kinds;
mod limits;
mod options;
mod rules;
mod sequential;
#[path = "../support/mod.rs"]
mod support;
mod threads;
mod variations;

use famopt_core::{Instance, Outcome, Problem};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver, SolverOptions, solver};

use crate::support::variations::edited;

/// A family of the study's recipe with other sizes.
fn family(functions: usize, products: usize, product_functions: [usize; 2], seed: u64) -> Instance {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) =
        (functions, products, product_functions);
    Family::draw(&recipe, seed, 1)
        .unwrap()
        .instance(CostRatios {
            x: 1.0,
            y: 1.0,
            z: 1.0,
        })
        .unwrap()
}

fn problem<'a>(instance: &'a Instance, strategy: &str, max_time: f64) -> Problem<'a> {
    Problem {
        instance,
        strategy: strategy.parse().unwrap(),
        max_time,
    }
}

fn with_options(name: &str, parameters: &[(&str, &str)]) -> Box<dyn Solver> {
    let mut options = SolverOptions::default();
    options.parameters.extend(
        parameters
            .iter()
            .map(|&(key, value)| (key.into(), value.into())),
    );
    solver(name, &options).unwrap()
}

/// The outcome with no gap allowed, which must be proved.
fn exactly(problem: &Problem) -> Outcome {
    let mut settings = Settings::default();
    settings.gap = 0.0;
    let outcome = Native.solve(problem, &settings).outcome;
    assert!(outcome.status().is_proved(), "{outcome:?}");
    outcome
}

fn same_cost(a: Option<f64>, b: Option<f64>) -> bool {
    a.is_some() == b.is_some()
        && a.zip(b)
            .is_none_or(|(a, b)| (a - b).abs() <= 1e-9 * a.max(b))
}
