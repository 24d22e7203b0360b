//! The problem as a mixed-integer linear program, for general solvers.
//!
//! A [`Formulation`] writes a model, a back end or an external program answers it, and the answers
//! become reports, all of which may happen in a worker process. The caller's process then judges
//! the reports.

mod answer;
mod backends;
mod cbc;
mod export;

mod formulation;
mod incumbent;
mod model;
pub(crate) mod parameters;
mod programs;
mod repair;
mod scaling;
mod task;

use std::time::Duration;

use famopt_core::draft::Draft;
use famopt_core::{Instance, Outcome, Problem, Strategy};

pub(crate) use backends::{BACKENDS, OPTIONAL};
pub use export::{ModelFormat, export};
pub use formulation::{Formulation, ModelTooLarge, UnknownFormulation};
use parameters::Assignment;
pub(crate) use programs::PEERS;
pub use programs::set_host_python;
pub use programs::{ExternalSolver, SolutionFormat};
pub(crate) use task::{Engine, Task};

use crate::external::worker;
use crate::revision::revision_of;
use crate::{Failure, Settings, Solution, Solver, SolverOptions};

/// A general solver on one formulation. It takes no head start, which can mislead CBC.
pub(crate) struct Milp {
    pub name: String,
    pub engine: Engine,
    /// The engine's name and version.
    pub version: String,
    /// Those of `options`, as the engine's table has admitted them.
    pub parameters: Vec<Assignment>,
    pub options: SolverOptions,
}

/// A family of one product and one module, on which a solver tries its parameters.
const TRIAL_FAMILY: &str = r#"{
    "format": "famopt-instance/1", "functions": ["f"], "sites": [{"name": "s"}],
    "products": [{"name": "p", "functions": ["f"], "demand": 1}],
    "modules": [{"name": "m", "functions": ["f"], "fixed_cost": 1, "unit_cost": 1,
                 "supply": [{"site": "s", "fixed_cost": 1, "unit_cost": 1}]}]}"#;
const TRIAL_TIME: Duration = Duration::from_secs(20);

impl Milp {
    /// Asks the solver itself whether it takes its parameters, since names and ranges differ
    /// between its versions. A failure of the machine is left for the solves to report.
    pub fn try_parameters(&self) -> Result<(), String> {
        if self.parameters.is_empty() {
            return Ok(());
        }
        let family: Draft = serde_json::from_str(TRIAL_FAMILY).expect("it is well formed");
        let problem = Problem {
            instance: &Instance::try_from(family).expect("it is valid"),
            strategy: Strategy::BASIC,
            max_time: 1.0,
        };
        let settings = Settings {
            time_limit: Some(TRIAL_TIME),
            ..Settings::default()
        };
        let options = SolverOptions {
            memory_limit: None,
            ..self.options.clone()
        };
        let solution = self.task().solve(&problem, &settings, &options);
        match (solution.failure, solution.outcome) {
            (Some(Failure::Solver), Outcome::Unknown { reason, .. }) => Err(reason),
            _ => Ok(()),
        }
    }

    fn task(&self) -> worker::Task {
        worker::Task::Milp(Task {
            engine: self.engine.clone(),
            formulation: self.options.formulation,
            parameters: self.parameters.clone(),
        })
    }
}

impl Solver for Milp {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> String {
        format!("{}, {} formulation", self.version, self.options.formulation)
    }

    fn revision(&self) -> String {
        let revision = revision_of(&self.version());
        match &self.engine {
            Engine::Linked(_) => revision,
            Engine::External(program) => format!("{revision}+{:08x}", program.digest()),
        }
    }

    fn is_parallel(&self) -> bool {
        self.engine.is_parallel()
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        self.task()
            .solve(problem, settings, &self.options)
            .diagnosed(problem)
    }
}
