//! Moves a node's prices towards its best bound, by projected subgradient steps with momentum.
//!
//! A step raises the markup of each module in each product's cheapest BOM, and the other products' markups of
//! those modules give way. That touches few modules. After each round of steps, all markups move further the
//! way they are going, and the capacity prices follow the loads.

use rustc_hash::FxHashMap;

use super::capacity_prices::Batch;
use super::family::Family;
use super::kernels::Floats;
use super::kernels::markup::Extrapolate;
use super::marginal_costs;
use super::node::Node;
use super::pricing::Pricing;
use crate::bits::ones;

// These were fitted on families that the study does not use. The search is not sensitive to them.
const STEPS_A_ROUND: usize = 4;
const ROUNDS: usize = 11;
/// A climb that is about to reach its target goes on, up to this many rounds.
const MOST_ROUNDS: usize = 30;
/// The first step, as a part of a module's fixed cost, and what is left of it after each round.
const STEP: f32 = 0.02;
const STEP_DECAY: f32 = 0.9;
/// With more blocks of products, steps shrink and rounds grow by their number to this power.
const CROWD_POWER: f32 = 0.33;
const MOMENTUM: f32 = 0.7;
/// The part of the way to its best value that a marginal cost moves in a round with the first step.
const MARGINAL_COST_PACE: f64 = 0.05;
/// How much more each round counts in the average solution than the one before.
const RECENCY: f32 = 1.27;

#[derive(Default)]
pub struct Ascent {
    pub pricing: Pricing,
    /// For each candidate and block, how often each product took it, with recent steps weighing more.
    usage: Vec<Floats>,
    /// For each candidate, the units taken in the steps of this round.
    units: Vec<f32>,
    /// For open candidates, how often their site choices had each offer, and `None` for all, weighted like `usage`.
    site_usage: FxHashMap<(usize, Option<usize>), f64>,
    total_weight: f32,
    previous: Vec<Floats>,

    /// The rows of this step, and for each row whether it is among them.
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    /// The same for all steps of this climb. The other rows have no momentum.
    moved: Vec<u32>,
    has_moved: Vec<bool>,
    /// Whether the prices that the circuits hold rest on other costs than the present ones.
    has_new_costs: bool,
}

impl Ascent {
    /// Gives the root its first markups, each module's fixed cost shared evenly, and climbs with long steps.
    pub fn start(&mut self, family: &Family, node: &mut Node, target: f64) {
        self.pricing.load(family, node);
        for (row, costs) in self.pricing.costs.rows.iter().enumerate() {
            for at in node.span(row) {
                ones(node.users[at]).for_each(|lane| node.markups[at].0[lane] = costs.fixed);
            }
        }
        for factor in [6.0, 4.0, 3.0, 3.0, 2.0, 2.0, 2.0, 1.5, 1.5, 1.0] {
            if !family.clock.is_up() {
                self.climb_from(family, node, target, factor * STEP);
            }
        }
    }

    /// Climbs from the node's prices, and stops early if the estimate passes `target`.
    pub fn climb(&mut self, family: &Family, node: &mut Node, target: f64) {
        self.climb_from(family, node, target, STEP);
    }

    fn climb_from(&mut self, family: &Family, node: &mut Node, target: f64, mut step: f32) {
        // The more products share a module, the smaller each one's markup, and the longer they take to agree.
        let crowd = (family.blocks.len() as f32).powf(CROWD_POWER);
        let rounds = ((ROUNDS as f32 * crowd) as usize).min(MOST_ROUNDS);
        step /= crowd;
        self.reset(family, node);
        let (mut weight, mut values) = (1.0, [0.0; MOST_ROUNDS]);
        for round in 0..MOST_ROUNDS {
            let (markups, previous, users) = (&mut node.markups[..], &mut self.previous[..], &node.users[..]);
            family.instructions.run(Extrapolate { markups, previous, users, momentum: MOMENTUM });
            let mut value = if std::mem::take(&mut self.has_new_costs) {
                self.pricing.reprice_all(family, node)
            } else {
                self.pricing.reprice_moved(family, node, &self.moved)
            };
            if round == 0 {
                // What the branch itself did to the markups is no direction to go on in.
                self.previous.clone_from(&node.markups);
            }
            for steps_left in (0..STEPS_A_ROUND).rev() {
                if value > target * (1.0 + 1e-6) || family.clock.is_up() {
                    return;
                }
                self.push(family, node, step, weight);
                self.pricing.reprice(family, node, &self.touched);
                // Momentum is about to move these prices on, so they are worth a look only if they may be the last.
                let is_near = round == 0 || target - value < value - values[round - 1];
                if steps_left > 0 || round + 1 >= rounds || is_near {
                    value = self.pricing.cheapest(family, node);
                }
            }

            values[round] = value;
            let promising = || target - value < 1.6 * (value - values[round - 3]);
            if value > target * (1.0 + 1e-6)
                || round + 1 == MOST_ROUNDS
                || round + 1 >= rounds && !promising()
            {
                return;
            }
            // Capacity that has no price seldom needs one, so it is looked at less often.
            if node.capacity_prices.any() || round % 2 == 0 && node.is_spread() || round % 4 == 2 {
                self.follow_loads(family, node, value.max(node.bound), step, weight);
            }
            self.units.fill(0.0);
            step *= STEP_DECAY;
            weight *= RECENCY;
        }
    }

    fn reset(&mut self, family: &Family, node: &Node) {
        self.pricing.load(family, node);
        zeros(&mut self.usage, node.users.len());
        zeros(&mut self.units, node.candidates.len());
        self.site_usage.clear();
        zeros(&mut self.is_touched, node.candidates.len());
        zeros(&mut self.has_moved, node.candidates.len());
        self.moved.clear();
        self.has_new_costs = true;
        self.total_weight = f32::MIN_POSITIVE;
        self.previous.clone_from(&node.markups);
    }

    /// Raises the markups in the cheapest BOMs by `step` times each module's fixed cost.
    fn push(&mut self, family: &Family, node: &mut Node, step: f32, weight: f32) {
        self.touched.clear();
        self.total_weight += weight;
        let blocks = family.blocks.len();
        for (index, block) in family.blocks.iter().enumerate() {
            let (pairs, costs) = self.pricing.boms(family, node, index);
            let mut len = self.touched.len();
            self.touched.resize(len + pairs.len(), 0);
            for &(row, lane) in pairs {
                self.touched[len] = row;
                let (row, lane) = (row as usize, lane as usize % 32);
                len += usize::from(!std::mem::replace(&mut self.is_touched[row], true));
                node.markups[row * blocks + index].0[lane] += step * costs.rows[row].stride;
                self.usage[row * blocks + index].0[lane] += weight;
                self.units[row] += block.demands[lane] as f32;
            }
            self.touched.truncate(len);
        }
        let mut len = self.moved.len();
        self.moved.resize(len + self.touched.len(), 0);
        for &row in &self.touched {
            (self.is_touched[row as usize], self.moved[len]) = (false, row);
            len += usize::from(!std::mem::replace(&mut self.has_moved[row as usize], true));
        }
        self.moved.truncate(len);
    }

    /// Ends a round: moves the capacity prices to suit its average BOMs, and notes the sites that they lead to.
    fn follow_loads(&mut self, family: &Family, node: &mut Node, cost: f64, step: f32, weight: f32) {
        let rows: Vec<usize> = (0..self.units.len()).filter(|&row| self.units[row] > 0.0).collect();
        let batch = |&row: &usize| {
            let candidate = node.candidates[row];
            Batch {
                module: candidate.module,
                sites: candidate.sites,
                units: f64::from(self.units[row]) / STEPS_A_ROUND as f64,
                openness: if candidate.open { 1.0 } else { self.usage(node, row).0.max(1e-6) },
            }
        };
        let batches: Vec<Batch> = rows.iter().map(batch).collect();

        let were_any = node.capacity_prices.any();
        for (choices, part) in node.capacity_prices.adjust(family, &batches, cost) {
            for (&row, choice) in rows.iter().zip(choices).filter(|&(&row, _)| node.candidates[row].open) {
                let offers = ones(1_u64 << choice.offer | 1 << choice.partner).map(Some);
                for offer in offers.chain([None]) {
                    *self.site_usage.entry((row, offer)).or_default() += part * f64::from(weight);
                }
            }
        }
        let volume = |row: usize| f64::from(self.units[row]) / STEPS_A_ROUND as f64;
        if marginal_costs::adjust(family, node, volume, MARGINAL_COST_PACE * f64::from(step / STEP))
            || were_any
            || node.capacity_prices.any()
        {
            self.pricing.costs.update(family, node);
            self.has_new_costs = true;
        }
    }

    /// The part of an open candidate's recent site choices that had `offer` as their main one or its partner.
    pub fn share(&self, row: usize, offer: usize) -> f64 {
        let weight = |offer| self.site_usage.get(&(row, offer)).copied().unwrap_or(0.0);
        weight(Some(offer)) / weight(None).max(f64::MIN_POSITIVE)
    }

    /// How much a candidate is used in the average of the recent BOMs: by its keenest product, and by all.
    pub fn usage(&self, node: &Node, row: usize) -> (f64, f64) {
        let (most, all) = most_and_sum(&self.usage[node.span(row)]);
        (f64::from(most / self.total_weight), f64::from(all / self.total_weight))
    }
}

fn most_and_sum(rows: &[Floats]) -> (f32, f32) {
    // Eight running results, which vectorizes.
    let (mut most, mut sum) = ([0.0; 8], [0.0; 8]);
    for values in rows.iter().flat_map(|row| row.0.as_chunks::<8>().0) {
        most = std::array::from_fn(|i| if values[i] > most[i] { values[i] } else { most[i] });
        sum = std::array::from_fn(|i| sum[i] + values[i]);
    }
    (most.into_iter().fold(0.0, f32::max), sum.iter().sum())
}

fn zeros<T: Clone + Default>(table: &mut Vec<T>, len: usize) {
    table.clear();
    table.resize(len, T::default());
}
