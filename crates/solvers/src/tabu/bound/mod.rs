//! The lower bound: gradient ascent on a smoothed Lagrangian function.
//!
//! Each multiplier moves by its mean slope over its typical slope, as in the Adam method. With thousands of
//! modules near their break-even points, that climbs much faster than subgradient steps. Steps and smoothing
//! shrink within a round, and each round is twice as long as the last, so a short solve gets a fair bound too.

mod first_prices;
mod incomes;
mod relaxation;

use self::relaxation::Relaxation;
use super::Context;
use super::incumbent::Incumbent;
use super::moves::Stuck;
use crate::best::cost_ceiling;

const FIRST_ROUND: u64 = 60;
/// Four rounds.
const MOST_STEPS: u64 = 15 * FIRST_ROUND;
/// The first step, as a part of a multiplier's scale.
const STRIDE: f64 = 0.15;
/// The first width of the smoothing, as a part of a module's fixed cost.
const BLUR: f64 = 0.07;

pub(super) struct Bound<'a> {
    context: Context<'a>,
    relaxation: Relaxation<'a>,
    multipliers: Vec<f64>,
    /// Running means of each multiplier's slope, and of its square.
    means: Vec<(f64, f64)>,
    ceiling: f64,
    steps: u64,
    work: u64,
}

impl<'a> Bound<'a> {
    pub fn new(context: Context<'a>) -> Self {
        let relaxation = Relaxation::new(context);
        let multipliers = relaxation.first_multipliers();
        let (means, ceiling) = (vec![(0.0, 0.0); multipliers.len()], cost_ceiling(context.problem.instance));
        Self { context, relaxation, multipliers, means, ceiling, steps: 0, work: 0 }
    }

    /// By module, how far the relaxation opens it, from 0 to 1.
    pub fn openness(&self) -> &[f64] {
        self.relaxation.openness()
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn has_converged(&self) -> bool {
        self.steps >= MOST_STEPS
    }

    /// Records the bound of the present multipliers, and moves them.
    pub fn step(&mut self, incumbent: &mut Incumbent) -> Result<(), Stuck> {
        let before = self.context.effort.work();
        let (stride, blur) = self.schedule();
        let mut slope = vec![0.0; self.multipliers.len()];
        if let Some(value) = self.relaxation.evaluate(&self.multipliers, blur, &mut slope) {
            if value > self.ceiling {
                return Err(Stuck::Infeasible);
            }
            incumbent.raise_bound(value);
            self.climb(&slope, stride);
        }
        self.steps += 1;
        self.work += self.context.effort.work() - before;
        Ok(())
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
        let (fast, slow) = if self.steps == 0 { (1.0, 1.0) } else { (0.3, 0.1) };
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
