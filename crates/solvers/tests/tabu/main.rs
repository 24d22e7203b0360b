//! The tabu search, through the `Solver` trait.

mod bound;
mod families;
mod limits;
#[path = "../support/linear_bound.rs"]
mod linear_bound;
#[path = "../support/mod.rs"]
mod support;
mod threads;
mod tiny;

use famopt_core::{Instance, Outcome, Problem};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Settings, Solver, Tabu};

fn tabu(seed: u64, iterations: u64) -> Tabu {
    let mut tabu = Tabu::default();
    (tabu.seed, tabu.iterations) = (seed, Some(iterations));
    tabu
}

fn solve(tabu: Tabu, problem: &Problem) -> Outcome {
    tabu.solve(problem, &Settings::default()).outcome
}

/// A family of the paper's recipe after `change`.
fn family(change: impl FnOnce(&mut Recipe)) -> Instance {
    let mut recipe = Recipe::default();
    change(&mut recipe);
    Family::draw(&recipe, 7, 1)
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
