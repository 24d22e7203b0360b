//! The arguments that state one problem, for the commands that take one.

use std::path::PathBuf;

use famopt_core::{Instance, Problem, Strategy};
use famopt_solvers::Formulation;

use super::numbers;

#[derive(clap::Args)]
pub struct ProblemArgs {
    /// The family: a JSON file, a workbook (.xlsx, .ods, .xls) or a folder of CSV files
    pub instance: PathBuf,
    /// What a BOM may hold: basic, red, st or stred, the last three with an optional limit as in
    /// st2
    #[arg(long)]
    strategy: Strategy,
    /// The longest that assembling a product may take
    #[arg(long, value_name = "T", value_parser = numbers::amount)]
    max_time: f64,
    /// The model that a MILP solver gets: paper (as printed), strong, flow, or auto to choose by
    /// the family
    #[arg(long, default_value_t)]
    pub formulation: Formulation,
}

impl ProblemArgs {
    pub fn of<'a>(&self, instance: &'a Instance) -> Problem<'a> {
        Problem {
            instance,
            strategy: self.strategy,
            max_time: self.max_time,
        }
    }
}
