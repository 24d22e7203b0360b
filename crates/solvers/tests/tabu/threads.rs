//! Several threads.

use std::sync::atomic::Ordering;
use std::time::Duration;

use famopt_core::{DEFAULT_GAP, Status};
use famopt_solvers::{Progress, Settings, Solver};

use crate::limits::ENDLESS;
use crate::support::{Tiny, brute_force};
use crate::{family, problem, solve, tabu};

fn on_threads(threads: usize) -> Settings {
    let mut settings = Settings::default();
    settings.threads = threads.try_into().unwrap();
    settings
}

#[test]
fn several_threads_agree_with_brute_force() {
    let (mut feasible, mut hit, mut refuted) = (0, 0, 0);
    for seed in 0..300 {
        let tiny = Tiny::draw(seed);
        let outcome = tabu(seed, 100)
            .solve(&tiny.problem(), &on_threads(2 + seed as usize % 3))
            .outcome;
        let Some(optimum) = brute_force(&tiny.problem()) else {
            assert!(outcome.design().is_none(), "seed {seed}");
            refuted += u32::from(outcome.status() == Status::Infeasible);
            continue;
        };
        assert!(
            outcome.bound().is_some_and(|bound| bound <= optimum + 1e-9),
            "seed {seed}: {outcome:?}"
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
    }
    assert!(
        hit * 100 >= feasible * 99 && refuted > 0,
        "{hit} optima of {feasible}"
    );
}

#[test]
fn the_same_threads_and_seed_repeat_their_answer() {
    let instance = family(|recipe| (recipe.functions, recipe.products) = (10, 50));
    let problem = problem(&instance, "st1", 3.0);
    for threads in [2, 5] {
        let [first, second, third] =
            [(); 3].map(|()| tabu(1, 80).solve(&problem, &on_threads(threads)).outcome);
        assert!(
            first.design().is_some() && first == second && first == third,
            "{threads} threads"
        );
    }
}

/// Without descents, whose trials count as no iterations.
#[test]
fn more_threads_find_cheaper_designs_in_as_many_iterations() {
    let instance = family(|_| {});
    let problem = problem(&instance, "st1", 3.0);
    let total = |threads| -> f64 {
        (0..6)
            .map(|seed| {
                let mut options = famopt_solvers::SolverOptions::default();
                (options.seed, options.iterations) = (seed, Some(20));
                options.parameters.insert("descent".into(), "false".into());
                famopt_solvers::solver("tabu", &options)
                    .unwrap()
                    .solve(&problem, &on_threads(threads))
                    .outcome
                    .cost()
                    .unwrap()
            })
            .sum()
    };
    assert!(total(4) < total(1));
}

#[test]
fn a_time_limit_ends_all_threads_with_a_true_bound() {
    let instance = family(|_| {});
    let problem = problem(&instance, "st1", 4.0);
    let known = solve(tabu(1, 100), &problem).cost().unwrap();
    for microseconds in (6..18).map(|power| 1 << power) {
        let mut settings = on_threads(3);
        settings.time_limit = Some(Duration::from_micros(microseconds));
        let outcome = tabu(1, ENDLESS).solve(&problem, &settings).outcome;
        assert!(
            outcome.bound().is_some_and(|bound| bound <= known),
            "{outcome:?}"
        );
    }
}

#[test]
fn an_interrupt_ends_all_threads_and_keeps_what_they_reported() {
    let instance = family(|_| {});
    let problem = problem(&instance, "st1", 4.0);
    let mut settings = on_threads(3);
    settings.progress = Progress::start();
    let outcome = std::thread::scope(|scope| {
        let solving = scope.spawn(|| tabu(1, ENDLESS).solve(&problem, &settings).outcome);
        let is_under_way = || {
            settings
                .progress
                .latest()
                .and_then(|point| point.gap())
                .is_some_and(|gap| gap < 0.5)
        };
        while !is_under_way() && !solving.is_finished() {
            std::thread::yield_now();
        }
        settings.interrupt.store(true, Ordering::Relaxed);
        solving.join().unwrap()
    });
    let last = settings.progress.latest().unwrap();
    assert_eq!(
        (outcome.status(), outcome.cost(), outcome.bound()),
        (Status::Feasible, last.cost, last.bound)
    );
    assert!(outcome.bound() <= solve(tabu(1, 100), &problem).cost());
}
