//! What a manager asks next: what each choice of a design is worth, and how much change it stands.
//!
//! Each question is a trial: the same problem after some [`Change`]s. Trials are solved in rounds,
//! side by side, and a round starts from the designs and bounds of those before. The questions
//! are drawn up anew for each round, since a trial may find a better design of the problem itself.

mod findings;
mod questions;
mod trials;

use famopt_core::Strategy;
use famopt_core::files::InputError;
use famopt_solvers::{Settings, Solver};

pub(crate) use self::findings::{Estimate, Explanation, Finding, Loss};
use self::questions::Questions;
use self::trials::Trials;
use crate::change::{Change, Footprint};
use crate::deadline::Deadline;
use crate::{Answer, Family, solve};

/// The part of the time limit that the problem itself may take at first.
const FIRST_SOLVE_SHARE: f64 = 0.25;
/// The part of the time left that goes to finding out which questions to ask.
const SCOUTING_SHARE: f64 = 0.05;
/// The part of the time left that each round may take. The first is short, so that an interrupt
/// soon leaves a figure for every question. The last answers those that the one before has raised.
const ROUND_SHARES: [f64; 3] = [0.15, 0.8, 1.0];

/// How far [`explain`] has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// The solves that it wants, as far as it knows.
    pub solves: usize,
    /// Those that have ended with a proof.
    pub proved: usize,
}

/// Solves as [`solve`] does, and adds what each module, site and capacity is worth, which modules
/// nearly made it, how the design stands another demand, and the cost of having fewer modules.
///
/// The time limit and the threads of `settings` are for all the solves together. When the limit
/// or the interrupt ends them, a figure that is not proved is given as a range. `on_progress` is
/// called from any thread, after each solve but the first.
pub fn explain(
    family: &Family,
    strategy: Strategy,
    max_time: f64,
    solver: &dyn Solver,
    settings: &Settings,
    on_progress: &(dyn Fn(Tally) + Sync),
) -> Result<Answer, InputError> {
    crate::answer::validate(max_time, settings)?;
    let deadline = Deadline::of(settings);
    let first_solve = |share: f64| {
        let mut own = settings.clone();
        own.time_limit = deadline.after(share).left();
        solve(family, strategy, max_time, solver, &own)
    };
    let mut answer = first_solve(FIRST_SOLVE_SHARE)?;
    let is_undecided =
        answer.outcome().design().is_none() && !answer.outcome().status().is_proved();
    if is_undecided && settings.time_limit.is_some() && !deadline.is_interrupted() {
        // With no design there is nothing to ask, so the rest of the time goes to finding one.
        answer = first_solve(1.0)?;
    }
    let Some(design) = answer.outcome().design() else {
        return Ok(answer);
    };

    let mut trials = Trials::new(answer.problem(), answer.outcome(), solver, settings);
    let scouts = [
        vec![Change::CountModules],
        vec![Change::FavourOthers(Footprint::of(design.design()))],
    ];
    trials.run(&scouts, &deadline.after(SCOUTING_SHARE), &|_| {});
    for share in ROUND_SHARES {
        let wanted = Questions::of(&trials).trials();
        trials.run(&wanted, &deadline.after(share), on_progress);
    }
    let explanation = Explanation::new(&Questions::of(&trials), &trials);
    let (outcome, warnings) = trials.finish();
    answer.solution.outcome = outcome;
    for warning in warnings {
        if !answer.solution.warnings.contains(&warning) {
            answer.solution.warnings.push(warning);
        }
    }
    answer.explanation = Some(explanation);
    Ok(answer)
}
