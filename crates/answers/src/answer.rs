//! One solve, and all that there is to say about it.

use std::num::NonZeroUsize;
use std::time::Instant;

use famopt_core::files::{InputError, Table};
use famopt_core::{Outcome, Problem, Strategy, diagnose, limits};
use famopt_solvers::{Settings, Solution, Solver};

use crate::explain::Explanation;
use crate::remedies::remedies;
use crate::{Baseline, Family, show};

/// Ten thousand products that are all too slow make their point in fewer lines.
const MOST_REASONS: usize = 10;

/// These take all cores unasked. With several threads the others may answer differently each time,
/// or need another licence.
const REPEATABLE_SOLVERS: [&str; 3] = ["native", "tabu", "sequential"];

/// What [`solve`] or [`explain`](crate::explain()) found.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) family: Family,
    strategy: Strategy,
    max_time: f64,
    pub(crate) solver: String,
    pub(crate) solution: Solution,
    reasons: Vec<String>,
    pub(crate) baseline: Option<Baseline>,
    pub(crate) explanation: Option<Explanation>,
    pub(crate) shows_statistics: bool,
}

/// Finds the cheapest design of `family`, or says why there is none.
///
/// For an infeasible problem, a few more short solves within the time limit look for the least
/// change that would allow a design.
pub fn solve(
    family: &Family,
    strategy: Strategy,
    max_time: f64,
    solver: &dyn Solver,
    settings: &Settings,
) -> Result<Answer, InputError> {
    validate(max_time, settings)?;
    let start = Instant::now();
    let problem = Problem {
        instance: family.instance(),
        strategy,
        max_time,
    };
    let solution = solver.solve(&problem, settings);
    let reasons = match &solution.outcome {
        Outcome::Infeasible => causes(&problem, settings, start),
        Outcome::Unknown { reason, .. } => vec![reason.clone()],
        Outcome::Optimal { .. } | Outcome::Feasible { .. } => Vec::new(),
    };
    Ok(Answer {
        family: family.clone(),
        strategy,
        max_time,
        solver: solver.name().into(),
        solution,
        reasons,
        baseline: None,
        explanation: None,
        shows_statistics: false,
    })
}

/// The threads of one solve, and a warning if the solver cannot heed those `asked` for.
pub fn threads_for(
    solver: &dyn Solver,
    asked: Option<NonZeroUsize>,
) -> (NonZeroUsize, Option<String>) {
    let name = solver.name();
    let threads = match asked {
        Some(threads) => threads,
        None if REPEATABLE_SOLVERS.contains(&name) => Settings::all_cores(),
        None => NonZeroUsize::MIN,
    };
    let warning = (threads.get() > 1 && !solver.is_parallel()).then(|| {
        format!("{name} cannot be given a number of threads, so --threads changes nothing")
    });
    (threads, warning)
}

/// Why an infeasible problem is so, and then what would mend it.
fn causes(problem: &Problem, settings: &Settings, start: Instant) -> Vec<String> {
    let obstacles = diagnose(problem);
    let mut causes: Vec<_> = obstacles
        .iter()
        .take(MOST_REASONS)
        .map(ToString::to_string)
        .collect();
    if obstacles.len() > MOST_REASONS {
        causes.push(format!(
            "and {} more like these",
            obstacles.len() - MOST_REASONS
        ));
    }
    causes.extend(remedies(problem, &obstacles, settings, start));
    if causes.is_empty() {
        causes.push(
            "the solver proved that capacities, sourcing rules and BOM limits cannot all be met, \
             but no single cause was found"
                .into(),
        );
    }
    causes
}

pub(crate) fn validate(max_time: f64, settings: &Settings) -> Result<(), InputError> {
    let seconds = settings.time_limit.unwrap_or_default().as_secs_f64();
    let numbers = [
        ("max_time", max_time, limits::NUMBER),
        ("gap", settings.gap, 1.0),
        ("time_limit", seconds, limits::SECONDS),
        (
            "threads",
            settings.threads.get() as f64,
            Settings::MOST_THREADS.get() as f64,
        ),
    ];
    for (name, value, most) in numbers {
        if !(0.0..=most).contains(&value) {
            let cause = format!("must be a number from 0 to {most}, not {value}");
            return Err(InputError::option(name, cause));
        }
    }
    Ok(())
}

impl Answer {
    /// What was solved.
    pub fn problem(&self) -> Problem<'_> {
        Problem {
            instance: self.family.instance(),
            strategy: self.strategy,
            max_time: self.max_time,
        }
    }

    /// The status, the design and the bound.
    pub fn outcome(&self) -> &Outcome {
        &self.solution.outcome
    }

    /// Why there is no design, and what would allow one. Empty if there is one.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// What the solver could not do, such as set a memory limit. The reader's warnings are the
    /// [family's](Family::warnings), and the JSON, the tables and the page have both kinds.
    pub fn solver_warnings(&self) -> &[String] {
        &self.solution.warnings
    }

    /// The same answer with its saving against `baseline`, and what is new, dropped or moved.
    pub fn against(mut self, baseline: Baseline) -> Result<Self, InputError> {
        if baseline.family != self.family.as_read {
            return Err(InputError::option(
                "baseline",
                "it was costed for another family",
            ));
        }
        self.baseline = Some(baseline);
        Ok(self)
    }

    /// The same answer with what each search did.
    #[must_use]
    pub fn with_statistics(mut self) -> Self {
        self.shows_statistics = true;
        self
    }

    /// For a terminal.
    pub fn to_text(&self) -> String {
        show::text(self)
    }

    /// One line of JSON, with its line break.
    pub fn to_json(&self) -> String {
        show::json(self)
    }

    /// An HTML page that needs no other file and no script.
    pub fn to_page(&self) -> String {
        show::page(self)
    }

    /// The status and the main tables as plain HTML, to stand in another page such as a notebook.
    pub fn to_fragment(&self) -> String {
        show::fragment(self)
    }

    /// The sheets of the workbook. Without a design, those of a design have no rows.
    pub fn tables(&self) -> Vec<Table> {
        let sections = show::sections(self).into_iter();
        let wanted = sections.filter(|section| !section.is_left_out());
        wanted.map(|section| section.sheet).collect()
    }

    pub(crate) fn reason(&self) -> Option<String> {
        (!self.reasons.is_empty()).then(|| self.reasons.join("; "))
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = &String> {
        self.family.warnings().iter().chain(self.solver_warnings())
    }
}
