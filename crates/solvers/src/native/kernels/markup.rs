//! Keeps each module's markups within its fixed costs, and turns them into 16-bit prices.

use super::{Floats, Kernel, Lanes, Simd, Words};
use crate::native::module_costs::ModuleCosts;

/// Projects the markups of some rows onto their budgets, and writes their prices into the circuits' inputs.
pub struct Reprice<'a> {
    pub rows: &'a [u32],
    pub costs: &'a ModuleCosts,
    /// For each row and block.
    pub markups: &'a mut [Floats],
    pub users: &'a [Lanes],
    /// For each block.
    pub demands: &'a [Floats],
    pub per_tick: &'a [Floats],
    pub values: &'a mut [Vec<Words>],
}

impl Kernel for Reprice<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        // With a constant count, the loops over blocks vanish.
        if self.demands.len() == 1 {
            self.in_blocks(s, 1)
        } else {
            let blocks = self.demands.len();
            self.in_blocks(s, blocks)
        }
    }
}

/// Projections in flight. Each is a chain of two sums and two divisions, so it pays to overlap them.
const BATCH: usize = 16;

impl Reprice<'_> {
    #[inline(always)]
    fn in_blocks<S: Simd>(mut self, s: S, blocks: usize) {
        for rows in self.rows.chunks(BATCH) {
            // Each row with its next budget. A row leaves once it has met them all.
            let mut batch = [(0, 0); BATCH];
            for (entry, &row) in batch.iter_mut().zip(rows) {
                *entry = (row as usize, self.costs.rows[row as usize].first);
            }
            let mut len = rows.len();
            while len > 0 {
                self.project(s, &batch[..len], blocks);
                let mut left = 0;
                for index in 0..len {
                    let (row, budget) = batch[index];
                    batch[left] = (row, budget + 1);
                    left += usize::from(budget + 1 < self.costs.rows[row].end);
                }
                len = left;
            }
            for &row in rows {
                self.write_prices(s, row as usize, blocks);
            }
        }
    }

    /// Takes an equal cut off each markup that counts against the budget, then scales away what is still over.
    #[inline(always)]
    fn project<S: Simd>(&mut self, s: S, batch: &[(usize, usize)], blocks: usize) {
        let (zero, demands) = (s.float(0.0), &self.demands[..blocks]);
        let (mut cuts, mut factors) = ([0.0; BATCH], [0.0; BATCH]);
        for (&(row, budget), cut) in batch.iter().zip(&mut cuts) {
            let budget = &self.costs.budgets[budget];
            let (mut excess, mut count) = (-budget.allowance, 0);
            for (markup, demand) in self.markups[row * blocks..][..blocks].iter().zip(demands) {
                let above =
                    s.max(s.sub(s.floats(markup), s.mul(s.float(budget.dearer), s.floats(demand))), zero);
                excess += s.sum(above);
                count += s.count_positive(above);
            }
            let excess = if excess > 0.0 { excess } else { 0.0 };
            *cut = excess / count.max(1) as f32;
        }
        for ((&(row, budget), &cut), factor) in batch.iter().zip(&cuts).zip(&mut factors) {
            let budget = &self.costs.budgets[budget];
            let mut left = f32::MIN_POSITIVE;
            for (markup, demand) in self.markups[row * blocks..][..blocks].iter().zip(demands) {
                let above = s.sub(s.floats(markup), s.mul(s.float(budget.dearer), s.floats(demand)));
                left += s.sum(s.max(s.sub(above, s.float(cut)), zero));
            }
            *factor = budget.allowance / if left > budget.allowance { left } else { budget.allowance };
        }
        for ((&(row, budget), &cut), &factor) in batch.iter().zip(&cuts).zip(&factors) {
            let dearer = s.float(self.costs.budgets[budget].dearer);
            for (markup, demand) in self.markups[row * blocks..][..blocks].iter_mut().zip(demands) {
                let (old, floor) = (s.floats(markup), s.mul(dearer, s.floats(demand)));
                let above = s.max(s.sub(s.sub(old, floor), s.float(cut)), zero);
                *markup = s.to_floats(s.add(s.min(old, floor), s.mul(above, s.float(factor))));
            }
        }
    }

    /// Variable cost plus markup, in ticks and rounded down; the largest price for those who may not use it.
    #[inline(always)]
    fn write_prices<S: Simd>(&mut self, s: S, row: usize, blocks: usize) {
        let unit = s.float(self.costs.rows[row].unit);
        for block in 0..blocks {
            let at = row * blocks + block;
            let price = s.add(s.floats(&self.markups[at]), s.mul(unit, s.floats(&self.demands[block])));
            let ticks = s.min(s.mul(price, s.floats(&self.per_tick[block])), s.float(f32::from(u16::MAX)));
            self.values[block][row] = s.to_words(s.quantize(self.users[at], ticks));
        }
    }
}

/// Moves the markups further the way that they have moved since `previous`, which then takes their old values.
pub struct Extrapolate<'a> {
    pub markups: &'a mut [Floats],
    pub previous: &'a mut [Floats],
    pub users: &'a [Lanes],
    pub momentum: f32,
}

impl Kernel for Extrapolate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        for ((markup, previous), &users) in self.markups.iter_mut().zip(self.previous).zip(self.users) {
            let now = s.only(users, s.floats(markup));
            let ahead = s.add(now, s.mul(s.sub(now, s.floats(previous)), s.float(self.momentum)));
            (*markup, *previous) = (s.to_floats(s.max(ahead, s.float(0.0))), s.to_floats(now));
        }
    }
}
