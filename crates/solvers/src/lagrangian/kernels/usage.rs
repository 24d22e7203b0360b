//! How much each module is used in the smoothed solution.

use super::soft::{SURE, Softness};
use crate::lagrangian::layout::Layout;
use crate::lagrangian::node::Node;
use crate::lagrangian::simd::{Floats, Kernel, LANES, Simd, Words};

/// exp(−x) is taken as (1 − x / 2ⁿ) squared n times.
const SQUARINGS: u32 = 4;
/// A module is unused if that base is below this for every product, which is a probability of 3e-4.
const LEAST_BASE: f32 = 0.6;
/// No product's probabilities are scaled up by more.
const MOST_SCALE: f32 = 4.0;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The probability that its keenest product takes it, which is how far the module is open.
    pub openness: f32,
    /// The expected number of products that take it.
    pub users: f32,
    /// Their expected demand.
    pub units: f32,
    /// The markups that they are expected to pay.
    pub income: f32,
}

/// After the soft paths, computes each candidate's usage.
pub struct Usages<'a> {
    pub layout: &'a Layout<'a>,
    pub node: &'a Node,
    /// For each block.
    pub values: &'a [Vec<Words>],
    pub softness: &'a [Softness],
    /// Working memory: rows, each with the probability that each product takes it.
    pub chances: &'a mut Vec<(usize, Floats)>,
    /// For each candidate.
    pub usages: &'a mut [Usage],
}

impl Kernel for Usages<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        let Self {
            layout,
            node,
            values,
            softness,
            chances,
            usages,
        } = self;
        let (modules, part) = (
            layout.family.problem.instance.modules(),
            0.5_f32.powi(SQUARINGS as i32),
        );
        usages.fill(Usage::default());
        for (index, block) in layout.blocks.iter().enumerate() {
            let mut covered = s.float(f32::MIN_POSITIVE);
            chances.clear();
            for (row, candidate) in node.candidates.iter().enumerate() {
                let users = node.users[node.span(row).start + index];
                if users == 0 {
                    continue;
                }
                let reluctance = softness[index].reluctance(s, &values[index], row);
                let base = s.sub(s.float(1.0 + SURE * part), s.mul(reluctance, s.float(part)));
                let mut chance = s.only(users, s.max(base, s.float(0.0)));
                if s.count_positive(s.sub(chance, s.float(LEAST_BASE))) == 0 {
                    continue;
                }
                // Tiny numbers would be slow to multiply.
                chance = s.max(chance, s.float(part));
                for _ in 0..SQUARINGS {
                    chance = s.mul(chance, chance);
                }
                for function in modules[candidate.module.0].functions.iter() {
                    covered = s.add(covered, s.only(block.ordering[function], chance));
                }
                chances.push((row, s.to_floats(chance)));
            }

            // The soft minimum is rough. Scaled like this, each product gets each of its functions
            // once on average.
            let (mut scale, mut demands) = (s.to_floats(covered), Floats::default());
            for lane in 0..LANES {
                scale.0[lane] = (block.sizes[lane] / scale.0[lane]).min(MOST_SCALE);
                demands.0[lane] = block.demands[lane] as f32;
            }
            for (row, chance) in chances.iter() {
                let (chance, usage) = (
                    s.min(s.mul(s.floats(chance), s.floats(&scale)), s.float(1.0)),
                    &mut usages[*row],
                );
                usage.openness = usage.openness.max(largest(s.to_floats(chance)));
                usage.users += s.sum(chance);
                let markups = &node.markups[node.span(*row).start + index];
                usage.income += s.sum(s.mul(chance, s.floats(markups)));
                usage.units += s.sum(s.mul(chance, s.floats(&demands)));
            }
        }
    }
}

/// Of numbers that are not negative, whose bits are ordered as they are. Whole numbers vectorize.
#[inline(always)]
fn largest(Floats(values): Floats) -> f32 {
    let mut most = 0;
    for value in values {
        most = most.max(value.to_bits());
    }
    f32::from_bits(most)
}
