//! The modules' side of the smoothed problem: how far each facility opens, and so how much of each
//! piece there is.
//!
//! A product *bids* b for a piece. A facility that is open to the degree exp(θ) asks it for b − τθ,
//! where τ is the product's temperature, but never for less than the variable cost. θ is such that
//! what the facility asks beyond its variable costs adds up to its fixed cost.

use super::relaxation::{Facility, Relaxation, Seller};
use crate::shared::work;

/// A facility at or below this θ counts as closed. Each piece is given that much supply instead, so
/// that the closed facilities, which are nearly all, can sleep.
pub(super) const CLOSED: f64 = -12.0;
/// A closed facility sleeps this many steps for each unit of θ that it lacks, up to a limit.
const SLEEP: f64 = 0.5;
const LONGEST_SLEEP: f64 = 16.0;
/// Supply grows no further above this θ, which keeps it finite.
const HIGHEST_LEVEL: f64 = 30.0;
/// Newton's method ends at a change of θ below these, in a step and for a bound, or after so many
/// changes.
const STEP_TOLERANCE: f64 = 1e-2;
const BOUND_TOLERANCE: f64 = 1e-9;
const MOST_CHANGES: usize = 20;

/// A pair, as one module's facilities see it.
#[derive(Clone, Copy)]
struct Bid {
    /// Less the product's charges.
    amount: f64,
    demand: f64,
    temperature: f64,
}

impl Bid {
    fn surplus(&self, facility: &Facility) -> f64 {
        self.amount - self.demand * facility.unit_cost
    }
}

#[derive(Clone, Copy, Default)]
struct Opening {
    /// The logarithm of how far the facility is open.
    level: f64,
    /// The step in which it is next looked at.
    due: u64,
}

pub(super) struct Supply {
    /// By module and facility.
    openings: Vec<Vec<Opening>>,
    /// By module.
    pub openness: Vec<f64>,
    /// By piece: the least supply, which is 0 if no module is that piece.
    floors: Vec<f32>,
    /// By piece.
    pub amounts: Vec<f32>,
    bids: Vec<Bid>,
}

impl Supply {
    pub fn new(relaxation: &Relaxation) -> Self {
        let (sellers, mut floors) = (&relaxation.sellers, vec![0.0; relaxation.pieces()]);
        for pair in sellers.iter().flat_map(|seller| &seller.pairs) {
            floors[pair.piece as usize] = CLOSED.exp() as f32;
        }
        Self {
            openings: sellers
                .iter()
                .map(|seller| vec![Opening::default(); seller.facilities.len()])
                .collect(),
            openness: vec![0.0; sellers.len()],
            amounts: floors.clone(),
            floors,
            bids: Vec::new(),
        }
    }

    /// By module, the logarithm of how far its best facility is open.
    pub fn levels(&self) -> Vec<f64> {
        let best = |openings: &Vec<Opening>| {
            openings
                .iter()
                .map(|opening| opening.level)
                .fold(f64::MIN, f64::max)
        };
        self.openings.iter().map(best).collect()
    }

    /// Opens the facilities that are due in `step` as far as `bids`, which are by piece, pay for.
    pub fn respond(
        &mut self,
        relaxation: &Relaxation,
        bids: &[f64],
        temperatures: &[f64],
        step: u64,
    ) {
        self.amounts.copy_from_slice(&self.floors);
        for ((seller, openings), openness) in relaxation
            .sellers
            .iter()
            .zip(&mut self.openings)
            .zip(&mut self.openness)
        {
            if openings.iter().all(|opening| opening.due > step) {
                continue;
            }
            gather(&mut self.bids, relaxation, seller, bids, temperatures);
            *openness = 0.0;
            let mut passes = 1;
            for (facility, opening) in seller
                .facilities
                .iter()
                .zip(openings)
                .filter(|(_, opening)| opening.due <= step)
            {
                opening.level = level(
                    &self.bids,
                    facility,
                    opening.level,
                    STEP_TOLERANCE,
                    &mut passes,
                );
                opening.due =
                    step + 1 + (SLEEP * (CLOSED - opening.level)).min(LONGEST_SLEEP) as u64;
                if opening.level <= CLOSED {
                    continue;
                }
                let open = opening.level.min(HIGHEST_LEVEL).exp();
                *openness += open;
                passes += 2;
                for (bid, pair) in self.bids.iter().zip(&seller.pairs) {
                    let surplus = bid.surplus(facility);
                    if surplus >= opening.level * bid.temperature {
                        self.amounts[pair.piece as usize] += open as f32;
                    } else if surplus > CLOSED * bid.temperature {
                        self.amounts[pair.piece as usize] +=
                            ((surplus / bid.temperature).min(HIGHEST_LEVEL) as f32).exp();
                    }
                }
            }
            work::steps(passes * (8 + seller.pairs.len()) / 5);
        }
    }

    /// By piece, the least that any facility asks. At these prices no module makes a profit.
    pub fn prices(
        &mut self,
        relaxation: &Relaxation,
        bids: &[f64],
        temperatures: &[f64],
    ) -> Vec<f64> {
        let mut prices = vec![f64::INFINITY; bids.len()];
        for (seller, openings) in relaxation.sellers.iter().zip(&mut self.openings) {
            gather(&mut self.bids, relaxation, seller, bids, temperatures);
            let mut passes = 1;
            for (facility, opening) in seller.facilities.iter().zip(openings) {
                opening.level = level(
                    &self.bids,
                    facility,
                    opening.level,
                    BOUND_TOLERANCE,
                    &mut passes,
                );
                passes += 1;
                for (bid, pair) in self.bids.iter().zip(&seller.pairs) {
                    let discount = bid.surplus(facility).min(opening.level * bid.temperature);
                    let piece = pair.piece as usize;
                    prices[piece] = prices[piece].min((bids[piece] - discount).max(0.0));
                }
            }
            work::steps(passes * (8 + seller.pairs.len()) / 5);
        }
        prices
    }
}

fn gather(
    gathered: &mut Vec<Bid>,
    relaxation: &Relaxation,
    seller: &Seller,
    bids: &[f64],
    temperatures: &[f64],
) {
    gathered.clear();
    gathered.extend(seller.pairs.iter().map(|&pair| {
        let buyer = &relaxation.buyers[usize::from(pair.product)];
        let amount = bids[pair.piece as usize] - seller.charge(buyer, pair);
        Bid {
            amount,
            demand: buyer.demand,
            temperature: temperatures[usize::from(pair.product)],
        }
    }));
}

/// The θ at which `facility` just earns its fixed cost, by Newton's method from `level`.
fn level(
    bids: &[Bid],
    facility: &Facility,
    mut level: f64,
    tolerance: f64,
    passes: &mut usize,
) -> f64 {
    for _ in 0..MOST_CHANGES {
        *passes += 1;
        let (mut income, mut slope) = (0.0, 0.0);
        for bid in bids {
            let markup = bid.surplus(facility) - level * bid.temperature;
            income += if markup > 0.0 { markup } else { 0.0 };
            slope += bid.temperature * f64::from(u8::from(markup > 0.0));
        }
        if slope == 0.0 {
            // Nobody pays at this level. The keenest product alone gives one that is too low.
            let alone = |bid: &Bid| (bid.surplus(facility) - facility.fixed_cost) / bid.temperature;
            level = bids.iter().map(alone).fold(f64::MIN, f64::max);
            if facility.fixed_cost == 0.0 {
                break;
            }
            continue;
        }
        let change = (income - facility.fixed_cost) / slope;
        level += change;
        // Far from opening, a rough level will do.
        if change.abs() <= tolerance * (1.0 + level * level / 10.0) {
            break;
        }
    }
    level
}
