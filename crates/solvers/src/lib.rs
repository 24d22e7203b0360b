//! Exact and heuristic solvers for product family and supply chain design, behind one [`Solver`]
//! trait.
//!
//! # Solving an instance
//!
//! [`solver`] finds a solver by the name that the command line uses.
//!
//! ```
//! use famopt_core::draft::Draft;
//! use famopt_core::{Instance, Problem, Status};
//! use famopt_solvers::{Settings, SolverOptions, solver};
//!
//! let draft: Draft = serde_json::from_str(
//!     r#"{ "format": "famopt-instance/1",
//!          "functions": ["radio", "gps"],
//!          "sites": [{"name": "Tunis"}],
//!          "products": [{"name": "Tourer", "functions": ["radio"], "demand": 400}],
//!          "modules": [{"name": "Console", "functions": ["radio", "gps"],
//!                       "fixed_cost": 900, "unit_cost": 2.5,
//!                       "supply": [{"site": "Tunis", "fixed_cost": 300, "unit_cost": 7}]}] }"#,
//! )?;
//! let instance = Instance::try_from(draft)?;
//! let problem = Problem { instance: &instance, strategy: "st1".parse()?, max_time: 4.0 };
//!
//! let native = solver("native", &SolverOptions::default())?;
//! let solution = native.solve(&problem, &Settings::default());
//! assert_eq!(solution.outcome.status(), Status::Optimal);
//! assert_eq!(solution.outcome.cost(), Some(5000.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Adding a solver
//!
//! A solver needs a name, a version and a way to solve. Only the checker's designs can go into an
//! outcome. This one makes the first module at its first site for every product. A program in
//! another language becomes a solver as an [`Algorithm`].
//!
//! ```
//! use famopt_core::{Design, ModuleId, Outcome, Problem, check};
//! use famopt_solvers::{Settings, Solution, Solver};
//!
//! struct OneForAll;
//!
//! impl Solver for OneForAll {
//!     fn name(&self) -> &str {
//!         "one-for-all"
//!     }
//!
//!     fn version(&self) -> String {
//!         "1".into()
//!     }
//!
//!     fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
//!         let (products, module) = (problem.instance.products(), ModuleId(0));
//!         let units: u64 = products.iter().map(|product| product.demand).sum();
//!         let offers = problem.instance[module].supply.iter();
//!         let plan = offers.take(1).map(|offer| (offer.site, units)).collect();
//!         let design = Design {
//!             boms: vec![vec![module]; products.len()],
//!             production: [(module, plan)].into(),
//!         };
//!         let outcome = match check(problem, design) {
//!             Ok(design) => Outcome::found(design, None, settings.gap),
//!             Err(violation) => Outcome::Unknown { reason: violation.to_string(), bound: None },
//!         };
//!         outcome.into()
//!     }
//! }
//! ```

mod certificate;
mod external;
mod knapsack;
mod lagrangian;
mod lp;
mod options;
mod portfolio;
mod price_and_cut;
mod progress;
mod registry;
mod relaxation;
mod revision;
mod shared;
mod solver;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
mod tabu;
mod tree;

pub use certificate::{ProofError, proof_goal, prove};
pub use external::algorithm::Algorithm;
pub use external::evidence::Evidence;
#[doc(hidden)]
pub use external::milp::set_host_python;
pub use external::milp::{
    ExternalSolver, Formulation, ModelFormat, ModelTooLarge, SolutionFormat, UnknownFormulation,
    export,
};
pub use external::worker::serve_worker;
pub use options::OptionEntry;
pub use portfolio::{Native, Sequential, Tabu};
pub use progress::{Progress, ProgressPoint};
pub use registry::{SolverEntry, SolverOptions, UnknownSolver, options_of, solver, solvers};
pub use solver::{Failure, HeadStart, SearchStatistics, Settings, Solution, Solver, Statistics};
