//! COIN-OR's CBC. One process runs one solve at a time, because the library keeps global state.

use coin_cbc::raw::{self, SecondaryStatus};

use super::{Answer, Backend, Limits, Model, Observer, load};
use crate::milp::answer::CbcEnding;

pub(super) const BACKEND: Backend = Backend {
    name: "cbc",
    about: "COIN-OR's general MILP solver",
    version: || format!("CBC {}", raw::Model::version()),
    solve,
};

/// CBC gives an objective of 1e50 or more until it has a solution.
const NO_SOLUTION: f64 = 1e49;

/// The bindings have no callback, so CBC reports no progress.
fn solve(model: &Model, limits: &Limits, _: Observer) -> Answer {
    let (mut problem, _) = load(model, good_lp::coin_cbc);
    problem.set_parameter("ratioGap", &limits.gap.to_string());
    problem.set_parameter("slogLevel", "0");
    // To CBC, a seed of 0 means the time of day.
    if limits.seed != 0 {
        problem.set_parameter("randomCbcSeed", &limits.seed.to_string());
    }
    if let Some(seconds) = limits.seconds_left() {
        // good_lp's own limit is rounded up to whole seconds, and counts CPU time.
        problem.set_parameter("timeMode", "elapsed");
        problem.set_parameter("seconds", &seconds.to_string());
    }
    // good_lp's `solve` has no bound, and passes a relaxed solution off as an answer at the time limit.
    let solution = problem.as_inner().solve();
    let cbc = solution.raw();
    let ending = if cbc.is_proven_infeasible() {
        CbcEnding::Infeasible
    } else if cbc.obj_value() >= NO_SOLUTION || cbc.is_abandoned() {
        // The bound of a search that has begun needs no solution.
        let has_begun =
            matches!(cbc.secondary_status(), SecondaryStatus::StoppedOnTime) && cbc.iteration_count() > 0;
        let bound = Some(cbc.best_possible_value()).filter(|&bound| has_begun && bound < NO_SOLUTION);
        return Answer {
            bound,
            ..Answer::nothing(format!("{:?}, {:?}", cbc.status(), cbc.secondary_status()))
        };
    } else {
        match cbc.secondary_status() {
            SecondaryStatus::StoppedOnGap | SecondaryStatus::StoppedOnTime => CbcEnding::Stopped {
                bound: Some(cbc.best_possible_value()).filter(|&bound| bound < cbc.obj_value()),
            },
            _ if cbc.is_proven_optimal() => CbcEnding::Finished { objective: cbc.obj_value() },
            _ => CbcEnding::Stopped { bound: None },
        }
    };
    ending.answer(cbc.col_solution().to_vec(), limits)
}
