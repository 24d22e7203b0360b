//! The prices of capacity, and how they follow the loads.
//!
//! The bound is steep and kinked in them, because a whole module changes site at once, so
//! subgradient steps zigzag. Instead the BOMs are held still, and the capacity prices that are best
//! for them are found exactly, within a box around the old ones. The box grows while the capacity
//! prices keep their direction, and halves when they turn.

use famopt_core::{ModuleId, Offer};

use super::layout::Layout;
use crate::lp::master::{self, Column};
use crate::shared::site_choice::SiteChoice;
use crate::shared::sites::SiteDomain;
use crate::shared::work;

#[derive(Clone)]
pub struct CapacityPrices {
    /// For each site, the price of a unit of its capacity.
    pub by_site: Vec<f64>,
    /// Half the width of the box, as a part of each price.
    radius: f64,
    /// For each site, how the last step that moved changed what its capacity is worth.
    trend: Vec<f64>,
}

/// A module as the recent BOMs use it.
pub struct Batch {
    pub module: ModuleId,
    pub sites: SiteDomain,
    pub units: f64,
    /// The part of its fixed costs that it pays, which is positive.
    pub openness: f64,
}

/// The prices within a box are one step of an ascent, and need not be exact.
const MASTER_ROUNDS: usize = 12;
/// The radius of the box at first and at its limits, and its growth while the prices keep their
/// direction.
const FIRST_RADIUS: f64 = 0.1;
const LEAST_RADIUS: f64 = 0.002;
const MOST_RADIUS: f64 = 0.5;
const RADIUS_GROWTH: f64 = 1.4;
/// A price of zero moves as if the site's capacity were worth this part of the design.
const FIRST_WORTH: f64 = 0.1;
/// Keeps prices finite in `f32` where a node cannot fit its sites.
const MAX_PRICE: f64 = 1e20;

impl CapacityPrices {
    pub fn zero(sites: usize) -> Self {
        Self {
            by_site: vec![0.0; sites],
            radius: FIRST_RADIUS,
            trend: vec![0.0; sites],
        }
    }

    pub fn any(&self) -> bool {
        self.by_site.iter().any(|&price| price > 0.0)
    }

    /// Moves the prices towards making `batches` fit, in steps sized for a design that costs
    /// `cost`, and never below `floors`. Returns the plans that fit best together, each with its weight and the site choice
    /// of every batch.
    pub fn adjust(
        &mut self,
        layout: &Layout,
        batches: &[Batch],
        cost: f64,
        floors: &[f64],
    ) -> Vec<(Vec<SiteChoice>, f64)> {
        let reach = |((&price, capacity), &floor): ((&f64, &Option<f64>), &f64)| {
            let floor = floor.min(MAX_PRICE);
            let price = price.max(floor);
            let step = self.radius
                * (price + FIRST_WORTH * cost.max(1e-9) / capacity.unwrap_or(1.0).max(1e-3));
            let lowest = (price - step).max(floor);
            (lowest, (price + step).min(MAX_PRICE) - lowest)
        };
        let (lowest, widths): (Vec<f64>, Vec<f64>) = self
            .by_site
            .iter()
            .zip(&layout.family.capacities)
            .zip(floors)
            .map(reach)
            .unzip();
        let capacity_prices = |raises: &[f64]| {
            lowest
                .iter()
                .zip(raises)
                .map(|(low, raise)| low + raise)
                .collect::<Vec<_>>()
        };

        let start = vec![0.0; lowest.len()];
        let mix = master::solve(
            &layout.family.capacities,
            &start,
            Some(&widths),
            f64::INFINITY,
            |rounds| rounds >= MASTER_ROUNDS,
            |raises| {
                work::spend(25 * batches.len() * raises.len() + master::round_work(raises.len()));
                let mut column = cheapest_site_choices(layout, batches, &capacity_prices(raises))?;
                let value = column.cost - layout.family.capacity_value(raises);
                column.cost -= raises
                    .iter()
                    .zip(&column.loads)
                    .map(|(raise, load)| raise * load)
                    .sum::<f64>();
                Some((column, value))
            },
        );
        let Some(mix) = mix else { return Vec::new() };

        let prices = capacity_prices(&mix.capacity_prices);
        let changes = prices
            .iter()
            .zip(&self.by_site)
            .zip(&layout.family.capacities);
        let trend: Vec<f64> = changes
            .map(|((new, old), capacity)| (new - old) * capacity.unwrap_or(0.0))
            .collect();
        if trend.iter().any(|&change| change != 0.0) {
            let agreement: f64 = trend
                .iter()
                .zip(&self.trend)
                .map(|(now, last)| now * last)
                .sum();
            let factor = if agreement >= 0.0 { RADIUS_GROWTH } else { 0.5 };
            self.radius = (self.radius * factor).clamp(LEAST_RADIUS, MOST_RADIUS);
            self.trend = trend;
        }
        self.by_site = prices;
        mix.plans
    }
}

/// The best site choice of each batch, with the cost of all including the capacity prices.
fn cheapest_site_choices(
    layout: &Layout,
    batches: &[Batch],
    capacity_prices: &[f64],
) -> Option<Column<Vec<SiteChoice>>> {
    let mut column = Column {
        plan: Vec::with_capacity(batches.len()),
        cost: 0.0,
        loads: vec![0.0; capacity_prices.len()],
    };
    for batch in batches {
        let offers = layout.offers(batch.module, batch.sites, capacity_prices);
        let (openness, volume) = (batch.openness, batch.units / batch.openness);
        let (choice, cost) = offers.cheapest(volume)?;
        column.plan.push(choice);
        let mut load = |offer: &Offer, units: f64| {
            column.loads[offer.site.0] += openness * units * offer.workload
        };
        let spread = (volume > layout.least_filling[batch.module.0])
            .then(|| offers.spread(&choice, volume))
            .flatten();
        match &spread {
            Some(spread) => spread
                .parts
                .iter()
                .for_each(|part| load(&offers.module.supply[part.offer], part.units)),
            None => offers
                .split(&choice)
                .for_each(|(offer, part)| load(offer, part * volume)),
        }
        column.cost += openness * spread.map_or(cost, |spread| spread.cost);
    }
    Some(column)
}
