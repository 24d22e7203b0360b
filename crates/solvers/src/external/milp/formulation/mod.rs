//! The ways to write a problem as a model.

mod boms;
mod flow;
mod paper;
mod strong;
mod variables;

use std::fmt;
use std::str::FromStr;

use famopt_core::{Problem, did_you_mean};
use serde::{Deserialize, Serialize};

use super::model::Model;
use strong::Candidates;
pub(super) use variables::{ModuleVariables, Source, Variables};

/// How a problem is written for a general solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Formulation {
    /// Constraints (1)-(22) as printed.
    Paper,
    /// The same designs, with a much tighter relaxation.
    Strong,
    /// As `Strong`, with a flow from each site to each product: larger, and tighter where sourcing
    /// is hard.
    Flow,
    /// `Flow` or `Strong`, whichever suits the problem.
    #[default]
    Auto,
}

/// What the columns Q_jl are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantities {
    Whole,
    /// A relaxation: its bound is true, and its designs need repair.
    Continuous,
}

/// A problem as a model.
pub(super) struct Formulated {
    pub model: Model,
    pub variables: Variables,
    /// Never `Auto`, but what that chose.
    pub formulation: Formulation,
    pub quantities: Quantities,
    /// The model's costs are the problem's times this.
    pub magnification: f64,
}

impl Formulated {
    /// The same model with costs that a solver can tell from 0.
    pub fn magnified(mut self) -> Self {
        self.magnification *= self.model.magnify_costs();
        self
    }
}

/// The most pairs of a product and a module in a model whose memory nothing else limits. Each takes
/// a solver some kilobytes.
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
        quantities: Quantities,
        most_pairs: usize,
    ) -> Result<Formulated, ModelTooLarge> {
        let mut model = Model::default();
        let (formulation, variables) = if self == Self::Paper {
            (
                self,
                paper::write(&mut model, problem, quantities, most_pairs)?,
            )
        } else {
            let candidates = Candidates::find(problem, quantities, most_pairs)?;
            if self == Self::Flow
                || self == Self::Auto && flow::suits(problem.instance, &candidates)
            {
                (
                    Self::Flow,
                    flow::write(&mut model, problem, candidates, most_pairs)?,
                )
            } else {
                (Self::Strong, strong::write(&mut model, problem, candidates))
            }
        };
        Ok(Formulated {
            model,
            variables,
            formulation,
            quantities,
            magnification: 1.0,
        })
    }
}

const NAMES: [&str; 4] = ["auto", "paper", "strong", "flow"];

/// A name that is no formulation.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("unknown formulation {0:?}: use auto, paper, strong or flow{hint}", hint = did_you_mean(.0, NAMES))]
pub struct UnknownFormulation(String);

impl FromStr for Formulation {
    type Err = UnknownFormulation;

    fn from_str(name: &str) -> Result<Self, UnknownFormulation> {
        match name.trim().to_ascii_lowercase().as_str() {
            "paper" => Ok(Self::Paper),
            "strong" => Ok(Self::Strong),
            "flow" => Ok(Self::Flow),
            "auto" => Ok(Self::Auto),
            _ => Err(UnknownFormulation(name.into())),
        }
    }
}

impl fmt::Display for Formulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper => "paper",
            Self::Strong => "strong",
            Self::Flow => "flow",
            Self::Auto => "auto",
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
