//! What the files say about one solve.

use famopt_core::{CheckedDesign, NamedDesign, Status};
use serde::{Deserialize, Serialize};

use crate::SolveId;

/// The `proof` of a row that its own search proved.
pub const SEARCH: &str = "search";

/// All that the files say about one solve.
#[derive(Clone, Debug)]
pub struct Row {
    /// Which solve it is.
    pub id: SolveId,
    /// What is proved.
    pub status: Status,
    /// The cost of the design.
    pub cost: Option<f64>,
    /// No design costs less.
    pub bound: Option<f64>,
    /// All empty without a design.
    pub measures: Measures,
    /// [`SEARCH`], or the row that settled this one.
    pub proof: String,
    /// Why there is no design, or how the solver failed.
    pub reason: String,
    /// `None` too if the designs were not read.
    pub design: Option<StoredDesign>,
    /// `None` if the timings were not read.
    pub timing: Option<Timing>,
    /// Whose fault it was, if the solve went wrong.
    pub failure: Option<Failure>,
    /// What the solver reported before its answer, in order of time.
    pub progress: Vec<Point>,
}

impl Row {
    /// The time of the search, if known.
    pub fn seconds(&self) -> Option<f64> {
        self.timing.map(|timing| timing.seconds)
    }

    /// (cost − bound) / cost: the most by which the design can be above the optimum.
    pub fn certified_gap(&self) -> Option<f64> {
        let (cost, bound) = (self.cost?, self.bound?);
        Some(if cost > 0.0 {
            ((cost - bound) / cost).clamp(0.0, 1.0)
        } else {
            0.0
        })
    }

    /// Whether the machine kept the solver from answering, so that another try may do better.
    pub fn is_machine_failure(&self) -> bool {
        self.failure == Some(Failure::Machine)
    }

    /// The status and the cost, for a message.
    pub fn answer(&self) -> String {
        self.cost.map_or_else(
            || self.status.to_string(),
            |cost| format!("{} at {cost:.2}", self.status),
        )
    }
}

/// The columns that describe a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
pub struct Measures {
    /// The paper's solution size: how many modules are used.
    pub modules: Option<u64>,
    /// The paper's solution requirement: how many units are made.
    pub requirement: Option<u64>,
    /// The fixed costs of assembly.
    pub assembly_fixed: Option<f64>,
    /// The unit costs of assembly.
    pub assembly_variable: Option<f64>,
    /// The fixed costs of production.
    pub production_fixed: Option<f64>,
    /// The unit costs of production.
    pub production_variable: Option<f64>,
}

impl Measures {
    /// The measures of `design`.
    pub fn of(design: &CheckedDesign) -> Self {
        let cost = design.cost();
        Self {
            modules: Some(design.modules() as u64),
            requirement: Some(design.requirement()),
            assembly_fixed: Some(cost.assembly_fixed),
            assembly_variable: Some(cost.assembly_variable),
            production_fixed: Some(cost.production_fixed),
            production_variable: Some(cost.production_variable),
        }
    }
}

/// A design as JSON, which takes a tenth of the memory of its maps.
#[derive(Clone, Debug)]
pub struct StoredDesign(Box<str>);

impl StoredDesign {
    /// Stores `design`.
    pub fn new(design: &NamedDesign) -> Self {
        Self(
            serde_json::to_string(design)
                .expect("a design has only text keys")
                .into(),
        )
    }

    /// The text that the file holds.
    pub fn json(&self) -> &str {
        &self.0
    }

    /// The design again.
    pub fn named(&self) -> NamedDesign {
        serde_json::from_str(&self.0).expect("it was written from a design")
    }
}

/// What a solve took. A row that needed no search has the default.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Timing {
    /// The time of the search.
    pub seconds: f64,
    /// Branch-and-bound nodes.
    pub nodes: Option<u64>,
    /// The lower bound before any branching.
    pub root_bound: Option<f64>,
    /// The most memory that the solving process had used: a worker, or else famopt itself.
    pub peak_memory_bytes: Option<u64>,
    /// The wall time since the search before it ended, on any thread. The sum over rows is the wall
    /// time of a study, however often it was resumed. Only the journal stores it.
    #[serde(default)]
    pub wall_seconds: f64,
}

/// The best cost and bound that a solver had reported after so many seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// Since the solve began.
    pub seconds: f64,
    /// The cost of the best design.
    pub cost: Option<f64>,
    /// The best lower bound.
    pub bound: Option<f64>,
}

/// The `failure` column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Failure {
    /// The machine kept the solver from answering.
    Machine,
    /// The solver crashed, gave up or gave a broken design.
    Solver,
}

/// A line of `certified.csv`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Certification {
    /// What the checker has accepted; infinite if there is no design.
    pub bound: Option<f64>,
    /// Whether the design is valid at its stated cost, and the bound shows the status to be right.
    pub certified: bool,
}
