//! Moves a node's prices towards its best bound, by projected subgradient steps with momentum.
//!
//! A step raises the markup of each module in each product's cheapest BOM, and the other products' markups of
//! those modules give way. That touches few modules. After each round of steps, all markups move further the
//! way they are going, and the tolls follow the loads.

use super::family::Family;
use super::kernels::markup::Extrapolate;
use super::kernels::{Floats, ones};
use super::node::Node;
use super::p;
use super::pricing::Pricing;

#[derive(Default)]
pub struct Ascent {
    pub pricing: Pricing,
    /// For each candidate and block, how often each product took it, with recent steps weighing more.
    usage: Vec<Floats>,
    /// For each candidate, the units taken, with the same weights.
    units: Vec<f32>,
    total_weight: f32,
    previous: Vec<Floats>,
    /// The rows of this step, and for each row whether it is among them.
    touched: Vec<u32>,
    is_touched: Vec<bool>,
}

impl Ascent {
    /// Starts the root's markups with each module's fixed cost shared evenly, and climbs for long.
    pub fn climb_root(&mut self, family: &Family, node: &mut Node, target: f64) {
        self.pricing.load(family, node);
        for (row, terms) in self.pricing.terms.rows.iter().enumerate() {
            for at in node.span(row) {
                ones(node.users[at]).for_each(|lane| node.markups[at].0[lane] = terms.fixed);
            }
        }
        for step in [2.0, 1.4, 1.0, 0.7, 0.5] {
            self.climb_from(family, node, target, step * p(3));
        }
    }

    /// Climbs from the node's prices, and stops early if the estimate reaches `target`.
    pub fn climb(&mut self, family: &Family, node: &mut Node, target: f64) {
        let gap = ((target - node.bound) / target / 0.03).clamp(0.02, 3.0) as f32;
        self.climb_from(family, node, target, p(3) * gap.powf(p(5)));
    }

    fn climb_from(&mut self, family: &Family, node: &mut Node, target: f64, mut step: f32) {
        self.pricing.load(family, node);
        reset(&mut self.usage, node.users.len());
        reset(&mut self.units, node.candidates.len());
        reset(&mut self.is_touched, node.candidates.len());
        self.total_weight = 0.0;
        self.previous.clone_from(&node.markups);

        let (mut weight, mut value) = (1.0, 0.0);
        let mut history = [f64::NEG_INFINITY; 200];
        for round in 0..200 {
            let (markups, previous, users) = (&mut node.markups[..], &mut self.previous[..], &node.users[..]);
            family.instructions.run(Extrapolate { markups, previous, users, momentum: p(6) });
            value = self.pricing.reprice_all(family, node);
            super::WORK.fetch_add(node.candidates.len() as u64 * 14 + node.edge_count() as u64 + 300, std::sync::atomic::Ordering::Relaxed);
            if round == 0 { self.previous.clone_from(&node.markups); }
            for _ in 0..p(2) as usize {
                self.push(family, node, step, weight);
                value = self.pricing.reprice(family, node, &self.touched);
                super::WORK.fetch_add((self.touched.len() * 12 + node.edge_count() + 700) as u64, std::sync::atomic::Ordering::Relaxed);
                if value >= target + 1e-6 * target {
                    return;
                }
            }
            history[round] = value;
            let promising = round >= 3 && target - value < p(7) as f64 * (value - history[round - 3]) && round < p(10) as usize;
            if round + 1 >= p(1) as usize && !promising || family.clock.is_up() {
                return;
            }
            if node.tolls.adjust(&self.loads(family, node), &family.capacities, value.max(node.bound)) {
                self.pricing.terms.update(family.problem.instance, node);
            }
            step = (step * p(4)).max(p(22));
            weight *= p(8);
        }
    }

    /// Raises the markups in the cheapest BOMs by `step` times each module's fixed cost.
    fn push(&mut self, family: &Family, node: &mut Node, step: f32, weight: f32) {
        self.touched.clear();
        self.total_weight += weight;
        let blocks = family.blocks.len();
        for (index, block) in family.blocks.iter().enumerate() {
            let (pairs, terms) = self.pricing.boms(family, node, index);
            let mut len = self.touched.len();
            self.touched.resize(len + pairs.len(), 0);
            for &(row, lane) in pairs {
                self.touched[len] = row;
                let (row, lane) = (row as usize, lane as usize % 32);
                len += usize::from(!std::mem::replace(&mut self.is_touched[row], true));
                node.markups[row * blocks + index].0[lane] += step * terms.rows[row].fixed;
                self.usage[row * blocks + index].0[lane] += weight;
                self.units[row] += weight * block.demands[lane] as f32;
            }
            self.touched.truncate(len);
        }
        self.touched.iter().for_each(|&row| self.is_touched[row as usize] = false);
    }

    /// The load on each site in the average of the recent BOMs.
    fn loads(&self, family: &Family, node: &Node) -> Vec<f64> {
        let mut loads = vec![0.0; family.capacities.len()];
        for (row, candidate) in node.candidates.iter().enumerate().filter(|&(row, _)| self.units[row] > 0.0) {
            let units = self.units[row] / self.total_weight;
            for (main, part) in self.pricing.terms.route_mix(row) {
                for (offer, share) in candidate.sites.split(&family.problem.instance[candidate.module], main) {
                    loads[offer.site.0] += f64::from(units * part) * share * offer.workload;
                }
            }
        }
        loads
    }

    /// How much a candidate is used in the average of the recent BOMs: by its keenest product, and by all.
    pub fn usage(&self, node: &Node, row: usize) -> (f32, f32) {
        if self.units[row] == 0.0 {
            return (0.0, 0.0);
        }
        let usage = self.usage[node.span(row)].iter().flat_map(|usage| usage.0);
        let (most, all) = usage.fold((0.0, 0.0), |(most, all), usage| (if usage > most { usage } else { most }, all + usage));
        (most / self.total_weight, all / self.total_weight)
    }
}

fn reset<T: Clone + Default>(table: &mut Vec<T>, len: usize) {
    table.clear();
    table.resize(len, T::default());
}
