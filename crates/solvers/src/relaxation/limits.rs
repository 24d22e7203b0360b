//! What ties the modules together: each site's capacity and fixed cost, and the cap on modules.

use super::multiplier::{Pace, Velocity, pull};
use crate::shared::family::Family;

/// Keeps prices finite where the limits cannot be kept.
const MOST_PRICE: f64 = 1e20;
const STRIDE: f32 = 0.6;

pub struct Limits {
    /// By site, the price of a unit of workload.
    pub capacity_prices: Vec<f64>,
    /// What each open module pays for its place under `max_modules`.
    pub module_price: f64,
    /// By site, and last of the cap.
    velocities: Vec<Velocity>,
}

/// How much of a limit is used, and the temperatures of all that uses it.
#[derive(Clone, Copy, Default)]
pub struct Use {
    pub amount: f64,
    pub heat: f64,
}

impl Limits {
    pub fn new(sites: usize) -> Self {
        Self {
            capacity_prices: vec![0.0; sites],
            module_price: 0.0,
            velocities: vec![Velocity::default(); sites + 1],
        }
    }

    pub fn has_prices(&self) -> bool {
        self.module_price > 0.0 || self.capacity_prices.iter().any(|&price| price > 0.0)
    }

    /// What they are worth together, if all are reached.
    pub fn worth(&self, family: &Family) -> f64 {
        family.capacity_value(&self.capacity_prices) + self.cap_worth(family)
    }

    /// Their term of the bound. A site opens if its capacity is worth more than its fixed cost, and
    /// one opens in any case.
    pub fn term(&self, family: &Family) -> f64 {
        let sites = family
            .problem
            .instance
            .sites()
            .iter()
            .zip(&family.capacities)
            .zip(&self.capacity_prices);
        let losses = sites
            .map(|((site, capacity), price)| site.fixed_cost - price * capacity.unwrap_or(0.0));
        let least = losses.clone().fold(f64::MAX, f64::min);
        least.max(0.0) + losses.map(|loss| loss.min(0.0)).sum::<f64>() - self.cap_worth(family)
    }

    fn cap_worth(&self, family: &Family) -> f64 {
        self.module_price * f64::from(family.problem.instance.max_modules().unwrap_or(0))
    }

    /// Raises the price of each limit that the `loads` or the open `modules` break, and lowers the
    /// others.
    pub fn reprice(&mut self, family: &Family, loads: &[Use], modules: Use, momentum: f32) {
        let mut advance = |at: usize, price: f64, Use { amount, heat }, limit: f64, floor: f64| {
            let temperature = if amount > 0.0 { heat / amount } else { price };
            let pull = STRIDE * pull(amount as f32, limit as f32).clamp(-1.0, 1.0);
            let pace = Pace {
                temperature,
                momentum,
            };
            self.velocities[at]
                .advance(price, pull, pace, floor)
                .min(MOST_PRICE)
        };
        // A price that only makes up for a site's fixed cost takes nothing from the term, except from
        // that of the one site which opens in any case.
        let (sites, load) = (
            family.problem.instance.sites(),
            loads.iter().map(|load| load.amount).sum::<f64>(),
        );
        let one_will_do = family
            .capacities
            .iter()
            .any(|capacity| capacity.is_none_or(|capacity| capacity >= load));
        let least_cost = sites
            .iter()
            .map(|site| site.fixed_cost)
            .fold(f64::MAX, f64::min);
        for (at, (site, &load)) in sites.iter().zip(loads).enumerate() {
            if let Some(capacity) = family.capacities[at] {
                let floor = (site.fixed_cost - if one_will_do { least_cost } else { 0.0 })
                    / capacity.max(1e-9);
                self.capacity_prices[at] =
                    advance(at, self.capacity_prices[at], load, capacity, floor);
            }
        }
        if let Some(most) = family.problem.instance.max_modules() {
            self.module_price = advance(sites.len(), self.module_price, modules, most.into(), 0.0);
        }
    }
}
