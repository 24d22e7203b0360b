//! The `[vary]` table: constants that become axes of a study.

use famopt_core::did_you_mean;
use toml::{Table, Value};

use super::configs::check_ratios;
use super::file::CostGrid;
use super::rules::{Fault, distinct, fault};

/// The keys that replace lists of `[cost_grid]`. Any other key is one of `[family]`.
const GRID_KEYS: [&str; 4] = ["ratios", "x", "y", "z"];

const MODES: [&str; 2] = ["cross", "one-at-a-time"];

pub(super) struct Axes<'a> {
    axes: Vec<(&'a str, &'a [Value])>,
    one_at_a_time: bool,
}

/// One setting of the axes.
pub(super) struct Point {
    pub name: String,
    pub values: Table,
}

impl<'a> Axes<'a> {
    pub fn new(vary: &'a Table) -> Result<Self, Fault> {
        let mode = vary
            .get("mode")
            .map_or(MODES[0], |mode| mode.as_str().unwrap_or(""));
        if !MODES.contains(&mode) {
            return fault(
                "vary.mode",
                format_args!("must be one of {MODES:?}{}", did_you_mean(mode, MODES)),
            );
        }
        let axis = |(key, values): (&'a String, &'a Value)| {
            let place = format!("vary.{key}");
            // Misspelt constants of the family are left to its own check, which knows their names.
            let hint = did_you_mean(key, ["ratios", "mode"]);
            if key != "ratios" && !hint.is_empty() {
                return fault(place, format_args!("unknown key{hint}"));
            }
            let Some(values) = values.as_array() else {
                return fault(place, "must be a list of values");
            };
            distinct(&place, values.iter().map(spell))?;
            Ok((key.as_str(), values.as_slice()))
        };
        let axes = vary
            .iter()
            .filter(|(key, _)| *key != "mode")
            .map(axis)
            .collect::<Result<_, _>>()?;
        Ok(Self {
            axes,
            one_at_a_time: mode == MODES[1],
        })
    }

    /// How many points there are, found without listing them.
    pub fn count(&self) -> f64 {
        let lengths = self.axes.iter().map(|(_, values)| values.len() as f64);
        if self.one_at_a_time {
            1.0 + lengths.sum::<f64>()
        } else {
            lengths.product()
        }
    }

    /// The points. Without axes there is one, and it has no name.
    pub fn points(&self) -> Vec<Point> {
        let with = |point: &Table, key: &str, value: &Value| {
            point
                .clone()
                .into_iter()
                .chain([(key.to_owned(), value.clone())])
                .collect::<Table>()
        };
        let mut points = vec![Table::new()];
        for &(key, values) in &self.axes {
            if self.one_at_a_time {
                points.extend(values.iter().map(|value| with(&Table::new(), key, value)));
            } else {
                points = points
                    .iter()
                    .flat_map(|p| values.iter().map(|value| with(p, key, value)))
                    .collect();
            }
        }
        points
            .into_iter()
            .map(|values| Point {
                name: self.name(&values),
                values,
            })
            .collect()
    }

    fn name(&self, values: &Table) -> String {
        if values.is_empty() && !self.axes.is_empty() {
            return "baseline".into();
        }
        values
            .iter()
            .map(|(key, value)| format!("{key}={}", spell(value)))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

impl Point {
    /// The values that are constants of the family.
    pub fn family(&self) -> Table {
        self.values
            .clone()
            .into_iter()
            .filter(|(key, _)| !GRID_KEYS.contains(&key.as_str()))
            .collect()
    }

    /// `base` with this point's ratios. Lists keep their lengths, so that C14 means the same in
    /// each variant.
    pub fn grid(&self, base: Option<&CostGrid>) -> Result<Option<CostGrid>, Fault> {
        let mut grid = base.cloned();
        for key in GRID_KEYS {
            let Some(value) = self.values.get(key) else {
                continue;
            };
            let place = format!("vary.{key}");
            let Some(CostGrid { x, y, z }) = &mut grid else {
                return fault(place, "needs a [cost_grid]");
            };
            for (name, list) in [("x", x), ("y", y), ("z", z)] {
                if key == "ratios" || key == name {
                    match value.clone().try_into::<Vec<f64>>() {
                        Ok(ratios) if ratios.len() == list.len() => {
                            check_ratios(&place, &ratios)?;
                            *list = ratios;
                        }
                        _ => {
                            let length = list.len();
                            let cause = format!(
                                "{value} is no list of {length} numbers, as cost_grid.{name} is"
                            );
                            return fault(place, cause);
                        }
                    }
                }
            }
        }
        Ok(grid)
    }
}

/// A value as it stands in a variant's name: `0.5`, `3/6`, `orders.csv`.
fn spell(value: &Value) -> String {
    match value {
        Value::Float(number) => number.to_string(),
        Value::Array(items) => items.iter().map(spell).collect::<Vec<_>>().join("/"),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
