//! The two ways to write a problem as a model.

mod boms;
mod paper;
mod strong;
mod variables;

use std::fmt;
use std::str::FromStr;

use famopt_core::{Problem, did_you_mean};
use serde::{Deserialize, Serialize};

use super::model::Model;
pub(super) use variables::Variables;

/// How a problem is written for a general solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Formulation {
    /// Constraints (1)-(22) as printed.
    Paper,
    /// The same designs, with a much tighter relaxation.
    #[default]
    Strong,
}

/// The most pairs of a product and a module in a model whose memory nothing else limits. Each takes a solver
/// some kilobytes.
pub(super) const MOST_PAIRS: usize = 4_000_000;

/// A problem whose model no general solver could hold.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the model would have more than {MOST_PAIRS} pairs of a product and a module")]
#[non_exhaustive]
pub struct ModelTooLarge;

impl Formulation {
    /// The model of `problem`, and what its columns mean.
    pub(super) fn model(
        self,
        problem: &Problem,
        most_pairs: usize,
    ) -> Result<(Model, Variables), ModelTooLarge> {
        let mut model = Model::default();
        let variables = match self {
            Self::Paper => paper::write(&mut model, problem, most_pairs)?,
            Self::Strong => strong::write(&mut model, problem, most_pairs)?,
        };
        Ok((model, variables))
    }
}

/// A name that is no formulation.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("unknown formulation {0:?}: use paper or strong{hint}", hint = did_you_mean(.0, ["paper", "strong"]))]
pub struct UnknownFormulation(String);

impl FromStr for Formulation {
    type Err = UnknownFormulation;

    fn from_str(name: &str) -> Result<Self, UnknownFormulation> {
        match name.trim().to_ascii_lowercase().as_str() {
            "paper" => Ok(Self::Paper),
            "strong" => Ok(Self::Strong),
            _ => Err(UnknownFormulation(name.into())),
        }
    }
}

impl fmt::Display for Formulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper => "paper",
            Self::Strong => "strong",
        })
    }
}

impl TryFrom<String> for Formulation {
    type Error = UnknownFormulation;
    fn try_from(name: String) -> Result<Self, UnknownFormulation> {
        name.parse()
    }
}

impl From<Formulation> for String {
    fn from(formulation: Formulation) -> Self {
        formulation.to_string()
    }
}
