//! Moves one module's markups, and turns them into 16-bit prices.

use super::{Floats, Lanes, Simd, Words};

/// A limit on markups: their parts above `dearer` × demand may add up to at most `allowance`.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub dearer: f32,
    pub allowance: f32,
}

/// Brings `markups` within `budget`, and returns how much that took off them.
#[inline(always)]
pub fn project<S: Simd>(s: S, markups: &mut [Floats], demands: &[Floats], budget: Budget) -> f32 {
    let (zero, dearer) = (s.float(0.0), s.float(budget.dearer));
    let (mut total, mut count) = (0.0, 0);
    for (markup, demand) in markups.iter().zip(demands) {
        let above = s.max(s.sub(s.floats(markup), s.mul(dearer, s.floats(demand))), zero);
        total += s.sum(above);
        count += s.count_positive(above);
    }
    let excess = total - budget.allowance;
    if excess <= 0.0 {
        return 0.0;
    }
    let cut = s.float(crate::native::p(0) * excess / count as f32);
    let mut left = 0.0;
    for (markup, demand) in markups.iter().zip(demands) {
        left += s.sum(s.max(s.sub(s.sub(s.floats(markup), s.mul(dearer, s.floats(demand))), cut), zero));
    }
    let factor = s.float(budget.allowance / left.max(f32::MIN_POSITIVE).max(budget.allowance));
    for (markup, demand) in markups.iter_mut().zip(demands) {
        let (old, floor) = (s.floats(markup), s.mul(dearer, s.floats(demand)));
        let above = s.max(s.sub(s.sub(old, floor), cut), zero);
        *markup = s.to_floats(s.add(s.min(old, floor), s.mul(above, factor)));
    }
    excess
}

/// The prices of a module in ticks, rounded down: `unit` × demand + markup, or the largest for non-users.
#[inline(always)]
pub fn prices<S: Simd>(
    s: S,
    markup: &Floats,
    unit: f32,
    demands: &Floats,
    per_tick: &Floats,
    users: Lanes,
) -> Words {
    let price = s.add(s.floats(markup), s.mul(s.float(unit), s.floats(demands)));
    let ticks = s.min(s.mul(price, s.floats(per_tick)), s.float(f32::from(u16::MAX)));
    s.to_words(s.quantize(users, s.max(ticks, s.float(0.0))))
}
