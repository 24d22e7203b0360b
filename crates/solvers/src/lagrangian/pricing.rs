//! The products' side of the bound: from a node's markups to each product's cheapest BOM, or to its
//! soft choice.

use super::circuit::Steps;
use super::kernels::BATCH;
use super::kernels::markup::{Floors, Reprice};
use super::kernels::paths::Forward;
use super::kernels::soft::{SoftPaths, Softness};
use super::kernels::step::Step;
use super::kernels::usage::{Usage, Usages};
use super::layout::Layout;
use super::module_costs::ModuleCosts;
use super::node::Node;
use super::simd::{Floats, Words};
use crate::shared::bits::ones;
use crate::shared::work;

/// What a product's cheapest BOM should cost in ticks: fine enough, with room to see dearer ones.
const BOM_TICKS: f32 = 16_000.0;
const GOOD_TICKS: std::ops::Range<u16> = 8_000..32_000;
/// Enough changes of ticks to cross the range of an `f32`.
const MOST_RESCALES: usize = 12;

/// The working memory of a node's circuits.
#[derive(Default)]
pub struct Pricing {
    pub costs: ModuleCosts,
    /// For each block, the value of each row of its circuit.
    pub values: Vec<Vec<Words>>,
    pub demands: Vec<Floats>,
    pub per_tick: Vec<Floats>,
    softness: Vec<Softness>,
    /// For each candidate and block.
    floors: Vec<Words>,
    previous: Vec<Floats>,
    reluctances: Vec<Floats>,
    chances: Vec<(usize, Floats)>,
    choices: Vec<Words>,
    steps: Steps,
    /// How many candidates and blocks have a user.
    used: usize,
}

impl Pricing {
    /// Turns to another node, and prices its modules.
    pub fn load(&mut self, layout: &Layout, node: &mut Node) {
        let blocks = layout.blocks.len();
        self.used = node.users.iter().filter(|&&users| users != 0).count();
        self.values.resize(blocks, Vec::new());
        self.softness.resize(blocks, Softness::default());
        self.reluctances.resize(BATCH * blocks, Floats::default());
        node.circuits
            .iter()
            .zip(&mut self.values)
            .for_each(|(circuit, values)| circuit.prepare(values));
        self.demands.clear();
        self.demands.extend(
            layout
                .blocks
                .iter()
                .map(|block| Floats(block.demands.map(|demand| demand as f32))),
        );
        self.update_costs(layout, node);
        self.reprice(layout, node, None, true);
        // What the branch itself did to the markups is no direction to go on in.
        self.previous.clone_from(&node.markups);
    }

    /// Follows the node's capacity prices and marginal costs. The circuits get the new prices with
    /// the next step.
    pub fn update_costs(&mut self, layout: &Layout, node: &mut Node) {
        self.costs.update(layout, node);
        self.set_floors(layout, node);
    }

    pub fn set_temperature(&mut self, layout: &Layout, node: &Node, temperature: f32) {
        for ((softness, ticks), block) in self
            .softness
            .iter_mut()
            .zip(&node.ticks)
            .zip(&layout.blocks)
        {
            softness.set_temperature(temperature, ticks, block.products.len());
        }
    }

    /// Finds each product's soft choice, and returns the smoothed bound, which is below the true
    /// one.
    pub fn soften(&mut self, layout: &Layout, node: &Node) -> f64 {
        for ((circuit, values), softness) in node
            .circuits
            .iter()
            .zip(&mut self.values)
            .zip(&mut self.softness)
        {
            layout.instructions.run(SoftPaths {
                circuit,
                values,
                softness,
            });
            work::spend(1500 + 4 * circuit.edge_count() + 5 * node.candidates.len());
        }
        work::spend(35 * self.used);
        self.total(layout, node)
    }

    /// Each candidate's usage in the soft choices just found.
    pub fn find_usages(&mut self, layout: &Layout, node: &Node, usages: &mut [Usage]) {
        let Self {
            values,
            softness,
            chances,
            ..
        } = self;
        layout.instructions.run(Usages {
            layout,
            node,
            values,
            softness,
            chances,
            usages,
        });
        work::spend(40 * node.users.len());
    }

    /// Moves the markups by the soft choices just found. Only a step that `is_exact` can be
    /// followed by a bound.
    pub fn step(
        &mut self,
        layout: &Layout,
        node: &mut Node,
        length: f32,
        momentum: f32,
        is_exact: bool,
    ) {
        self.reprice(layout, node, Some((length, momentum)), is_exact);
    }

    /// Finds the price of each product's cheapest BOM, with ticks that suit it, and estimates the
    /// bound. Only the safe bound may prune on it.
    pub fn cheapest(&mut self, layout: &Layout, node: &mut Node) -> f64 {
        for rescales_left in (0..MOST_RESCALES).rev() {
            for (circuit, values) in node.circuits.iter().zip(&mut self.values) {
                layout.instructions.run(Forward {
                    circuit,
                    values,
                    choices: None,
                });
                work::spend(1000 + circuit.edge_count() + 20 * node.candidates.len());
            }
            if rescales_left == 0 || !self.rescale(layout, node) {
                break;
            }
        }
        self.total(layout, node)
    }

    /// The (row, lane) pairs of one block's cheapest BOMs at the prices in `values`.
    pub fn boms(&mut self, layout: &Layout, node: &Node, block: usize) -> &[(u32, u32)] {
        let (circuit, values) = (&node.circuits[block], &mut self.values[block][..]);
        self.choices.resize(circuit.gate_count(), Words::ZERO);
        layout.instructions.run(Forward {
            circuit,
            values,
            choices: Some(&mut self.choices),
        });
        work::spend(3000 + 2 * circuit.edge_count() + 20 * node.candidates.len());
        circuit.trace(&self.choices, layout.blocks[block].lanes, &mut self.steps)
    }

    /// Changes the tick of each product whose BOM has come out too near either end of the 16 bits,
    /// and says whether any changed. If so, the modules have new prices and the rest of the
    /// circuits is out of date.
    pub fn rescale(&mut self, layout: &Layout, node: &mut Node) -> bool {
        let mut changed = false;
        let finest = (node.bound as f32 * 1e-9).max(1e-12);
        for (block, circuit) in node.circuits.iter().enumerate() {
            for lane in ones(layout.blocks[block].lanes) {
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
        if changed {
            self.set_floors(layout, node);
            self.reprice(layout, node, None, true);
        }
        changed
    }

    /// Whether some product's soft choice was too dear for its ticks to show.
    pub fn has_overflowed(&self, layout: &Layout, node: &Node) -> bool {
        node.circuits
            .iter()
            .zip(&self.values)
            .zip(&layout.blocks)
            .any(|((circuit, values), block)| {
                values[circuit.output()].0[..block.products.len()]
                    .iter()
                    .any(|&ticks| ticks > u16::MAX / 4 * 3)
            })
    }

    fn set_floors(&mut self, layout: &Layout, node: &mut Node) {
        let Self {
            costs,
            floors,
            demands,
            per_tick,
            ..
        } = self;
        per_tick.clear();
        per_tick.extend(
            node.ticks
                .iter()
                .map(|ticks| Floats(ticks.0.map(f32::recip))),
        );
        floors.resize(node.users.len(), Words::MAX);
        let (users, markups) = (&node.users[..], &mut node.markups[..]);
        layout.instructions.run(Floors {
            costs,
            users,
            markups,
            floors,
            demands,
            per_tick,
        });
        work::spend(40 * users.len());
    }

    fn reprice(
        &mut self,
        layout: &Layout,
        node: &mut Node,
        stride: Option<(f32, f32)>,
        is_exact: bool,
    ) {
        let Self {
            costs,
            values,
            demands,
            per_tick,
            softness,
            floors,
            previous,
            reluctances,
            ..
        } = self;
        let step = stride.map(|(length, momentum)| Step {
            previous,
            softness,
            reluctances,
            length,
            momentum,
        });
        let (users, markups) = (&node.users[..], &mut node.markups[..]);
        layout.instructions.run(Reprice {
            users,
            step,
            is_exact,
            costs,
            markups,
            floors,
            demands,
            per_tick,
            values,
        });
    }

    /// The bound that the circuits' outputs add up to.
    fn total(&self, layout: &Layout, node: &Node) -> f64 {
        let mut total = self.costs.paid + node.limits.term(layout.family).value;
        for (block, circuit) in node.circuits.iter().enumerate() {
            let prices = self.values[block][circuit.output()]
                .0
                .iter()
                .zip(node.ticks[block].0);
            let prices = prices.take(layout.blocks[block].products.len());
            total += f64::from(
                prices
                    .map(|(&ticks, tick)| f32::from(ticks) * tick)
                    .sum::<f32>(),
            );
        }
        total
    }
}
