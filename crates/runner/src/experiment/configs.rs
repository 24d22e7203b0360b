//! Cost configurations: `[cost_grid]` and `[[costs]]`.

use famopt_generator::CostRatios;
use serde::Serialize;

use super::file::{CostGrid, CostTable};
use super::rules::{Fault, distinct, fault, label};

/// A named cost configuration, or an instance file.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Config {
    pub name: String,
    /// `None` for an instance file, which brings its own costs.
    pub ratios: Option<CostRatios>,
}

/// How many configurations [`configs`] would make.
pub(super) fn count(grid: Option<&CostGrid>, listed: &[CostTable]) -> f64 {
    let size = |CostGrid { x, y, z }: &CostGrid| x.len() as f64 * y.len() as f64 * z.len() as f64;
    grid.map_or(0.0, size) + listed.len() as f64
}

/// Accepts one list of a grid.
pub(super) fn check_ratios(place: &str, values: &[f64]) -> Result<(), Fault> {
    for &x in values {
        CostRatios { x, y: x, z: x }
            .validate()
            .or_else(|error| fault(place, error.cause))?;
    }
    distinct(place, values)
}

/// The grid's points as C1, C2 and so on, then the listed configurations.
pub(super) fn configs(grid: Option<&CostGrid>, listed: &[CostTable]) -> Result<Vec<Config>, Fault> {
    let mut configs = Vec::new();
    if let Some(CostGrid { x, y, z }) = grid {
        for (key, values) in [("x", x), ("y", y), ("z", z)] {
            check_ratios(&format!("cost_grid.{key}"), values)?;
        }
        let points = CostRatios::grid(x, y, z).into_iter().zip(1..);
        configs.extend(points.map(|(ratios, number)| Config {
            name: format!("C{number}"),
            ratios: Some(ratios),
        }));
    }
    for (index, &CostTable { ref name, x, y, z }) in listed.iter().enumerate() {
        let ratios = CostRatios { x, y, z };
        label(&format!("costs[{index}].name"), name)?;
        ratios
            .validate()
            .or_else(|error| fault(format_args!("costs[{index}].{}", error.key), error.cause))?;
        configs.push(Config {
            name: name.trim().into(),
            ratios: Some(ratios),
        });
    }
    if configs.is_empty() {
        return fault(
            "cost_grid",
            "there is no cost configuration: give [cost_grid], [[costs]] or both, or list \
             `instances`",
        );
    }
    distinct("costs.name", configs.iter().map(|config| &config.name))?;
    Ok(configs)
}
