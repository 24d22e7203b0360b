use std::collections::HashSet;
use std::sync::atomic::Ordering;

use famopt_checker::{Branch, Checker, Step, check, settles, unused_rules};
use famopt_core::Problem;
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver, proof_goal, prove};

use crate::support::{Tiny, brute_force};
use crate::{file, plain, proof, relaxed};

/// Proves the problem's `optimum`, and returns the bound that the file gives and the steps.
fn certify(problem: Problem, optimum: Option<f64>, gap: f64) -> (f64, Vec<Step>) {
    let goal = proof_goal(problem.instance, optimum, gap);
    let steps = proof(problem, goal);
    let bound = check(&problem, &file(problem.instance, goal, &steps)[..])
        .unwrap()
        .bound;
    assert!(
        bound <= optimum.unwrap_or(f64::INFINITY),
        "{bound} is above {optimum:?}"
    );
    (bound, steps)
}

#[test]
fn every_tiny_optimum_is_proved_with_no_gap() {
    let (mut infeasible, mut branches) = (0, [0; 4]);
    for seed in 0..600 {
        let tiny = plain(seed);
        let optimum = brute_force(&tiny.problem());
        let (bound, steps) = certify(tiny.problem(), optimum, 0.0);
        assert!(
            settles(optimum, bound, 0.0),
            "seed {seed}: {bound} falls short of {optimum:?}"
        );
        infeasible += u32::from(optimum.is_none());
        for step in steps {
            match step {
                Step::Branch(Branch::Module { .. }) => branches[0] += 1,
                Step::Branch(Branch::Offer { .. }) => branches[1] += 1,
                Step::Branch(Branch::Pair { .. }) => branches[2] += 1,
                Step::Branch(Branch::Quantity { .. }) => branches[3] += 1,
                _ => {}
            }
        }
    }
    assert!(
        infeasible > 20 && !branches.contains(&0),
        "{infeasible} infeasible, and the branches {branches:?}"
    );
}

#[test]
fn costs_may_have_any_scale() {
    for seed in 2000..2400 {
        let tiny = plain(seed).with_scaled_costs(seed);
        let problem = tiny.problem();
        let optimum = brute_force(&problem);
        let (bound, _) = certify(problem, optimum, 1e-4);
        assert!(
            settles(optimum, bound, 1e-4),
            "seed {seed}: {bound} falls short of {optimum:?}"
        );
    }
}

#[test]
fn unused_rules_leave_the_bound_of_the_problem_without_them() {
    let mut causes = HashSet::new();
    for seed in 3000..3800 {
        let draw = [Tiny::draw, Tiny::draw_rules][usize::from(seed >= 3300)];
        let tiny = draw(seed);
        let optimum = brute_force(&tiny.problem());
        let (bound, _) = certify(tiny.problem(), optimum, 1e-4);
        let without = brute_force(&relaxed(draw(seed)).problem());
        assert!(
            settles(without, bound, 2e-4),
            "seed {seed}: {bound} falls short of {without:?}, where the optimum is {optimum:?}"
        );
        if !settles(optimum, bound, 1e-4) {
            causes.insert(unused_rules(&tiny.instance).expect("a weaker bound has a cause"));
        }
    }
    for rule in ["max_modules", "a site's fixed_cost", "max_units"] {
        assert!(
            causes.contains(&format!("a certificate cannot use {rule}")),
            "{causes:?}"
        );
    }
}

#[test]
fn families_of_the_study_s_kind_are_proved() {
    let mut recipe = Recipe::default();
    // More products than one block of the solver holds.
    (
        recipe.functions,
        recipe.products,
        recipe.product_functions,
        recipe.sites,
    ) = (6, 36, [2, 5], 3);
    let instance = Family::draw(&recipe, 5, 1)
        .unwrap()
        .instance(CostRatios {
            x: 1.0,
            y: 1.0,
            z: 0.2,
        })
        .unwrap();
    for strategy in ["basic", "red", "st1", "stred1", "stred"] {
        let problem = Problem {
            instance: &instance,
            strategy: strategy.parse().unwrap(),
            max_time: 3.0,
        };
        let cost = Native.solve(&problem, &Settings::default()).outcome.cost();
        assert!(
            cost.is_some() && settles(cost, certify(problem, cost, 1e-4).0, 1e-4),
            "{strategy}"
        );
    }
}

#[test]
fn an_interrupted_proof_is_whole_and_concedes() {
    let (tiny, settings) = (plain(1), Settings::default());
    settings.interrupt.store(true, Ordering::SeqCst);
    let mut checker = Checker::new(tiny.problem(), 10.0).unwrap();
    prove(&mut checker, &settings, &mut |_| Ok(())).unwrap();
    assert_eq!(checker.proved().unwrap(), 0.0);
}

/// Five like modules at three like sites, where capacity would split a product between two modules.
#[test]
fn a_product_that_capacity_splits_is_decided_before_twins_and_sites() {
    let instance = serde_json::from_str::<famopt_core::draft::Draft>(include_str!(
        "../fixtures/certificate-stall.json"
    ))
    .unwrap()
    .try_into()
    .unwrap();
    let problem = famopt_core::Problem {
        instance: &instance,
        strategy: "st2".parse().unwrap(),
        max_time: 3.0,
    };
    let steps = proof(problem, 230_700.0);
    assert!(steps.len() < 10_000, "{} steps", steps.len());
    assert!(!steps.iter().any(|step| matches!(step, Step::Concede(_))));
}
