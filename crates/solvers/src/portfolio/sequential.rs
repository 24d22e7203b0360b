//! The two-step baseline that section 3 of the paper warns against.

use famopt_core::{Outcome, Problem};

use super::assembly::without_production;
use super::solve::solve_within;
use crate::options::Options;
use crate::shared::clock::Clock;
use crate::{HeadStart, Progress, Settings, Solution};

/// Chooses the BOMs of least assembly cost, and then the best sourcing for them.
pub fn solve(problem: &Problem, settings: &Settings, options: Options, clock: Clock) -> Solution {
    let settings = Settings {
        head_start: HeadStart::default(),
        progress: Progress::default(),
        ..settings.clone()
    };
    let unknown = |reason: String| {
        Solution::from(Outcome::Unknown {
            reason,
            bound: None,
        })
    };

    let assembly = Problem {
        instance: &without_production(problem.instance),
        ..*problem
    };
    let first = solve_within(&assembly, &settings, options, clock.part(0.9), None).outcome;
    let boms = match (&first, first.design()) {
        (_, Some(checked)) => &checked.design().boms,
        // Every design of the problem is one of the first step.
        (Outcome::Infeasible, _) => return Outcome::Infeasible.into(),
        _ => return unknown(clock.reason()),
    };

    let second = solve_within(problem, &settings, options, clock.clone(), Some(boms));
    match (&second.outcome, second.outcome.design()) {
        (_, Some(design)) => Outcome::found(design.clone(), None, settings.gap).into(),
        (Outcome::Infeasible, _) => {
            unknown("the BOMs of least assembly cost cannot be sourced".into())
        }
        _ => unknown(clock.reason()),
    }
}
