//! The problem as a mixed-integer linear program, for general solvers.
//!
//! A [`Formulation`] writes a model, a back end or an external program answers it, and the answer becomes a
//! report, all of which may happen in a worker process. The caller's process then judges the report.

mod answer;
mod backends;
mod export;
mod external;
mod formulation;
mod model;
mod process;
mod report;
mod task;
mod worker;

use std::sync::atomic::Ordering;

use famopt_core::Problem;

pub(crate) use backends::{BACKENDS, Backend, OPTIONAL};
pub use export::{ModelFormat, export};
pub use external::{ExternalSolver, SolutionFormat};
use formulation::MOST_PAIRS;
pub use formulation::{Formulation, ModelTooLarge, UnknownFormulation};
use report::Report;
use task::{Engine, Task};
pub use worker::serve_worker;

use crate::{Settings, Solution, Solver, SolverOptions};

/// A general solver on one formulation. It takes no head start, which can mislead CBC.
pub(crate) struct Milp {
    pub name: String,
    pub general: General,
    pub options: SolverOptions,
}

/// A general solver.
pub(crate) enum General {
    Linked(&'static Backend),
    External(ExternalSolver),
}

impl Solver for Milp {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> String {
        let solver = match &self.general {
            General::Linked(backend) => (backend.version)(),
            General::External(solver) => solver.version(),
        };
        format!("{solver}, {} formulation", self.options.formulation)
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        self.report(problem, settings).unwrap_or_else(Report::nothing).judge(problem, settings.gap)
    }
}

impl Milp {
    fn report(&self, problem: &Problem, settings: &Settings) -> Result<Report, String> {
        if settings.interrupt.load(Ordering::Relaxed) {
            return Err(process::Failure::Interrupted.to_string());
        }
        // Made here, so that it is removed even if the worker is killed.
        let folder;
        let engine = match &self.general {
            General::Linked(backend) => Engine::Linked(backend.name.into()),
            General::External(solver) => {
                folder = tempfile::tempdir().map_err(|error| format!("no temporary folder: {error}"))?;
                Engine::External(solver.clone(), folder.path().into())
            }
        };
        let SolverOptions { formulation, ref worker, memory_limit, .. } = self.options;
        let most_pairs = if worker.is_some() && memory_limit.is_some() { usize::MAX } else { MOST_PAIRS };
        let task =
            Task { engine, formulation, most_pairs, time_limit: settings.time_limit, gap: settings.gap };
        match worker {
            Some(program) => worker::delegate(program, task, problem, memory_limit, &settings.interrupt),
            None => Ok(task.run(problem, &settings.interrupt)),
        }
    }
}
