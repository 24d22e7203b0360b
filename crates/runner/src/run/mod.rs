//! A run: replay the journal, solve the rest, write the results.

mod console;
mod group;
mod long_solves;
mod pool;
mod schedule;
mod search;
mod sharing;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use famopt_core::files::take_sync_warning;

pub(crate) use self::console::Console;
use self::long_solves::LongSolves;
pub(crate) use self::pool::Pool;
use self::schedule::Schedule;
use self::search::Searcher;
use crate::plan::Group;
use crate::publish::Publisher;
use crate::results::TimedRow;
use crate::results::machine::{self, CpuClock};
use crate::text::count;
use crate::work_folder::{Journal, Records, WorkFolder};
use crate::{Plan, Reporter, RunError, Shard, Summary};

/// Where and how to run a plan. None of it changes the results. Take the default and set what
/// differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder that gets `results/`, `figures/` and `.famopt/`; by default the current one.
    pub out: PathBuf,
    /// Solves at a time; by default as many as leave each of their threads a core.
    pub jobs: Option<NonZeroUsize>,
    /// Take nothing from the journal.
    pub fresh: bool,
    /// Do only this part, and leave it for [`merge`](crate::merge).
    pub shard: Option<Shard>,
    /// Print progress and warnings on standard error as they come. Without it nothing is printed,
    /// and the warnings are in the summary.
    pub print: bool,
    /// With [`print`](Self::print), print the warnings alone.
    pub quiet: bool,
    /// Set from any thread to stop the run.
    pub stop: Arc<AtomicBool>,
}

impl RunOptions {
    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::SeqCst)
    }

    /// How many of `tasks` to do at a time, where each has `threads` of its own.
    pub(crate) fn jobs_for(&self, tasks: usize, threads: NonZeroUsize) -> usize {
        self.jobs
            .map_or_else(|| machine::cores() / threads, NonZeroUsize::get)
            .min(tasks)
            .max(1)
    }

    fn records(&self, folder: &WorkFolder) -> Result<Records, RunError> {
        if self.fresh {
            Ok(Records::default())
        } else {
            Records::read(&folder.journals())
        }
    }
}

/// How much of a run is done already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backlog {
    /// Solves that the journal answers.
    pub done: usize,
    /// The others.
    pub to_do: usize,
}

impl fmt::Display for Backlog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {} done, {} to do",
            count(self.done + self.to_do, "solve"),
            self.done,
            self.to_do
        )
    }
}

/// Counts what [`run`] would do. It writes nothing and takes no lock, so it can watch a run in
/// progress.
pub fn backlog(plan: &Plan, options: &RunOptions) -> Result<Backlog, RunError> {
    let records = options.records(&WorkFolder::new(&options.out, &plan.name))?;
    let groups: Vec<_> = plan.groups_of(options.shard).collect();
    let pool = Pool::new(options.jobs_for(groups.len(), NonZeroUsize::MIN))?;
    let rows = replay(&groups, &records, &pool, options)?;
    Ok(tally(&groups, &rows))
}

/// Does the solves of `plan` that the journal lacks, writes the results, and has `reporter` draw
/// them.
pub fn run(plan: &Plan, options: &RunOptions, reporter: Reporter) -> Result<Summary, RunError> {
    let mut console = Console::new(options);
    console.warn(plan.warnings());
    let folder = WorkFolder::new(&options.out, &plan.name);
    let mut publisher = Publisher::new(plan, &folder, reporter)?;
    let lock = options.shard.map_or_else(
        || folder.lock_all(),
        |shard| folder.lock_role(&shard.label()),
    )?;
    console.warn(&lock.warning);
    let groups: Vec<_> = plan.groups_of(options.shard).collect();
    let is_whole =
        groups.iter().map(|group| group.jobs.len()).sum::<usize>() == plan.unfiltered_solves;
    if options.fresh && is_whole && options.shard.is_none() {
        folder.clear()?;
    }
    let records = options.records(&folder)?;
    let (journal, damaged) = Journal::open(folder.journal(options.shard))?;
    console.warn(take_sync_warning());

    let jobs = options.jobs_for(groups.len(), plan.threads);
    let pool = Pool::new(jobs)?;
    let rows = replay(&groups, &records, &pool, options)?;
    let backlog = tally(&groups, &rows);

    let total = backlog.done + backlog.to_do;
    console.start(backlog.done, total);
    journal_notes(plan, &records, damaged)
        .iter()
        .for_each(|note| console.say(note));
    let workers = match plan.threads.get() {
        1 => format!("on {}", count(jobs, "thread")),
        threads => format!("{jobs} at a time, on {threads} threads each"),
    };
    console.say(&format!("{}: {backlog}, {workers}", plan.name));
    if plan.threads.get() > machine::cores() {
        let cores = count(machine::cores(), "core");
        console.warn([format!(
            "a solve has {} threads, and this machine only {cores}",
            plan.threads
        )]);
    }

    let long_solves = &LongSolves::default();
    let searcher = Searcher {
        plan,
        folder: &folder,
        journal: &journal,
        cpu_clock: CpuClock::for_solves(jobs, plan.threads),
        stop: &options.stop,
        console: &console,
        long_solves,
    };
    let mut schedule = Schedule::new(&groups, rows);
    let queue = schedule.queue();
    let solve = |at: usize| group::rows(&groups[at], &records, Some(&searcher));
    let collect = |at: usize, rows| {
        let ends_replicate = schedule.record(at, rows);
        if ends_replicate && !schedule.is_done() && options.shard.is_none() && !options.is_stopped()
        {
            let shown = publisher.show(&schedule.finished_replicates());
            console.say(&format!(
                "Replicate {} is done.{shown}",
                groups[at].replicate
            ));
        }
    };
    let ending = long_solves.watch(
        |line| console.say(line),
        || pool.run(&queue, &options.stop, solve, collect),
    );

    let kept = console.finish();
    let stopped = |error| match error {
        RunError::Io(error) => RunError::Stopped {
            cause: error.to_string(),
            kept,
            total,
        },
        other => other,
    };
    ending.map_err(stopped)?;
    if !schedule.is_done() {
        return Err(RunError::Stopped {
            cause: "interrupted".into(),
            kept,
            total,
        });
    }
    let mut summary = publisher
        .finish(schedule.into_rows(), options.shard, backlog.done)
        .map_err(stopped)?;
    console.warn(take_sync_warning());
    summary.warnings = console.warnings();
    Ok(summary)
}

/// Why work that is in the journal is done again.
fn journal_notes(plan: &Plan, records: &Records, damaged: usize) -> Vec<String> {
    let mut notes = Vec::new();
    if damaged > 0 {
        notes.push(format!(
            "Dropped {} from the journal; that work is done again.",
            count(damaged, "damaged record")
        ));
    }
    let outdated = plan
        .solvers
        .iter()
        .filter(|(name, solver)| records.is_outdated(name, &solver.revision));
    notes.extend(outdated.map(|(name, _)| {
        format!("The journal has no answer from this revision of {name}, so it solves anew.")
    }));
    notes
}

/// The rows of each group that the journal already gives.
fn replay(
    groups: &[Group],
    records: &Records,
    pool: &Pool,
    options: &RunOptions,
) -> Result<Vec<Vec<TimedRow>>, RunError> {
    let mut rows = vec![Vec::new(); groups.len()];
    if !records.is_empty() {
        let all: Vec<_> = (0..groups.len()).collect();
        pool.run(
            &all,
            &options.stop,
            |at| group::rows(&groups[at], records, None),
            |at, found| rows[at] = found,
        )?;
        if options.is_stopped() {
            return Err(RunError::Interrupted);
        }
    }
    Ok(rows)
}

fn tally(groups: &[Group], rows: &[Vec<TimedRow>]) -> Backlog {
    let done = rows.iter().map(Vec::len).sum();
    Backlog {
        done,
        to_do: groups.iter().map(|group| group.jobs.len()).sum::<usize>() - done,
    }
}
