//! Grows a catalogue from good designs.
//!
//! In each round every thread anneals the best design, for twice as long as in the round before.
//! The modules of the results join the catalogue. The solver then starts from the best of them and
//! from the best design so far, under every rule and with the true costs of the sites, and may mix
//! the modules of all rounds.

use std::thread;
use std::time::{Duration, Instant};

use famopt_core::files::InputError;
use famopt_core::{CheckedDesign, Instance};
use famopt_solvers::{Settings, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::anneal::anneal;
use super::candidates::{Boms, Candidates};
use super::estimate::Estimate;
use super::pool::Pool;
use super::{Ending, Growth, start};
use crate::deadline::Deadline;

/// The moves of the first round, up to a number that soon gives a large family a fair design.
const FIRST_MOVES_PER_PRODUCT: u64 = 100;
const MOST_FIRST_MOVES: u64 = 5_000;
/// The search has stopped gaining after this many rounds in a row with no cheaper design.
const IDLE_ROUNDS: usize = 6;
/// The solver's time in a round, as a part of the annealing's.
const SOLVER_SHARE: f64 = 0.15;
/// The solver gets at least this long, which is enough to source a small design.
const LEAST_SOLVE: Duration = Duration::from_millis(100);

pub(super) fn grow(
    candidates: &Candidates,
    solver: &dyn Solver,
    settings: &Settings,
    on_progress: &dyn Fn(Growth),
) -> Result<(Instance, Ending, Option<CheckedDesign>), InputError> {
    let deadline = Deadline::of(settings);
    let mut rng = ChaCha8Rng::seed_from_u64(candidates.request.seed);
    let mut pool = Pool::new(candidates, start::boms(candidates)?);
    let solve = |pool: &mut Pool, limit: Duration| {
        let mut own = settings.clone();
        own.time_limit = Some(deadline.left().map_or(limit, |left| left.min(limit)));
        pool.solve(solver, &mut own)
    };
    solve(&mut pool, LEAST_SOLVE)?;

    let products = candidates.rules.len() as u64;
    let mut moves = (FIRST_MOVES_PER_PRODUCT * products).min(MOST_FIRST_MOVES);
    let (mut rounds, mut idle_rounds) = (0, 0);
    let ending = loop {
        let began = Instant::now();
        let (before, excess) = (pool.cost().unwrap_or(f64::INFINITY), pool.excess());
        let seeds = (0..settings.threads.get()).map(|_| rng.random());
        let estimate = Estimate::at(pool.marginal_site(), candidates);
        let end = deadline.after(1.0 / (1.0 + SOLVER_SHARE));
        for boms in anneal_each(seeds, &estimate, &pool.boms(), moves, &end) {
            pool.add(boms);
        }
        let was_cut_short = Ending::by(&end);
        solve(
            &mut pool,
            began.elapsed().mul_f64(SOLVER_SHARE).max(LEAST_SOLVE),
        )?;

        let cost = pool.cost();
        let has_gained = match cost {
            Some(cost) => cost < before * (1.0 - settings.gap),
            None => pool.excess() < excess,
        };
        idle_rounds = if has_gained { 0 } else { idle_rounds + 1 };
        (rounds, moves) = (rounds + 1, moves.saturating_mul(2));
        on_progress(Growth { rounds, cost });
        if let Some(ending) = Ending::by(&deadline).or(was_cut_short) {
            break ending;
        } else if idle_rounds == IDLE_ROUNDS {
            break Ending::NoGain;
        }
    };
    let (catalogue, design) = pool.finish()?;
    Ok((catalogue.instance, ending, design))
}

/// Anneals with each of `seeds` on a thread of its own. The best result comes last.
fn anneal_each(
    seeds: impl Iterator<Item = u64>,
    estimate: &Estimate,
    start: &Boms,
    moves: u64,
    deadline: &Deadline,
) -> Vec<Boms> {
    let mut results: Vec<_> = thread::scope(|scope| {
        let spawn = |seed| scope.spawn(move || anneal(estimate, start, moves, deadline, seed));
        let threads: Vec<_> = seeds.map(spawn).collect();
        let results = threads.into_iter().map(|thread| thread.join());
        results
            .map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    results.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    results.into_iter().map(|(boms, _)| boms).collect()
}
