use std::collections::HashSet;
use std::path::Path;

use famopt_core::files::{InputError, WrongFormat, check_format, read_text};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::machine::Hardware;
use super::{MANIFEST, Row};
use crate::experiment::{Config, InputList, Variant};
use crate::plan::{AbsentSolver, Kind};
use crate::{Plan, Shard};

const FORMAT: &str = "famopt-results/1";

/// What the rows are, and how they were made. The lists that only the analysis reads stay plain JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    format: String,
    pub kind: Kind,
    pub name: String,
    /// Whether some of the experiment's solves are missing.
    pub provisional: bool,
    pub solves_done: usize,
    pub solves_total: usize,
    pub gap: f64,
    time_limit: Option<f64>,
    configs: Vec<Value>,
    variants: Vec<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    repeats: Option<u32>,
    pub experiment: Option<String>,
    #[serde(flatten)]
    pub inputs: InputList,
    command: String,
    program: String,
    pub solvers: Vec<SolverRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    absent_solvers: Vec<AbsentSolver>,
    pub hardware: Hardware,
    pub wall_seconds: f64,
    peak_memory_bytes: Option<u64>,
    /// The fingerprint of the plan.
    #[serde(default)]
    pub plan: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
}

/// The code that answered under a solver's name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SolverRecord {
    pub name: String,
    pub version: String,
    /// Release 0.1.0 recorded none.
    #[serde(default)]
    pub revision: String,
}

impl Manifest {
    pub fn new(plan: &Plan, rows: &[&Row]) -> Self {
        let seconds = |variant: &Variant| variant.time_limit.map(|limit| limit.as_secs_f64());
        let time_limit = plan.variants.first().and_then(seconds);
        let variant = |variant: &Variant| {
            let configs: Vec<_> = variant.configs.iter().map(config).collect();
            json!({"name": variant.name, "values": variant.values, "time_limit": seconds(variant), "configs": configs})
        };
        let mut seen = HashSet::new();
        let configs = plan.variants.iter().flat_map(|variant| &variant.configs);
        let solvers = plan.variants.iter().flat_map(|variant| &variant.solvers);
        let solver = |name: &String| {
            let solver = &plan.solvers[name];
            SolverRecord {
                name: name.clone(),
                version: solver.version.clone(),
                revision: solver.revision.clone(),
            }
        };
        Self {
            format: FORMAT.into(),
            kind: plan.kind,
            name: plan.name.clone(),
            provisional: rows.len() < plan.unfiltered_solves,
            solves_done: rows.len(),
            solves_total: plan.unfiltered_solves,
            gap: plan.gap,
            time_limit: time_limit.filter(|_| plan.variants.iter().all(|other| seconds(other) == time_limit)),
            configs: configs.filter(|config| seen.insert(("config", &config.name))).map(config).collect(),
            variants: plan.variants.iter().filter(|variant| !variant.name.is_empty()).map(variant).collect(),
            repeats: Some(plan.repeats()).filter(|&repeats| repeats > 1),
            inputs: plan.experiment().map(|experiment| experiment.inputs.list.clone()).unwrap_or_default(),
            experiment: plan.experiment().map(|experiment| experiment.text.clone()),
            command: plan.command.clone(),
            program: concat!("famopt ", env!("CARGO_PKG_VERSION")).into(),
            solvers: solvers.filter(|name| seen.insert(("solver", name))).map(solver).collect(),
            absent_solvers: plan.absent_solvers.clone(),
            hardware: Hardware::detect(),
            wall_seconds: (rows.iter().map(|row| row.timing.wall_seconds).sum::<f64>() * 1e3).round().abs()
                / 1e3,
            peak_memory_bytes: rows.iter().filter_map(|row| row.timing.peak_memory_bytes).max(),
            plan: plan.fingerprint(),
            shard: None,
        }
    }

    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let (path, value) = (folder.join(MANIFEST), read_json(folder)?);
        check_format(value["format"].as_str().unwrap_or(""), FORMAT).map_err(|wrong| wrong.of(&path))?;
        serde_path_to_error::deserialize(value).map_err(|error| InputError::new(&path, error))
    }

    /// Whether these results answer `plan`, by whichever revisions of its solvers.
    pub fn answers(&self, plan: &Plan) -> bool {
        let version_of = |name: &str| self.solver(name).map_or("", |solver| &solver.version);
        self.plan == plan.fingerprint() || self.plan == plan.first_release_fingerprint(version_of)
    }

    /// Whether the solvers that answered were the revisions that `plan` would call.
    pub fn has_revisions_of(&self, plan: &Plan) -> bool {
        (plan.solvers.iter())
            .all(|(name, now)| self.solver(name).is_some_and(|then| then.revision == now.revision))
    }

    pub fn solver(&self, name: &str) -> Option<&SolverRecord> {
        self.solvers.iter().find(|solver| solver.name == name)
    }

    /// Fails if a newer famopt wrote the results in `folder`, and for no other reason.
    pub fn refuse_newer(folder: &Path) -> Result<(), InputError> {
        match check_format(read_json(folder).unwrap_or_default()["format"].as_str().unwrap_or(""), FORMAT) {
            Err(newer @ WrongFormat::Newer { .. }) => Err(newer.of(&folder.join(MANIFEST))),
            _ => Ok(()),
        }
    }
}

fn read_json(folder: &Path) -> Result<Value, InputError> {
    let path = folder.join(MANIFEST);
    serde_json::from_str(&read_text(&path)?).map_err(|error| InputError::new(&path, error))
}

fn config(Config { name, ratios }: &Config) -> Value {
    json!({"name": name, "x": ratios.map(|r| r.x), "y": ratios.map(|r| r.y), "z": ratios.map(|r| r.z)})
}
