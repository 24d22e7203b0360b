//! A group: solves of one instance that one thread does in a fixed order, each helped by those before it.
//!
//! Nothing passes between groups, so results do not depend on threads, shards or interruptions.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use famopt_core::spec::InstanceSpec;
use famopt_core::{Outcome, Problem};
use famopt_solvers::{Settings, Solver};

use crate::digest::digest;
use crate::experiment::{Config, Variant};
use crate::journal::{Entry, Journal, Records};
use crate::results::{Row, SEARCH, SolveId, Timing};
use crate::sharing::{Knowledge, Rules};
use crate::{Plan, RunError, machine};

pub(crate) struct Group<'a> {
    pub plan: &'a Plan,
    pub variant: &'a Variant,
    pub config: &'a Config,
    pub replicate: u32,
    /// Positions among the variant's strategies × times × solvers.
    pub jobs: Range<usize>,
}

/// What a group needs to go beyond the journal's records.
pub(crate) struct Solving<'a> {
    pub journal: &'a Journal,
    pub stop: &'a Arc<AtomicBool>,
    /// Called for each row that was not done before.
    pub on_row: &'a (dyn Fn() + Sync),
}

impl Group<'_> {
    /// The solves, in the order of their rows.
    pub fn ids(&self) -> impl Iterator<Item = SolveId> {
        let Variant { name, strategies, max_times, solvers, .. } = self.variant;
        self.jobs.clone().map(|job| SolveId {
            variant: name.clone(),
            config: self.config.name.clone(),
            replicate: self.replicate,
            strategy: strategies[job / solvers.len() / max_times.len()],
            max_time: max_times[job / solvers.len() % max_times.len()],
            solver: solvers[job % solvers.len()].clone(),
        })
    }

    /// The rows, in their order. Some are missing if a search was needed and `solving` was absent or stopped.
    pub fn rows(&self, records: &Records, solving: Option<&Solving>) -> Result<Vec<Row>, RunError> {
        let instance = self.plan.source.instance(&self.variant.name, &self.config.name, self.replicate)?;
        let fingerprint = digest(&InstanceSpec::from(&*instance));
        let mut queue: Vec<_> = self.ids().enumerate().collect();
        queue.sort_by(|(_, a), (_, b)| a.rules().loosest_first(b.rules()));

        let mut knowledge = Knowledge::default();
        let mut rows = Vec::new();
        let mut past_the_records = None;
        for (position, id) in queue {
            let rules @ Rules { strategy, max_time } = id.rules();
            let problem = Problem { instance: &instance, strategy, max_time };
            let (outcome, proof, timing) = match knowledge.settle(&problem, self.plan.gap) {
                Some((outcome, source)) => (outcome, source.as_proof(), Timing::default()),
                None => {
                    let entrant = &self.plan.solvers[&id.solver];
                    let mut settings = Settings::default();
                    settings.gap = self.plan.gap;
                    settings.time_limit = self.variant.time_limit;
                    settings.head_start = knowledge.head_start(&problem);
                    let key = key(&fingerprint, rules, &entrant.identity, &settings);

                    let mut found = records.find(&key, &problem, settings.gap);
                    if let (None, Some(solving)) = (&found, solving) {
                        past_the_records = Some(solving);
                        found = solving.search(key, &*entrant.solver, &problem, settings)?;
                    }
                    let Some((outcome, timing)) = found else { break };
                    knowledge.learn(rules, &outcome);
                    let proof = if outcome.status().is_proved() { SEARCH } else { "" };
                    (outcome, proof.into(), timing)
                }
            };
            rows.push((position, Row::new(id, &problem, &outcome, proof, timing)));
            past_the_records.inspect(|solving| (solving.on_row)());
        }
        rows.sort_by_key(|&(position, _)| position);
        Ok(rows.into_iter().map(|(_, row)| row).collect())
    }
}

/// The journal's key of a search: all that its outcome depends on.
///
/// That includes the head start, which can tip the choice among equally good designs. So a filtered run, whose
/// groups are smaller, leaves nothing behind that would change a full one.
fn key(instance: &str, rules: Rules, solver: &str, settings: &Settings) -> String {
    let Settings { time_limit, gap, head_start, .. } = settings;
    let designs = format!("{:?}", head_start.designs);
    digest(&(instance, rules.strategy, rules.max_time, solver, time_limit, gap, head_start.bound, designs))
}

impl Solving<'_> {
    /// Searches and journals the outcome. A search that was stopped counts for nothing.
    fn search(
        &self,
        key: String,
        solver: &dyn Solver,
        problem: &Problem,
        mut settings: Settings,
    ) -> Result<Option<(Outcome, Timing)>, RunError> {
        let is_stopped = || self.stop.load(Ordering::SeqCst);
        if is_stopped() {
            return Ok(None);
        }
        settings.interrupt = self.stop.clone();
        let start = Instant::now();
        let solution = catch_unwind(AssertUnwindSafe(|| solver.solve(problem, &settings)));
        let mut timing = Timing {
            seconds: start.elapsed().as_secs_f64(),
            peak_memory_bytes: machine::peak_memory_bytes(),
            ..Timing::default()
        };
        if is_stopped() {
            return Ok(None);
        }
        // A fault in a solver costs one row and not the study. It is not journaled, so the next run tries again.
        let Ok(solution) = solution else {
            return Ok(Some((
                Outcome::Unknown { reason: "the solver panicked".into(), bound: None },
                timing,
            )));
        };
        timing.nodes = solution.statistics.nodes;
        timing.root_bound = solution.statistics.root_bound.filter(|bound| bound.is_finite());

        // The outcome is read back from its entry, so that this run sees exactly what a resumed one would.
        let mut entry = Entry::new(key, problem, &solution.outcome, timing);
        self.journal.append(&mut entry)?;
        let outcome = entry.outcome(problem, settings.gap).unwrap_or_else(|violation| Outcome::Unknown {
            reason: format!("the solver's design is invalid: {violation}"),
            bound: None,
        });
        Ok(Some((outcome, entry.timing)))
    }
}
