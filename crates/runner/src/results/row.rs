use std::fmt;

use famopt_core::{CheckedDesign, NamedDesign, Problem, Status, Strategy, diagnose};
use famopt_solvers::Failure;
use serde::{Deserialize, Serialize};

use super::{Point, Rules, Search, Timing};

/// The `proof` of a row that its own search proved.
pub(crate) const SEARCH: &str = "search";

/// Which solve a line is about: the first six columns of every file, and the repeat.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolveId {
    pub variant: String,
    pub config: String,
    pub replicate: u32,
    pub strategy: Strategy,
    pub max_time: f64,
    pub solver: String,
    /// From 1. Results without repeats do not state it.
    #[serde(default = "first", skip_serializing_if = "is_first")]
    pub repeat: u32,
}

fn first() -> u32 {
    1
}

fn is_first(repeat: &u32) -> bool {
    *repeat == first()
}

type InstanceKey<'a> = (&'a str, &'a str, u32);
type ProblemKey<'a> = (InstanceKey<'a>, Strategy, u64);

impl SolveId {
    pub fn rules(&self) -> Rules {
        Rules { strategy: self.strategy, max_time: self.max_time }
    }

    /// Equal for solves of one instance, in whichever permutation.
    pub fn instance(&self) -> InstanceKey<'_> {
        (&self.variant, &self.config, self.replicate)
    }

    /// Equal for solves of one problem, by whichever solver and in whichever repeat.
    pub fn problem(&self) -> ProblemKey<'_> {
        (self.instance(), self.strategy, self.max_time.to_bits())
    }

    /// The whole id, as a map's key.
    pub fn key(&self) -> (ProblemKey<'_>, &str, u32) {
        (self.problem(), &self.solver, self.repeat)
    }
}

impl fmt::Display for SolveId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { variant, config, replicate, strategy, max_time, solver, repeat } = self;
        if !variant.is_empty() {
            write!(f, "{variant}, ")?;
        }
        write!(f, "{config}, replicate {replicate}, {strategy}, T = {max_time}, {solver}")?;
        if is_first(repeat) { Ok(()) } else { write!(f, ", repeat {repeat}") }
    }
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
    pub failure: Option<Failure>,
    pub progress: Vec<Point>,
}

impl Row {
    pub fn new(id: SolveId, problem: &Problem, search: Search, proof: String) -> Self {
        let Search { outcome, mut reason, failure, timing, progress } = search;
        if outcome.status() == Status::Infeasible && reason.is_empty() {
            reason = diagnose(problem).first().map(ToString::to_string).unwrap_or_default();
        }
        Self {
            id,
            status: outcome.status(),
            cost: outcome.cost(),
            bound: outcome.bound(),
            measures: outcome.design().map(Measures::of).unwrap_or_default(),
            proof,
            reason,
            design: outcome
                .design()
                .map(|checked| StoredDesign::new(&checked.design().named(problem.instance))),
            timing,
            failure,
            progress,
        }
    }

    /// Whether the machine kept the solver from answering, so that another try may do better.
    pub fn is_machine_failure(&self) -> bool {
        self.failure == Some(Failure::Machine)
    }

    /// The status and the cost, for a message.
    pub fn answer(&self) -> String {
        self.cost.map_or_else(|| self.status.to_string(), |cost| format!("{} at {cost:.2}", self.status))
    }
}
