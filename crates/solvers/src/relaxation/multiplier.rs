//! How every multiplier moves: by the logarithm of demand over supply, with momentum.

use crate::shared::logs::log;

/// A step heeds no larger logarithm.
const MOST_PULL: f32 = 8.0;
/// The part of its momentum that a multiplier keeps while it is pulled the other way.
const BRAKE: f32 = 0.8;

/// The last change of a multiplier, in temperatures.
#[derive(Clone, Copy, Default)]
pub struct Velocity(f32);

#[derive(Clone, Copy)]
pub struct Pace {
    pub temperature: f64,
    pub momentum: f32,
}

/// The logarithm of `demand` over `supply`, within limits.
#[inline]
pub fn pull(demand: f32, supply: f32) -> f32 {
    (log(demand) - log(supply)).clamp(-MOST_PULL, MOST_PULL)
}

impl Velocity {
    /// `price` after a step of Nesterov's method, but at least `floor`, where it comes to rest.
    #[inline]
    pub fn advance(&mut self, price: f64, pull: f32, pace: Pace, floor: f64) -> f64 {
        let brake = if self.0 * pull < 0.0 { BRAKE } else { 1.0 };
        let velocity = brake * pace.momentum * self.0 + pull;
        let next = price + pace.temperature * f64::from(pace.momentum * velocity + pull);
        self.0 = if next > floor { velocity } else { 0.0 };
        if next > floor { next } else { floor }
    }
}
