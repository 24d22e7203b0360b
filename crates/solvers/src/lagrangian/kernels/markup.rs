//! Keeps each module's markups within its fixed costs, and turns them into 16-bit prices.

use super::BATCH;
use super::step::Step;
use crate::lagrangian::module_costs::{Budget, ModuleCosts, Row};
use crate::lagrangian::simd::{Floats, Kernel, Lanes, Simd, Words};

/// Computes the `floors` of [`Reprice`], and clears the markups of those who may not use a module.
pub struct Floors<'a> {
    pub costs: &'a ModuleCosts,
    /// For each row and block.
    pub users: &'a [Lanes],
    pub markups: &'a mut [Floats],
    pub floors: &'a mut [Words],
    /// For each block.
    pub demands: &'a [Floats],
    pub per_tick: &'a [Floats],
}

impl Kernel for Floors<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        let Self {
            costs,
            users,
            markups,
            floors,
            demands,
            per_tick,
        } = self;
        for block in 0..demands.len() {
            let scale = s.mul(s.floats(&demands[block]), s.floats(&per_tick[block]));
            for (index, row) in costs.rows.iter().enumerate() {
                let at = index * demands.len() + block;
                floors[at] = s.to_words(whole_ticks(s, users[at], s.mul(scale, s.float(row.unit))));
                markups[at] = s.to_floats(s.only(users[at], s.floats(&markups[at])));
            }
        }
    }
}

/// Takes a step if there is one, projects the markups onto their budgets, and writes the prices
/// into the circuits' inputs.
pub struct Reprice<'a> {
    pub step: Option<Step<'a>>,
    /// Whether no budget may be left a little overdrawn, which does no harm between two steps.
    pub is_exact: bool,
    pub costs: &'a ModuleCosts,
    /// For each row and block.
    pub users: &'a [Lanes],
    pub markups: &'a mut [Floats],
    /// The same: the variable cost in ticks, and the largest price for those who may not use the
    /// module.
    pub floors: &'a [Words],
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

impl Reprice<'_> {
    #[inline(always)]
    fn in_blocks<S: Simd>(self, s: S, blocks: usize) {
        let Self {
            mut step,
            is_exact,
            costs,
            users,
            markups,
            floors,
            demands,
            per_tick,
            values,
        } = self;
        let (demands, values) = (&demands[..blocks], &mut values[..blocks]);
        for (batch, rows) in costs.rows.chunks(BATCH).enumerate() {
            let first = batch * BATCH;
            let markups = &mut markups[first * blocks..][..rows.len() * blocks];
            // With several blocks, most modules are of no use to most of them.
            let users = &users[first * blocks..][..markups.len()];
            let is_used = |at: usize| blocks == 1 || users[at] != 0;
            if let Some(step) = &mut step {
                step.take(s, markups, is_used, values, first);
                project::<S, false>(s, &costs.budgets, rows, markups, is_used, demands);
            }
            if is_exact {
                project::<S, true>(s, &costs.budgets, rows, markups, is_used, demands);
            }
            let floors = &floors[first * blocks..][..markups.len()];
            for block in 0..blocks {
                let per_tick = s.floats(&per_tick[block]);
                for (index, value) in values[block][first..][..rows.len()].iter_mut().enumerate() {
                    let at = index * blocks + block;
                    if step.is_some() && !is_used(at) {
                        continue;
                    }
                    let markup =
                        whole_ticks(s, Lanes::MAX, s.mul(s.floats(&markups[at]), per_tick));
                    *value = s.to_words(s.saturating_add(markup, s.words(&floors[at])));
                }
            }
        }
    }
}

/// Brings a batch of rows towards each of their budgets: by an equal cut off every markup that
/// counts against it, which keeps their differences, or else by scaling those markups, which leaves
/// nothing over.
#[inline(always)]
fn project<S: Simd, const SCALES: bool>(
    s: S,
    budgets: &[Budget],
    rows: &[Row],
    markups: &mut [Floats],
    is_used: impl Fn(usize) -> bool + Copy,
    demands: &[Floats],
) {
    let (blocks, zero, mut cuts) = (demands.len(), s.float(0.0), [0.0; BATCH]);
    let used = |index: usize| (0..blocks).filter(move |block| is_used(index * blocks + block));
    // Against a row's first budget, all of every markup counts.
    for (index, row) in rows.iter().enumerate() {
        let (mut all, mut count) = (zero, 0);
        for block in used(index) {
            let markup = &markups[index * blocks + block];
            (all, count) = (
                s.add(all, s.floats(markup)),
                count + s.count_positive(s.floats(markup)),
            );
        }
        cuts[index] = cut::<SCALES>(s.sum(all), count, budgets[row.first].allowance);
    }
    for index in 0..rows.len() {
        for block in used(index) {
            let markup = &mut markups[index * blocks + block];
            *markup = s.to_floats(reduced::<S, SCALES>(s, s.floats(markup), cuts[index]));
        }
    }

    // Each row that has a further budget, with that budget.
    let (mut batch, mut len) = ([(0, 0); BATCH], 0);
    for (index, row) in rows.iter().enumerate() {
        batch[len] = (index, row.first + 1);
        len += usize::from(row.first + 1 < row.end);
    }
    while len > 0 {
        for position in 0..len {
            let ((index, budget), mut all, mut count) = (batch[position], zero, 0);
            let Budget { dearer, allowance } = budgets[budget];
            for block in used(index) {
                let free = s.mul(s.float(dearer), s.floats(&demands[block]));
                let above = s.max(
                    s.sub(s.floats(&markups[index * blocks + block]), free),
                    zero,
                );
                (all, count) = (s.add(all, above), count + s.count_positive(above));
            }
            cuts[position] = cut::<SCALES>(s.sum(all), count, allowance);
        }
        for position in 0..std::mem::take(&mut len) {
            let (index, budget) = batch[position];
            for block in used(index) {
                let markup = &mut markups[index * blocks + block];
                let free = s.min(
                    s.floats(markup),
                    s.mul(s.float(budgets[budget].dearer), s.floats(&demands[block])),
                );
                let above = reduced::<S, SCALES>(s, s.sub(s.floats(markup), free), cuts[position]);
                *markup = s.to_floats(s.add(free, above));
            }
            batch[len] = (index, budget + 1);
            len += usize::from(budget + 1 < rows[index].end);
        }
    }
}

/// The factor, or else the equal cut, that brings `count` amounts from their `total` down to
/// `allowance`.
#[inline(always)]
fn cut<const SCALES: bool>(total: f32, count: u32, allowance: f32) -> f32 {
    let total = if total > allowance { total } else { allowance };
    if SCALES {
        allowance / total
    } else {
        (total - allowance) / count.max(1) as f32
    }
}

#[inline(always)]
fn reduced<S: Simd, const SCALES: bool>(s: S, amounts: S::F, cut: f32) -> S::F {
    if SCALES {
        s.mul(amounts, s.float(cut))
    } else {
        s.max(s.sub(amounts, s.float(cut)), s.float(0.0))
    }
}

/// `ticks` rounded down and held to 16 bits in `lanes`, and the largest price elsewhere.
#[inline(always)]
fn whole_ticks<S: Simd>(s: S, lanes: Lanes, ticks: S::F) -> S::W {
    s.quantize(lanes, s.min(ticks, s.float(f32::from(u16::MAX))))
}
