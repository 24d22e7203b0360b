//! Finds designs: rounds the smoothed solution to a set of modules, and sources them.

use super::ascent::Ascent;
use super::layout::Layout;
use super::node::{Candidate, Node};
use super::pricing::Pricing;
use super::scope::scope_of;
use super::simd::{Kernel, Simd};
use crate::price_and_cut::PriceAndCut;
use crate::shared::incumbent::Incumbent;
use crate::shared::sites::SiteDomain;

/// A module that is this far open is taken.
const WANTED: f32 = 0.5;
/// Ticks that are so much coarser make room for the fixed costs.
const COARSER: f32 = 8.0;
/// The nodes and the work that branch, price and cut gets for sourcing the modules.
const SOURCING_NODES: u64 = 3;
const WORK_PER_BLOCK: u64 = 5_000_000;

/// Offers `incumbent` a design near the node's smoothed solution. Overwrites the ascent's prices.
pub fn round(layout: &Layout, node: &Node, ascent: &mut Ascent, incumbent: &mut Incumbent) {
    let mut units = vec![0.0; node.candidates.len()];
    let wanted = |row: usize| node.candidates[row].open || ascent.usages[row].openness > WANTED;
    let mut rows: Vec<usize> = (0..units.len()).filter(|&row| wanted(row)).collect();
    let most_modules = layout.family.most_modules();
    if rows.len() > most_modules {
        let rank = |&row: &usize| {
            (
                node.candidates[row].open,
                ascent.usages[row].openness.to_bits(),
            )
        };
        rows.sort_by_key(|row| std::cmp::Reverse(rank(row)));
        rows.truncate(most_modules);
    }
    let mut taken = vec![false; units.len()];
    rows.into_iter().for_each(|row| taken[row] = true);
    // Twice, so that every product can use what others had to open.
    for _ in 0..2 {
        layout.instructions.run(Surcharge {
            node,
            pricing: &mut ascent.pricing,
            taken: &taken,
        });
        units.fill(0.0);
        for (index, block) in layout.blocks.iter().enumerate() {
            for &(row, lane) in ascent.pricing.boms(layout, node, index) {
                units[row as usize] += block.demands[lane as usize];
            }
        }
        taken
            .iter_mut()
            .zip(&units)
            .for_each(|(taken, &units)| *taken = units > 0.0);
    }

    let cap_value = node.limits.module_price * taken.iter().filter(|&&taken| taken).count() as f64;
    let (mut estimate, mut chosen) = (
        node.limits.term(layout.family).value + cap_value,
        Vec::new(),
    );
    for (row, &candidate) in node
        .candidates
        .iter()
        .enumerate()
        .filter(|&(row, _)| taken[row])
    {
        let offers = layout.offers(
            candidate.module,
            candidate.sites,
            &node.limits.capacity_prices.by_site,
        );
        let Some((choice, cost)) = offers.cheapest(units[row]) else {
            return;
        };
        let (cost, sites) = match offers.spread(&choice, units[row]) {
            Some(spread) if spread.parts.len() as u32 >= offers.sites_of(&choice).count_ones() => (
                spread.cost,
                spread
                    .parts
                    .iter()
                    .fold(candidate.sites.chosen, |all, part| all | 1 << part.offer),
            ),
            _ => (cost, offers.sites_of(&choice)),
        };
        estimate += cost;
        chosen.push((
            row,
            Candidate {
                open: true,
                sites: SiteDomain {
                    chosen: sites,
                    allowed: sites,
                },
                ..candidate
            },
        ));
    }
    if estimate < incumbent.target() && chosen.len() <= most_modules {
        let scope = scope_of(layout, node, chosen.into_iter());
        let mut search = PriceAndCut::new(layout.family, &scope, incumbent, node.bound);
        let work = WORK_PER_BLOCK * layout.blocks.len() as u64;
        incumbent.attempt(|incumbent| search.run(incumbent, work, SOURCING_NODES));
    }
}

/// Prices the modules that are `taken` at their variable cost, and the others so that they are a
/// last resort.
struct Surcharge<'a> {
    node: &'a Node,
    pricing: &'a mut Pricing,
    taken: &'a [bool],
}

impl Kernel for Surcharge<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        let Self {
            node,
            pricing,
            taken,
        } = self;
        for (block, values) in pricing.values.iter_mut().enumerate() {
            let per_tick = s.mul(s.floats(&pricing.per_tick[block]), s.float(1.0 / COARSER));
            for (row, costs) in pricing.costs.rows.iter().enumerate() {
                let at = node.span(row).start + block;
                let mut price = s.mul(s.float(costs.unit), s.floats(&pricing.demands[block]));
                if !taken[row] {
                    price = s.add(
                        price,
                        s.add(s.float(costs.fixed / 2.0), s.floats(&node.markups[at])),
                    );
                }
                // A BOM of four last resorts still fits the 16 bits.
                let ticks = s.min(s.mul(price, per_tick), s.float(f32::from(u16::MAX / 4)));
                values[row] = s.to_words(s.quantize(node.users[at], ticks));
            }
        }
    }
}
