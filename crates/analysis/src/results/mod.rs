//! Reads a results folder.

mod designs;
mod manifest;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use famopt_core::files::{InputError, from_spreadsheet_text};
use famopt_core::{Status, Strategy};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

pub(crate) use designs::Designs;
pub(crate) use manifest::{Config, Kind, Manifest, Variant};

/// A manifest and its solves, in the order of `solves.csv`.
pub(crate) struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    pub solves: Vec<Solve>,
}

/// A row of `solves.csv`, with its row of `timings.csv` where there is one.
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
}

#[derive(Deserialize)]
struct Timing {
    #[serde(deserialize_with = "name")]
    variant: String,
    #[serde(deserialize_with = "name")]
    config: String,
    replicate: u32,
    strategy: Strategy,
    max_time: f64,
    #[serde(deserialize_with = "name")]
    solver: String,
    #[serde(deserialize_with = "amount")]
    seconds: Option<f64>,
    #[serde(deserialize_with = "amount")]
    peak_memory_bytes: Option<f64>,
}

/// Variant, configuration, replicate, strategy, the bits of T, and solver: what the files name a solve by.
type Key<'a> = (&'a str, &'a str, u32, Strategy, u64, &'a str);

impl Solve {
    fn key(&self) -> Key<'_> {
        (&self.variant, &self.config, self.replicate, self.strategy, self.max_time.to_bits(), &self.solver)
    }

    /// (cost − bound) / cost: the most by which the design can be above the optimum.
    pub fn certified_gap(&self) -> Option<f64> {
        let (cost, bound) = (self.cost?, self.bound?);
        Some(if cost > 0.0 { ((cost - bound) / cost).clamp(0.0, 1.0) } else { 0.0 })
    }
}

impl Timing {
    fn key(&self) -> Key<'_> {
        (&self.variant, &self.config, self.replicate, self.strategy, self.max_time.to_bits(), &self.solver)
    }
}

impl Results {
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let manifest = Manifest::read(folder)?;
        let path = folder.join("solves.csv");
        let mut solves = read_rows(&path)?;
        validate(&solves, &manifest)
            .map_err(|(row, cause)| InputError::at(&path, format!("row {row}"), cause))?;

        let path = folder.join("timings.csv");
        let timings: Vec<Timing> = if path.exists() { read_rows(&path)? } else { Vec::new() };
        let timings: HashMap<_, _> = timings.iter().map(|timing| (timing.key(), timing)).collect();
        for solve in &mut solves {
            let measured = timings.get(&solve.key()).map(|timing| (timing.seconds, timing.peak_memory_bytes));
            (solve.seconds, solve.peak_memory_bytes) = measured.unwrap_or_default();
        }
        Ok(Self { folder: folder.into(), manifest, solves })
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

fn read_rows<Row: DeserializeOwned>(path: &Path) -> Result<Vec<Row>, InputError> {
    let rows = csv::Reader::from_path(path).and_then(|mut reader| reader.deserialize().collect());
    rows.map_err(|error| InputError::new(path, error))
}

fn name<'de, D: Deserializer<'de>>(field: D) -> Result<String, D::Error> {
    Ok(from_spreadsheet_text(&String::deserialize(field)?).into())
}

/// Far above any real cost, and low enough that squares stay finite.
const LARGEST_AMOUNT: f64 = 1e100;

fn amount<'de, D: Deserializer<'de>>(field: D) -> Result<Option<f64>, D::Error> {
    match Option::<f64>::deserialize(field)? {
        Some(value) if !(0.0..=LARGEST_AMOUNT).contains(&value) => {
            Err(D::Error::custom(format!("{value:?} is not a number from 0 to {LARGEST_AMOUNT:?}")))
        }
        value => Ok(value),
    }
}
