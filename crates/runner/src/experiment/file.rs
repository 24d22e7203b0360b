//! An experiment as it is written down, and not yet validated.

use std::path::Path;

use famopt_core::files::{InputError, check_format};
use famopt_core::{Strategy, did_you_mean};
use famopt_solvers::{Algorithm, ExternalSolver, Formulation};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Table;

use super::rules::{Fault, fault, required};

const FORMAT: &str = "famopt-experiment/1";

/// Every key is optional here, since a file may define solvers alone.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ExperimentFile {
    #[serde(rename = "format")]
    _format: Option<IgnoredAny>,
    pub name: Option<String>,
    pub title: Option<String>,
    pub about: Option<String>,
    pub seed: Option<u64>,
    pub replicates: Option<u32>,
    pub instances: Option<Vec<String>>,
    pub configs: Option<Vec<String>>,
    pub strategies: Option<Vec<Strategy>>,
    pub max_times: Option<Vec<f64>>,

    pub solver: Option<String>,
    pub solvers: Option<Vec<String>>,
    pub optional_solvers: Option<Vec<String>>,
    pub repeats: Option<u32>,
    #[serde(default)]
    pub solver_seed: u64,
    pub time_limit: Option<f64>,
    pub gap: Option<f64>,
    pub threads: Option<usize>,
    pub formulation: Option<Formulation>,
    pub memory_limit_mb: Option<u32>,
    pub iterations: Option<u64>,
    #[serde(default)]
    pub external: Vec<ExternalSolver>,
    #[serde(default)]
    pub algorithms: Vec<Algorithm>,
    #[serde(default)]
    pub options: Table,
    #[serde(default)]
    pub setups: Vec<SetupTable>,

    /// Kept as a table, since variants lay their own values over it.
    #[serde(default)]
    pub family: Table,
    pub cost_grid: Option<CostGrid>,
    #[serde(default)]
    pub costs: Vec<CostTable>,
    #[serde(default)]
    pub vary: Table,
    #[serde(default)]
    pub variants: Vec<VariantTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SetupTable {
    pub name: String,
    pub solver: String,
    #[serde(default)]
    pub options: Table,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CostGrid {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CostTable {
    pub name: String,
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct VariantTable {
    pub name: String,
    #[serde(default)]
    pub family: Table,
    pub configs: Option<Vec<String>>,
    pub replicates: Option<u32>,
    pub strategies: Option<Vec<Strategy>>,
    pub max_times: Option<Vec<f64>>,
    pub solvers: Option<Vec<String>>,
    pub optional_solvers: Option<Vec<String>>,
    pub repeats: Option<u32>,
    pub time_limit: Option<f64>,
}

impl ExperimentFile {
    pub fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        let line = |error: &toml::de::Error| {
            let before =
                &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
            1 + before.iter().filter(|&&byte| byte == b'\n').count()
        };
        let syntax = |error: toml::de::Error| {
            let (line, cause) = (line(&error), error.message());
            let source: String = text
                .lines()
                .nth(line - 1)
                .unwrap_or("")
                .trim()
                .chars()
                .take(60)
                .collect();
            InputError::at(
                path,
                format_args!("line {line}"),
                format_args!("{cause}, in {source:?}"),
            )
        };

        // The version comes first: a newer file's keys would otherwise be reported as misspelt.
        if let Some(format) = text.parse::<Table>().map_err(syntax)?.get("format") {
            check_format(format.as_str().unwrap_or(&format.to_string()), FORMAT)
                .map_err(|wrong| wrong.of(path))?;
        }
        serde_path_to_error::deserialize(toml::Deserializer::parse(text).map_err(syntax)?).map_err(
            |error| {
                let cause = explain(error.inner());
                match error.path().iter().next() {
                    Some(_) => InputError::at(
                        path,
                        format_args!("line {}, {}", line(error.inner()), error.path()),
                        cause,
                    ),
                    None => InputError::new(path, cause),
                }
            },
        )
    }

    /// Accepts a file that either lists its instances or says how to generate them, and does not do
    /// both.
    pub fn check_source(&self) -> Result<(), Fault> {
        if self.instances.is_none() {
            return required("seed", self.seed)
                .and(required("replicates", self.replicates))
                .map(drop);
        }
        let keys = [
            ("seed", self.seed.is_some()),
            ("replicates", self.replicates.is_some()),
            ("family", !self.family.is_empty()),
            ("cost_grid", self.cost_grid.is_some()),
            ("costs", !self.costs.is_empty()),
            ("vary", !self.vary.is_empty()),
            (
                "variants.replicates",
                self.variants.iter().any(|table| table.replicates.is_some()),
            ),
            (
                "variants.family",
                self.variants.iter().any(|table| !table.family.is_empty()),
            ),
        ];
        let Some((key, _)) = keys.into_iter().find(|&(_, is_set)| is_set) else {
            return Ok(());
        };
        let hint = match key {
            "seed" => "; the solvers' seed is `solver_seed`",
            "replicates" | "variants.replicates" => {
                "; to solve each problem several times, set `repeats`"
            }
            _ => "",
        };
        fault(
            key,
            format_args!(
                "this is for generated families, and cannot stand beside `instances`{hint}"
            ),
        )
    }
}

/// The error's message, with a suggestion where it is about an unknown key.
pub(super) fn explain(error: &toml::de::Error) -> String {
    let message = error.message();
    // Serde writes: unknown field `word`, expected one of `a`, `b`
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(word) if message.starts_with("unknown ") => {
            format!("{message}{}", did_you_mean(word, quoted))
        }
        _ => message
            .replace("expected f64", "expected a number")
            .replace("expected u32", WHOLE)
            .replace("expected u64", WHOLE)
            .replace("expected usize", WHOLE),
    }
}

const WHOLE: &str = "expected a whole number that is not negative";
