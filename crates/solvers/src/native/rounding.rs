//! Finds designs: rounds the average solution to a set of modules, and sources them.

use super::ascent::Ascent;
use super::family::Family;
use super::incumbent::Incumbent;
use super::kernels::Words;
use super::leaf::{Leaf, NodeLimit};
use super::node::{Candidate, Node};
use super::sites::SiteDomain;
use crate::bits::ones;

/// Offers `incumbent` a design near the node's average solution. Overwrites the ascent's prices.
pub fn round(family: &Family, node: &Node, ascent: &mut Ascent, incumbent: &mut Incumbent) {
    let mut units = vec![0.0; node.candidates.len()];
    let wanted = |row: usize| node.candidates[row].open || ascent.usage(node, row).0 > 0.45;
    let mut taken: Vec<bool> = (0..units.len()).map(wanted).collect();
    // Twice, so that every product can use what others had to open.
    for _ in 0..2 {
        set_prices(family, node, ascent, &taken);
        ascent.pricing.cheapest(family, node);
        units.fill(0.0);
        for (index, block) in family.blocks.iter().enumerate() {
            for &(row, lane) in ascent.pricing.boms(family, node, index).0 {
                units[row as usize] += block.demands[lane as usize];
            }
        }
        taken.iter_mut().zip(&units).for_each(|(taken, &units)| *taken = units > 0.0);
    }

    let (mut estimate, mut chosen) = (-family.capacity_value(&node.capacity_prices.by_site), Vec::new());
    for (row, &candidate) in node.candidates.iter().enumerate().filter(|&(row, _)| taken[row]) {
        let offers = family.offers(candidate.module, candidate.sites, &node.capacity_prices.by_site);
        let Some((choice, cost)) = offers.cheapest(units[row]) else { return };
        let (cost, sites) = match offers.spread(&choice, units[row]) {
            Some(spread) if spread.parts.len() as u32 >= offers.sites_of(&choice).count_ones() => (
                spread.cost,
                spread.parts.iter().fold(candidate.sites.chosen, |all, part| all | 1 << part.offer),
            ),
            _ => (cost, offers.sites_of(&choice)),
        };
        estimate += cost;
        chosen.push((
            row,
            Candidate { open: true, sites: SiteDomain { chosen: sites, allowed: sites }, ..candidate },
        ));
    }
    if estimate < incumbent.target() {
        let leaf = Leaf::new(family, node, chosen, NodeLimit::Few);
        incumbent.attempt(|incumbent| _ = leaf.search(incumbent, node.bound));
    }
}

/// Prices the modules that are `taken` at their variable cost, and the others so that they are a last resort.
fn set_prices(family: &Family, node: &Node, ascent: &mut Ascent, taken: &[bool]) {
    // Coarser ticks make room for the fixed costs.
    const COARSER: f32 = 8.0;
    let pricing = &mut ascent.pricing;
    for (index, block) in family.blocks.iter().enumerate() {
        let per_tick = node.ticks[index].0.map(|tick| 1.0 / (COARSER * tick));
        for (row, costs) in pricing.costs.rows.iter().enumerate() {
            let at = node.span(row).start + index;
            let mut prices = Words::MAX;
            for lane in ones(node.users[at]) {
                let surcharge = if taken[row] { 0.0 } else { costs.fixed / 2.0 + node.markups[at].0[lane] };
                let price = (costs.unit * block.demands[lane] as f32 + surcharge) * per_tick[lane];
                prices.0[lane] = (price as u16).min(u16::MAX / 4);
            }
            pricing.values[index][row] = prices;
        }
    }
}
