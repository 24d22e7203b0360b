//! microlp, in pure Rust.

use std::time::Duration;

use microlp::{Error, ResumeOptions, SolveOptions, SolveOutcome, TerminationReason};

use super::{Answer, Backend, Limits, Model, Observer, load};
use crate::external::milp::scaling::Scaled;

pub(crate) const BACKEND: Backend = Backend {
    name: "microlp",
    about: "general MILP solver in pure Rust, for small families",
    // The crate does not tell its version, so a test compares this with Cargo.lock.
    version: || "microlp 0.6".into(),
    is_parallel: false,
    parameters: &[],
    solve,
};

/// The total demand up to which microlp gets whole quantities first. An integer cannot be scaled,
/// and from some thousands of units on it makes microlp's bases singular.
pub(crate) const MOST_WHOLE_UNITS: u64 = 2_000;
/// microlp has no callback. It is paused after this many nodes, and whenever they have grown by a
/// tenth.
const FIRST_PAUSE: u64 = 50;

fn solve(model: &Model, limits: &Limits, observer: Observer) -> Answer {
    let scaled = Scaled::new(model);
    match search(&scaled.model, limits, &mut |answer| {
        observer(scaled.unscale(answer))
    }) {
        Ok(answer) => scaled.unscale(answer),
        Err(Error::Infeasible) => Answer::infeasible(),
        Err(error) => Answer::failed(error),
    }
}

fn search(model: &Model, limits: &Limits, observer: Observer) -> Result<Answer, Error> {
    let time_left = || {
        limits
            .seconds_left()
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    };
    let (problem, _) = load(model, good_lp::microlp);
    let mut options = SolveOptions::default();
    (options.mip_gap, options.time_limit, options.node_limit) =
        (limits.gap, time_left(), Some(FIRST_PAUSE));
    // good_lp's `solve` cannot resume, and has no bound without a solution.
    let mut outcome = problem.as_inner().solve_with(options)?;
    let mut best = None;
    while outcome.termination_reason() == TerminationReason::NodeLimit && !limits.has_used(1.0) {
        let objective = outcome.solution().map(|solution| solution.objective());
        let progress = answer(&outcome);
        observer(Answer {
            values: progress.values.filter(|_| objective != best),
            ..progress
        });
        best = objective;

        let mut options = ResumeOptions::default();
        (options.mip_gap, options.time_limit) = (Some(limits.gap), time_left());
        options.node_limit = Some(FIRST_PAUSE.max(outcome.stats().nodes_solved / 10));
        outcome = outcome.resume_with(options)?;
    }
    Ok(answer(&outcome))
}

/// The best solution of a small, well-scaled model that `nodes` nodes find.
pub(crate) fn best_within(model: &Model, nodes: u64) -> Option<Vec<f64>> {
    let mut options = SolveOptions::default();
    options.node_limit = Some(nodes);
    answer(
        &load(model, good_lp::microlp)
            .0
            .as_inner()
            .solve_with(options)
            .ok()?,
    )
    .values
}

fn answer(outcome: &SolveOutcome) -> Answer {
    let statistics = outcome.stats();
    Answer {
        values: outcome
            .solution()
            .map(|solution| solution.iter().map(|(_, value)| value).collect()),
        bound: statistics.best_bound,
        nodes: Some(statistics.nodes_solved),
        ..Answer::nothing(format!("{:?}", outcome.termination_reason()))
    }
}
