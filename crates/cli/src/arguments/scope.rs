//! The options that pick from an experiment, which every command that runs one takes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use famopt_core::Strategy;
use famopt_core::files::InputError;
use famopt_runner::{Experiment, Plan, Scope};
use famopt_solvers::Formulation;

use super::numbers;
use super::options::OptionArgs;

#[derive(clap::Args)]
pub struct ScopeArgs {
    /// Seconds that each solve may take [default: the experiment's, or no limit]
    #[arg(long, value_name = "SECONDS", value_parser = numbers::seconds)]
    time_limit: Option<Duration>,
    /// The relative gap that counts as optimal [default: the experiment's, or 1e-4]
    #[arg(long, value_parser = numbers::gap)]
    gap: Option<f64>,
    /// The model that MILP solvers get: paper, strong, flow or auto [default: the experiment's, or
    /// auto]
    #[arg(long)]
    formulation: Option<Formulation>,
    /// The seed of the solvers' random choices; it changes no instance [default: the experiment's,
    /// or 0]
    #[arg(long)]
    seed: Option<u64>,
    /// The threads of each solve [default: the experiment's, or 1]
    #[arg(long, value_name = "N", value_parser = numbers::threads, allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    options: OptionArgs,
    #[command(flatten)]
    filters: FilterArgs,
}

#[derive(clap::Args)]
pub struct FilterArgs {
    /// Only these variants
    #[arg(long, value_name = "NAMES", help_heading = FILTERS)]
    variants: Vec<String>,
    /// Only these cost configurations or instance files, such as C1,C14
    #[arg(long, value_name = "NAMES", help_heading = FILTERS)]
    configs: Vec<String>,
    /// Only these replicates, such as 1,2
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', help_heading = FILTERS)]
    replicates: Vec<u32>,
    /// Only these strategies, such as basic,st1
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = FILTERS)]
    strategies: Vec<Strategy>,
    /// Only these assembly times, such as 3,4
    #[arg(long, value_name = "TIMES", value_delimiter = ',', value_parser = numbers::amount, help_heading = FILTERS)]
    max_times: Vec<f64>,
}

const FILTERS: &str = "Filters";

impl FilterArgs {
    pub fn scope(self) -> Scope {
        let mut scope = Scope::default();
        scope.variants = self.variants;
        scope.configs = self.configs;
        scope.replicates = self.replicates;
        scope.strategies = self.strategies;
        scope.max_times = self.max_times;
        scope
    }
}

impl ScopeArgs {
    pub fn scope(self, solvers: Vec<String>) -> Scope {
        let mut scope = self.filters.scope();
        scope.solvers = solvers;
        scope.formulation = self.formulation;
        scope.time_limit = self.time_limit;
        scope.gap = self.gap;
        scope.seed = self.seed;
        scope.threads = self.threads;
        scope.options = self.options.parameters();
        scope.program = crate::invocation::program();
        scope
    }
}

/// What names a study, for `run` and for the `merge` of its parts.
#[derive(clap::Args)]
pub struct StudyArgs {
    /// An experiment file, or the name of a shipped experiment such as paper or quick
    experiment: PathBuf,
    /// The folder that gets results/NAME and figures/NAME
    #[arg(long, value_name = "DIR", default_value = ".")]
    pub out: PathBuf,
    /// The solver; `famopt solvers` lists them [default: the experiment's, or native]
    #[arg(long)]
    solver: Option<String>,
    #[command(flatten)]
    scope: ScopeArgs,
}

impl StudyArgs {
    pub fn plan(self) -> Result<Plan, InputError> {
        Plan::study(
            &Experiment::load(&self.experiment)?,
            &self.scope.scope(Vec::from_iter(self.solver)),
        )
    }
}
