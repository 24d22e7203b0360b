//! One MILP solve in this process: write the model, run the solver, read the design.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use famopt_core::Problem;
use serde::{Deserialize, Serialize};

use super::answer::{Answer, Limits};
use super::model::Model;
use super::report::Report;
use super::{BACKENDS, ExternalSolver, Formulation};

/// All that a solve needs beside its problem.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Task {
    pub engine: Engine,
    pub formulation: Formulation,
    pub most_pairs: usize,
    pub time_limit: Option<Duration>,
    pub gap: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Engine {
    /// The name of a back end.
    Linked(String),
    /// Another program, and an empty folder for its files.
    External(ExternalSolver, PathBuf),
}

/// Beyond this total demand a solver's tolerances are worth whole units, and its proofs are worth nothing.
const MOST_UNITS: u64 = 100_000_000;
/// The part of the gap that a solver is asked for, since each measures and rounds the gap in its own way.
const GAP_MARGIN: f64 = 0.99;

impl Task {
    pub fn run(&self, problem: &Problem, interrupt: &AtomicBool) -> Report {
        let limits = Limits { time: self.time_limit, start: Instant::now(), gap: self.gap * GAP_MARGIN };
        if problem.instance.products().iter().map(|product| product.demand).sum::<u64>() > MOST_UNITS {
            return Report::nothing(format!(
                "a general solver cannot count more than {MOST_UNITS} units exactly; use the native solver"
            ));
        }
        let (mut model, variables) = match self.formulation.model(problem, self.most_pairs) {
            Ok(formulated) => formulated,
            Err(error) => return Report::nothing(error),
        };
        let magnification = model.magnify_costs();
        let answer = self.engine.solve(&model, &limits, interrupt);
        let timed_out = limits.has_used(1.0);
        Report {
            infeasible: answer.infeasible && !timed_out,
            design: answer
                .values
                .map(|values| variables.design(problem.instance, &values).named(problem.instance)),
            bound: answer.bound.filter(|bound| bound.is_finite()).map(|bound| bound.max(0.0) / magnification),
            nodes: answer.nodes,
            reason: if timed_out {
                "time limit reached before a design was found".into()
            } else {
                format!("the solver ended with no design: {}", answer.ending)
            },
        }
    }
}

impl Engine {
    fn solve(&self, model: &Model, limits: &Limits, interrupt: &AtomicBool) -> Answer {
        match self {
            Self::Linked(name) => match BACKENDS.iter().find(|backend| backend.name == name) {
                Some(backend) => catch_unwind(AssertUnwindSafe(|| (backend.solve)(model, limits)))
                    .unwrap_or_else(|_| Answer::nothing("it panicked")),
                None => Answer::nothing(format!("{name} is not in this build")),
            },
            Self::External(solver, folder) => {
                solver.solve(model, limits, folder, interrupt).unwrap_or_else(Answer::nothing)
            }
        }
    }
}
