//! The solves of one variant, by problem and by solver.

use std::collections::HashMap;

use famopt_core::Status;

use crate::distinct::distinct;
use crate::results::{Results, Solve};

/// No solve counts as shorter, so that every ratio of times exists.
const SHORTEST_SECONDS: f64 = 1e-6;
/// Room for the rounding of a sum of costs, relative to its size.
const ROUNDING: f64 = 1e-9;

pub(super) struct Tier<'a> {
    /// Empty in a comparison with no variants.
    pub name: &'a str,
    /// Ends the names of its files: distinct, and safe whatever the user called the tier.
    pub file_suffix: String,
    pub time_limit: Option<f64>,
    pub solvers: Vec<Entrant<'a>>,
    pub problems: Vec<Contest<'a>>,
}

pub(super) struct Entrant<'a> {
    pub name: &'a str,
    /// Its place among the solvers of all tiers, which fixes its look in the figures.
    pub style: usize,
}

/// The solves of one problem.
pub(super) struct Contest<'a>(pub Vec<&'a Solve>);

impl<'a> Tier<'a> {
    pub fn all(results: &'a Results) -> Vec<Self> {
        let everyone = distinct(results.solves.iter().map(|solve| solve.solver.as_str()));
        let names = distinct(results.solves.iter().map(|solve| solve.variant.as_str()));
        let tier = |(position, name): (usize, &'a str)| {
            let solves: Vec<_> = results.solves.iter().filter(|solve| solve.variant == name).collect();
            let solvers = everyone.iter().enumerate().map(|(style, &name)| Entrant { name, style });
            Self {
                name,
                file_suffix: file_suffix(position, name),
                time_limit: results
                    .manifest
                    .variants
                    .iter()
                    .find(|variant| variant.name == name)
                    .and_then(|variant| variant.time_limit)
                    .or(results.manifest.time_limit),
                solvers: solvers.filter(|solver| solves.iter().any(|s| s.solver == solver.name)).collect(),
                problems: by_problem(&solves),
            }
        };
        names.into_iter().enumerate().map(tier).collect()
    }

    /// The start of a sentence about this tier.
    pub fn lead_in(&self) -> String {
        if self.name.is_empty() { "In all, ".into() } else { format!("On the {} tier, ", self.name) }
    }

    pub fn solves(&self) -> impl Iterator<Item = &'a Solve> {
        self.problems.iter().flat_map(|problem| problem.0.iter().copied())
    }

    pub fn solves_of(&self, solver: &Entrant) -> impl Iterator<Item = &'a Solve> {
        self.problems.iter().filter_map(|problem| problem.of(solver))
    }

    /// The time of the proof, or else the least that it would have taken: the time spent, up to the limit.
    pub fn least_time(&self, solve: &Solve) -> Option<f64> {
        let spent =
            || Some(solve.seconds?.min(self.time_limit.unwrap_or(f64::INFINITY)).max(SHORTEST_SECONDS));
        proof_time(solve).or_else(spent)
    }

    /// The time of the proof, or else the whole limit, so that giving up early is no gain.
    pub fn charged_time(&self, solve: &Solve) -> Option<f64> {
        if solve.status.is_proved() { proof_time(solve) } else { self.time_limit.or(solve.seconds) }
    }
}

pub(super) fn proof_time(solve: &Solve) -> Option<f64> {
    solve.seconds.filter(|_| solve.status.is_proved()).map(|seconds| seconds.max(SHORTEST_SECONDS))
}

impl<'a> Contest<'a> {
    pub fn of(&self, solver: &Entrant) -> Option<&'a Solve> {
        self.0.iter().copied().find(|solve| solve.solver == solver.name)
    }

    pub fn least_cost(&self) -> Option<f64> {
        self.0.iter().filter_map(|solve| solve.cost).reduce(f64::min)
    }

    pub fn fastest_proof(&self) -> Option<f64> {
        self.0.iter().filter_map(|solve| proof_time(solve)).reduce(f64::min)
    }

    /// Whether one solver has proved that another's design cannot exist.
    pub fn is_disputed(&self) -> bool {
        self.least_cost().is_some_and(|cost| {
            let is_above = |bound| bound > cost + ROUNDING * cost.max(1.0);
            self.0.iter().any(|solve| solve.status == Status::Infeasible || solve.bound.is_some_and(is_above))
        })
    }
}

fn by_problem<'a>(solves: &[&'a Solve]) -> Vec<Contest<'a>> {
    let (mut positions, mut problems) = (HashMap::new(), Vec::new());
    for &solve in solves {
        let key = (&solve.config, solve.replicate, solve.strategy, solve.max_time.to_bits());
        let position = *positions.entry(key).or_insert_with(|| {
            problems.push(Contest(Vec::new()));
            problems.len() - 1
        });
        problems[position].0.push(solve);
    }
    problems
}

/// A plain name as it is, and any other as the tier's number, with which no plain name starts.
fn file_suffix(position: usize, name: &str) -> String {
    let is_plain = name.len() <= 40
        && name.starts_with(|letter: char| letter.is_ascii_lowercase())
        && name.chars().all(|letter| matches!(letter, 'a'..='z' | '0'..='9' | '-' | '_'));
    match name {
        "" => String::new(),
        _ if is_plain => format!("-{name}"),
        _ => format!("-{}", position + 1),
    }
}
