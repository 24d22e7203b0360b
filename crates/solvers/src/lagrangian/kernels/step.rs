//! One step of the ascent: each module moves its markups from the products that avoid it to those
//! that seek it.
//!
//! At the best smoothed prices, all products that pay a markup for a module are equally likely to
//! take it, and no other is more likely. So a markup rises by the logarithm of how much likelier
//! its product is than the module's average, as in Sinkhorn's scaling, and goes on a little the way
//! it was going.

use super::BATCH;
use super::soft::Softness;
use crate::lagrangian::simd::{Floats, Simd, Words};

/// Added to every rise, in temperatures, so that markups fill a budget that has room.
const LIFT: f32 = 0.28;
/// No markup is pulled further, in temperatures. All move at once, so a long step would overshoot.
const MOST_PULL: f32 = 1.3;
/// The average reluctance of a module that has no markups yet, and the weight of that guess.
const FIRST_LEVEL: f32 = 20.0;
const FIRST_WEIGHT: f32 = 1e-15;

pub struct Step<'a> {
    /// For each row and block, the markups before the last step.
    pub previous: &'a mut [Floats],
    /// For each block.
    pub softness: &'a [Softness],
    /// Working memory for a batch of rows.
    pub reluctances: &'a mut [Floats],
    /// The part of the pull that a markup follows, which may be more than all of it.
    pub length: f32,
    pub momentum: f32,
}

impl Step<'_> {
    /// Moves the `markups` of a batch of rows, of which the first is `first`. Only those that are in use,
    /// as `is_used` says by their place, can be above zero.
    #[inline(always)]
    pub fn take<S: Simd>(
        &mut self,
        s: S,
        markups: &mut [Floats],
        is_used: impl Fn(usize) -> bool,
        values: &[Vec<Words>],
        first: usize,
    ) {
        let blocks = values.len();
        let (softness, reluctances) = (
            &self.softness[..blocks],
            &mut self.reluctances[..BATCH * blocks],
        );
        let (rows, mut levels) = (markups.len() / blocks, [0.0; BATCH]);
        for (index, level) in levels[..rows].iter_mut().enumerate() {
            let (mut weighted, mut weights) = (s.float(0.0), s.float(0.0));
            for block in 0..blocks {
                let at = index * blocks + block;
                if !is_used(at) {
                    continue;
                }
                let reluctance = softness[block].reluctance(s, &values[block], first + index);
                reluctances[at] = s.to_floats(reluctance);
                weighted = s.add(weighted, s.mul(s.floats(&markups[at]), reluctance));
                weights = s.add(weights, s.floats(&markups[at]));
            }
            *level = (s.sum(weighted) + FIRST_WEIGHT * FIRST_LEVEL)
                / (s.sum(weights) + FIRST_WEIGHT)
                + LIFT;
        }

        let previous = &mut self.previous[first * blocks..][..markups.len()];
        for (block, softness) in softness.iter().enumerate() {
            let stride = s.mul(s.floats(&softness.temperatures), s.float(self.length));
            for (index, &level) in levels[..rows].iter().enumerate() {
                let at = index * blocks + block;
                if !is_used(at) {
                    continue;
                }
                let pull = s.sub(s.float(level), s.floats(&reluctances[at]));
                let pull = s.max(s.min(pull, s.float(MOST_PULL)), s.float(-MOST_PULL));
                let now = s.floats(&markups[at]);
                let drift = s.mul(s.sub(now, s.floats(&previous[at])), s.float(self.momentum));
                let next = s.max(s.add(s.add(now, drift), s.mul(pull, stride)), s.float(0.0));
                (markups[at], previous[at]) = (s.to_floats(next), s.to_floats(now));
            }
        }
    }
}
