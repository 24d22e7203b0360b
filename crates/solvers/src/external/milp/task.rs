//! One MILP solve in this process: write the model, run the solver, report its designs and bounds.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use famopt_core::Problem;
use serde::{Deserialize, Serialize};

use super::answer::{Answer, Limits, Observer};
use super::backends::microlp;
use super::formulation::{MOST_PAIRS, Quantities};
use super::incumbent::Incumbent;
use super::model::Model;
use super::parameters::Assignment;
use super::programs::Program;
use super::{BACKENDS, Formulation};
use crate::external::report::{ROUNDING, Sender, Setback};
use crate::external::worker::Conditions;
use crate::{Failure, Settings};

/// Which solver gets which model.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Task {
    pub engine: Engine,
    pub formulation: Formulation,
    #[serde(default)]
    pub parameters: Vec<Assignment>,
}

/// A general solver.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Engine {
    /// The name of a back end.
    Linked(String),
    External(Program),
}

/// Beyond this total demand a solver's tolerances are worth whole units, and its proofs are worth
/// nothing.
const MOST_UNITS: u64 = 100_000_000;
/// The part of the gap that a solver is asked for, since each measures and rounds the gap in its
/// own way.
const GAP_MARGIN: f64 = 0.99;
/// Every solver takes a seed below this.
const SEEDS: u64 = 2_000_000_000;

impl Task {
    pub fn runs_program(&self) -> bool {
        matches!(self.engine, Engine::External(_))
    }

    pub fn run(
        &self,
        problem: &Problem,
        conditions: &Conditions,
        interrupt: &AtomicBool,
        send: Sender,
    ) {
        let start = Instant::now();
        let demand: u64 = problem
            .instance
            .products()
            .iter()
            .map(|product| product.demand)
            .sum();
        if demand > MOST_UNITS {
            let reason = format!(
                "a general solver cannot count more than {MOST_UNITS} units exactly; use the \
                 native solver"
            );
            return send(Setback::of_solver(reason).into());
        }
        let most_pairs = if conditions.memory_is_limited {
            usize::MAX
        } else {
            MOST_PAIRS
        };
        let mut incumbent = Incumbent::new(problem, send);
        for (quantities, gap) in self.rounds(demand, conditions.gap) {
            let limits = Limits {
                time: conditions.time_limit,
                start,
                gap,
                seed: (conditions.seed % SEEDS) as u32,
                threads: conditions.threads.get().min(Settings::MOST_THREADS.get()),
                log: conditions.log.as_ref(),
                parameters: &self.parameters,
            };
            let formulated = match self.formulation.model(problem, quantities, most_pairs) {
                Ok(formulated) => formulated,
                Err(error) => return incumbent.end(Setback::of_solver(error)),
            };
            let formulated = formulated.magnified();
            let mut observer = |answer: Answer| incumbent.hear(&formulated, &answer);
            let answer = self.engine.solve(
                &formulated.model,
                &limits,
                conditions,
                interrupt,
                &mut observer,
            );
            if answer.infeasible && !limits.has_used(1.0) {
                return incumbent.end_infeasible(answer.nodes);
            }
            incumbent.hear_last(&formulated, &answer);

            let objective = answer
                .values
                .as_ref()
                .map(|values| formulated.model.cost(values));
            let is_proved =
                |cost: f64| answer.bound >= Some(cost * (1.0 - conditions.gap - ROUNDING));
            // Making the quantities whole may have lost the solver's design, or its proof.
            let is_lost = objective.is_some_and(|cost| {
                incumbent.cost().is_none()
                    || is_proved(cost) && !incumbent.is_within(conditions.gap)
            });
            if quantities == Quantities::Whole
                || !is_lost
                || answer.setback.is_some()
                || limits.has_used(1.0)
            {
                return incumbent.end(ending(answer, &limits));
            }
        }
    }

    /// The models to solve in turn until one settles the problem, each with the gap to ask for.
    ///
    /// Continuous quantities give a true bound, and spare a solver integers in the millions. Making
    /// them whole costs about as much as one unit of demand, so they come first where that is a
    /// small part of the gap.
    fn rounds(&self, demand: u64, gap: f64) -> impl Iterator<Item = (Quantities, f64)> {
        let rounding = 1.0 / demand as f64;
        let relaxes = match &self.engine {
            engine if engine.is_integer_only() => false,
            Engine::Linked(name)
                if name == microlp::BACKEND.name && demand > microlp::MOST_WHOLE_UNITS =>
            {
                true
            }
            _ => self.formulation != Formulation::Paper && rounding <= gap / 2.0,
        };
        let relaxed = relaxes.then_some((
            Quantities::Continuous,
            gap * GAP_MARGIN - rounding.min(gap / 2.0),
        ));
        relaxed
            .into_iter()
            .chain([(Quantities::Whole, gap * GAP_MARGIN)])
    }
}

/// Why there is no design, should there be none, and whether that is a failure.
fn ending(answer: Answer, limits: &Limits) -> Setback {
    match answer.setback {
        Some(setback) => setback,
        None if limits.has_used(1.0) => Setback {
            reason: "time limit reached before a design was found".into(),
            failure: None,
        },
        // A solver may stop some way short of its limit, and has then not given up.
        None => Setback {
            reason: format!("the solver ended with no design: {}", answer.ending),
            failure: (answer.values.is_none() && !limits.has_used(0.5)).then_some(Failure::Solver),
        },
    }
}

impl Engine {
    /// Whether the solver takes every column for an integer, so that it must not get flows.
    pub fn is_integer_only(&self) -> bool {
        matches!(self, Self::External(program) if program.integer_only)
    }

    pub fn is_parallel(&self) -> bool {
        match self {
            Self::Linked(name) => BACKENDS
                .iter()
                .any(|backend| backend.name == name && backend.is_parallel),
            Self::External(program) => program.is_parallel(),
        }
    }

    fn solve(
        &self,
        model: &Model,
        limits: &Limits,
        conditions: &Conditions,
        interrupt: &AtomicBool,
        observer: Observer,
    ) -> Answer {
        match self {
            Self::Linked(name) => match BACKENDS.iter().find(|backend| backend.name == name) {
                Some(backend) => catch_unwind(AssertUnwindSafe(|| {
                    (backend.solve)(model, limits, observer)
                }))
                .unwrap_or_else(|_| Answer::failed("it panicked")),
                None => Setback::of_machine(format!("{name} is not in the worker's build")).into(),
            },
            Self::External(program) => conditions
                .folder()
                .and_then(|folder| program.solve(model, limits, folder, interrupt, observer))
                .unwrap_or_else(Answer::from),
        }
    }
}
