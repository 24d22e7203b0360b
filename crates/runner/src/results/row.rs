use std::fmt;

use famopt_core::{CheckedDesign, NamedDesign, Outcome, Problem, Status, Strategy, diagnose};
use serde::{Deserialize, Serialize};

use crate::sharing::Rules;

/// The `proof` of a row that its own search proved.
pub(crate) const SEARCH: &str = "search";

/// The first six columns of every file: which solve a line is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolveId {
    pub variant: String,
    pub config: String,
    pub replicate: u32,
    pub strategy: Strategy,
    pub max_time: f64,
    pub solver: String,
}

type InstanceKey<'a> = (&'a str, &'a str, u32);
type ProblemKey<'a> = (InstanceKey<'a>, Strategy, u64);

impl SolveId {
    pub fn rules(&self) -> Rules {
        Rules { strategy: self.strategy, max_time: self.max_time }
    }

    /// Equal for solves of one instance.
    pub fn instance(&self) -> InstanceKey<'_> {
        (&self.variant, &self.config, self.replicate)
    }

    /// Equal for solves of one problem, by whichever solver.
    pub fn problem(&self) -> ProblemKey<'_> {
        (self.instance(), self.strategy, self.max_time.to_bits())
    }

    /// The whole id, as a map's key.
    pub fn key(&self) -> (ProblemKey<'_>, &str) {
        (self.problem(), &self.solver)
    }
}

impl fmt::Display for SolveId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { variant, config, replicate, strategy, max_time, solver } = self;
        if !variant.is_empty() {
            write!(f, "{variant}, ")?;
        }
        write!(f, "{config}, replicate {replicate}, {strategy}, T = {max_time}, {solver}")
    }
}

/// What a solve took. A row that needed no search has the default.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Timing {
    pub seconds: f64,
    pub nodes: Option<u64>,
    pub root_bound: Option<f64>,
    pub peak_memory_bytes: Option<u64>,
    /// The wall time since the search before it ended, on any thread. The sum over rows is the wall time of a
    /// study, however often it was resumed. Only the journal stores it.
    #[serde(default)]
    pub wall_seconds: f64,
}

/// The columns that describe a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
pub(crate) struct Measures {
    pub modules: Option<u64>,
    pub requirement: Option<u64>,
    pub assembly_fixed: Option<f64>,
    pub assembly_variable: Option<f64>,
    pub production_fixed: Option<f64>,
    pub production_variable: Option<f64>,
}

impl Measures {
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
pub(crate) struct StoredDesign(Box<str>);

impl StoredDesign {
    pub fn new(design: &NamedDesign) -> Self {
        Self(serde_json::to_string(design).expect("a design has only text keys").into())
    }

    pub fn json(&self) -> &str {
        &self.0
    }

    pub fn named(&self) -> NamedDesign {
        serde_json::from_str(&self.0).expect("it was written from a design")
    }
}

/// All that the files say about one solve.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub id: SolveId,
    pub status: Status,
    pub cost: Option<f64>,
    pub bound: Option<f64>,
    pub measures: Measures,
    pub proof: String,
    pub reason: String,
    pub design: Option<StoredDesign>,
    pub timing: Timing,
}

impl Row {
    pub fn new(id: SolveId, problem: &Problem, outcome: &Outcome, proof: String, timing: Timing) -> Self {
        Self {
            id,
            status: outcome.status(),
            cost: outcome.cost(),
            bound: outcome.bound(),
            measures: outcome.design().map(Measures::of).unwrap_or_default(),
            proof,
            reason: match outcome {
                Outcome::Unknown { reason, .. } => reason.clone(),
                Outcome::Infeasible => diagnose(problem).first().map(ToString::to_string).unwrap_or_default(),
                Outcome::Optimal { .. } | Outcome::Feasible { .. } => String::new(),
            },
            design: outcome
                .design()
                .map(|checked| StoredDesign::new(&checked.design().named(problem.instance))),
            timing,
        }
    }

    /// The status and the cost, for a message.
    pub fn answer(&self) -> String {
        self.cost.map_or_else(|| self.status.to_string(), |cost| format!("{} at {cost:.2}", self.status))
    }
}
