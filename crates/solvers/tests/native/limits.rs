//! A search that is cut short must stay honest.

use std::sync::atomic::Ordering;
use std::time::Duration;

use famopt_core::{Outcome, Status};
use famopt_solvers::{Native, Settings, Solver};

use crate::{exactly, family, problem};

#[test]
fn any_time_limit_gives_a_true_bound() {
    let instance = family(7, 24, [3, 5], 6);
    let problem = problem(&instance, "st1", 3.0);
    let optimum = exactly(&problem).cost().unwrap();
    for micros in [0, 100, 300, 1_000, 3_000, 10_000, 30_000] {
        let mut settings = Settings::default();
        settings.time_limit = Some(Duration::from_micros(micros));
        let outcome = Native.solve(&problem, &settings).outcome;
        assert_ne!(outcome.status(), Status::Infeasible);
        assert!(outcome.bound().unwrap() <= optimum, "{micros} µs: {:?}", outcome.bound());
        assert!(micros > 0 || outcome.status() == Status::Unknown);
    }
}

#[test]
fn an_interrupt_is_no_proof() {
    let instance = family(5, 10, [2, 4], 7);
    let settings = Settings::default();
    settings.interrupt.store(true, Ordering::Relaxed);
    let outcome = Native.solve(&problem(&instance, "basic", 3.0), &settings).outcome;
    assert!(matches!(outcome, Outcome::Unknown { reason, .. } if reason.contains("interrupted")));
}

/// There are billions of BOMs here, so returning at all shows that they are not listed.
#[test]
fn a_family_with_too_many_boms_ends_at_its_limit() {
    let instance = family(24, 40, [12, 18], 8);
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(1));
    let outcome = Native.solve(&problem(&instance, "stred", 12.0), &settings).outcome;
    assert_ne!(outcome.status(), Status::Infeasible);
    assert!(outcome.cost().is_none_or(|cost| outcome.bound().unwrap() <= cost));
}
