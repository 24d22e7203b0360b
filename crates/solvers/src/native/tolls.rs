//! The prices of capacity, and how they follow the loads.
//!
//! The bound is steep and kinked in them, so only the sign of each excess is used: a step grows while its
//! sign holds, and halves when it turns. Where all sites are short, the tolls must rise together along a ridge
//! that single steps only zigzag across, so their common scale moves by the same rule.

#[derive(Clone)]
pub struct Tolls {
    /// For each site, the price of a unit of its capacity.
    pub prices: Vec<f64>,
    /// The last change of each.
    steps: Vec<f64>,
    /// The last relative change of all together.
    growth: f64,
}

/// Keeps prices finite in `f32` where a node cannot fit its sites.
const MAX_TOLL: f64 = 1e20;

impl Tolls {
    pub fn zero(sites: usize) -> Self {
        Self { prices: vec![0.0; sites], steps: vec![0.0; sites], growth: 0.0 }
    }

    pub fn any(&self) -> bool {
        self.prices.iter().any(|&price| price > 0.0)
    }

    /// Moves the prices towards making `loads` fit, in steps sized for a design that costs `cost`. Says whether
    /// any changed.
    pub fn adjust(&mut self, loads: &[f64], capacities: &[Option<f64>], cost: f64) -> bool {
        let excess = |site: usize| capacities[site].map_or(0.0, |capacity| loads[site] - capacity);
        let priced_excess: f64 =
            self.prices.iter().enumerate().map(|(site, price)| price * excess(site)).sum();
        let together = self.prices.iter().filter(|&&price| price > 0.0).count() > 1;
        self.growth =
            if together { next_step(self.growth, priced_excess, 0.005).clamp(-0.3, 0.5) } else { 0.0 };

        let mut changed = false;
        for (site, (price, step)) in self.prices.iter_mut().zip(&mut self.steps).enumerate() {
            if *price == 0.0 && excess(site) <= 0.0 {
                *step = 0.0;
                continue;
            }
            // The toll at which the site's capacity would be worth the whole design.
            let natural = cost.max(1e-9) / (loads[site] - excess(site).min(0.0)).max(1e-9);
            let least = if *step == 0.0 { 0.005 * natural } else { 0.0016 * natural };
            *step = next_step(*step, excess(site), least).clamp(-MAX_TOLL, MAX_TOLL);
            *price = (*price * (1.0 + self.growth) + *step).clamp(0.0, MAX_TOLL);
            changed = true;
        }
        changed
    }
}

fn next_step(last: f64, slope: f64, least: f64) -> f64 {
    let size = last.abs() * if last * slope > 0.0 { 1.5 } else { 0.5 };
    size.max(least).copysign(slope)
}
