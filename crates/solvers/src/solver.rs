//! What every solver is asked, and what it answers.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use famopt_core::{DEFAULT_GAP, Design, Outcome, Problem, diagnose};
use serde::{Deserialize, Serialize};

use crate::{Evidence, Progress};

/// A way to solve a [`Problem`].
pub trait Solver: Send + Sync {
    /// The name that `--solver` takes.
    fn name(&self) -> &str;

    /// The version of the code that does the work.
    fn version(&self) -> String;

    /// Text that changes whenever the answers may, so that a journal does not replay those of other
    /// code. The default is the version with digests of this crate's source and of the rules in
    /// `core`.
    fn revision(&self) -> String {
        crate::revision::revision_of(&self.version())
    }

    /// Whether it heeds [`Settings::threads`]. By default it does not.
    fn is_parallel(&self) -> bool {
        false
    }

    /// Solves `problem`. Nothing that goes wrong is an error: it is an [`Outcome::Unknown`] with
    /// its reason.
    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution;
}

/// When a solve may end, and what it may start from. Take the default and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Wall time after which the solver returns what it has.
    pub time_limit: Option<Duration>,
    /// The relative gap that counts as optimal.
    pub gap: f64,
    /// How many threads the solver may use; by default one. famopt's own solvers give the same
    /// answer for the same number and seed, unless the time limit or the interrupt ends the search.
    pub threads: NonZeroUsize,
    /// Set from any thread to end the solve as the time limit would.
    pub interrupt: Arc<AtomicBool>,
    /// What related solves have found. A solver may ignore it.
    pub head_start: HeadStart,
    /// Where the solver reports better costs and bounds as it finds them, if it can.
    pub progress: Progress,
}

impl Settings {
    /// The most [`threads`](Self::threads) that a command or an experiment may ask for.
    pub const MOST_THREADS: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

    /// The [`threads`](Self::threads) that keep every core busy which this process may use.
    pub fn all_cores() -> NonZeroUsize {
        std::thread::available_parallelism()
            .unwrap_or(NonZeroUsize::MIN)
            .min(Self::MOST_THREADS)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time_limit: None,
            gap: DEFAULT_GAP,
            threads: NonZeroUsize::MIN,
            interrupt: Arc::default(),
            head_start: HeadStart::default(),
            progress: Progress::default(),
        }
    }
}

/// Knowledge carried over from other solves of the same instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HeadStart {
    /// Designs worth trying. They need not be valid for this problem.
    pub designs: Vec<Design>,
    /// A proved lower bound, such as that of a looser problem. The solver trusts it.
    pub bound: Option<f64>,
}

/// An outcome, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What was found.
    pub outcome: Outcome,
    /// How the search went.
    pub statistics: Statistics,
    /// What each search of famopt's own solvers did. Empty for any other solver.
    pub searches: Vec<SearchStatistics>,
    /// What went wrong, if anything did. A time-out or an interrupt is no failure. The outcome is
    /// then unknown, with the cause as its reason, unless the solver had answered before it failed.
    pub failure: Option<Failure>,
    /// What the user should hear of beside the outcome, such as a memory limit that could not be
    /// set.
    pub warnings: Vec<String>,
    /// What a worker took, and what an outside solver printed.
    pub evidence: Evidence,
}

impl Solution {
    /// Turns an unknown outcome into an infeasible one where [`diagnose`] has a proof. Every solver
    /// of this crate ends with it, so that a problem has one status whoever asks.
    pub(crate) fn diagnosed(mut self, problem: &Problem) -> Self {
        if let Outcome::Unknown { reason, .. } = &self.outcome
            && !diagnose(problem).is_empty()
        {
            // A failure keeps its cause.
            self.warnings.extend(self.failure.map(|_| reason.clone()));
            self.outcome = Outcome::Infeasible;
        }
        self
    }
}

/// Whose fault it is that a solve went wrong. The time of such a solve says nothing about the
/// solver's speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Failure {
    /// The solver could not start, had no temporary folder or licence, or was killed from outside.
    /// This is no answer, and another try may give one.
    Machine,
    /// The solver crashed, gave up or gave a design that breaks a rule. Another try would do the
    /// same.
    Solver,
}

/// Figures about a search, where the solver knows them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Branch-and-bound nodes.
    pub nodes: Option<u64>,
    /// The lower bound before any branching.
    pub root_bound: Option<f64>,
}

/// What one of the searches that take turns in a solve did.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SearchStatistics {
    /// The search, as the option that switches it is called.
    pub name: &'static str,
    /// Its part of the solve's counted work, from 0 to 1.
    pub work_share: f64,
    /// The nodes that it visited. For the tabu search these are its iterations.
    pub nodes: u64,
    /// How often it found a better design.
    pub designs: u64,
    /// The lower bound that it reached, if it had one.
    pub bound: Option<f64>,
}

impl From<Outcome> for Solution {
    fn from(outcome: Outcome) -> Self {
        Self {
            outcome,
            statistics: Statistics::default(),
            searches: Vec::new(),
            failure: None,
            warnings: Vec::new(),
            evidence: Evidence::default(),
        }
    }
}
