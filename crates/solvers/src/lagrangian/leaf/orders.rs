//! What fixed BOMs ask the sites to make, and the designs that whole quantities give.

use std::collections::BTreeMap;
use std::ops::Range;

use famopt_core::{Design, Offer, SHARE_TOLERANCE};

use super::{Boms, Leaf};
use crate::lp::master::{self, Column, Mix};
use crate::shared::bits::ones;
use crate::shared::incumbent::Incumbent;
use crate::shared::sites::priced_unit_cost;
use crate::shared::sites::without_idle_sites;
use crate::shared::work;

/// The fewest and most units on each line.
pub type Limits = Vec<[u64; 2]>;

/// What must be made. A line is one allowed site of one used module.
pub struct Orders<'a> {
    pub leaf: &'a Leaf<'a>,
    boms: &'a Boms,
    /// The offer of each line.
    pub offers: Vec<&'a Offer>,
    /// For each used member: its position, its units and its lines.
    pub orders: Vec<(usize, u64, Range<usize>)>,
    /// The fixed costs, and the unit costs of assembly.
    pub base_cost: f64,
}

impl<'a> Orders<'a> {
    pub fn new(leaf: &'a Leaf<'a>, boms: &'a Boms) -> (Self, Limits) {
        let mut this = Self {
            leaf,
            boms,
            offers: Vec::new(),
            orders: Vec::new(),
            base_cost: leaf.fixed_cost(),
        };
        let mut limits = Vec::new();
        for (position, units) in leaf
            .requirements(boms)
            .into_iter()
            .enumerate()
            .filter(|(_, units)| *units > 0)
        {
            let member = &leaf.members[position];
            let first = limits.len();
            for index in ones(member.sites.allowed) {
                let offer = &member.module.supply[index];
                let share = if member.sites.chosen >> index & 1 == 1 {
                    offer.min_share
                } else {
                    0.0
                };
                this.offers.push(offer);
                limits.push([
                    (share * units as f64 - SHARE_TOLERANCE).ceil() as u64,
                    units,
                ]);
            }
            this.orders.push((position, units, first..limits.len()));
            this.base_cost += member.module.unit_cost * units as f64;
        }
        (this, limits)
    }

    /// The cheapest quantities at these prices, with the bound that they prove; `None` if the
    /// limits allow none.
    pub fn cheapest(
        &self,
        limits: &Limits,
        capacity_prices: &[f64],
    ) -> Option<(Column<Vec<u64>>, f64)> {
        work::spend(20 * self.offers.len() + master::round_work(capacity_prices.len()));
        let prices: Vec<f64> = self
            .offers
            .iter()
            .map(|offer| priced_unit_cost(offer, capacity_prices))
            .collect();
        let mut units: Vec<u64> = limits.iter().map(|[least, _]| *least).collect();
        for (_, required, lines) in &self.orders {
            let mut left = required.checked_sub(units[lines.clone()].iter().sum())?;
            while left > 0 {
                let with_room = lines.clone().filter(|&line| units[line] < limits[line][1]);
                let line = with_room.min_by(|&a, &b| prices[a].total_cmp(&prices[b]))?;
                let more = left.min(limits[line][1] - units[line]);
                units[line] += more;
                left -= more;
            }
        }

        let (mut cost, mut priced_cost, mut loads) = (
            self.base_cost,
            self.base_cost,
            vec![0.0; capacity_prices.len()],
        );
        for ((offer, price), &made) in self
            .offers
            .iter()
            .zip(prices)
            .zip(&units)
            .filter(|(_, made)| **made > 0)
        {
            cost += offer.unit_cost * made as f64;
            priced_cost += price * made as f64;
            loads[offer.site.0] += offer.workload * made as f64;
        }
        let terms = units.len() + 2 * self.leaf.members.len();
        let bound =
            self.leaf
                .layout
                .family
                .safe_bound(priced_cost, priced_cost, terms, capacity_prices);
        Some((
            Column {
                plan: units,
                cost,
                loads,
            },
            bound,
        ))
    }

    /// Lowers the limits of the lines that are too dear to take many more units and still beat
    /// `cutoff`.
    pub fn tighten(&self, limits: &mut Limits, mix: &Mix<Vec<u64>>, cutoff: f64) {
        let Some((Column { plan: units, .. }, bound)) = self.cheapest(limits, &mix.capacity_prices)
        else {
            return;
        };
        let price = |line: usize| priced_unit_cost(self.offers[line], &mix.capacity_prices);
        for (_, _, lines) in &self.orders {
            // A unit moved to a line comes from one that is above its least, and saves at most
            // this.
            let saved = lines
                .clone()
                .filter(|&line| units[line] > limits[line][0])
                .map(price)
                .reduce(f64::max);
            for line in lines.clone() {
                let loss = saved.map_or(f64::INFINITY, |saved| price(line) * (1.0 - 1e-12) - saved);
                if loss > 0.0 {
                    let more = ((cutoff - bound) / loss * (1.0 + 1e-12)) as u64;
                    limits[line][1] = limits[line][1].min(units[line].saturating_add(more));
                }
            }
        }
    }

    /// The cost of the design with these quantities, but for the idle sites that `min_sites` asks
    /// for.
    fn least_cost(&self, units: &[u64]) -> f64 {
        let assembly = self.orders.iter().map(|&(member, required, _)| {
            let module = self.leaf.members[member].module;
            module.fixed_cost + module.unit_cost * required as f64
        });
        let busy = self.offers.iter().zip(units).filter(|(_, made)| **made > 0);
        assembly
            .chain(busy.map(|(offer, &made)| offer.fixed_cost + offer.unit_cost * made as f64))
            .sum()
    }

    /// Offers the design with these quantities, unless they plainly do not fit or cost too much.
    pub fn offer(&self, units: &[u64], incumbent: &mut Incumbent) {
        let mut loads = vec![0.0; self.leaf.layout.family.capacities.len()];
        self.offers
            .iter()
            .zip(units)
            .for_each(|(offer, &made)| loads[offer.site.0] += offer.workload * made as f64);
        let overloaded = loads
            .iter()
            .zip(&self.leaf.layout.family.capacities)
            .any(|(&load, c)| c.is_some_and(|c| load > c * (1.0 + 1e-9)));
        if overloaded
            || self.least_cost(units) > incumbent.cutoff() * (1.0 + 1e-12)
            || self
                .orders
                .iter()
                .any(|(_, required, lines)| units[lines.clone()].iter().sum::<u64>() != *required)
        {
            return;
        }

        let members = &self.leaf.members;
        let boms = self
            .boms
            .iter()
            .map(|bom| bom.iter().map(|&member| members[member].id).collect())
            .collect();
        let mut production = BTreeMap::new();
        for (member, _, lines) in &self.orders {
            let (member, made) = (
                &members[*member],
                lines.clone().map(|line| (self.offers[line], units[line])),
            );
            production.insert(member.id, without_idle_sites(member.module, made));
        }
        incumbent.offer(Design { boms, production });
    }
}

/// Both halves of the range of `line`, split at `mean`, with the half that holds the nearest whole
/// number last.
pub fn halves(limits: &Limits, line: usize, mean: f64) -> [Limits; 2] {
    let [least, most] = limits[line];
    let split = (mean as u64).clamp(least, most - 1);
    let mut ranges = [[least, split], [split + 1, most]];
    if mean.round() as u64 <= split {
        ranges.reverse();
    }
    ranges.map(|range| {
        let mut half = limits.clone();
        half[line] = range;
        half
    })
}
