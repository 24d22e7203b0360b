//! Moves the marginal costs of the modules that are too large for one site.
//!
//! The best marginal cost clears a market. The supply is the sites, each of which makes its units
//! at a rate that includes its fixed cost. The demand is the products, each of which pays its
//! present price. A step towards that cost keeps those prices as they are, and leaves the module
//! more room for markups.

use super::layout::Layout;
use super::node::Node;
use crate::shared::bits::ones;
use crate::shared::site_choice::PricedOffers;
use crate::shared::sites::priced_unit_cost;
use crate::shared::work;

/// A product's units, and the most that it pays for each beyond assembly.
#[derive(Clone, Copy)]
struct Bid {
    units: f64,
    rate: f64,
}

/// Moves each marginal cost by the part `step` of the way to its best, and says whether any
/// changed. `volume` gives the units that products now take of a candidate.
pub fn adjust(layout: &Layout, node: &mut Node, volume: impl Fn(usize) -> f64, step: f64) -> bool {
    let (mut changed, mut bids) = (false, Vec::new());
    for row in 0..node.candidates.len() {
        let candidate = node.candidates[row];
        let least_filling = layout.least_filling[candidate.module.0];
        if least_filling >= layout.family.total_demand {
            continue;
        }
        bids.clear();
        if candidate.open {
            bids.push(Bid {
                units: volume(row),
                rate: f64::INFINITY,
            });
        } else {
            for (block, at) in layout.blocks.iter().zip(node.span(row)) {
                let markups = ones(node.users[at])
                    .map(|lane| (block.demands[lane], f64::from(node.markups[at].0[lane])));
                bids.extend(
                    markups
                        .filter(|&(_, markup)| markup > 0.0)
                        .map(|(units, markup)| Bid {
                            units,
                            rate: markup / units,
                        }),
                );
            }
        }
        work::spend(60 * layout.blocks.len());
        if candidate.marginal_cost == 0.0
            && bids.iter().map(|bid| bid.units).sum::<f64>() <= least_filling
        {
            continue;
        }

        let offers = node.offers(layout, row);
        let unit_costs = ones(candidate.sites.allowed)
            .map(|offer| priced_unit_cost(&offers.module.supply[offer], offers.capacity_prices));
        let least = unit_costs.fold(f64::INFINITY, f64::min);
        let old = candidate.marginal_cost.max(least);
        bids.iter_mut().for_each(|bid| bid.rate += old);
        let best = clearing_rate(offers, &mut bids).max(least);
        let new = old + (best - old) * step;
        node.candidates[row].marginal_cost = if new > least * (1.0 + NEGLIGIBLE) || best > least {
            new
        } else {
            0.0
        };
        for (block, at) in layout.blocks.iter().zip(node.span(row)) {
            for (markup, demand) in node.markups[at]
                .0
                .iter_mut()
                .zip(block.demands)
                .filter(|(markup, _)| **markup > 0.0)
            {
                *markup = (*markup - ((new - old) * demand) as f32).max(0.0);
            }
        }
        work::spend(60 * layout.family.capacities.len() + 20 * bids.len());
        changed = true;
    }
    changed
}

/// A marginal cost that falls to within this part of the least unit cost is dropped.
const NEGLIGIBLE: f64 = 0.01;

/// The highest rate at which the `bids` ask for more than the sites supply. One site supplies at
/// any rate.
fn clearing_rate(offers: PricedOffers, bids: &mut [Bid]) -> f64 {
    bids.sort_unstable_by(|a, b| b.rate.total_cmp(&a.rate));
    let sites = offers.supply();
    let mut bids = bids.iter();
    let (mut supply, mut demand, mut last_rate, mut clearing) = (0.0, 0.0, 0.0, 0.0_f64);
    for (index, site) in sites.iter().enumerate() {
        supply += site.units;
        while demand <= supply {
            let Some(bid) = bids.next() else {
                return clearing;
            };
            (demand, last_rate) = (demand + bid.units, bid.rate);
        }
        clearing = clearing.max(sites.get(index + 1).unwrap_or(site).rate.min(last_rate));
    }
    clearing
}
