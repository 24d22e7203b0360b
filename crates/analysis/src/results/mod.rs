//! Reads a results folder.

mod designs;
mod fields;
mod manifest;
mod measurements;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use famopt_core::files::InputError;
use famopt_core::{Status, Strategy};
use serde::Deserialize;

pub(crate) use designs::Designs;
use fields::{amount, first_repeat, name, read_rows};
pub(crate) use manifest::{Config, Kind, Manifest, Variant};
pub(crate) use measurements::ProgressPoint;

/// A manifest and its solves, in the order of `solves.csv`.
pub(crate) struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    /// Only a comparison has other repeats than the first here.
    pub solves: Vec<Solve>,
    /// Whether the run kept the solvers' progress, so that a solve without any gave none.
    pub records_progress: bool,
}

/// A row of `solves.csv`, with what `timings.csv` and `progress.csv` say of it.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Solve {
    #[serde(deserialize_with = "name")]
    pub variant: String,
    #[serde(deserialize_with = "name")]
    pub config: String,
    pub replicate: u32,
    pub strategy: Strategy,
    pub max_time: f64,
    #[serde(deserialize_with = "name")]
    pub solver: String,
    #[serde(default = "first_repeat")]
    pub repeat: u32,
    pub status: Status,
    #[serde(deserialize_with = "amount")]
    pub cost: Option<f64>,
    pub bound: Option<f64>,
    #[serde(deserialize_with = "amount")]
    pub modules: Option<f64>,
    #[serde(deserialize_with = "amount")]
    pub requirement: Option<f64>,
    pub assembly_fixed: Option<f64>,
    pub assembly_variable: Option<f64>,
    pub production_fixed: Option<f64>,
    pub production_variable: Option<f64>,
    #[serde(deserialize_with = "name")]
    pub reason: String,
    #[serde(skip)]
    pub seconds: Option<f64>,
    #[serde(skip)]
    pub peak_memory_bytes: Option<f64>,
    /// The solver crashed, could not start or gave a broken design. `reason` says which.
    #[serde(skip)]
    pub failed: bool,
    /// What the solver reported before its answer, in order of time.
    #[serde(skip)]
    pub progress: Vec<ProgressPoint>,
}

/// Variant, configuration, replicate, strategy, the bits of T, solver and repeat: what the files name a solve by.
type Key<'a> = (&'a str, &'a str, u32, Strategy, u64, &'a str, u32);

impl Solve {
    fn key(&self) -> Key<'_> {
        let Self { variant, config, replicate, strategy, max_time, solver, repeat, .. } = self;
        (variant, config, *replicate, *strategy, max_time.to_bits(), solver, *repeat)
    }

    /// (cost − bound) / cost: the most by which the design can be above the optimum.
    pub fn certified_gap(&self) -> Option<f64> {
        let (cost, bound) = (self.cost?, self.bound?);
        Some(if cost > 0.0 { ((cost - bound) / cost).clamp(0.0, 1.0) } else { 0.0 })
    }
}

impl Results {
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let manifest = Manifest::read(folder)?;
        let path = folder.join("solves.csv");
        let mut solves: Vec<Solve> = read_rows(&path)?;
        validate(&solves, &manifest)
            .map_err(|(row, cause)| InputError::at(&path, format!("row {row}"), cause))?;
        if manifest.kind != Kind::Comparison {
            solves.retain(|solve| solve.repeat == 1);
        }

        measurements::add_timings(&mut solves, &folder.join("timings.csv"))?;
        let path = folder.join("progress.csv");
        let records_progress = manifest.kind == Kind::Comparison && path.exists();
        if records_progress {
            measurements::add_progress(&mut solves, &path)?;
        }
        Ok(Self { folder: folder.into(), manifest, solves, records_progress })
    }
}

/// Finds the first row that cannot be right, counting the header as row 1.
fn validate(solves: &[Solve], manifest: &Manifest) -> Result<(), (usize, String)> {
    let of_variants = manifest.variants.iter().flat_map(|variant| &variant.configs);
    let configs: HashSet<_> = manifest.configs.iter().chain(of_variants).map(|config| &config.name).collect();
    let mut seen = HashSet::new();
    for (row, solve) in (2..).zip(solves) {
        let mut key = solve.key();
        if manifest.kind != Kind::Comparison {
            // Only a comparison solves a problem once for each solver.
            key.5 = "";
        }
        let has_design = matches!(solve.status, Status::Optimal | Status::Feasible);
        let fault = if !configs.contains(&solve.config) {
            format!("the manifest has no configuration {:?}", solve.config)
        } else if !(solve.max_time.is_finite() && solve.max_time >= 0.0) {
            format!("max_time must be a number of at least 0, not {}", solve.max_time)
        } else if has_design != solve.cost.is_some() {
            format!(
                "the status is {}, so the cost must be {}",
                solve.status,
                if has_design { "given" } else { "empty" }
            )
        } else if !seen.insert(key) {
            "an earlier row is of the same solve".into()
        } else {
            continue;
        };
        return Err((row, fault));
    }
    Ok(())
}
