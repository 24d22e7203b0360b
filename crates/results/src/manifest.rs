//! `manifest.json`.

use std::collections::BTreeMap;
use std::path::Path;

use famopt_core::files::{InputError, WrongFormat, check_format, read_text};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Config, InputList, MANIFEST, is_own_solver};

/// The format that this release writes.
pub const FORMAT: &str = "famopt-results/1";

/// What the rows are, and how they were made.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    /// [`FORMAT`].
    pub format: String,
    /// Which command made the results.
    pub kind: Kind,
    /// The name of the experiment or sweep.
    pub name: String,
    /// Whether some of the experiment's solves are missing.
    pub provisional: bool,
    /// How many rows there are.
    pub solves_done: usize,
    /// How many the whole experiment has.
    pub solves_total: usize,
    /// Costs this close, as a fraction, count as equal.
    pub gap: f64,
    /// The limit on each solve in seconds, if all variants have the same.
    pub time_limit: Option<f64>,
    /// The configurations of all variants.
    pub configs: Vec<Config>,
    /// Empty if the experiment varies nothing.
    #[serde(default)]
    pub variants: Vec<Variant>,
    /// The most repeats of a problem, if above one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeats: Option<u32>,
    /// The text of the experiment file. A sweep has none.
    pub experiment: Option<String>,
    /// The files that the experiment names.
    #[serde(flatten)]
    pub inputs: InputList,
    /// The command that makes these results again.
    pub command: String,
    /// The name and version of the program.
    pub program: String,
    /// The solvers that answered.
    pub solvers: Vec<SolverRecord>,
    /// The optional solvers that were not installed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub absent_solvers: Vec<AbsentSolver>,
    /// The machine that solved.
    pub hardware: Hardware,
    /// The wall time of all the solving.
    pub wall_seconds: Option<f64>,
    /// The most memory that any solve saw in use.
    pub peak_memory_bytes: Option<u64>,
    /// The fingerprint of the plan.
    #[serde(default)]
    pub plan: String,
    /// In a part, its shard as `I/N`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
}

/// Which command made some results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// `famopt run`.
    Study,
    /// `famopt compare`.
    Comparison,
    /// `famopt sweep`.
    Sweep,
}

/// A named variant of an experiment, or a point of its `[vary]` axes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variant {
    /// Its own configurations, whose ratios may differ from the manifest's.
    #[serde(default)]
    pub configs: Vec<Config>,
    /// The `variant` of its rows.
    pub name: String,
    /// Its own limit on each solve, in seconds.
    pub time_limit: Option<f64>,
    /// Its value on each axis.
    pub values: BTreeMap<String, Value>,
}

/// The code that answered under a solver's name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SolverRecord {
    /// The `solver` of its rows.
    pub name: String,
    /// What the solver calls its version.
    #[serde(default)]
    pub version: String,
    /// Changes whenever its answers may. Release 0.1.0 recorded none.
    #[serde(default)]
    pub revision: String,
}

/// An optional solver that is not installed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AbsentSolver {
    /// Its name in the experiment.
    pub name: String,
    /// What is missing.
    pub reason: String,
}

/// A machine, as far as it is known.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hardware {
    /// The name of the processor.
    pub cpu: Option<String>,
    /// The cores that the run could use.
    pub cores: Option<usize>,
    /// The operating system and the architecture.
    pub os: Option<String>,
}

impl Manifest {
    /// Reads the manifest in `folder`.
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let (path, value) = (folder.join(MANIFEST), read_json(folder)?);
        // The version comes first, since a newer format may differ in any other field.
        check_version(&value).map_err(|wrong| wrong.of(&path))?;
        serde_path_to_error::deserialize(value).map_err(|error| InputError::new(&path, error))
    }

    /// Fails if a newer famopt wrote the results in `folder`, and for no other reason.
    pub fn refuse_newer(folder: &Path) -> Result<(), InputError> {
        match check_version(&read_json(folder).unwrap_or_default()) {
            Err(newer @ WrongFormat::Newer { .. }) => Err(newer.of(&folder.join(MANIFEST))),
            _ => Ok(()),
        }
    }

    /// The solver of this name, if it answered.
    pub fn solver(&self, name: &str) -> Option<&SolverRecord> {
        self.solvers.iter().find(|solver| solver.name == name)
    }

    /// Whether the rows of this solver are a general solver's, on one of the MILP formulations. The
    /// version of such a solver names its formulation, which tells it from a user's algorithm.
    pub fn is_milp_solver(&self, name: &str) -> bool {
        let names_formulation = |solver: &SolverRecord| solver.version.ends_with(" formulation");
        !is_own_solver(name) && self.solver(name).is_none_or(names_formulation)
    }

    /// The warning that everything made from unfinished results carries.
    pub fn provisional_note(&self) -> Option<String> {
        self.provisional.then(|| {
            format!(
                "Provisional: {} of {} solves",
                self.solves_done, self.solves_total
            )
        })
    }

    /// Whether two costs are within the gap of each other.
    pub fn same_cost(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.gap * a.max(b)
    }
}

pub(crate) fn read_json(folder: &Path) -> Result<Value, InputError> {
    let path = folder.join(MANIFEST);
    serde_json::from_str(&read_text(&path)?).map_err(|error| InputError::new(&path, error))
}

fn check_version(manifest: &Value) -> Result<(), WrongFormat> {
    check_format(manifest["format"].as_str().unwrap_or(""), FORMAT)
}
