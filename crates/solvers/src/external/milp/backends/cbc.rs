//! COIN-OR's CBC. One process runs one solve at a time, because the library keeps global state.

use std::ffi::{CString, c_int, c_void};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{ptr, thread};

use coin_cbc::raw::{self, SecondaryStatus};

use super::{Answer, Backend, Limits, Model, Observer, load};
use crate::external::milp::cbc::{CbcEnding, parameters};
use crate::external::milp::parameters::tables;

pub(super) const BACKEND: Backend = Backend {
    name: "cbc",
    about: "COIN-OR's general MILP solver",
    version: || format!("CBC {}", raw::Model::version()),
    is_parallel: true,
    parameters: tables::CBC,
    solve,
};

/// CBC gives an objective of 1e50 or more until it has a solution.
const NO_SOLUTION: f64 = 1e49;

/// How often the log is read.
const LOG_INTERVAL: Duration = Duration::from_millis(50);
/// The log rounds a bound to six digits.
const LOG_PRECISION: f64 = 1e-5;
/// A thread's stack counts against a worker's memory limit.
const READER_STACK_BYTES: usize = 256 << 10;

/// The bindings have no callback, and CBC can overrun by minutes. Its bounds are read from its log
/// meanwhile.
fn solve(model: &Model, limits: &Limits, observer: Observer) -> Answer {
    let Some(log) = limits.log else {
        return run(model, limits);
    };
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        let reader = thread::Builder::new().stack_size(READER_STACK_BYTES);
        reader
            .spawn_scoped(scope, move || follow(log, limits, &ended, observer))
            .ok();
        run(model, limits)
    })
}

/// Passes on the bounds in `log` until the solve has `ended`, and leaves none of its lines for the
/// next solve.
fn follow(log: &File, limits: &Limits, ended: &Receiver<()>, observer: Observer) {
    let (mut log, mut line, mut running) = (BufReader::new(log), String::new(), true);
    while running {
        running = ended.recv_timeout(LOG_INTERVAL) == Err(RecvTimeoutError::Timeout);
        flush_c_streams();
        while log.read_line(&mut line).is_ok() && line.ends_with('\n') {
            if let Some(bound) = bound_in(&line, limits).filter(|_| running) {
                observer(Answer {
                    bound: Some(bound * (1.0 - LOG_PRECISION)),
                    ..Answer::default()
                });
            }
            line.clear();
        }
    }
}

/// The bound of the first relaxation, or that of a search which is still open and has not run out
/// of time.
fn bound_in(line: &str, limits: &Limits) -> Option<f64> {
    let after = |label| {
        line.split_once(label)?
            .1
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    };
    after("Continuous objective value is ").or_else(|| {
        let (cost, bound) = (after(" on tree, ")?, after("best possible ")?);
        (bound < cost && !limits.has_used(1.0)).then_some(bound)
    })
}

#[expect(unsafe_code)]
fn flush_c_streams() {
    unsafe extern "C" {
        fn fflush(stream: *mut c_void) -> c_int;
    }
    // SAFETY: to `fflush`, null means every stream, and it locks each while it writes.
    unsafe { fflush(ptr::null_mut()) };
}

fn run(model: &Model, limits: &Limits) -> Answer {
    let (mut problem, _) = load(model, good_lp::coin_cbc);
    problem.set_log_level(limits.log.is_some().into());
    problem.set_parameter("slogLevel", "0");
    // good_lp's `solve` has no bound, passes a relaxed solution off as an answer at the time limit,
    // and keeps parameters in no order.
    let mut cbc = problem.as_inner().to_raw();
    for (key, value) in parameters(limits) {
        match (CString::new(key), CString::new(value)) {
            (Ok(key), Ok(value)) => cbc.set_parameter(&key, &value),
            (Err(error), _) | (_, Err(error)) => return Answer::refused(&error.to_string()),
        }
    }
    cbc.solve();
    let ending = if cbc.is_proven_infeasible() {
        CbcEnding::Infeasible
    } else if cbc.obj_value() >= NO_SOLUTION || cbc.is_abandoned() {
        // The bound of a search that has begun needs no solution.
        let has_begun = matches!(cbc.secondary_status(), SecondaryStatus::StoppedOnTime)
            && cbc.iteration_count() > 0;
        let bound =
            Some(cbc.best_possible_value()).filter(|&bound| has_begun && bound < NO_SOLUTION);
        return Answer {
            bound,
            ..Answer::nothing(format!("{:?}, {:?}", cbc.status(), cbc.secondary_status()))
        };
    } else {
        match cbc.secondary_status() {
            SecondaryStatus::StoppedOnGap
            | SecondaryStatus::StoppedOnTime
            | SecondaryStatus::StoppedOnNodes => CbcEnding::Stopped {
                bound: Some(cbc.best_possible_value()).filter(|&bound| bound < cbc.obj_value()),
            },
            _ if cbc.is_proven_optimal() => CbcEnding::Finished {
                objective: cbc.obj_value(),
            },
            _ => CbcEnding::Stopped { bound: None },
        }
    };
    ending.answer(cbc.col_solution().to_vec(), limits)
}
