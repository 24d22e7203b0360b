//! Several runs side by side, one to a thread and each with a seed of its own.
//!
//! They meet whenever each has done a set amount of counted work, and share the best design and
//! what the bound has found. Nothing passes between them at any other time, so the answer does not
//! depend on how fast a thread is.

use std::sync::{Mutex, PoisonError};
use std::thread;

use super::incumbent::Incumbent;
use super::moves::Stuck;
use super::run::{Bounding, Run};
use super::{Context, Tabu};
use crate::Settings;

/// More runs would cost memory, and find little more.
const MOST_RUNS: usize = 64;
/// The work between two meetings is this part of the work so far, within these limits: about 1 ms
/// and 2 s.
const GROWTH: u64 = 8;
const SHORTEST_STRETCH: u64 = 100_000;
const LONGEST_STRETCH: u64 = 200_000_000;
/// The seeds of the runs lie this far apart, so that solves with nearby seeds have no run in
/// common.
const SEED_DISTANCE: u64 = 0x9E37_79B9_7F4A_7C15;

struct Member<'a> {
    tabu: Tabu,
    bounding: Bounding,
    context: Context<'a>,
    incumbent: Incumbent<'a>,
    /// `None` until it has started.
    run: Option<Run<'a>>,
    is_over: bool,
}

/// Searches on `settings.threads` threads, and leaves the best design and bound in `incumbent`.
pub(super) fn search(
    tabu: Tabu,
    context: Context,
    settings: &Settings,
    incumbent: &mut Incumbent,
) -> Result<(), Stuck> {
    let runs = settings.threads.get().min(MOST_RUNS);
    let efforts: Vec<_> = (0..runs).map(|_| context.effort.fork()).collect();
    let member = |(index, effort): (usize, _)| Member {
        tabu: Tabu {
            seed: tabu
                .seed
                .wrapping_add(SEED_DISTANCE.wrapping_mul(index as u64)),
            ..tabu
        },
        bounding: match runs {
            1 => Bounding::InTurns,
            _ if index == runs - 1 => Bounding::First,
            _ => Bounding::Never,
        },
        context: Context { effort, ..context },
        incumbent: Incumbent::new(context.problem, settings),
        run: None,
        is_over: false,
    };
    let mut members: Vec<_> = efforts.iter().enumerate().map(member).collect();
    while let Some(work) = members
        .iter()
        .filter(|member| !member.is_over)
        .map(Member::work)
        .min()
    {
        work_side_by_side(
            &mut members,
            work + (work / GROWTH).clamp(SHORTEST_STRETCH, LONGEST_STRETCH),
        );
        meet(&mut members, incumbent);
        if incumbent.bound() == f64::INFINITY && incumbent.design().is_none() {
            return Err(Stuck::Infeasible);
        }
    }
    Ok(())
}

/// Lets every member work until it has done `work` in all.
fn work_side_by_side(members: &mut [Member], work: u64) {
    let due: Vec<_> = members
        .iter_mut()
        .filter(|member| !member.is_over && member.work() < work)
        .collect();
    let (threads, due) = (due.len(), Mutex::new(due));
    let next = || due.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let serve = || std::iter::from_fn(next).for_each(|member| member.work_until(work));
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its work, with the same result.
            thread::Builder::new().spawn_scoped(scope, serve).ok();
        }
        serve();
    });
}

fn meet(members: &mut [Member], incumbent: &mut Incumbent) {
    members
        .iter()
        .for_each(|member| incumbent.learn(&member.incumbent));
    members
        .iter_mut()
        .for_each(|member| member.incumbent.learn(incumbent));
    if let [
        others @ ..,
        Member {
            run: Some(bounding),
            ..
        },
    ] = members
    {
        for run in others.iter_mut().filter_map(|member| member.run.as_mut()) {
            run.guide.clone_from(&bounding.guide);
        }
    }
}

impl Member<'_> {
    fn work(&self) -> u64 {
        self.context.effort.work()
    }

    fn work_until(&mut self, work: u64) {
        while !self.is_over && self.work() < work {
            let result = self.step();
            self.is_over = result != Ok(true);
            if result == Err(Stuck::Infeasible) {
                self.incumbent.raise_bound(f64::INFINITY);
            } else if let Some(run) = self.run.as_mut().filter(|_| self.is_over) {
                run.finish(&mut self.incumbent);
            }
        }
    }

    fn step(&mut self) -> Result<bool, Stuck> {
        if let Some(run) = &mut self.run {
            return run.step(&mut self.incumbent);
        }
        self.run = Some(Run::start(
            self.tabu,
            self.bounding,
            self.context,
            &mut self.incumbent,
        )?);
        Ok(true)
    }
}
