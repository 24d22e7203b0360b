//! Scripts stand in for workers that go wrong. The binary's tests cover the real worker.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use std::{fs, thread};

use famopt_core::{Outcome, Status};
use famopt_solvers::{Failure, Settings, Solution, SolverOptions, solver};

use crate::{basic, instance, pair_spec, program, reason};

fn solve_with(worker: &Path, settings: &Settings) -> Outcome {
    solution(worker, settings).outcome
}

fn solution(worker: &Path, settings: &Settings) -> Solution {
    let mut options = SolverOptions::default();
    options.worker = Some(worker.into());
    solver("microlp", &options)
        .unwrap()
        .solve(&basic(&instance(pair_spec())), settings)
}

fn solve(script: &str) -> Outcome {
    solve_with(Path::new(&program(script)), &Settings::default())
}

fn eventually<T>(mut condition: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
        thread::sleep(Duration::from_millis(10));
    }
}

/// Runs the worker that hangs with a child, calls `meanwhile` once both run, and sees both gone
/// afterwards.
fn hang(settings: &Settings, meanwhile: impl FnOnce()) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let worker = folder.path().join("worker");
    std::os::unix::fs::symlink(program("hangs"), &worker).unwrap();
    thread::scope(|scope| {
        let solve = scope.spawn(|| solve_with(&worker, settings));
        let ids = eventually(|| {
            fs::read_to_string(folder.path().join("worker.ids"))
                .ok()
                .filter(|ids| ids.ends_with('\n'))
        });
        meanwhile();
        let outcome = solve.join().unwrap();
        for id in ids.split_whitespace() {
            // A process that has ended has no command line, even before it is reaped.
            eventually(|| {
                fs::read(format!("/proc/{id}/cmdline"))
                    .unwrap_or_default()
                    .is_empty()
                    .then_some(())
            });
        }
        outcome
    })
}

#[test]
fn a_worker_that_hangs_is_stopped_with_its_children() {
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(1));
    assert_eq!(
        reason(&hang(&settings, || ())),
        "the worker overran its time limit, and was stopped after 3.1 s"
    );
}

#[test]
fn an_interrupt_stops_a_worker_with_its_children() {
    let settings = Settings::default();
    let outcome = hang(&settings, || {
        settings.interrupt.store(true, Ordering::Relaxed)
    });
    assert_eq!(reason(&outcome), "interrupted before a design was found");
}

#[test]
fn a_worker_that_dies_is_recorded_with_its_cause() {
    assert!(reason(&solve("is-killed")).starts_with("the worker was killed"));
    assert_eq!(
        reason(&solve("fails")),
        "the worker failed (exit status: 7): assertion failed"
    );
    assert!(reason(&solve("is-not-there")).starts_with("the worker could not be run"));
    assert_eq!(
        reason(&solve_with(Path::new("true"), &Settings::default())),
        "the worker ended without a report"
    );
}

#[test]
fn a_wrong_design_is_rejected_with_its_bound() {
    let outcome = solve("reports-wrong-design");
    assert!(reason(&outcome).contains("product \"p\" lacks function \"b\""));
    assert_eq!(outcome.bound(), None);
}

#[test]
fn a_bound_above_the_workers_own_design_proves_nothing() {
    let outcome = solve("reports-wrong-bound");
    assert_eq!(
        (outcome.status(), outcome.cost(), outcome.bound()),
        (Status::Feasible, Some(31.0), None)
    );
}

#[test]
fn a_worker_that_overruns_keeps_what_it_had_reported() {
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(1));
    let Solution {
        outcome, failure, ..
    } = solution(Path::new(&program("reports-and-hangs")), &settings);
    assert_eq!(
        (outcome.cost(), outcome.bound(), failure),
        (Some(31.0), Some(20.0), None)
    );
}

#[test]
fn a_crash_is_the_solvers_fault_and_a_kill_or_no_start_the_machines() {
    let failure = |script| {
        solution(Path::new(&program(script)), &Settings::default())
            .failure
            .unwrap()
    };
    assert_eq!(
        ["fails", "is-killed", "is-not-there"].map(failure),
        [Failure::Solver, Failure::Machine, Failure::Machine]
    );
}
