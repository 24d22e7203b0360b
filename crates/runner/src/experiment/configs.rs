//! Cost configurations: `[cost_grid]` and `[[costs]]`.

use famopt_generator::CostRatios;
use serde::Serialize;

use super::file::{CostGrid, CostTable};
use super::rules::{Fault, distinct, fault, label};

/// A named cost configuration.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Config {
    pub name: String,
    /// `None` in a sweep, whose instance brings its own costs.
    pub ratios: Option<CostRatios>,
}

/// How many configurations [`configs`] would make.
pub(super) fn count(grid: Option<&CostGrid>, listed: &[CostTable]) -> f64 {
    let size = |CostGrid { x, y, z }: &CostGrid| x.len() as f64 * y.len() as f64 * z.len() as f64;
    grid.map_or(0.0, size) + listed.len() as f64
}

/// The grid's points as C1, C2 and so on, then the listed configurations.
pub(super) fn configs(grid: Option<&CostGrid>, listed: &[CostTable]) -> Result<Vec<Config>, Fault> {
    let mut configs = Vec::new();
    let mut add = |place: &str, name: String, ratios: CostRatios| {
        ratios.validate().or_else(|error| fault(format_args!("{place}.{}", error.key), error.cause))?;
        configs.push(Config { name, ratios: Some(ratios) });
        Ok(())
    };
    if let Some(CostGrid { x, y, z }) = grid {
        for (key, values) in [("x", x), ("y", y), ("z", z)] {
            distinct(&format!("cost_grid.{key}"), values)?;
        }
        for (index, ratios) in CostRatios::grid(x, y, z).into_iter().enumerate() {
            add("cost_grid", format!("C{}", index + 1), ratios)?;
        }
    }
    for (index, &CostTable { ref name, x, y, z }) in listed.iter().enumerate() {
        label(&format!("costs[{index}].name"), name)?;
        add(&format!("costs[{index}]"), name.trim().into(), CostRatios { x, y, z })?;
    }
    if configs.is_empty() {
        return fault("cost_grid", "there is no cost configuration: give [cost_grid], [[costs]] or both");
    }
    distinct("costs.name", configs.iter().map(|config| &config.name))?;
    Ok(configs)
}
