//! Open the modules that the relaxation favours.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::relaxation::Prospect;
use crate::tabu::capacity_prices::CapacityPrices;
use crate::tabu::guide::Guide;
use crate::tabu::state::State;

/// A large design takes too long to find again, so most of it stays.
const MOST_CLOSED: usize = 24;

/// Closes a random part of the open modules, and opens others with chances in proportion to their
/// openness in the relaxation. The next moves drop those that are too many.
pub(in crate::tabu) fn round(
    state: &mut State,
    sites: &CapacityPrices,
    guide: &Guide,
    rng: &mut ChaCha8Rng,
) {
    let requirements = state.requirements();
    let units = requirements
        .iter()
        .map(|&(_, units)| units / requirements.len() as u64)
        .sum::<u64>()
        .max(1);
    let size = state.open().len().min(MOST_CLOSED) as f64;
    let closing = (size * rng.random_range(0.3..1.0)).ceil() as usize;
    for module in state
        .open()
        .sample(rng, closing)
        .copied()
        .collect::<Vec<_>>()
    {
        state.set(module, None);
    }
    let count = 1.5 * (1.0 + size);
    let boost = count / guide.openness();
    for &Prospect {
        module, openness, ..
    } in &guide.prospects
    {
        if openness > 0.0 && rng.random::<f64>() < boost * openness {
            state.set(module, Some(sites.open_costs(module, units)));
        }
    }
    state.reassemble_all();
}
