//! The problem as a mixed-integer linear program, for general solvers.
//!
//! A [`Formulation`] writes a model, a back end or an external program answers it, and the answers
//! become reports, all of which may happen in a worker process. The caller's process then judges
//! the reports.

mod answer;
mod backends;
mod export;

mod formulation;
mod incumbent;
mod model;
mod programs;
mod repair;
mod scaling;
mod task;

use famopt_core::Problem;

pub(crate) use backends::{BACKENDS, OPTIONAL};
pub use export::{ModelFormat, export};
use formulation::MOST_PAIRS;
pub use formulation::{Formulation, ModelTooLarge, UnknownFormulation};
pub(crate) use programs::PEERS;
pub use programs::{ExternalSolver, SolutionFormat};
pub(crate) use task::{Engine, Task};

use crate::external::worker;
use crate::{Settings, Solution, Solver, SolverOptions};

/// A general solver on one formulation. It takes no head start, which can mislead CBC.
pub(crate) struct Milp {
    pub name: String,
    pub engine: Engine,
    /// The engine's name and version.
    pub version: String,
    pub options: SolverOptions,
}

impl Solver for Milp {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> String {
        format!("{}, {} formulation", self.version, self.options.formulation)
    }

    fn revision(&self) -> String {
        let revision = format!("{}+{}", self.version(), env!("FAMOPT_SOLVERS_DIGEST"));
        match &self.engine {
            Engine::Linked(_) => revision,
            Engine::External(program) => format!("{revision}+{:08x}", program.digest()),
        }
    }

    fn is_parallel(&self) -> bool {
        self.engine.is_parallel()
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        let SolverOptions {
            formulation,
            ref worker,
            memory_limit,
            ..
        } = self.options;
        let most_pairs = if worker.is_some() && memory_limit.is_some() {
            usize::MAX
        } else {
            MOST_PAIRS
        };
        let task = Task {
            engine: self.engine.clone(),
            formulation,
            most_pairs,
        };
        worker::Task::Milp(task).solve(problem, settings, &self.options)
    }
}
