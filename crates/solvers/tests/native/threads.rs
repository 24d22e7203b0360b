//! Several threads.

use std::sync::atomic::Ordering;
use std::time::Duration;

use famopt_core::Status;
use famopt_solvers::{Native, Progress, Settings, Solver};

use crate::engineering::{Engineering, KINDS};
use crate::support::{Tiny, brute_force};
use crate::{exactly, family, problem, same_cost};

fn on_threads(threads: usize) -> Settings {
    let mut settings = Settings::default();
    settings.threads = threads.try_into().unwrap();
    settings
}

#[test]
fn several_threads_agree_with_brute_force() {
    for seed in 0..600 {
        let tiny = if seed % 2 == 0 {
            Tiny::draw(seed)
        } else {
            Tiny::draw_sourcing(seed)
        };
        let mut settings = on_threads(2 + seed as usize % 3);
        settings.gap = 0.0;
        let outcome = Native.solve(&tiny.problem(), &settings).outcome;
        assert!(outcome.status().is_proved(), "seed {seed}: {outcome:?}");
        assert!(
            same_cost(outcome.cost(), brute_force(&tiny.problem())),
            "seed {seed}: {outcome:?}"
        );
    }
}

#[test]
fn several_threads_agree_with_one_on_engineering_families() {
    for (kind, seed) in KINDS.into_iter().zip(0..) {
        let family = Engineering::draw(kind, seed);
        let [one, four] = [1, 4].map(|threads| {
            Native
                .solve(&family.problem(), &on_threads(threads))
                .outcome
        });
        assert!(
            one.status().is_proved() && one.status() == four.status(),
            "{}",
            kind.name
        );
        assert!(
            one.bound() <= four.cost() && four.bound() <= one.cost(),
            "{}",
            kind.name
        );
    }
}

#[test]
fn the_same_threads_repeat_their_whole_search() {
    let instance = family(8, 24, [3, 6], 6);
    let problem = problem(&instance, "st1", 3.0);
    let optimum = exactly(&problem).cost();
    for threads in [2, 5] {
        let mut settings = on_threads(threads);
        settings.gap = 0.0;
        let [first, second, third] = [(); 3].map(|()| {
            let solution = Native.solve(&problem, &settings);
            (solution.outcome, solution.statistics.nodes.unwrap())
        });
        assert!(
            first.1 > 200 && same_cost(first.0.cost(), optimum),
            "{threads} threads: {first:?}"
        );
        assert!(first == second && first == third, "{threads} threads");
    }
}

#[test]
fn any_time_limit_gives_a_true_bound() {
    let instance = family(8, 24, [3, 6], 6);
    let problem = problem(&instance, "st1", 3.0);
    let optimum = exactly(&problem).cost().unwrap();
    for microseconds in (7..17).map(|power| 1 << power) {
        let mut settings = on_threads(3);
        settings.time_limit = Some(Duration::from_micros(microseconds));
        let outcome = Native.solve(&problem, &settings).outcome;
        assert!(
            outcome.bound().is_some_and(|bound| bound <= optimum),
            "{outcome:?}"
        );
    }
}

/// A proof of this problem is out of reach, so these solves end only if every thread stops.
#[test]
fn a_time_limit_and_an_interrupt_end_all_threads() {
    let instance = family(10, 60, [4, 7], 6);
    let problem = problem(&instance, "st1", 3.0);
    let mut settings = on_threads(3);
    settings.time_limit = Some(Duration::from_millis(500));
    let limited = Native.solve(&problem, &settings).outcome;

    (settings.time_limit, settings.progress) = (None, Progress::start());
    let interrupted = std::thread::scope(|scope| {
        let solving = scope.spawn(|| Native.solve(&problem, &settings).outcome);
        while settings
            .progress
            .latest()
            .and_then(|point| point.gap())
            .is_none()
            && !solving.is_finished()
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        std::thread::sleep(Duration::from_millis(300));
        settings.interrupt.store(true, Ordering::Relaxed);
        solving.join().unwrap()
    });
    assert!(!limited.status().is_proved() && interrupted.status() == Status::Feasible);
    assert!(limited.bound() < interrupted.cost());
    assert!(
        limited
            .cost()
            .is_none_or(|cost| interrupted.bound().unwrap() < cost)
    );
}
