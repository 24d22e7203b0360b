//! The bound by functions: gradient ascent on a smoothed Lagrangian function.
//!
//! Each multiplier moves by its mean slope over its typical slope, as in the Adam method. With
//! thousands of modules near their break-even points, that climbs much faster than subgradient
//! steps. Steps and smoothing shrink within a round, and each round is twice as long as the last,
//! so a short solve gets a fair bound too.

mod first_prices;
mod incomes;
mod relaxation;

use self::relaxation::Relaxation;
use super::{Guide, Prices};
use crate::tabu::context::Context;

pub(super) const FIRST_ROUND: u64 = 60;
/// Four rounds.
const MOST_STEPS: u64 = 15 * FIRST_ROUND;
/// The first step, as a part of a multiplier's scale.
const STRIDE: f64 = 0.15;
/// The first width of the smoothing, as a part of a module's fixed cost.
const BLUR: f64 = 0.07;
/// Beyond this many modules, those that are more than `ALERT` widths short of breaking even sleep,
/// except in every so many steps.
const FEW_MODULES: usize = 256;
const ALERT: f64 = 8.0;
const WHOLE_EVERY: u64 = 10;

pub(super) struct ByFunctions<'a> {
    relaxation: Relaxation<'a>,
    multipliers: Vec<f64>,
    /// Running means of each multiplier's slope, and of its square.
    means: Vec<(f64, f64)>,
    has_sleepers: bool,
    steps: u64,
}

impl<'a> ByFunctions<'a> {
    pub fn new(context: Context<'a>) -> Self {
        let relaxation = Relaxation::new(context);
        let multipliers = relaxation.first_multipliers();
        let means = vec![(0.0, 0.0); multipliers.len()];
        let has_sleepers = context.problem.instance.modules().len() > FEW_MODULES;
        Self {
            relaxation,
            multipliers,
            means,
            has_sleepers,
            steps: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn has_converged(&self) -> bool {
        self.steps >= MOST_STEPS
    }

    /// The present multipliers, in the units of the instance.
    pub fn prices(&self) -> Prices {
        self.relaxation.prices(&self.multipliers)
    }

    /// By module, its income as a part of its fixed cost.
    pub fn promise(&self) -> &[f64] {
        self.relaxation.promise()
    }

    /// Moves the multipliers. A step in which no module sleeps returns the bound that they gave
    /// before.
    pub fn step(&mut self, guide: &mut Guide) -> Option<f64> {
        let (stride, blur) = self.schedule();
        let is_whole = self.steps < WHOLE_EVERY
            || (self.steps + 1).is_multiple_of(WHOLE_EVERY)
            || !self.has_sleepers;
        self.relaxation
            .wake(if is_whole { 0.0 } else { 1.0 - ALERT * blur });
        let mut slope = vec![0.0; self.multipliers.len()];
        let value = self
            .relaxation
            .evaluate(&self.multipliers, blur, &mut slope);
        if value.is_some() {
            self.climb(&slope, stride);
        }
        guide.openness.copy_from_slice(self.relaxation.openness());
        self.steps += 1;
        value.filter(|_| is_whole)
    }

    /// The stride and the blur of this step.
    fn schedule(&self) -> (f64, f64) {
        let rounds = 1 << (self.steps / FIRST_ROUND + 1).ilog2();
        let length = rounds * FIRST_ROUND;
        let left = 1.0 - (self.steps + FIRST_ROUND - length) as f64 / length as f64;
        let stride = STRIDE * left * left / (rounds as f64).sqrt();
        (stride, BLUR * (0.2 + 0.8 * left) / (rounds as f64).sqrt())
    }

    fn climb(&mut self, slope: &[f64], stride: f64) {
        let scales = self.relaxation.scales(&self.multipliers);
        let (fast, slow) = if self.steps == 0 {
            (1.0, 1.0)
        } else {
            (0.3, 0.1)
        };
        for (row, (multiplier, (mean, square))) in
            self.multipliers.iter_mut().zip(&mut self.means).enumerate()
        {
            *mean += fast * (slope[row] - *mean);
            *square += slow * (slope[row] * slope[row] - *square);
            *multiplier += stride * scales[row] * *mean / (square.sqrt() + 0.01);
            if !self.relaxation.is_free(row) {
                *multiplier = multiplier.max(0.0);
            }
        }
    }
}
