//! microlp, in pure Rust.

use good_lp::{ResolutionError, Solution, SolverModel, WithMipGap, WithTimeLimit};

use super::{Answer, Backend, Limits, Model, load};

pub(super) const BACKEND: Backend = Backend {
    name: "microlp",
    about: "general MILP solver in pure Rust, for small families",
    // The crate does not tell its version, so a test compares this with Cargo.lock.
    version: || "microlp 0.6".into(),
    solve,
};

fn solve(model: &Model, limits: &Limits) -> Answer {
    let (problem, variables) = load(model, good_lp::microlp);
    let mut problem = match problem.with_mip_gap(limits.gap as f32) {
        Ok(problem) => problem,
        Err(error) => return Answer::nothing(error),
    };
    if let Some(seconds) = limits.seconds_left() {
        problem = problem.with_time_limit(seconds);
    }
    match problem.solve() {
        Ok(solution) => {
            let values = variables.iter().map(|&variable| solution.value(variable)).collect();
            let statistics = solution.into_inner().stats();
            Answer {
                values: Some(values),
                bound: statistics.best_bound,
                nodes: Some(statistics.nodes_solved),
                ..Answer::default()
            }
        }
        Err(ResolutionError::Infeasible) => Answer::infeasible(),
        Err(error) => Answer::nothing(error),
    }
}
