use std::f64::consts::SQRT_2;

use serde::{Deserialize, Serialize};

use crate::InvalidRecipe;
use crate::error::within;

/// A cost configuration: the paper's X, Y and Z as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CostRatios {
    /// Assembly costs over production costs.
    pub x: f64,
    /// Fixed over variable assembly costs.
    pub y: f64,
    /// Fixed over variable production costs.
    pub z: f64,
}

/// What each kind of cost draw is multiplied by.
pub(crate) struct CostScale {
    pub assembly_fixed: f64,
    pub assembly_unit: f64,
    pub production_fixed: f64,
    pub production_unit: f64,
}

impl CostRatios {
    /// Every combination, with `x` changing slowest: the order of the paper's Table 1.
    pub fn grid(x: &[f64], y: &[f64], z: &[f64]) -> Vec<Self> {
        x.iter()
            .flat_map(|&x| {
                y.iter()
                    .flat_map(move |&y| z.iter().map(move |&z| Self { x, y, z }))
            })
            .collect()
    }

    /// Checks that each ratio is a usable number.
    pub fn validate(&self) -> Result<(), InvalidRecipe> {
        [("x", self.x), ("y", self.y), ("z", self.z)]
            .into_iter()
            .try_for_each(|(key, ratio)| within(key, ratio, 0.0, 1e9))
    }

    /// The factors that make the ratios hold on a plan of 2q two-function modules and `units`
    /// units.
    pub(crate) fn scale(&self, reference_cost: f64, functions: usize, units: f64) -> CostScale {
        let Self { x, y, z } = *self;
        let modules = 2.0 * functions as f64;
        let assembly = reference_cost * x / (1.0 + x);
        let production = reference_cost / (1.0 + x);
        CostScale {
            assembly_fixed: assembly * y / (1.0 + y) / (modules * SQRT_2),
            assembly_unit: assembly / (1.0 + y) / (units * SQRT_2),
            production_fixed: production * z / (1.0 + z) / modules,
            production_unit: production / (1.0 + z) / units,
        }
    }
}
