use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::path::Path;

use famopt_core::files::{InputError, check_format, read_text};
use famopt_generator::Recipe;
use serde::Deserialize;
use serde::de::IgnoredAny;

const FORMAT: &str = "famopt-results/1";

/// What made the results.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Study,
    Comparison,
    Sweep,
}

/// The parts of `manifest.json` that reports use.
#[derive(Debug, Deserialize)]
pub(crate) struct Manifest {
    pub kind: Kind,
    pub name: String,
    pub provisional: bool,
    pub solves_done: u64,
    pub solves_total: u64,
    /// Costs this close, as a fraction, count as equal.
    pub gap: f64,
    pub time_limit: Option<f64>,
    pub configs: Vec<Config>,
    #[serde(default)]
    pub variants: Vec<Variant>,
    /// The instance files, in an experiment that has them in place of generated families.
    #[serde(default)]
    pub instances: Vec<IgnoredAny>,
    /// The most repeats of a problem.
    pub repeats: Option<u32>,
    /// The text of the experiment file.
    pub experiment: Option<String>,
    pub command: String,
    pub program: String,
    pub solvers: Vec<SolverVersion>,
    #[serde(default)]
    pub absent_solvers: Vec<AbsentSolver>,
    pub hardware: Hardware,
    pub wall_seconds: Option<f64>,
    pub peak_memory_bytes: Option<u64>,
}

/// A cost configuration, or a family of the user's, which has no ratios.
#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct Config {
    pub name: String,
    x: Option<f64>,
    y: Option<f64>,
    z: Option<f64>,
}

/// A point of the `[vary]` axes.
#[derive(Debug, Deserialize)]
pub(crate) struct Variant {
    pub name: String,
    pub values: BTreeMap<String, serde_json::Value>,
    /// Its own ratios, where it has others than the manifest's.
    #[serde(default)]
    pub configs: Vec<Config>,
    /// Its own limit on each solve, in seconds.
    pub time_limit: Option<f64>,
}

/// The parts of an experiment file that decide its product families.
#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct Families {
    pub seed: Option<u64>,
    #[serde(default)]
    pub family: Recipe,
}

#[derive(Debug, Deserialize)]
pub(crate) struct SolverVersion {
    pub name: String,
    pub version: Option<String>,
}

/// An optional solver that was not installed.
#[derive(Debug, Deserialize)]
pub(crate) struct AbsentSolver {
    pub name: String,
    pub reason: String,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Hardware {
    pub cpu: Option<String>,
    pub cores: Option<u32>,
    pub os: Option<String>,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: String,
        }

        let path = folder.join("manifest.json");
        let text = read_text(&path)?;
        let damaged = |error| InputError::new(&path, error);
        // The version comes first, since a newer format may differ in any other field.
        let Versioned { format } = serde_json::from_str(&text).map_err(damaged)?;
        check_format(&format, FORMAT).map_err(|wrong| wrong.of(&path))?;
        serde_json::from_str(&text).map_err(damaged)
    }

    /// The warning that everything made from unfinished results carries.
    pub fn provisional_note(&self) -> Option<String> {
        self.provisional.then(|| format!("Provisional: {} of {} solves", self.solves_done, self.solves_total))
    }

    /// `None` for a sweep, whose family is the user's.
    pub fn families(&self) -> Option<Families> {
        toml::from_str(self.experiment.as_ref()?).ok()
    }

    pub fn same_cost(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.gap * a.max(b)
    }
}

impl Config {
    /// The paper's X, Y and Z as numbers.
    pub fn ratios(&self) -> Option<[f64; 3]> {
        Some([self.x?, self.y?, self.z?])
    }

    /// For each ratio, its place in the paper's Table 1: 0 above one, 1 at one and 2 below.
    pub fn levels(&self) -> Option<[usize; 3]> {
        Some(self.ratios()?.map(|ratio| match ratio.total_cmp(&1.0) {
            Ordering::Greater => 0,
            Ordering::Equal => 1,
            Ordering::Less => 2,
        }))
    }

    /// 0, 1 or 2 for the paper's zone A, B or C.
    pub fn zone(&self) -> Option<usize> {
        self.levels().map(|[x, ..]| x)
    }

    /// The n of the paper's configuration Cn that has the same levels.
    pub fn paper_number(&self) -> Option<usize> {
        self.levels().map(|[x, y, z]| 9 * x + 3 * y + z + 1)
    }
}
