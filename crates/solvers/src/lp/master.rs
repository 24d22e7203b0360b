//! The best prices for capacity, by column generation.
//!
//! A column is a whole plan that ignores capacity. The master LP mixes columns to fit, and its
//! duals are the next prices. The bound is always computed from prices, never read from the LP, so
//! a numerical slip here can weaken a bound but not falsify it.

use super::master_simplex::{Simplex, TOLERANCE};

/// The cheapest plan at some prices.
pub struct Column<P> {
    pub plan: P,
    /// Without the price of capacity.
    pub cost: f64,
    pub loads: Vec<f64>,
}

pub struct Mix<P> {
    /// The prices of the best bound.
    pub capacity_prices: Vec<f64>,
    /// The plans of the best mix, with their weights, heaviest first.
    pub plans: Vec<(P, f64)>,
}

/// The cost, in multiples of the first plan's, of overloading a site by its whole capacity.
const OVERLOAD_COST: f64 = 1e7;

/// What one round of [`solve`] costs beside its column, as counted work.
pub fn round_work(sites: usize) -> usize {
    400 + 40 * sites * sites
}

/// Raises the bound until it is the LP's or reaches `target`, or a number of rounds `is_enough`.
/// `cheapest` gives the best plan at some prices and the bound that they prove, or `None` to give
/// up. No price goes above its ceiling.
pub fn solve<P>(
    capacities: &[Option<f64>],
    start: &[f64],
    ceilings: Option<&[f64]>,
    target: f64,
    is_enough: impl Fn(usize) -> bool,
    mut cheapest: impl FnMut(&[f64]) -> Option<(Column<P>, f64)>,
) -> Option<Mix<P>> {
    let limited: Vec<(usize, f64)> = capacities
        .iter()
        .enumerate()
        .filter_map(|(s, c)| Some((s, (*c)?)))
        .collect();
    let (first, mut bound) = cheapest(start)?;
    let mut best_prices = start.to_vec();
    let scale = if first.cost > 0.0 {
        first.cost
    } else {
        target.clamp(1.0, 1e30)
    };
    let size = |capacity: f64| capacity.max(1e-3);
    let normalized = |column: &Column<P>| {
        let excess = limited
            .iter()
            .map(|&(site, capacity)| (column.loads[site] - capacity) / size(capacity));
        (column.cost / scale, excess.chain([1.0]).collect())
    };

    let overload = |&(site, capacity): &(usize, f64)| {
        ceilings.map_or(OVERLOAD_COST, |most| most[site] * size(capacity) / scale)
    };
    let overloads: Vec<f64> = limited.iter().map(overload).collect();
    let mut lp = Simplex::new(normalized(&first), &overloads);
    let mut plans = vec![first.plan];
    for round in 0..50 + 40 * limited.len() {
        let duals = lp.optimize();
        if bound >= target || is_enough(round) || lp.value() * scale - bound <= 1e-12 * scale {
            break;
        }
        let mut capacity_prices = vec![0.0; capacities.len()];
        for ((&(site, capacity), dual), &most) in limited.iter().zip(&duals).zip(&overloads) {
            capacity_prices[site] = 0_f64.max(-dual).min(most) * scale / size(capacity);
        }
        let (column, value) = cheapest(&capacity_prices)?;
        if value > bound {
            (bound, best_prices) = (value, capacity_prices);
        }
        lp.columns.push(normalized(&column));
        plans.push(column.plan);
        if lp.reduced_cost(lp.columns.len() - 1, &duals) > -TOLERANCE {
            break;
        }
    }

    let weights = (2 * limited.len()..).map(|column| lp.weight(column));
    let mut plans: Vec<_> = plans.into_iter().zip(weights).collect();
    plans.sort_by(|a, b| b.1.total_cmp(&a.1));
    plans.truncate(
        plans
            .iter()
            .filter(|(_, weight)| *weight > 1e-12)
            .count()
            .max(1),
    );
    Some(Mix {
        capacity_prices: best_prices,
        plans,
    })
}
