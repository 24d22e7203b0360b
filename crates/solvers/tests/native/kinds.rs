//! One small family of each kind that is hard in its own way. The limits count nodes, and are about
//! five times what the solver needs, so they hold on any machine and fail if a bound or a branching
//! rule stops working.

use famopt_core::{Outcome, Problem, Status};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver};

use crate::engineering::{Engineering, KINDS};
use crate::{edited, problem};

fn solve(problem: &Problem) -> (Outcome, u64) {
    let solution = Native.solve(problem, &Settings::default());
    (solution.outcome, solution.statistics.nodes.unwrap_or(0))
}

fn drawn(name: &str, seed: u64) -> Engineering {
    Engineering::draw(
        KINDS.into_iter().find(|kind| kind.name == name).unwrap(),
        seed,
    )
}

#[test]
fn each_engineering_kind_is_proved_in_few_nodes() {
    let limits: [u64; KINDS.len()] = [
        150, 200, 1000, 1000, 30, 100, 100, 30, 50, 30, 1000, 500, 5000, 30, 100,
    ];
    let nodes = KINDS.map(|kind| {
        let (outcome, nodes) = solve(&drawn(kind.name, 2).problem());
        assert_eq!(outcome.status(), Status::Optimal, "{}", kind.name);
        nodes
    });
    assert!(
        nodes
            .iter()
            .zip(limits)
            .all(|(&nodes, limit)| nodes <= limit),
        "{nodes:?}"
    );
}

#[test]
fn a_module_that_fills_many_sites_pays_for_them_at_the_root() {
    let mut recipe = Recipe::default();
    (
        recipe.functions,
        recipe.products,
        recipe.product_functions,
        recipe.sites,
    ) = (6, 20, [2, 5], 16);
    let instance = Family::draw(&recipe, 1, 1)
        .unwrap()
        .instance(CostRatios {
            x: 1.0,
            y: 1.0,
            z: 1.0,
        })
        .unwrap();
    let solution = Native.solve(&problem(&instance, "st", 4.0), &Settings::default());
    assert_eq!(solution.outcome.status(), Status::Optimal);
    assert!(
        solution.statistics.root_bound.unwrap() > 0.92 * solution.outcome.cost().unwrap(),
        "{solution:?}"
    );
    assert!(
        solution.statistics.nodes.unwrap() < 5000,
        "{:?}",
        solution.statistics
    );
}

#[test]
fn duplicates_of_every_module_cost_no_node() {
    let family = drawn("capacity", 1);
    let twinned = edited(&family.instance, |spec| {
        let mut twins = spec.modules.clone();
        twins.iter_mut().for_each(|twin| twin.name.push('*'));
        spec.modules.extend(twins);
    });
    let (outcome, nodes) = solve(&family.problem());
    let (with_twins, twin_nodes) = solve(&Problem {
        instance: &twinned,
        ..family.problem()
    });
    assert_eq!((with_twins.cost(), twin_nodes), (outcome.cost(), nodes));
}

#[test]
fn one_huge_cost_does_not_hide_a_shortage_of_capacity() {
    let family = drawn("tight", 2);
    let short = edited(&family.instance, |spec| {
        spec.sites
            .iter_mut()
            .for_each(|site| site.capacity = site.capacity.map(|capacity| capacity / 2.0));
        let mut dear = spec.modules[0].clone();
        dear.name = "dear".into();
        dear.supply.truncate(1);
        dear.supply[0].unit_cost = 1e14;
        spec.modules.push(dear);
    });
    let (outcome, nodes) = solve(&Problem {
        instance: &short,
        ..family.problem()
    });
    assert_eq!(outcome, Outcome::Infeasible);
    assert!(nodes <= 5, "{nodes}");
}

#[test]
fn one_unit_cannot_have_two_sources() {
    let family = drawn("few units", 0);
    let lone = edited(&family.instance, |spec| {
        spec.products.truncate(1);
        spec.products[0].demand = 1;
    });
    let (outcome, nodes) = solve(&Problem {
        instance: &lone,
        ..family.problem()
    });
    assert_eq!(outcome, Outcome::Infeasible);
    assert!(nodes <= 100, "{nodes}");
}
