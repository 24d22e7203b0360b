//! Simulated annealing over the modules in use, which may be any sets of functions.
//!
//! A move takes up to two modules away and offers one that is like them. Each product that has lost
//! a module takes its cheapest BOM from what is left, if need be with a bespoke module. If the move
//! then has a chance, the other products may switch to the module on offer.
//!
//! At its full fixed cost, one bespoke module would outweigh what almost any move saves, and the
//! search would stay where it is. So it pays only a part at first, which rises to the whole.

use std::time::Instant;

use famopt_core::FunctionSet;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::candidates::{Boms, Candidate};
use super::cheapest_bom::{Best, BomSearch};
use super::estimate::{Estimate, Priced};
use super::state::State;
use crate::deadline::Deadline;

// These were chosen on made-up families of 10 to 30 functions. The temperatures and the gain are
// parts of a module's mean fixed cost.
const FIRST_TEMPERATURE: f64 = 0.6;
const LAST_TEMPERATURE: f64 = 0.08;
/// The most that other products are expected to gain from the module on offer.
const HOPED_GAIN: f64 = 2.0;
/// The part of its fixed cost that a bespoke module pays at first.
const FIRST_PAID: f64 = 0.45;
/// That part rises in this many steps, since each prices the BOMs anew.
const STAGES: f64 = 20.0;
/// The part by which two sums of the same costs can differ.
const ROUNDING: f64 = 1e-12;

/// Makes `moves` moves from `start`, and cools faster where that is needed to end by the `deadline`.
/// Gives the best BOMs of the second half, with their estimated cost: those of the first half would
/// often be the start itself, which adds nothing to a catalogue.
pub(super) fn anneal(
    estimate: &Estimate,
    start: &Boms,
    moves: u64,
    deadline: &Deadline,
    seed: u64,
) -> (Boms, f64) {
    let (began, mut rng) = (Instant::now(), ChaCha8Rng::seed_from_u64(seed));
    let mut state = State::new(estimate, start, FIRST_PAID);
    let (mut best, mut least, mut stage) = (start.clone(), f64::INFINITY, 0.0);
    for made in 0..moves {
        let progress = deadline.part_used(began).max(made as f64 / moves as f64);
        if progress >= 1.0 {
            break;
        } else if progress * STAGES >= stage + 1.0 {
            stage = (progress * STAGES).floor();
            let paid = FIRST_PAID.powf(1.0 - stage / (STAGES - 1.0));
            state = State::new(estimate, &state.candidates(), paid);
        }
        let scale = state.mean_fixed_cost();
        let cooling = (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(progress);
        let temperature = scale * FIRST_TEMPERATURE * cooling;
        // Drawing the dearest acceptable result first lets a hopeless move end early.
        let acceptable = state.objective() - temperature * (1.0 - rng.random::<f64>()).ln();
        let change = Move::random(&state, &mut rng);
        change.attempt(&mut state, acceptable, HOPED_GAIN * scale, &mut rng);
        if progress >= 0.5 && state.full_cost() < least {
            (best, least) = (state.candidates(), state.full_cost());
        }
    }
    (best, least)
}

struct Move {
    removed: Vec<Candidate>,
    offered: Option<Priced>,
}

/// The BOMs that a move has replaced, each with its product.
type Undo = Vec<(usize, Vec<Priced>)>;

impl Move {
    fn random(state: &State, rng: &mut ChaCha8Rng) -> Self {
        /// How many modules are drawn to find a bespoke one, or one that is like the first.
        const SAMPLE: usize = 8;
        let (estimate, boms) = (state.estimate, state.boms());
        let of_a_product = |rng: &mut ChaCha8Rng| {
            let bom = &boms[rng.random_range(0..boms.len())];
            &bom[rng.random_range(0..bom.len())]
        };
        let any = |rng: &mut ChaCha8Rng| {
            state
                .in_use()
                .choose(rng)
                .unwrap_or_else(|| of_a_product(rng))
        };
        let bespoke = (0..SAMPLE)
            .map(|_| of_a_product(rng))
            .find(|module| module.is_bespoke);
        let first = bespoke.unwrap_or_else(|| any(rng));
        let a = first.functions;
        let others = (0..rng.random_range(1..=SAMPLE)).map(|_| any(rng));
        let toggle = |set: FunctionSet, other| (set | other) - (set & other);
        let second = others
            .filter(|other| other.candidate != first.candidate)
            .min_by_key(|other| toggle(a, other.functions).len())
            .unwrap_or(first);
        let b = second.functions;
        let functions = estimate.candidates.family.functions().len();
        let [f, g] = [(); 2].map(|()| FunctionSet::single(rng.random_range(0..functions)));
        let order = estimate.candidates.rules[rng.random_range(0..boms.len())].wanted;

        // How many of the two modules go, and what comes instead.
        let (count, set) = match rng.random_range(0..12) {
            0..=4 if first.is_bespoke => (rng.random_range(0..=1), a),
            0 => (1, FunctionSet::EMPTY),
            1..=3 => (1, toggle(a, f)),
            4 => (1, toggle(toggle(a, f), g)),
            5 => (2, a | b),
            6 => (2, a & b),
            7 => (rng.random_range(0..=1), a | b),
            8 => (rng.random_range(0..=2), a - b),
            9 => (rng.random_range(0..=1), order - b),
            10 => (rng.random_range(0..=1), order),
            _ => (0, toggle(a, f)),
        };
        let offered = match estimate.kept.choose(rng) {
            Some(&module) if rng.random_ratio(1, 8) => Some(module),
            _ => estimate
                .candidates
                .allows(set)
                .then(|| estimate.new_module(set)),
        };
        // A bespoke module goes by itself once its product has something better.
        let both = if first.is_bespoke {
            [second, first]
        } else {
            [first, second]
        };
        let mut removed = both.map(|module| module.candidate)[..count].to_vec();
        removed.dedup();
        let offered = offered.filter(|module| !state.is_in_use(module.candidate));
        Self { removed, offered }
    }

    /// Makes the move if the objective is then `acceptable` or less.
    fn attempt(&self, state: &mut State, acceptable: f64, hoped_gain: f64, rng: &mut ChaCha8Rng) {
        let mut undo = Undo::new();
        let hopeless = acceptable + self.offered.map_or(0.0, |_| hoped_gain);
        let has_chance = self.rebuild(state, hopeless, &mut undo, rng);
        if has_chance && let Some(module) = self.offered {
            offer(state, module, &mut undo);
        }
        if !has_chance || state.objective() > acceptable {
            for (product, bom) in undo.into_iter().rev() {
                state.replace(product, bom);
            }
        }
    }

    /// Gives a BOM to each product that loses a module. Gives up if one has none, or once the
    /// objective is heading above `hopeless`.
    fn rebuild(
        &self,
        state: &mut State,
        hopeless: f64,
        undo: &mut Undo,
        rng: &mut ChaCha8Rng,
    ) -> bool {
        let is_removed = |module: &Priced| self.removed.contains(&module.candidate);
        let functions = state.estimate.candidates.family.functions().len();
        for product in 0..state.boms().len() {
            if !state.boms()[product].iter().any(is_removed) {
                continue;
            }
            let search = BomSearch {
                first_function: rng.random_range(0..functions),
                ..state.search(product, &self.removed)
            };
            let mut rest = state.boms()[product].clone();
            rest.retain(|module| !is_removed(module));
            let mut best = Best::below(f64::INFINITY);
            search.complete(&rest, &mut best);
            if let Some(offered) = self.offered {
                search.complete(&[offered], &mut best);
            }
            search.complete(&[], &mut best);
            let Some(bom) = best.bom else { return false };
            undo.push((product, state.replace(product, bom)));
            if state.objective_without(&self.removed) > hopeless {
                return false;
            }
        }
        true
    }
}

/// Gives `module` to each product whose units it makes cheaper.
fn offer(state: &mut State, module: Priced, undo: &mut Undo) {
    for (product, rules) in state.estimate.candidates.rules.iter().enumerate() {
        if !rules.admits(&rules.addition(module.functions, module.time)) {
            continue;
        }
        let unit_cost: f64 = state.boms()[product]
            .iter()
            .map(|held| held.unit_cost)
            .sum();
        let mut best = Best::below(unit_cost * (1.0 - ROUNDING));
        state.search(product, &[]).complete(&[module], &mut best);
        if let Some(bom) = best.bom {
            undo.push((product, state.replace(product, bom)));
        }
    }
}
