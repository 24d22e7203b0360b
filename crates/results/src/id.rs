//! The name of a solve.

use std::fmt;

use famopt_core::Strategy;
use serde::{Deserialize, Serialize};

/// Which solve a line is about: the first six columns of every file, and the repeat.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SolveId {
    /// Empty if the experiment varies nothing.
    pub variant: String,
    /// The name of the cost configuration or instance file.
    pub config: String,
    /// From 1.
    pub replicate: u32,
    /// What a BOM may hold.
    pub strategy: Strategy,
    /// The assembly time T.
    pub max_time: f64,
    /// The solver's name.
    pub solver: String,
    /// From 1. Results without repeats do not state it.
    #[serde(default = "first", skip_serializing_if = "is_first")]
    pub repeat: u32,
}

fn first() -> u32 {
    1
}

fn is_first(repeat: &u32) -> bool {
    *repeat == first()
}

/// Variant, configuration and replicate.
pub type InstanceKey<'a> = (&'a str, &'a str, u32);
/// The instance, the strategy and the bits of T.
pub type ProblemKey<'a> = (InstanceKey<'a>, Strategy, u64);

impl SolveId {
    /// Equal for solves of one instance, in whichever permutation.
    pub fn instance(&self) -> InstanceKey<'_> {
        (&self.variant, &self.config, self.replicate)
    }

    /// Equal for solves of one problem, by whichever solver and in whichever repeat.
    pub fn problem(&self) -> ProblemKey<'_> {
        (self.instance(), self.strategy, self.max_time.to_bits())
    }

    /// The whole id, as a map's key.
    pub fn key(&self) -> (ProblemKey<'_>, &str, u32) {
        (self.problem(), &self.solver, self.repeat)
    }
}

impl fmt::Display for SolveId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            variant,
            config,
            replicate,
            strategy,
            max_time,
            solver,
            repeat,
        } = self;
        if !variant.is_empty() {
            write!(f, "{variant}, ")?;
        }
        write!(
            f,
            "{config}, replicate {replicate}, {strategy}, T = {max_time}, {solver}"
        )?;
        if is_first(repeat) {
            Ok(())
        } else {
            write!(f, ", repeat {repeat}")
        }
    }
}
