//! Moves a node's prices towards its best bound, by steps on a smoothed copy of the bound.
//!
//! In that copy each product spreads over all its BOMs, and prefers the cheap ones the more, the
//! lower a temperature is. One pass over the circuits then tells every module how keen every
//! product is on it, and a step moves all markups at once. Now and then the capacity prices follow
//! the loads. A climb ends on the true cheapest BOMs.

use super::capacity_prices::Batch;
use super::kernels::usage::Usage;
use super::layout::Layout;
use super::marginal_costs;
use super::module_price;
use super::node::{Decision, Node};
use super::pricing::Pricing;
use crate::shared::bits::ones;

/// How a climb goes. A higher temperature travels further in a step, and ends further from the best
/// bound.
#[derive(Clone, Copy)]
pub struct Climb {
    /// As a part of a typical module's fixed cost.
    temperature: f32,
    step_length: f32,
    momentum: f32,
    steps: f32,
}

// All constants were fitted on families that the study does not use. They affect speed alone.
/// A climb goes on past its steps, up to this many times as long, while its target is this many
/// steps' gain away.
const MOST_STEPS: f32 = 2.5;
const REACH: f64 = 1.6;
/// The temperature is at most this many times each product's part of the gap, so that a narrow gap
/// can close.
const GAP_TEMPERATURE: f64 = 6.5;
/// With more blocks of products, these powers of their number lower the temperature, add to the
/// steps, and lower the friction that slows the momentum.
const TEMPERATURE_POWER: f32 = 0.15;
const STEPS_POWER: f32 = 0.15;
const FRICTION_POWER: f32 = 0.25;
/// The root is first climbed at these multiples of the temperature.
const ROOT_TEMPERATURES: [f32; 4] = [8.0, 4.0, 2.0, 1.0];
/// The steps at each of those, and the power of the number of blocks by which they grow further.
const ROOT_STEPS: f32 = 16.0;
const ROOT_STEPS_POWER: f32 = 0.33;
/// Capacity that has a price has it updated after this many steps, and other capacity once a climb.
const STEPS_PER_PRICE_UPDATE: usize = 4;
/// A module that is less open than this has no load.
const LEAST_OPENNESS: f32 = 0.02;
/// The part of the way to its best value that a marginal cost moves in one update.
const MARGINAL_COST_STEP: f64 = 0.05;
/// How much more each update counts in the shares of the sites than the one before.
const RECENCY: f64 = 2.0;

impl Climb {
    /// After a module or a site is taken, the prices have far to go, and a warm climb suits them.
    pub const FAR: Self = Self {
        temperature: 0.007,
        step_length: 1.42,
        momentum: 0.5,
        steps: 10.0,
    };
    pub const NEAR: Self = Self {
        temperature: 0.005,
        step_length: 1.42,
        momentum: 0.68,
        steps: 11.0,
    };

    pub fn after(decision: Decision) -> Self {
        if decision.take { Self::FAR } else { Self::NEAR }
    }

    /// The more products share a module, the smaller each one's markup, and the longer they take to
    /// agree.
    fn suited_to(self, layout: &Layout) -> Self {
        let (blocks, options) = (layout.blocks.len(), &layout.family.options);
        let growth = |power: f32| {
            if blocks == 1 {
                1.0
            } else {
                (blocks as f32).powf(power)
            }
        };
        Self {
            temperature: options.ascent_temperature.0 as f32 * self.temperature
                / growth(TEMPERATURE_POWER),
            step_length: self.step_length,
            momentum: 1.0 - (1.0 - self.momentum) / growth(FRICTION_POWER),
            steps: options.ascent_steps.0 as f32 * self.steps * growth(STEPS_POWER),
        }
    }
}

#[derive(Default)]
pub struct Ascent {
    pub pricing: Pricing,
    /// For each candidate, at the end of the last climb that fell short of its target.
    pub usages: Vec<Usage>,
    /// The offers that open candidates had in their site choices, as (row, offers, weight).
    site_usage: Vec<(usize, u64, f64)>,
    /// How far the smoothed bound was last seen below the true one, in temperatures.
    entropy: f64,
}

impl Ascent {
    /// Gives the root its first markups, each module's fixed cost shared evenly, and climbs as it
    /// cools.
    pub fn start(&mut self, layout: &Layout, node: &mut Node, target: f64) {
        self.pricing.costs.update(layout, node);
        for (row, costs) in self.pricing.costs.rows.iter().enumerate() {
            let span = node.span(row);
            for (markups, &users) in node.markups[span.clone()].iter_mut().zip(&node.users[span]) {
                ones(users).for_each(|lane| markups.0[lane] = costs.fixed);
            }
        }
        self.pricing.load(layout, node);
        self.pricing.cheapest(layout, node);
        let steps = ROOT_STEPS * (layout.blocks.len() as f32).powf(ROOT_STEPS_POWER);
        for heat in ROOT_TEMPERATURES {
            if !layout.family.clock.is_up() {
                let temperature = heat * Climb::FAR.temperature;
                self.climb(
                    layout,
                    node,
                    target,
                    Climb {
                        temperature,
                        steps,
                        ..Climb::FAR
                    },
                );
            }
        }
    }

    /// Climbs from the node's prices, and stops early if the estimate passes `target`.
    pub fn climb(&mut self, layout: &Layout, node: &mut Node, target: f64, climb: Climb) {
        let heat = f64::from((climb.temperature / Climb::FAR.temperature).max(1.0));
        let climb = climb.suited_to(layout);
        self.pricing.load(layout, node);
        self.site_usage.clear();
        self.usages.clear();
        self.usages.resize(node.candidates.len(), Usage::default());
        let temperature = self.temperature(layout, node, target, climb);
        self.pricing.set_temperature(layout, node, temperature);

        let steps = climb.steps as usize;
        let most_steps = (MOST_STEPS * steps as f32) as usize;
        let (mut earlier, mut true_value, mut weight) = ([0.0; 2], None, 1.0);
        for step in 0..most_steps {
            let mut smooth = self.pricing.soften(layout, node);
            if step == 0 && self.pricing.has_overflowed(layout, node) {
                true_value = Some(self.pricing.cheapest(layout, node));
                self.pricing.set_temperature(layout, node, temperature);
                smooth = self.pricing.soften(layout, node);
            }
            if let Some(true_value) = true_value.take() {
                self.entropy = (true_value - smooth) / f64::from(temperature);
            }
            let value = smooth + self.entropy * f64::from(temperature);
            let gain =
                (smooth - if step == 0 { smooth } else { earlier[0] }) / step.clamp(1, 2) as f64;
            earlier = [if step == 0 { smooth } else { earlier[1] }, smooth];

            let is_hopeless = step + 1 >= steps && target - value > REACH * gain;
            let is_last = is_hopeless || step + 1 == most_steps || layout.family.clock.is_up();
            let is_priced = node.limits.capacity_prices.any()
                || node.has_marginal_costs()
                || node.limits.module_price > 0.0;
            let updates_prices = if is_priced {
                step % STEPS_PER_PRICE_UPDATE == 1
            } else {
                step + 1 == steps
            };
            if is_last || updates_prices {
                self.pricing.find_usages(layout, node, &mut self.usages);
            }
            if updates_prices {
                self.follow_loads(layout, node, value.max(node.bound), weight, heat);
                weight *= RECENCY;
            }

            let may_be_enough = is_last || value + gain > target;
            self.pricing.step(
                layout,
                node,
                climb.step_length,
                climb.momentum,
                may_be_enough,
            );
            if may_be_enough {
                let ticks = node.ticks.clone();
                let reached = self.pricing.cheapest(layout, node);
                if is_last || reached > target * (1.0 + 1e-6) {
                    let seen = (reached - smooth - gain) / f64::from(temperature);
                    self.entropy = (self.entropy + seen) / 2.0;
                    return;
                }
                if ticks != node.ticks {
                    self.pricing.set_temperature(layout, node, temperature);
                }
                true_value = Some(reached);
            }
        }
    }

    fn temperature(&self, layout: &Layout, node: &Node, target: f64, climb: Climb) -> f32 {
        let by_costs = climb.temperature * self.pricing.costs.typical_fixed;
        let by_gap = GAP_TEMPERATURE * (target - node.bound)
            / layout.family.problem.instance.products().len() as f64;
        by_costs.min(by_gap as f32).max(1e-20)
    }

    /// Moves the prices of the limits to suit the usages, and notes the sites that they lead to.
    fn follow_loads(
        &mut self,
        layout: &Layout,
        node: &mut Node,
        cost: f64,
        weight: f64,
        heat: f64,
    ) {
        let usages = &self.usages;
        let rows: Vec<usize> = (0..usages.len())
            .filter(|&row| usages[row].openness > LEAST_OPENNESS)
            .collect();
        let batch = |&row: &usize| {
            let candidate = node.candidates[row];
            Batch {
                module: candidate.module,
                sites: candidate.sites,
                units: f64::from(usages[row].units),
                openness: if candidate.open {
                    1.0
                } else {
                    f64::from(usages[row].openness)
                },
            }
        };
        let batches: Vec<Batch> = rows.iter().map(batch).collect();

        let fixed_cost = f64::from(self.pricing.costs.typical_fixed);
        let has_new_price = module_price::adjust(layout, node, usages, fixed_cost, cost);
        let floors = node.limits.free_prices(layout.family);
        let were_any = node.limits.capacity_prices.any();
        for (choices, part) in node
            .limits
            .capacity_prices
            .adjust(layout, &batches, cost, &floors)
        {
            for (&row, choice) in rows
                .iter()
                .zip(choices)
                .filter(|&(&row, _)| node.candidates[row].open)
            {
                self.site_usage
                    .push((row, 1 << choice.offer | 1 << choice.partner, part * weight));
            }
        }
        let volume = |row: usize| f64::from(usages[row].units);
        if marginal_costs::adjust(layout, node, volume, MARGINAL_COST_STEP * heat)
            || has_new_price
            || were_any
            || node.limits.capacity_prices.any()
        {
            self.pricing.update_costs(layout, node);
        }
    }

    /// The part of an open candidate's recent site choices that had `offer` as their main one or
    /// its partner.
    pub fn share(&self, row: usize, offer: usize) -> f64 {
        let (mut own, mut all) = (0.0, f64::MIN_POSITIVE);
        for &(_, offers, weight) in self.site_usage.iter().filter(|entry| entry.0 == row) {
            (own, all) = (
                own + if offers >> offer & 1 == 1 {
                    weight
                } else {
                    0.0
                },
                all + weight,
            );
        }
        own / all
    }
}
