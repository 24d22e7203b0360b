//! What ends a search, and what it may start from.

use std::sync::atomic::Ordering;
use std::time::Duration;

use famopt_core::{Outcome, Status};
use famopt_solvers::{Settings, Solver};

use crate::{family, problem, solve, tabu};

/// So many iterations that a test would hang if nothing else ended them.
pub const ENDLESS: u64 = u64::MAX;

#[test]
fn a_time_out_or_an_interrupt_is_unknown_and_says_so() {
    let instance = family(|_| {});
    let (mut timed, interrupted) = (Settings::default(), Settings::default());
    timed.time_limit = Some(Duration::ZERO);
    interrupted.interrupt.store(true, Ordering::Relaxed);
    for (settings, cause) in [(timed, "time limit"), (interrupted, "interrupted")] {
        let outcome = tabu(1, ENDLESS)
            .solve(&problem(&instance, "basic", 4.0), &settings)
            .outcome;
        assert!(
            matches!(&outcome, Outcome::Unknown { reason, .. } if reason.contains(cause)),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_search_cut_short_at_any_moment_gives_no_wrong_answer() {
    let instance = family(|_| {});
    let problem = problem(&instance, "st1", 4.0);
    let known = solve(tabu(1, 100), &problem).cost().unwrap();
    for microseconds in (4..18).map(|power| 1 << power) {
        let mut settings = Settings::default();
        settings.time_limit = Some(Duration::from_micros(microseconds));
        let outcome = tabu(1, ENDLESS).solve(&problem, &settings).outcome;
        assert!(
            outcome.bound().is_some_and(|bound| bound <= known),
            "{outcome:?}"
        );
    }
}

#[test]
fn the_search_ends_once_its_bound_proves_the_gap() {
    let instance = family(|_| {});
    let mut settings = Settings::default();
    settings.gap = 0.4;
    let outcome = tabu(1, ENDLESS)
        .solve(&problem(&instance, "basic", 4.0), &settings)
        .outcome;
    assert_eq!(outcome.status(), Status::Optimal);
}

#[test]
fn a_head_start_is_used_where_it_is_valid() {
    let instance = family(|_| {});
    let (basic, standard) = (
        problem(&instance, "basic", 4.0),
        problem(&instance, "st", 4.0),
    );
    let [valid, invalid] = [basic, standard].map(|problem| solve(tabu(1, 100), &problem));
    let mut settings = Settings::default();
    settings.head_start.designs = [&invalid, &valid]
        .map(|found| found.design().unwrap().design().clone())
        .into();
    let outcome = tabu(2, 0).solve(&basic, &settings).outcome;
    assert!(
        (invalid.cost()..=valid.cost()).contains(&outcome.cost())
            && outcome.cost() != invalid.cost()
    );

    settings.head_start.bound = valid.cost();
    assert_eq!(
        tabu(2, ENDLESS).solve(&basic, &settings).outcome.status(),
        Status::Optimal
    );
}
