//! The solves of one variant, by problem, repeat and solver.

use famopt_core::Status;
use famopt_results::{DEFAULT_SOLVER, is_own_solver};

use crate::chart::Style;
use crate::distinct::{distinct, grouped};
use crate::results::{Results, Solve};
use crate::statistics::SHORTEST_SECONDS;
use crate::text::counted;

/// Room for the rounding of a sum of costs, relative to its size.
pub(super) const ROUNDING: f64 = 1e-9;
/// An unproved solve that used this share of its limit ran out of time: solvers stop early to meet
/// a limit.
const TIME_OUT_SHARE: f64 = 0.5;

pub(super) struct Tier<'a> {
    /// Empty in a comparison with no variants.
    pub name: &'a str,
    /// Ends the names of its files: distinct, and safe whatever the user called the tier.
    pub file_suffix: String,
    pub time_limit: Option<f64>,
    /// The time up to which gaps count: the limit, or without one the longest solve.
    pub horizon: f64,
    /// Costs this close, as a fraction, count as equal.
    pub gap: f64,
    pub solvers: Vec<ComparedSolver<'a>>,
    pub problems: Vec<ComparedProblem<'a>>,
}

pub(super) struct ComparedSolver<'a> {
    pub name: &'a str,
    pub style: Style,
    /// It does not set out to prove, so its designs judge it and its times to a proof do not.
    pub is_heuristic: bool,
}

/// One instance, strategy and T, with a trial for each repeat.
pub(super) struct ComparedProblem<'a>(pub Vec<Trial<'a>>);

/// The solves of one problem with one seed and permutation: at most one for each solver.
pub(super) struct Trial<'a>(pub Vec<&'a Solve>);

impl<'a> Tier<'a> {
    pub fn all(results: &'a Results) -> Vec<Self> {
        let names = distinct(results.solves.iter().map(|solve| solve.id.solver.as_str()));
        let everyone: Vec<_> = names
            .iter()
            .copied()
            .zip(Style::of_solvers(&names))
            .collect();
        let variants = grouped(&results.solves, |solve| &solve.id.variant);
        let tier =
            |(position, solves): (usize, &Vec<_>)| Self::new(results, position, solves, &everyone);
        variants.iter().enumerate().map(tier).collect()
    }

    fn new(
        results: &'a Results,
        position: usize,
        solves: &[&'a Solve],
        everyone: &[(&'a str, Style)],
    ) -> Self {
        let name = solves[0].id.variant.as_str();
        let time_limit = (results.variant(name))
            .and_then(|variant| variant.time_limit)
            .or(results.manifest.time_limit);
        let longest = solves.iter().filter_map(|solve| solve.seconds());
        let solver = |&(name, style): &(&'a str, Style)| {
            let own: Vec<_> = (solves.iter().copied())
                .filter(|solve| solve.id.solver == name)
                .collect();
            (!own.is_empty()).then(|| ComparedSolver {
                name,
                style,
                is_heuristic: is_heuristic(results, name, &own, time_limit),
            })
        };
        let problem = |solves: Vec<&'a Solve>| {
            let trials = grouped(solves, |solve| solve.id.repeat);
            ComparedProblem(trials.into_iter().map(Trial).collect())
        };
        let problems = grouped(solves.iter().copied(), |solve| solve.id.problem());
        Self {
            name,
            file_suffix: file_suffix(position, name),
            time_limit,
            horizon: time_limit.unwrap_or_else(|| longest.fold(0.0, f64::max)),
            gap: results.manifest.gap.max(ROUNDING),
            solvers: everyone.iter().filter_map(solver).collect(),
            problems: problems.into_iter().map(problem).collect(),
        }
    }

    /// The start of a sentence about this tier.
    pub fn lead_in(&self) -> String {
        if self.name.is_empty() {
            "In all, ".into()
        } else {
            format!("On the {} tier, ", self.name)
        }
    }

    /// The same for a later sentence, which needs none where there is only one tier.
    pub fn later_lead_in(&self) -> String {
        match self.name {
            "" => String::new(),
            _ => self.lead_in(),
        }
    }

    /// The most trials of one problem.
    pub fn repeats(&self) -> usize {
        self.problems
            .iter()
            .map(|problem| problem.0.len())
            .max()
            .unwrap_or(1)
    }

    /// "3 problems", or "3 trials" where problems are repeated.
    pub fn counted(&self, trials: usize) -> String {
        counted(
            trials,
            if self.repeats() > 1 {
                "trial"
            } else {
                "problem"
            },
        )
    }

    /// "15 problems", or "45 trials (15 problems, 3 repeats)".
    pub fn size(&self) -> String {
        let all = self.counted(self.trials().count());
        match self.repeats() {
            1 => all,
            repeats => format!(
                "{all} ({}, {repeats} repeats)",
                counted(self.problems.len(), "problem")
            ),
        }
    }

    /// "15 problems with 10 s each".
    pub fn size_and_limit(&self) -> String {
        match self.time_limit {
            Some(limit) => format!("{} with {limit} s each", self.size()),
            None => self.size(),
        }
    }

    pub fn trials(&self) -> impl Iterator<Item = &Trial<'a>> {
        self.problems.iter().flat_map(|problem| &problem.0)
    }

    pub fn solves(&self) -> impl Iterator<Item = &'a Solve> {
        self.problems.iter().flat_map(ComparedProblem::solves)
    }

    pub fn solves_of(&self, solver: &ComparedSolver) -> impl Iterator<Item = &'a Solve> {
        self.trials().filter_map(|trial| trial.of(solver))
    }

    /// The time of the proof, or for a time-out the least that it would have taken: the time spent,
    /// up to the limit. A solve that failed or gave up, as a heuristic does, says nothing about the
    /// time to a proof.
    pub fn least_time(&self, solve: &Solve) -> Option<f64> {
        proof_time(solve)
            .or_else(|| time_out(solve, self.time_limit))
            .filter(|_| solve.failure.is_none())
    }

    /// The time of the proof, or else the whole limit, so that giving up early is no gain. A
    /// failure has none.
    pub fn charged_time(&self, solve: &Solve) -> Option<f64> {
        let time = if solve.status.is_proved() {
            proof_time(solve)
        } else {
            self.time_limit.or(solve.seconds())
        };
        time.filter(|_| solve.failure.is_none())
    }
}

pub(super) fn proof_time(solve: &Solve) -> Option<f64> {
    solve
        .seconds()
        .filter(|_| solve.status.is_proved())
        .map(|seconds| seconds.max(SHORTEST_SECONDS))
}

/// The time spent, up to the limit, if the solve used so much of that as to have run out.
fn time_out(solve: &Solve, limit: Option<f64>) -> Option<f64> {
    let (spent, limit) = solve.seconds().zip(limit)?;
    (spent >= TIME_OUT_SHARE * limit).then(|| spent.min(limit).max(SHORTEST_SECONDS))
}

/// A solver that famopt does not know to be exact or heuristic is a heuristic if none of its designs
/// has a bound, or if it leaves half of them unproved with time to spare.
fn is_heuristic(results: &Results, name: &str, solves: &[&Solve], limit: Option<f64>) -> bool {
    let (base, manifest) = (results.details.base_of(name), &results.manifest);
    if is_own_solver(base) {
        return base != DEFAULT_SOLVER;
    }
    if manifest.solver(name).is_some() && manifest.is_milp_solver(name) {
        return false;
    }
    let designs =
        || (solves.iter()).filter(|solve| solve.cost.is_some() && solve.failure.is_none());
    let left =
        designs().filter(|solve| !solve.status.is_proved() && time_out(solve, limit).is_none());
    let is_unbounded = designs().all(|solve| solve.bound.is_none());
    designs().count() > 0 && (is_unbounded || 2 * left.count() >= designs().count())
}

impl<'a> ComparedProblem<'a> {
    pub fn solves(&self) -> impl Iterator<Item = &'a Solve> {
        self.0.iter().flat_map(|trial| trial.0.iter().copied())
    }

    pub fn solves_of(&self, solver: &ComparedSolver) -> impl Iterator<Item = &'a Solve> {
        self.0.iter().filter_map(|trial| trial.of(solver))
    }

    /// The cost of the best design of any solver in any repeat.
    pub fn least_cost(&self) -> Option<f64> {
        self.solves()
            .filter_map(|solve| solve.cost)
            .reduce(f64::min)
    }

    /// Whether some solve has proved its optimum, or that it has no design.
    pub fn is_proved(&self) -> bool {
        self.solves().any(|solve| solve.status.is_proved())
    }

    /// Whether one solve has proved that another's design cannot exist.
    pub fn is_disputed(&self) -> bool {
        self.least_cost().is_some_and(|cost| {
            let is_above = |bound| bound > cost + ROUNDING * cost.max(1.0);
            self.solves().any(|solve| {
                solve.status == Status::Infeasible || solve.bound.is_some_and(is_above)
            })
        })
    }
}

impl<'a> Trial<'a> {
    pub fn of(&self, solver: &ComparedSolver) -> Option<&'a Solve> {
        self.0
            .iter()
            .copied()
            .find(|solve| solve.id.solver == solver.name)
    }

    pub fn fastest_proof(&self) -> Option<f64> {
        self.0
            .iter()
            .filter_map(|solve| proof_time(solve))
            .reduce(f64::min)
    }
}

/// A plain name as it is, and any other as the tier's number, with which no plain name starts.
fn file_suffix(position: usize, name: &str) -> String {
    const LONGEST: usize = 40;
    let is_plain = name.len() <= LONGEST
        && name.starts_with(|letter: char| letter.is_ascii_lowercase())
        && name
            .chars()
            .all(|letter| matches!(letter, 'a'..='z' | '0'..='9' | '-' | '_'));
    match name {
        "" => String::new(),
        _ if is_plain => format!("-{name}"),
        _ => format!("-{}", position + 1),
    }
}
