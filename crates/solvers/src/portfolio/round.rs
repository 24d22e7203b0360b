//! A round: some searchers work side by side, each on a thread of its own, for the same counted
//! work.
//!
//! They share nothing while they work, and what they have found is merged in a fixed order. So the
//! timing of the threads cannot change the answer.

use std::cell::OnceCell;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::shared::clock::Clock;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Searcher;
use crate::shared::work;

/// What a step costs beside the work that it counts.
const STEP_WORK: usize = 1000;

/// What a searcher did in a round.
#[derive(Clone, Copy, Default)]
pub struct Turn {
    pub work: u64,
    pub last_step: u64,
    /// How many better designs it found, and what they saved together.
    pub designs: u64,
    pub saving: f64,
}

impl Turn {
    /// What two searchers did side by side.
    pub fn beside(self, other: Self) -> Self {
        Self {
            work: self.work + other.work,
            last_step: self.last_step.max(other.last_step),
            designs: self.designs + other.designs,
            saving: self.saving.max(other.saving),
        }
    }
}

/// The threads of a solve. They start with the first round that needs them.
pub struct Threads {
    pub count: usize,
    /// All but the calling thread; `None` if the system refuses them, and that one does all the
    /// work.
    others: OnceCell<Option<ThreadPool>>,
}

impl Threads {
    pub fn new(count: usize) -> Self {
        Self {
            count,
            others: OnceCell::new(),
        }
    }

    /// Lets each of the `searchers` take steps, at least one, until it has done `quantum` of work.
    pub fn round(
        &self,
        searchers: &mut [&mut dyn Searcher],
        incumbent: &mut Incumbent,
        quantum: u64,
        clock: &Clock,
    ) -> Vec<Turn> {
        let mut turns = vec![Turn::default(); searchers.len()];
        let mut copies = vec![];
        copies.resize_with(searchers.len().saturating_sub(1), || incumbent.clone());
        let incumbents = std::iter::once(&mut *incumbent).chain(&mut copies);
        let mut jobs = searchers.iter_mut().zip(incumbents).zip(&mut turns).map(
            |((searcher, incumbent), turn)| {
                move || *turn = take_turn(*searcher, incumbent, quantum, clock)
            },
        );
        match (jobs.size_hint().0 > 1).then(|| self.others()).flatten() {
            None => jobs.for_each(|mut job| job()),
            Some(pool) => pool.in_place_scope(|scope| {
                let own = jobs.next();
                jobs.for_each(|mut job| scope.spawn(move |_| job()));
                own.into_iter().for_each(|mut job| job());
            }),
        }
        copies.into_iter().for_each(|copy| incumbent.merge(copy));
        turns
    }

    fn others(&self) -> Option<&ThreadPool> {
        let start = || {
            ThreadPoolBuilder::new()
                .num_threads(self.count - 1)
                .build()
                .ok()
        };
        self.others.get_or_init(start).as_ref()
    }
}

fn take_turn(
    searcher: &mut dyn Searcher,
    incumbent: &mut Incumbent,
    quantum: u64,
    clock: &Clock,
) -> Turn {
    let (start, designs, cost) = (work::done(), incumbent.designs(), incumbent.cost());
    loop {
        let before = work::done();
        let goes_on = searcher.step(incumbent);
        work::spend(STEP_WORK);
        let turn = Turn {
            work: work::done() - start,
            last_step: work::done() - before,
            designs: incumbent.designs() - designs,
            saving: cost - incumbent.cost(),
        };
        // To the nearest step, so that threads whose steps differ still end together on average.
        if !goes_on
            || turn.work + turn.last_step / 2 >= quantum
            || incumbent.is_settled()
            || clock.is_up()
        {
            return turn;
        }
    }
}
