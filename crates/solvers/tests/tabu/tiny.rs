//! Tiny random problems with every optional field, against brute force.

use famopt_core::{DEFAULT_GAP, Status};

use crate::support::{Tiny, brute_force};
use crate::{solve, tabu};

#[test]
fn no_answer_contradicts_brute_force_and_nearly_all_are_optimal() {
    agrees_with_brute_force(Tiny::draw, 99, 67);
}

/// The bound knows neither the cap on modules nor `max_units`, so fewer are proved. Most misses
/// have equal shares, which few requirements fit.
#[test]
fn the_same_holds_with_every_rule() {
    agrees_with_brute_force(Tiny::draw_rules, 95, 33);
}

/// Of the feasible problems, these percentages must be solved and be proved.
fn agrees_with_brute_force(draw: fn(u64) -> Tiny, least_hit: u32, least_proved: u32) {
    let (mut feasible, mut hit, mut proved) = (0, 0, 0);
    let (mut infeasible, mut refuted) = (0, 0);
    for seed in 0..1000 {
        let tiny = draw(seed);
        let outcome = solve(tabu(seed, 200), &tiny.problem());
        let Some(optimum) = brute_force(&tiny.problem()) else {
            assert!(outcome.design().is_none(), "seed {seed}");
            infeasible += 1;
            refuted += u32::from(outcome.status() == Status::Infeasible);
            continue;
        };
        let bound = outcome
            .bound()
            .unwrap_or_else(|| panic!("seed {seed}: {outcome:?}"));
        assert!(
            bound <= optimum + 1e-9,
            "seed {seed}: bound {bound}, optimum {optimum}"
        );
        assert!(
            outcome.cost().is_none_or(|cost| cost >= optimum - 1e-9),
            "seed {seed}"
        );
        feasible += 1;
        hit += u32::from(
            outcome
                .cost()
                .is_some_and(|cost| cost - optimum <= DEFAULT_GAP * cost),
        );
        proved += u32::from(outcome.status() == Status::Optimal);
    }
    assert!(
        hit * 100 >= feasible * least_hit,
        "{hit} optima of {feasible}"
    );
    assert!(
        proved * 100 >= feasible * least_proved,
        "{proved} proofs of {feasible}"
    );
    assert!(
        refuted * 4 >= infeasible * 3,
        "{refuted} refutations of {infeasible}"
    );
}

#[test]
fn the_default_budget_ends_with_or_without_a_design() {
    for seed in 0..60 {
        let tiny = Tiny::draw(seed);
        let outcome = solve(Default::default(), &tiny.problem());
        assert_eq!(
            outcome.design().is_some(),
            brute_force(&tiny.problem()).is_some(),
            "seed {seed}"
        );
    }
}
