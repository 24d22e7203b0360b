//! HiGHS.

use std::error::Error;
use std::ffi::{c_char, c_int, c_void};
use std::slice;
use std::sync::Mutex;

use highs::{HighsModelStatus as Status, HighsSolutionStatus, HighsStatus, SolvedModel};
use highs_sys::{
    Highs_resetThreadScheduler, Highs_setCallback, Highs_startCallback, HighsCallbackDataIn,
    HighsCallbackDataOut, kHighsCallbackMipImprovingSolution, kHighsCallbackMipInterrupt,
};

use super::{Answer, Backend, Limits, Model, Observer, load};
use crate::external::milp::parameters::tables;

pub(super) const BACKEND: Backend = Backend {
    name: "highs",
    about: "the HiGHS general MILP solver",
    version: || {
        format!(
            "HiGHS {}.{}.{}",
            Highs_versionMajor(),
            Highs_versionMinor(),
            Highs_versionPatch()
        )
    },
    is_parallel: true,
    parameters: tables::HIGHS,
    solve: |model, limits, observer| solve(model, limits, observer).unwrap_or_else(Answer::failed),
};

// SAFETY: these are the signatures of highs_c_api.h, whose functions return constants. The `highs`
// crate links them but does not wrap them.
#[expect(unsafe_code)]
unsafe extern "C" {
    safe fn Highs_versionMajor() -> c_int;
    safe fn Highs_versionMinor() -> c_int;
    safe fn Highs_versionPatch() -> c_int;
}

fn solve(model: &Model, limits: &Limits, observer: Observer) -> Result<Answer, Box<dyn Error>> {
    // good_lp's `solve` has no bound, and drops all that is known when there is no solution.
    let mut highs = load(model, good_lp::highs).0.try_into_inner()?;
    highs.set_option("threads", i32::try_from(limits.threads)?);
    highs.set_option("mip_rel_gap", limits.gap);
    highs.set_option("mip_abs_gap", 0.0);
    highs.set_option("random_seed", i32::try_from(limits.seed)?);
    if let Some(seconds) = limits.seconds_left() {
        highs.set_option("time_limit", seconds);
    }
    highs.set_option("output_flag", limits.log.is_some());
    highs.set_option("log_to_console", limits.log.is_some());
    for (key, value) in limits.parameters {
        // HiGHS reads a value of any type from text.
        if highs.try_set_option(key.as_str(), value.as_str()).is_err() {
            return Ok(Answer::refused(&format!("{key}={value}")));
        }
    }
    // The `highs` crate drops the model's status along with a run that fails.
    let solved = run(highs, model.columns.len(), observer)
        .map_err(|_| "an error, most likely for lack of memory")?;
    let bound = match solved.status() {
        // Every column is bounded, so the model is not unbounded.
        Status::Infeasible | Status::UnboundedOrInfeasible => return Ok(Answer::infeasible()),
        Status::Optimal | Status::ReachedTimeLimit | Status::ReachedSolutionLimit => {
            solved.double_info_value(c"mip_dual_bound").ok()
        }
        Status::ReachedMemoryLimit => return Ok(Answer::failed("out of memory")),
        _ => None,
    };
    let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    Ok(Answer {
        values: has_solution.then(|| solved.get_solution().columns().to_vec()),
        bound,
        ..Answer::nothing(format!("{:?}", solved.status()))
    })
}

/// What [`on_event`] needs.
struct Listener<'a> {
    columns: usize,
    /// Locked, since HiGHS does not say on which of its threads it calls back.
    observer: Mutex<Observer<'a>>,
}

/// Runs HiGHS with a callback, which the `highs` crate does not wrap.
#[expect(unsafe_code)]
fn run(
    mut highs: highs::Model,
    columns: usize,
    observer: Observer,
) -> Result<SolvedModel, HighsStatus> {
    let listener = Listener {
        columns,
        observer: Mutex::new(observer),
    };
    // SAFETY: the model is live. These two events come only during `try_solve`, which `listener`
    // outlives.
    unsafe {
        Highs_setCallback(
            highs.as_mut_ptr(),
            Some(on_event),
            (&raw const listener).cast_mut().cast(),
        );
        Highs_startCallback(highs.as_mut_ptr(), kHighsCallbackMipImprovingSolution);
        Highs_startCallback(highs.as_mut_ptr(), kHighsCallbackMipInterrupt);
    }
    end_threads();
    let solved = highs.try_solve();
    end_threads();
    solved
}

/// HiGHS keeps the threads of a solve for the next one on the calling thread, and then refuses any
/// other number.
#[expect(unsafe_code)]
fn end_threads() {
    // SAFETY: this thread is none of HiGHS's own, and has no solve in progress.
    unsafe { Highs_resetThreadScheduler(true.into()) };
}

#[expect(unsafe_code)]
unsafe extern "C" fn on_event(
    event: c_int,
    _message: *const c_char,
    state: *const HighsCallbackDataOut,
    _reply: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: HiGHS passes its own state, and the listener that `run` gave it.
    let (state, listener) = unsafe { (&*state, &*listener.cast::<Listener>()) };
    let has_solution = event == kHighsCallbackMipImprovingSolution
        && !state.mip_solution.is_null()
        && usize::try_from(state.mip_solution_size) == Ok(listener.columns);
    // SAFETY: the solution has that many values, and they last until this call returns.
    let values = has_solution
        .then(|| unsafe { slice::from_raw_parts(state.mip_solution, listener.columns) }.to_vec());
    if let Ok(mut observer) = listener.observer.lock() {
        observer(Answer {
            values,
            bound: Some(state.mip_dual_bound),
            ..Answer::default()
        });
    }
}
