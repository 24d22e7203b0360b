//! A search that is cut short must stay honest.

use std::sync::atomic::Ordering;
use std::time::Duration;

use famopt_core::{Outcome, Status};
use famopt_solvers::{Native, Progress, Settings, Solver};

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
        assert!(
            outcome.bound().unwrap() <= optimum,
            "{micros} µs: {:?}",
            outcome.bound()
        );
        assert!(micros > 0 || outcome.status() == Status::Unknown);
    }
}

#[test]
fn an_interrupt_is_no_proof() {
    let instance = family(5, 10, [2, 4], 7);
    let settings = Settings::default();
    settings.interrupt.store(true, Ordering::Relaxed);
    let outcome = Native
        .solve(&problem(&instance, "basic", 3.0), &settings)
        .outcome;
    assert!(matches!(outcome, Outcome::Unknown { reason, .. } if reason.contains("interrupted")));
}

/// There are billions of BOMs here, so a design shows that they are not listed. The limit only
/// keeps a failure from hanging: the solve is stopped once it has reported a design and a bound.
#[test]
fn a_family_with_too_many_boms_gets_a_design_and_a_bound_below_it() {
    let instance = family(24, 40, [12, 18], 8);
    let mut settings = Settings::default();
    (settings.time_limit, settings.progress) = (Some(Duration::from_secs(300)), Progress::start());
    let (progress, interrupt) = (settings.progress.clone(), settings.interrupt.clone());
    let outcome = std::thread::scope(|scope| {
        let solve = scope.spawn(|| {
            Native
                .solve(&problem(&instance, "stred", 12.0), &settings)
                .outcome
        });
        while !solve.is_finished()
            && !progress
                .latest()
                .is_some_and(|now| now.cost.is_some() && now.bound > Some(0.0))
        {
            std::thread::sleep(Duration::from_millis(10));
        }
        interrupt.store(true, Ordering::Relaxed);
        solve.join().unwrap()
    });
    assert_eq!(outcome.status(), Status::Feasible);
    assert!(
        (1.0..outcome.cost().unwrap()).contains(&outcome.bound().unwrap()),
        "{:?}",
        outcome.bound()
    );
}

#[test]
fn the_bound_rises_on_the_way_and_never_passes_the_optimum() {
    let instance = family(8, 24, [3, 6], 6);
    let mut settings = Settings::default();
    settings.progress = Progress::start();
    let solution = Native.solve(&problem(&instance, "st1", 3.0), &settings);
    let (root, optimum) = (
        solution.statistics.root_bound.unwrap(),
        solution.outcome.cost().unwrap(),
    );
    let closed = |bound: f64| (bound - root) / (optimum - root);
    let closed: Vec<f64> = settings
        .progress
        .history()
        .iter()
        .filter_map(|point| point.bound.map(closed))
        .collect();
    assert!(
        closed.iter().any(|part| (0.2..0.9).contains(part)),
        "{closed:?}"
    );
    assert!(closed.iter().all(|&part| part <= 1.0), "{closed:?}");
}

#[test]
fn the_bound_of_a_head_start_is_reported_before_the_search_passes_it() {
    let instance = family(5, 10, [2, 4], 7);
    let mut settings = Settings::default();
    (settings.head_start.bound, settings.progress) = (Some(1234.0), Progress::start());
    settings.interrupt.store(true, Ordering::Relaxed);
    Native.solve(&problem(&instance, "basic", 3.0), &settings);
    assert_eq!(
        settings.progress.latest().and_then(|point| point.bound),
        Some(1234.0)
    );
}

/// Five units force a dear site, which takes duals of 1e10.
#[test]
fn huge_duals_do_not_keep_a_gap_of_zero_open() {
    let instance = serde_json::from_str::<famopt_core::draft::Draft>(include_str!(
        "../fixtures/gap-zero.json"
    ))
    .unwrap()
    .try_into()
    .unwrap();
    let mut settings = Settings::default();
    settings.gap = 0.0;
    let solution = Native.solve(&problem(&instance, "stred", 3.0), &settings);
    assert_eq!(solution.outcome.status(), Status::Optimal);
    assert!((solution.outcome.cost().unwrap() - 1_189_377.931).abs() < 1e-3);
    assert!(solution.statistics.nodes.unwrap() < 1000);
}
