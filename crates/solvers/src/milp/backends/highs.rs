//! HiGHS.

use std::error::Error;
use std::ffi::c_int;

use highs::{HighsModelStatus as Status, HighsSolutionStatus};

use super::{Answer, Backend, Limits, Model, load};

pub(super) const BACKEND: Backend = Backend {
    name: "highs",
    about: "the HiGHS general MILP solver",
    version: || format!("HiGHS {}.{}.{}", Highs_versionMajor(), Highs_versionMinor(), Highs_versionPatch()),
    solve: |model, limits| solve(model, limits).unwrap_or_else(Answer::nothing),
};

// SAFETY: these are the signatures of highs_c_api.h, whose functions return constants. The `highs` crate
// links them but does not wrap them.
#[expect(unsafe_code)]
unsafe extern "C" {
    safe fn Highs_versionMajor() -> c_int;
    safe fn Highs_versionMinor() -> c_int;
    safe fn Highs_versionPatch() -> c_int;
}

fn solve(model: &Model, limits: &Limits) -> Result<Answer, Box<dyn Error>> {
    // good_lp's `solve` has no bound, and drops all that is known when there is no solution.
    let mut highs = load(model, good_lp::highs).0.try_into_inner()?;
    highs.set_option("threads", 1);
    highs.set_option("mip_rel_gap", limits.gap);
    highs.set_option("mip_abs_gap", 0.0);
    if let Some(seconds) = limits.seconds_left() {
        highs.set_option("time_limit", seconds);
    }
    // The `highs` crate drops the model's status along with a run that fails.
    let solved = highs.try_solve().map_err(|_| "an error, most likely for lack of memory")?;
    let bound = match solved.status() {
        // Every column is bounded, so the model is not unbounded.
        Status::Infeasible | Status::UnboundedOrInfeasible => return Ok(Answer::infeasible()),
        Status::Optimal | Status::ReachedTimeLimit => solved.double_info_value(c"mip_dual_bound").ok(),
        Status::ReachedMemoryLimit => return Ok(Answer::nothing("out of memory")),
        _ => None,
    };
    let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    Ok(Answer {
        values: has_solution.then(|| solved.get_solution().columns().to_vec()),
        bound,
        ..Answer::nothing(format!("{:?}", solved.status()))
    })
}
