//! The products' side of the bound: from a node's markups to each product's cheapest BOM.

use super::circuit::Steps;
use super::family::Family;
use super::kernels::markup::Reprice;
use super::kernels::paths::Forward;
use super::kernels::{Floats, Words};
use super::module_costs::ModuleCosts;
use super::node::Node;
use crate::bits::ones;

/// The working memory of a node's circuits.
#[derive(Default)]
pub struct Pricing {
    pub costs: ModuleCosts,
    /// For each block, the value of each row of its circuit.
    pub values: Vec<Vec<Words>>,
    choices: Vec<Vec<Words>>,
    demands: Vec<Floats>,
    per_tick: Vec<Floats>,
    all_rows: Vec<u32>,
    steps: Steps,
}

/// What a product's cheapest BOM should cost in ticks: fine enough, with room to see dearer ones.
const BOM_TICKS: f32 = 16_000.0;
const GOOD_TICKS: std::ops::Range<u16> = 8_000..32_000;

impl Pricing {
    /// Turns to another node.
    pub fn load(&mut self, family: &Family, node: &Node) {
        self.values.resize(family.blocks.len(), Vec::new());
        self.choices.resize(family.blocks.len(), Vec::new());
        for ((circuit, values), choices) in node.circuits.iter().zip(&mut self.values).zip(&mut self.choices)
        {
            circuit.prepare(values);
            choices.resize(circuit.gate_count(), Words::ZERO);
        }
        self.demands =
            family.blocks.iter().map(|block| Floats(block.demands.map(|demand| demand as f32))).collect();
        self.all_rows = (0..node.candidates.len() as u32).collect();
        self.costs.update(family, node);
    }

    /// Prices every row anew, with ticks that suit, and returns what [`Self::cheapest`] does.
    pub fn reprice_all(&mut self, family: &Family, node: &mut Node) -> f64 {
        let rows = std::mem::take(&mut self.all_rows);
        let mut value = 0.0;
        for tries_left in (0..12).rev() {
            self.per_tick.clear();
            self.per_tick.extend(node.ticks.iter().map(|ticks| Floats(ticks.0.map(f32::recip))));
            self.reprice(family, node, &rows);
            value = self.cheapest(family, node);
            if tries_left == 0 || !self.rescale(family, node) {
                break;
            }
        }
        self.all_rows = rows;
        value
    }

    /// Like [`Self::reprice_all`], where the costs are as they were and only the markups of `rows` have changed.
    pub fn reprice_moved(&mut self, family: &Family, node: &mut Node, rows: &[u32]) -> f64 {
        self.reprice(family, node, rows);
        let value = self.cheapest(family, node);
        if self.rescale(family, node) { self.reprice_all(family, node) } else { value }
    }

    /// Prices the rows whose markups have changed.
    pub fn reprice(&mut self, family: &Family, node: &mut Node, rows: &[u32]) {
        let Self { costs, values, demands, per_tick, .. } = self;
        let (markups, users) = (&mut node.markups[..], &node.users[..]);
        family.instructions.run(Reprice { rows, costs, markups, users, demands, per_tick, values });
    }

    /// Finds each product's cheapest BOM, and estimates the bound. Only the safe bound may prune on it.
    pub fn cheapest(&mut self, family: &Family, node: &Node) -> f64 {
        let mut total = self.costs.paid - family.capacity_value(&node.capacity_prices.by_site);
        for (block, circuit) in node.circuits.iter().enumerate() {
            let (values, choices) = (&mut self.values[block][..], &mut self.choices[block][..]);
            family.instructions.run(Forward { circuit, values, choices });
            family.spend(4000 + 2 * circuit.edge_count() + 24 * node.candidates.len());
            let costs = values[circuit.output()]
                .0
                .iter()
                .zip(node.ticks[block].0)
                .take(family.blocks[block].products.len());
            total += f64::from(costs.map(|(&ticks, tick)| f32::from(ticks) * tick).sum::<f32>());
        }
        total
    }

    /// The (row, lane) pairs of one block's cheapest BOMs.
    pub fn boms(&mut self, family: &Family, node: &Node, block: usize) -> (&[(u32, u32)], &ModuleCosts) {
        (
            node.circuits[block].trace(&self.choices[block], family.blocks[block].lanes, &mut self.steps),
            &self.costs,
        )
    }

    /// Changes the tick of each product whose cheapest BOM is too near either end of the 16 bits.
    fn rescale(&self, family: &Family, node: &mut Node) -> bool {
        let mut changed = false;
        let finest = (node.bound as f32 * 1e-9).max(1e-12);
        for (block, circuit) in node.circuits.iter().enumerate() {
            for lane in ones(family.blocks[block].lanes) {
                let factor = match self.values[block][circuit.output()].0[lane] {
                    ticks if GOOD_TICKS.contains(&ticks) => continue,
                    u16::MAX => 16.0,
                    ticks => f32::from(ticks.max(1)) / BOM_TICKS,
                };
                let tick = &mut node.ticks[block].0[lane];
                let old = std::mem::replace(tick, (*tick * factor).clamp(finest.min(*tick), 1e30));
                changed |= old != *tick;
            }
        }
        changed
    }
}
