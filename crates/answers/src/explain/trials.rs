//! The solves of an explanation, and what each proves about the others.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use famopt_core::{CheckedDesign, Design, Instance, Outcome, Problem, Status, check};
use famopt_solvers::{Progress, Settings, Solution, Solver};

use super::Tally;
use crate::change::{Change, changed};
use crate::deadline::Deadline;
use crate::remedies::least_count;

/// A search recurses, and gets more room than a thread usually has.
const STACK_BYTES: usize = 64 << 20;

pub(super) struct Trials<'a> {
    pub problem: Problem<'a>,
    solver: &'a dyn Solver,
    settings: &'a Settings,
    /// The best that is known after each list of changes. The first list is empty.
    outcomes: Vec<(Vec<Change>, Outcome)>,
    /// Every design found that is valid for the problem itself, with its cost there, cheapest first.
    pub designs: Vec<CheckedDesign>,
    warnings: Vec<String>,
}

impl<'a> Trials<'a> {
    /// `outcome` is that of `problem`, and has a design.
    pub fn new(
        problem: Problem<'a>,
        outcome: &Outcome,
        solver: &'a dyn Solver,
        settings: &'a Settings,
    ) -> Self {
        Self {
            problem,
            solver,
            settings,
            outcomes: vec![(Vec::new(), outcome.clone())],
            designs: Vec::from_iter(outcome.design().cloned()),
            warnings: Vec::new(),
        }
    }

    /// That of the problem itself.
    pub fn outcome(&self) -> &Outcome {
        &self.outcomes[0].1
    }

    /// The design that is being explained.
    pub fn design(&self) -> &CheckedDesign {
        self.outcome()
            .design()
            .expect("a design is only replaced by a better one")
    }

    pub fn caps_tried(&self) -> impl Iterator<Item = u32> {
        self.outcomes
            .iter()
            .filter_map(|(changes, _)| match changes[..] {
                [Change::MaxModules(cap)] => cap,
                _ => None,
            })
    }

    /// The outcome of the problem itself, and the solver's warnings.
    pub fn finish(mut self) -> (Outcome, Vec<String>) {
        (self.outcomes.swap_remove(0).1, self.warnings)
    }

    /// Solves those of `wanted` that are not proved yet, side by side, by `deadline`.
    ///
    /// They learn from each other only afterwards, so that the order in which they end decides
    /// nothing.
    pub fn run(
        &mut self,
        wanted: &[Vec<Change>],
        deadline: &Deadline,
        on_progress: &(dyn Fn(Tally) + Sync),
    ) {
        let is_open = |changes: &&Vec<Change>| {
            // With no deadline, a solve that gave no proof would give none the next time.
            self.recorded(changes)
                .is_none_or(|known| deadline.left().is_some() && !known.status().is_proved())
        };
        let mut open: Vec<_> = wanted.iter().filter(is_open).collect();
        // Those that the last round had no time for come first.
        open.sort_by_key(|changes| self.recorded(changes).is_some());
        let tally = Mutex::new(Tally {
            solves: wanted.len(),
            proved: wanted
                .iter()
                .filter(|changes| self.is_proved(changes))
                .count(),
        });
        let workers = self.settings.threads.get().min(open.len());
        let next = AtomicUsize::new(0);
        let work = || {
            let mut solved = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= open.len() || deadline.has_passed() {
                    return solved;
                }
                let settings = self.share_of_settings(workers, open.len() - index, deadline);
                let solution = self.solve(open[index], settings);
                let mut tally = tally.lock().expect("no worker panics");
                tally.proved += usize::from(solution.outcome.status().is_proved());
                on_progress(*tally);
                solved.push((index, solution));
            }
        };
        let mut solved = thread::scope(|scope| {
            let spawn = || {
                thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, work)
            };
            // A thread that cannot be started leaves its work to the others.
            let helpers: Vec<_> = (1..workers).filter_map(|_| spawn().ok()).collect();
            let mut solved = work();
            solved.extend(
                helpers
                    .into_iter()
                    .flat_map(|helper| helper.join().expect("no worker panics")),
            );
            solved
        });
        solved.sort_by_key(|&(index, _)| index);
        for (index, solution) in solved {
            self.warnings.extend(solution.warnings);
            self.record(open[index], solution.outcome);
        }
        self.outcomes[0].1 = self.known(&[]);
    }

    /// The settings of one of `workers` solves, when `waiting` solves have the time until
    /// `deadline`.
    fn share_of_settings(&self, workers: usize, waiting: usize, deadline: &Deadline) -> Settings {
        let mut settings = self.settings.clone();
        settings.progress = Progress::default();
        settings.threads =
            NonZeroUsize::new(settings.threads.get() / workers).unwrap_or(NonZeroUsize::MIN);
        let turns = waiting.div_ceil(workers) as f64;
        settings.time_limit = deadline.left().map(|left| left.div_f64(turns));
        settings
    }

    fn solve(&self, changes: &[Change], mut settings: Settings) -> Solution {
        let instance = match changed(self.problem.instance, changes) {
            Ok(instance) => instance,
            Err(error) => return unknown(error.to_string(), None).into(),
        };
        let problem = Problem {
            instance: &instance,
            ..self.problem
        };
        let known = self.settle(&problem, changes, None);
        if known.status().is_proved() {
            return known.into();
        }
        let start = known.design().unwrap_or(self.design());
        settings.head_start.designs = vec![start.design().clone()];
        settings.head_start.bound = known.bound();
        let mut solution = self.solver.solve(&problem, &settings);
        solution.outcome = self.settle(&problem, changes, Some(&solution.outcome));
        solution
    }

    fn record(&mut self, changes: &[Change], outcome: Outcome) {
        let valid = outcome
            .design()
            .and_then(|found| check(&self.problem, found.design().clone()).ok());
        if let Some(design) = valid.filter(|design| !self.designs.contains(design)) {
            let cost = design.cost().total();
            let place = self
                .designs
                .partition_point(|known| known.cost().total() <= cost);
            self.designs.insert(place, design);
        }
        match self.outcomes.iter_mut().find(|(own, _)| own == changes) {
            Some((_, earlier)) => *earlier = outcome,
            None => self.outcomes.push((changes.into(), outcome)),
        }
    }

    fn recorded(&self, changes: &[Change]) -> Option<&Outcome> {
        let found = self.outcomes.iter().find(|(own, _)| own == changes);
        found.map(|(_, outcome)| outcome)
    }

    fn is_proved(&self, changes: &[Change]) -> bool {
        self.recorded(changes)
            .is_some_and(|outcome| outcome.status().is_proved())
    }

    /// All that is known of the problem after `changes`, with no further solve.
    pub fn known(&self, changes: &[Change]) -> Outcome {
        if let Some(proved) = self.recorded(changes).filter(|_| self.is_proved(changes)) {
            return proved.clone();
        }
        match changed(self.problem.instance, changes) {
            Ok(instance) => {
                let problem = Problem {
                    instance: &instance,
                    ..self.problem
                };
                self.settle(&problem, changes, None)
            }
            Err(error) => unknown(error.to_string(), None),
        }
    }

    /// The best valid design and the best bound for `problem`, which `changes` have made, from
    /// every trial and from `latest`, its own solve.
    fn settle(&self, problem: &Problem, changes: &[Change], latest: Option<&Outcome>) -> Outcome {
        let own = latest.into_iter().chain(self.recorded(changes));
        let bounds = self
            .outcomes
            .iter()
            .filter_map(|(other, outcome)| self.carried_bound(other, outcome, changes));
        let bound = bounds
            .chain(own.clone().filter_map(bound_of))
            .reduce(f64::max);
        let designs = own
            .filter_map(Outcome::design)
            .map(|design| design.design().clone());
        let valid = designs
            .chain(self.likely_designs(problem.instance, changes))
            .filter_map(|design| check(problem, design).ok());
        match valid.min_by(|a, b| a.cost().total().total_cmp(&b.cost().total())) {
            Some(design) => Outcome::found(
                design,
                bound.filter(|bound| bound.is_finite()),
                self.settings.gap,
            ),
            None if bound == Some(f64::INFINITY) => Outcome::Infeasible,
            None => unknown("no design was found in the time".into(), bound),
        }
    }

    /// The lower bound that the `outcome` after `source` proves for the problem after `target`.
    fn carried_bound(
        &self,
        source: &[Change],
        outcome: &Outcome,
        target: &[Change],
    ) -> Option<f64> {
        use Change::{Capacity, CountModules, Demand, Keep, MaxModules, NoFixedCost};
        use Change::{WithoutModule, WithoutSite};

        let instance = self.problem.instance;
        let allows_all = |cap: Option<u32>, other: Option<u32>| {
            cap.unwrap_or(u32::MAX) >= other.unwrap_or(u32::MAX)
        };
        let is_looser = match (source, target) {
            ([CountModules], [MaxModules(Some(cap))]) => {
                return (*cap < least_count(outcome)).then_some(f64::INFINITY);
            }
            ([], [NoFixedCost(module)]) => {
                return Some(outcome.bound()? - instance[*module].fixed_cost);
            }
            ([], [WithoutModule(_) | WithoutSite(_)]) | ([Capacity(..) | NoFixedCost(_)], []) => {
                true
            }
            ([], [MaxModules(cap)]) => allows_all(instance.max_modules(), *cap),
            ([MaxModules(cap)], []) => allows_all(*cap, instance.max_modules()),
            ([MaxModules(cap)], [MaxModules(other)]) => allows_all(*cap, *other),
            ([Demand(factor)], [Demand(other), Keep(_)]) => factor == other,
            _ => false,
        };
        bound_of(outcome).filter(|_| is_looser)
    }

    /// The designs of other trials that are worth checking for `instance`, which `changes` made.
    fn likely_designs(&self, instance: &Instance, changes: &[Change]) -> Vec<Design> {
        let suits = |design: &&CheckedDesign| {
            let production = &design.design().production;
            changes.iter().all(|change| match change {
                Change::WithoutModule(module) => !production.contains_key(module),
                Change::WithoutSite(site) => {
                    production.values().all(|plan| !plan.contains_key(site))
                }
                Change::NoFixedCost(module) => production.contains_key(module),
                Change::MaxModules(cap) => cap.is_none_or(|cap| production.len() <= cap as usize),
                _ => true,
            })
        };
        let cheapest = [self.design()]
            .into_iter()
            .chain(self.designs.iter().find(suits));
        let mut designs: Vec<_> = cheapest.map(|design| design.design().clone()).collect();
        if let Some(demand @ Change::Demand(_)) = changes.first() {
            designs = designs
                .into_iter()
                .map(|design| resized(design, instance))
                .collect();
            let alike = self
                .outcomes
                .iter()
                .filter(|(other, _)| other.first() == Some(demand));
            designs
                .extend(alike.filter_map(|(_, outcome)| Some(outcome.design()?.design().clone())));
        }
        designs
    }
}

/// Infinite for a problem that is infeasible.
fn bound_of(outcome: &Outcome) -> Option<f64> {
    match outcome.status() {
        Status::Infeasible => Some(f64::INFINITY),
        _ => outcome.bound(),
    }
}

fn unknown(reason: String, bound: Option<f64>) -> Outcome {
    Outcome::Unknown { reason, bound }
}

/// `design` for the demands of `instance`, with each module's units shared out as they were.
fn resized(mut design: Design, instance: &Instance) -> Design {
    let mut required = vec![0; instance.modules().len()];
    for (product, bom) in instance.products().iter().zip(&design.boms) {
        for module in bom {
            required[module.0] += u128::from(product.demand);
        }
    }
    for (module, plan) in &mut design.production {
        let mut old_left: u128 = plan.values().map(|&units| u128::from(units)).sum();
        let mut new_left = required[module.0];
        for units in plan.values_mut() {
            let share = (new_left * u128::from(*units))
                .checked_div(old_left)
                .unwrap_or(0);
            (old_left, new_left) = (old_left - u128::from(*units), new_left - share);
            *units = share as u64;
        }
    }
    design
}
