//! The solves of one variant, by problem, repeat and solver.

use std::cmp::Reverse;

use famopt_core::Status;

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
    pub solvers: Vec<ComparedSolver<'a>>,
    pub problems: Vec<ComparedProblem<'a>>,
}

pub(super) struct ComparedSolver<'a> {
    pub name: &'a str,
    /// Its place among the solvers of all tiers, which fixes its look in the figures.
    pub style: usize,
}

/// One instance, strategy and T, with a trial for each repeat.
pub(super) struct ComparedProblem<'a>(pub Vec<Trial<'a>>);

/// The solves of one problem with one seed and permutation: at most one for each solver.
pub(super) struct Trial<'a>(pub Vec<&'a Solve>);

impl<'a> Tier<'a> {
    pub fn all(results: &'a Results) -> Vec<Self> {
        let everyone = distinct(results.solves.iter().map(|solve| solve.id.solver.as_str()));
        // Colours repeat after a few solvers, so those of most tiers get theirs first.
        let entries = distinct(
            results
                .solves
                .iter()
                .map(|solve| (&solve.id.variant, solve.id.solver.as_str())),
        );
        let mut by_style = everyone.clone();
        by_style.sort_by_key(|name| {
            Reverse(entries.iter().filter(|(_, solver)| solver == name).count())
        });
        let style = |name| {
            by_style
                .iter()
                .position(|&other| other == name)
                .unwrap_or_default()
        };
        let tier = |(position, solves): (usize, Vec<&'a Solve>)| {
            let name = solves[0].id.variant.as_str();
            let variant = results
                .manifest
                .variants
                .iter()
                .find(|variant| variant.name == name);
            let solvers = everyone.iter().map(|&name| ComparedSolver {
                name,
                style: style(name),
            });
            let problems = grouped(solves.iter().copied(), |solve| {
                (
                    &solve.id.config,
                    solve.id.replicate,
                    solve.id.strategy,
                    solve.id.max_time.to_bits(),
                )
            });
            let trials = |solves: Vec<&'a Solve>| {
                grouped(solves, |solve| solve.id.repeat)
                    .into_iter()
                    .map(Trial)
                    .collect()
            };
            Self {
                name,
                file_suffix: file_suffix(position, name),
                time_limit: variant
                    .and_then(|variant| variant.time_limit)
                    .or(results.manifest.time_limit),
                solvers: solvers
                    .filter(|solver| solves.iter().any(|s| s.id.solver == solver.name))
                    .collect(),
                problems: problems
                    .into_iter()
                    .map(|solves| ComparedProblem(trials(solves)))
                    .collect(),
            }
        };
        grouped(&results.solves, |solve| &solve.id.variant)
            .into_iter()
            .enumerate()
            .map(tier)
            .collect()
    }

    /// The start of a sentence about this tier.
    pub fn lead_in(&self) -> String {
        if self.name.is_empty() {
            "In all, ".into()
        } else {
            format!("On the {} tier, ", self.name)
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
        let time_out = || {
            let (spent, limit) = solve.seconds().zip(self.time_limit)?;
            (spent >= TIME_OUT_SHARE * limit).then(|| spent.min(limit).max(SHORTEST_SECONDS))
        };
        proof_time(solve)
            .or_else(time_out)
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
