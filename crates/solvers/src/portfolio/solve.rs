//! One solve from its start: under a cap on modules a first question, and then the searches.
//!
//! Costs only distract from whether a tight cap can be kept at all. Counting modules alone settles
//! that far sooner, with a proof that there is no design or with BOMs to start from.

use famopt_core::{Design, ModuleId, Outcome, Problem};

use super::assembly::counting;
use super::turns::{self, Solved};
use crate::options::Options;
use crate::shared::clock::Clock;
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::shared::work::Budget;
use crate::{SearchStatistics, Settings, Solution};

/// The part of the time that counting may take, and of the rest that sourcing its BOMs may.
const COUNTING_TIME: f64 = 0.5;
const SOURCING_TIME: f64 = 0.2;
/// Sourcing them is a heuristic, which gives up after this much work.
const SOURCING_WORK: u64 = 200_000_000;

/// Solves `problem` by the time that `clock` allows, with each product held to its modules in
/// `boms` if given.
pub fn solve_within(
    problem: &Problem,
    settings: &Settings,
    options: Options,
    clock: Clock,
    boms: Option<&[Vec<ModuleId>]>,
) -> Solution {
    let mut incumbent = Incumbent::new(*problem, settings);
    let is_open = options.fewest_modules && boms.is_none() && !incumbent.has_design();
    let cap = problem
        .instance
        .max_modules()
        .filter(|&most| is_open && (most as usize) < problem.instance.modules().len());
    let mut count = Count {
        options,
        clock: &clock,
        settings,
        work: 0.0,
        nodes: 0,
    };
    if let Some(most) = cap {
        count.start(problem, most, &mut incumbent);
    }
    let designs = incumbent.designs();
    let (first_work, nodes) = (count.work, count.nodes);

    let family = Family::new(*problem, boms, clock, options);
    let Solved { mut solution, work } = turns::solve(&family, incumbent, settings);
    if cap.is_some() {
        let work_share = first_work / (first_work + work).max(1.0);
        solution
            .searches
            .iter_mut()
            .for_each(|search| search.work_share *= 1.0 - work_share);
        solution.searches.push(SearchStatistics {
            name: "fewest_modules",
            work_share,
            nodes,
            designs,
            bound: None,
        });
    }
    solution
}

/// The first question under a cap, and what it has taken.
struct Count<'a> {
    options: Options,
    clock: &'a Clock,
    settings: &'a Settings,
    work: f64,
    nodes: u64,
}

impl Count<'_> {
    /// Gives `incumbent` a design of at `most` so many modules, or the proof that there is none, if
    /// it can.
    fn start(&mut self, problem: &Problem, most: u32, incumbent: &mut Incumbent) {
        let counting = Problem {
            instance: &counting(problem.instance),
            ..*problem
        };
        let family = Family::new(counting, None, self.clock.part(COUNTING_TIME), self.options);
        let counted = self.any_design(&family, f64::from(most), u64::MAX);
        if counted == Outcome::Infeasible {
            incumbent.raise_dual_bound(f64::INFINITY);
        } else if let Some(Design { boms, .. }) = counted.design().map(|checked| checked.design()) {
            let family = Family::new(
                *problem,
                Some(boms),
                self.clock.part(SOURCING_TIME),
                self.options,
            );
            if let Some(sourced) = self.any_design(&family, f64::MAX, SOURCING_WORK).design() {
                incumbent.offer(sourced.design().clone());
            }
        }
    }

    /// Looks for a design of `family` that costs no more than `threshold`, for at most this `work`.
    fn any_design(&mut self, family: &Family, threshold: f64, work: u64) -> Outcome {
        let settings = Settings {
            threads: self.settings.threads,
            time_limit: self.settings.time_limit,
            ..Settings::default()
        };
        let incumbent = Incumbent::new(family.problem, &settings).with_threshold(threshold);
        let Solved { solution, work } =
            Budget::new(work).charge(|| turns::solve(family, incumbent, &settings));
        self.work += work;
        self.nodes += solution.statistics.nodes.unwrap_or(0);
        solution.outcome
    }
}
