//! The bound by BOMs: iterative scaling of a smoothed problem, with momentum, at a falling
//! temperature.
//!
//! In the smoothed problem a product takes every BOM, with a weight that falls by a factor e for
//! each *temperature* of its price. A step compares how much of each piece the product then takes
//! with how much the modules supply, and moves the product's bid by the logarithm of that ratio. So
//! a piece that is hardly used moves as fast as any other, which a subgradient step cannot do. All
//! this only guides: `relaxation` alone gives the bound.

mod partitions;
mod relaxation;
mod supply;

use self::partitions::Partitions;
use self::relaxation::Relaxation;
use self::supply::{CLOSED, Supply};
use super::{Guide, Prices};
use crate::shared::work;
use crate::tabu::context::Context;

// These were fitted on families that no benchmark or study uses. They affect how high the bound
// gets, not its truth.
const STEPS: u64 = 100;
const STEPS_PER_BOUND: u64 = 20;
/// The first and the last temperature, as parts of the price of a product's BOM. Much below the
/// last, the weights leave the range of `f64`.
const FIRST_HEAT: f64 = 0.03;
const LAST_HEAT: f64 = 0.0015;
const MOST_EXPONENT: f64 = 600.0;
/// A product's price counts as at least this part of the mean.
const LEAST_SCALE: f64 = 0.1;
/// A whole step would balance one piece if the others stood still, but all pieces of a BOM move at
/// once.
const STRIDE: f64 = 0.3;
const MOMENTUM: f64 = 0.95;
/// A step heeds no larger ratio between what is taken and what is supplied.
const MOST_RATIO: f32 = 150.0;
/// Multipliers that are worth less than this part of the bound are not worth improving.
const HELD_PART: f64 = 1e-3;

pub(super) struct ByBoms<'a> {
    context: Context<'a>,
    relaxation: Relaxation,
    partitions: Partitions,
    supply: Supply,
    /// By piece, and the last change of each.
    bids: Vec<f64>,
    velocities: Vec<f64>,
    /// By product, the size of its prices, and the part of its BOM's price that each ordered
    /// function stands for.
    scales: Vec<f64>,
    shares: Vec<Vec<f64>>,
    /// By product, the smoothed price of its BOM in the last step.
    values: Vec<f64>,
    steps: u64,
}

impl<'a> ByBoms<'a> {
    /// Starts from the bound by functions at `prices`. `None` if the family is too large.
    pub fn new(context: Context<'a>, prices: &Prices) -> Option<Self> {
        let relaxation = Relaxation::new(context, prices)?;
        let (mut bids, mut values, mut shares) = (Vec::new(), Vec::new(), Vec::new());
        for (buyer, prices) in relaxation.buyers.iter().zip(&prices.products) {
            let (shape, sums) = (buyer.shape, subset_sums(&prices.functions));
            // The charges that the tables take over.
            let module = (prices.time - buyer.time_price) * buyer.least_time;
            let extra = prices.extra - buyer.extra_price;
            bids.extend(sums.iter().flat_map(|sum| {
                (0..shape.lanes).map(move |lane| sum - module - extra * lane as f64)
            }));
            let all = sums[sums.len() - 1];
            values.push(all - module * shape.modules as f64 - extra * (shape.lanes - 1) as f64);
            let sizes = prices
                .functions
                .iter()
                .map(|price| price.max(f64::MIN_POSITIVE));
            let size: f64 = sizes.clone().sum();
            shares.push(sizes.map(|own| own / size).collect());
        }
        let mean =
            Some(values.iter().sum::<f64>() / values.len() as f64).filter(|&mean| mean > 1e-100)?;
        let scales = values
            .iter()
            .map(|value| value.max(LEAST_SCALE * mean))
            .collect();
        let (supply, velocities) = (Supply::new(&relaxation), vec![0.0; bids.len()]);
        let partitions = Partitions::default();
        Some(Self {
            context,
            relaxation,
            partitions,
            supply,
            bids,
            velocities,
            scales,
            shares,
            values,
            steps: 0,
        })
    }

    /// Whether the bound depends on multipliers that only the bound by functions moves.
    pub fn holds_multipliers(&self) -> bool {
        self.relaxation.rebates() > HELD_PART * self.values.iter().sum::<f64>()
    }

    pub fn has_converged(&self) -> bool {
        self.steps >= STEPS
    }

    /// Moves the bids. Some steps also give a bound.
    pub fn step(&mut self, guide: &mut Guide) -> Option<f64> {
        let clock = self.context.clock;
        let heat = FIRST_HEAT * (LAST_HEAT / FIRST_HEAT).powf(self.steps as f64 / STEPS as f64);
        let temperatures: Vec<_> = self.scales.iter().map(|scale| heat * scale).collect();
        self.supply
            .respond(&self.relaxation, &self.bids, &temperatures, self.steps);
        for (product, &temperature) in temperatures.iter().enumerate() {
            self.move_bids(product, temperature);
            if clock.is_up() {
                return None;
            }
        }
        self.steps += 1;
        if !self.steps.is_multiple_of(STEPS_PER_BOUND) {
            return None;
        }
        let prices = self
            .supply
            .prices(&self.relaxation, &self.bids, &temperatures);
        guide.openness.copy_from_slice(&self.supply.openness);
        guide.rank_by(&self.supply.levels());
        self.relaxation.evaluate(&prices, &mut self.partitions)
    }

    fn move_bids(&mut self, product: usize, temperature: f64) {
        let buyer = &self.relaxation.buyers[product];
        let (shape, pieces) = (buyer.shape, buyer.pieces.clone());
        let (bids, amounts) = (
            &mut self.bids[pieces.clone()],
            &self.supply.amounts[pieces.clone()],
        );
        // Every BOM brings each function once, so a credit for each changes no choice. It keeps the
        // weights in range.
        let value = self.values[product];
        let credits: Vec<_> = self.shares[product]
            .iter()
            .map(|share| share * value / temperature)
            .collect();
        let repeats: Vec<_> = credits.iter().map(|credit| (-credit).exp()).collect();
        let sums = subset_sums(&credits);
        let piece_credits = sums
            .iter()
            .flat_map(|&sum| std::iter::repeat_n(sum, shape.lanes));
        let factors: Vec<_> = (piece_credits.zip(&*bids))
            .map(|(credit, bid)| {
                (credit - bid / temperature)
                    .clamp(-MOST_EXPONENT, MOST_EXPONENT)
                    .exp()
            })
            .collect();
        let weights: Vec<_> = factors
            .iter()
            .zip(amounts)
            .map(|(factor, &amount)| factor * f64::from(amount))
            .collect();
        let mut slopes = vec![0.0; weights.len()];
        let total = self
            .partitions
            .weigh(shape, &weights, &repeats, &mut slopes);
        work::steps(3 * shape.work() as usize + weights.len());
        if !total.is_normal() {
            return;
        }
        self.values[product] -= temperature * total.ln();
        let stride = STRIDE * temperature;
        for (((bid, velocity), slope), factor) in bids
            .iter_mut()
            .zip(&mut self.velocities[pieces])
            .zip(slopes)
            .zip(factors)
        {
            let excess = f64::from(
                ((slope * factor / total) as f32)
                    .max(1.0 / MOST_RATIO)
                    .ln()
                    .min(MOST_RATIO.ln()),
            );
            let next = MOMENTUM * *velocity + stride * excess;
            *bid = (*bid + MOMENTUM * next + stride * excess).max(CLOSED * temperature);
            *velocity = next;
        }
    }
}

/// For each subset of `values`, as bits, its sum.
fn subset_sums(values: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0];
    for value in values {
        let without = sums.len();
        sums.extend_from_within(..);
        sums[without..].iter_mut().for_each(|sum| *sum += value);
    }
    sums
}
