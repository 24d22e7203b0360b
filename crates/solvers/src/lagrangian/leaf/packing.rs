//! Whole quantities where each site holds only a few units, as in generalized assignment.
//!
//! Prices on capacity bound this poorly, since they let a site take part of a unit. Here the price
//! is on the units instead, and each site packs its own knapsack exactly. Such a bound is close, so
//! the search looks first for a design just above it, and widens that goal only once it has proved
//! that there is none.

use super::orders::{Limits, Orders, halves};
use crate::shared::incumbent::Incumbent;
use crate::shared::sites::priced_unit_cost;
use crate::shared::work;

/// The most cells in the tables of all knapsacks.
const MAX_CELLS: f64 = 100_000.0;
const FIRST_STEPS: usize = 300;
const STEPS: usize = 30;

/// Whether the knapsacks have whole weights and are small.
pub fn suits(orders: &Orders, limits: &Limits) -> bool {
    let cells = orders
        .offers
        .iter()
        .zip(limits)
        .map(
            |(offer, [least, most])| match orders.leaf.layout.family.capacities[offer.site.0] {
                None => 0.0,
                Some(_) if offer.workload.fract() != 0.0 => f64::INFINITY,
                Some(capacity) => (most - least) as f64 * (capacity + 1.0),
            },
        );
    cells.sum::<f64>() <= MAX_CELLS && limits.iter().any(|[least, most]| least < most)
}

/// Prunes all within `limits`, or leaves it with its bound once time or work is up. Returns the
/// number of nodes.
pub fn search(
    orders: &Orders,
    limits: &Limits,
    capacity_prices: &[f64],
    incumbent: &mut Incumbent,
    mut bound: f64,
) -> u64 {
    let price = |lines: &std::ops::Range<usize>| {
        lines
            .clone()
            .map(|line| priced_unit_cost(orders.offers[line], capacity_prices))
            .fold(f64::INFINITY, f64::min)
    };
    let prices: Vec<f64> = orders
        .orders
        .iter()
        .map(|(_, _, lines)| price(lines))
        .collect();
    let (mut nodes, mut reach) = (
        0,
        (1e-3 * bound)
            .max(1e-9 * incumbent.target())
            .max(f64::MIN_POSITIVE),
    );
    while !incumbent.prunes(bound) {
        let goal = bound + reach;
        let mut stack = vec![(limits.clone(), prices.clone(), FIRST_STEPS)];
        while let Some((mut limits, mut prices, steps)) = stack.pop() {
            if orders.leaf.must_stop() {
                incumbent.leave(bound);
                return nodes;
            }
            nodes += 1;
            let Some(means) = climb(orders, &mut limits, &mut prices, steps, goal, incumbent)
            else {
                continue;
            };
            let doubt = |&line: &usize| (means[line] - means[line].round()).abs();
            let open = (0..limits.len()).filter(|&line| limits[line][0] < limits[line][1]);
            match open.max_by(|a, b| doubt(a).total_cmp(&doubt(b))) {
                Some(line) => stack.extend(
                    halves(&limits, line, means[line]).map(|half| (half, prices.clone(), STEPS)),
                ),
                None => orders.offer(
                    &limits.iter().map(|[units, _]| *units).collect::<Vec<_>>(),
                    incumbent,
                ),
            }
        }
        // Nothing below the goal is left, unless the incumbent already rules it out.
        bound = if goal > incumbent.cutoff() {
            f64::INFINITY
        } else {
            goal
        };
        reach *= 1.5;
    }
    nodes
}

/// Moves the prices of the units, and narrows `limits`. Returns the mean quantities, or `None` if
/// no design within the limits is below both `goal` and the incumbent's cutoff.
fn climb(
    orders: &Orders,
    limits: &mut Limits,
    prices: &mut [f64],
    steps: usize,
    goal: f64,
    incumbent: &mut Incumbent,
) -> Option<Vec<f64>> {
    let (mut means, mut direction) = (vec![0.0; limits.len()], vec![0.0; prices.len()]);
    for step in 0..steps {
        narrow(orders, limits)?;
        let (units, bound) = pack(orders, limits, prices)?;
        let shortfall = |(_, required, lines): &(_, u64, std::ops::Range<usize>)| {
            *required as f64 - units[lines.clone()].iter().sum::<u64>() as f64
        };
        let shortfalls: Vec<f64> = orders.orders.iter().map(shortfall).collect();
        if shortfalls.iter().all(|&short| short == 0.0) {
            orders.offer(&units, incumbent);
        }
        let slack = goal.min(incumbent.cutoff()) - bound;
        if slack < 0.0 {
            return None;
        }

        for ((_, _, lines), price) in orders.orders.iter().zip(&*prices) {
            // A line that loses on each unit is at its least, and every unit more adds that loss to
            // the bound.
            for line in lines
                .clone()
                .filter(|&line| orders.offers[line].unit_cost > *price)
            {
                let more = slack / (orders.offers[line].unit_cost - price) * (1.0 + 1e-9);
                limits[line][1] = limits[line][1].min(limits[line][0].saturating_add(more as u64));
            }
        }
        let weight = 2.0 / (step + 2) as f64;
        means
            .iter_mut()
            .zip(&units)
            .for_each(|(mean, &made)| *mean += weight * (made as f64 - *mean));
        direction
            .iter_mut()
            .zip(&shortfalls)
            .for_each(|(way, short)| *way = 0.5 * *way + short);
        let length: f64 = direction.iter().map(|way| way * way).sum();
        let stride = (slack + 3e-4 * bound.abs()) / length.max(1.0)
            * (1.0 - 0.8 * step as f64 / steps as f64);
        prices
            .iter_mut()
            .zip(&direction)
            .for_each(|(price, way)| *price += stride * way);
    }
    Some(means)
}

/// Holds each line to what the other lines of its order leave. `None` if an order cannot be met.
fn narrow(orders: &Orders, limits: &mut Limits) -> Option<()> {
    for (_, required, lines) in &orders.orders {
        let [least, most] = [0, 1].map(|end| {
            limits[lines.clone()]
                .iter()
                .map(|range| range[end])
                .sum::<u64>()
        });
        let (spare, surplus) = (required.checked_sub(least)?, most.checked_sub(*required)?);
        for range in &mut limits[lines.clone()] {
            *range = [
                range[0].max(range[1].saturating_sub(surplus)),
                range[1].min(range[0] + spare),
            ];
        }
    }
    Some(())
}

/// What each site would make at these prices for a unit, and the bound that this proves. `None` if
/// the least quantities overload a site.
fn pack(orders: &Orders, limits: &Limits, prices: &[f64]) -> Option<(Vec<u64>, f64)> {
    let layout = orders.leaf.layout;
    let mut units: Vec<u64> = limits.iter().map(|[least, _]| *least).collect();
    work::spend(30 * limits.len());
    let mut rooms = layout.family.capacities.clone();
    let mut items = vec![Vec::new(); rooms.len()];
    for ((_, _, lines), price) in orders.orders.iter().zip(prices) {
        for line in lines.clone() {
            let (offer, [least, most]) = (orders.offers[line], limits[line]);
            let gain = price - offer.unit_cost;
            match &mut rooms[offer.site.0] {
                Some(room) => {
                    *room -= offer.workload * least as f64;
                    let item = Item {
                        line,
                        weight: offer.workload as usize,
                        gain,
                    };
                    items[offer.site.0].extend((least..most).filter(|_| gain > 0.0).map(|_| item));
                }
                None if gain > 0.0 => units[line] = most,
                None => {}
            }
        }
    }
    for (room, items) in rooms.into_iter().zip(&items) {
        match room {
            Some(room) if room < 0.0 => return None,
            Some(room) if !items.is_empty() => {
                work::spend(items.len() * (room as usize + 20));
                knapsack(items, room as usize).for_each(|item| units[item.line] += 1)
            }
            _ => {}
        }
    }

    let (mut bound, mut size) = (orders.base_cost, orders.base_cost);
    for ((_, required, lines), price) in orders.orders.iter().zip(prices) {
        bound += price * *required as f64;
        for line in lines.clone() {
            let unit_cost = orders.offers[line].unit_cost;
            bound += (unit_cost - price) * units[line] as f64;
            size += (unit_cost + 2.0 * price.abs()) * limits[line][1] as f64;
        }
    }
    // The knapsacks round too, once for each item.
    let terms =
        units.len() + 2 * orders.leaf.members.len() + items.iter().map(Vec::len).sum::<usize>();
    Some((units, layout.family.safe_bound(bound, size, terms, &[])))
}

#[derive(Clone, Copy)]
struct Item {
    line: usize,
    weight: usize,
    gain: f64,
}

/// The items of the greatest gain that fit in `room`.
fn knapsack(items: &[Item], mut room: usize) -> impl Iterator<Item = &Item> {
    // Row k holds the best gain of the first k items, for each amount of room.
    let width = room + 1;
    let mut best = vec![0.0; (items.len() + 1) * width];
    for (index, item) in items.iter().enumerate() {
        let (before, after) = best[index * width..].split_at_mut(width);
        after[..width].copy_from_slice(before);
        for (cell, rest) in after[item.weight.min(width)..width]
            .iter_mut()
            .zip(&*before)
        {
            *cell = if rest + item.gain > *cell {
                rest + item.gain
            } else {
                *cell
            };
        }
    }
    items
        .iter()
        .enumerate()
        .rev()
        .filter_map(move |(index, item)| {
            let taken = best[(index + 1) * width + room] > best[index * width + room];
            room -= if taken { item.weight } else { 0 };
            taken.then_some(item)
        })
}
