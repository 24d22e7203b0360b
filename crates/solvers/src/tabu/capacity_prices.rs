//! Capacity as the search sees it: a price on each site's workload, and what a module then costs.

use famopt_core::{Design, ModuleId, limits};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::context::Context;
use super::plan::{Plan, SiteRoom, capacities};
use super::state::State;
use crate::shared::work;

// All four are parts of the mean cost of a unit of workload.
const FIRST_STEP: f64 = 0.02;
const LEAST_STEP: f64 = 0.005;
const LARGEST_STEP: f64 = 100.0;
const LEAST_FLOOR: f64 = 0.001;
/// What a step is multiplied by while a price keeps its direction, and when it turns.
const STEP_GROWTH: f64 = 1.4;
const STEP_DECAY: f64 = 0.6;
/// What the floor is multiplied by when sourcing fails, and when it succeeds.
const FLOOR_GROWTH: f64 = 1.05;
const FLOOR_DECAY: f64 = 0.7;

/// The sites of an open module, and what it costs there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct OpenCosts {
    /// A bit for each chosen offer.
    pub offers: u64,
    pub fixed: f64,
    pub unit: f64,
}

pub(super) struct CapacityPrices<'a> {
    context: Context<'a>,
    capacities: Vec<f64>,
    prices: Vec<f64>,
    /// See [`SiteRoom::unpaid`].
    unpaid: Vec<f64>,
    /// The last change of each price, as a part of the mean cost of a unit of workload.
    steps: Vec<f64>,
    /// Whether modules open at as few sites as they can, and stay there. An overload must then be
    /// met by other modules or other BOMs, which can be cheaper than a second site.
    is_pinned: bool,
    unlimited: Vec<f64>,
    /// The least price of a site with a capacity, in the unit of the steps. It rises while sourcing
    /// fails.
    floor: f64,
}

impl<'a> CapacityPrices<'a> {
    pub fn new(context: Context<'a>) -> Self {
        let capacities = capacities(context.problem.instance);
        let (zeros, unlimited) = (
            vec![0.0; capacities.len()],
            vec![f64::INFINITY; capacities.len()],
        );
        Self {
            context,
            capacities,
            prices: zeros.clone(),
            unpaid: zeros.clone(),
            steps: zeros,
            is_pinned: false,
            unlimited,
            floor: 0.0,
        }
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// Begins a new phase from `prices`.
    pub fn restart(&mut self, prices: &[f64], rng: &mut ChaCha8Rng) {
        self.prices.copy_from_slice(prices);
        self.steps.fill(0.0);
        self.is_pinned = rng.random_bool(0.5);
    }

    /// Means to use the sites of `design`, but for a change of mind on up to two that have a fixed
    /// cost.
    pub fn choose_sites(&mut self, design: &Design, rng: &mut ChaCha8Rng) {
        let instance = self.context.problem.instance;
        let costly: Vec<_> = instance
            .site_ids()
            .filter(|&site| instance[site].fixed_cost > 0.0)
            .collect();
        if costly.is_empty() {
            return;
        }
        let count = rng.random_range(0..=2);
        let changed: Vec<_> = costly.sample(rng, count).collect();
        for site in &costly {
            let is_used = design
                .production
                .values()
                .any(|plan| plan.contains_key(site));
            self.unpaid[site.0] = if is_used == changed.contains(&site) {
                instance[*site].fixed_cost
            } else {
                0.0
            };
        }
    }

    /// Learns whether a state could be sourced within the capacities.
    pub fn note_sourcing(&mut self, is_overloaded: bool) {
        self.floor = if is_overloaded {
            (self.floor * FLOOR_GROWTH + LEAST_FLOOR).min(LARGEST_STEP)
        } else {
            self.floor * FLOOR_DECAY
        };
    }

    pub fn sites(&self) -> SiteRoom<'_> {
        SiteRoom {
            room: &self.capacities,
            prices: &self.prices,
            unpaid: &self.unpaid,
        }
    }

    /// The terms on which a module opens for about `units`.
    pub fn open_costs(&self, id: ModuleId, units: u64) -> OpenCosts {
        let sites = SiteRoom {
            room: if self.is_pinned {
                &self.unlimited
            } else {
                &self.capacities
            },
            ..self.sites()
        };
        let plan = sites.plan(&self.context.problem.instance[id], units);
        plan.map_or_else(
            || self.rough_terms(id, units),
            |plan| self.terms_of(id, &plan),
        )
    }

    /// The terms of the one cheapest site, which are quick to find.
    pub fn rough_terms(&self, id: ModuleId, units: u64) -> OpenCosts {
        let module = &self.context.problem.instance[id];
        let (at, offer) = self.sites().cheapest(module, units as f64);
        work::steps(4 + module.supply.len());
        OpenCosts {
            offers: 1 << at,
            fixed: module.fixed_cost + self.sites().fixed_cost(offer),
            unit: module.unit_cost + self.sites().unit_cost(offer),
        }
    }

    /// The terms of an open module at the present prices and volume.
    pub fn renewed_costs(&self, state: &State, id: ModuleId, units: u64) -> OpenCosts {
        self.plan(state, id, units).map_or_else(
            || self.rough_terms(id, units),
            |plan| self.terms_of(id, &plan),
        )
    }

    fn terms_of(&self, id: ModuleId, plan: &Plan) -> OpenCosts {
        let module = &self.context.problem.instance[id];
        let fixed = module.fixed_cost
            + plan
                .lots
                .iter()
                .map(|lot| self.sites().fixed_cost(lot.0))
                .sum::<f64>();
        let units: u64 = plan.lots.iter().map(|lot| lot.1).sum();
        let production = plan
            .lots
            .iter()
            .map(|&(offer, made)| self.sites().unit_cost(offer) * (made as f64 / units as f64));
        OpenCosts {
            offers: plan.offers,
            fixed,
            unit: module.unit_cost + production.sum::<f64>(),
        }
    }

    /// The plan of an open module if it had the sites to itself.
    fn plan(&self, state: &State, id: ModuleId, units: u64) -> Option<Plan<'a>> {
        let module = &self.context.problem.instance[id];
        let pinned = state.open_costs(id).filter(|_| self.is_pinned);
        (pinned.and_then(|open_costs| self.sites().plan_at(module, units, open_costs.offers)))
            .or_else(|| self.sites().plan(module, units))
    }

    /// About the least that `requirements` can cost: the better of the Lagrangian values with and
    /// without prices.
    pub fn estimate(&self, requirements: &[(ModuleId, u64)]) -> f64 {
        self.lagrangian(requirements, &self.prices)
            .max(self.lagrangian(requirements, &vec![0.0; self.prices.len()]))
    }

    fn lagrangian(&self, requirements: &[(ModuleId, u64)], prices: &[f64]) -> f64 {
        let problem = self.context.problem;
        let sites = SiteRoom {
            prices,
            ..self.sites()
        };
        let plans: Vec<_> = requirements
            .iter()
            .filter_map(|&(id, units)| sites.plan(&problem.instance[id], units))
            .collect();
        let priced = prices
            .iter()
            .zip(&self.capacities)
            .filter(|&(&price, _)| price > 0.0);
        sites.total(problem.instance, plans.iter())
            - priced
                .map(|(price, capacity)| price * capacity)
                .sum::<f64>()
    }

    /// Raises the price of each site that `requirements` would overload, and lowers the others. A
    /// step grows while its direction lasts.
    pub fn adjust(&mut self, state: &State, requirements: &[(ModuleId, u64)]) {
        let mut room = self.capacities.clone();
        let mut load = 0.0;
        // Unserved products will bring their workload back.
        let demand = |served: bool| {
            state
                .product_boms()
                .filter(|(_, product_bom)| product_bom.boms.is_empty() != served)
                .map(|(_, product_bom)| product_bom.demand)
                .sum::<f64>()
        };
        let growth = 1.0 + demand(false) / demand(true);
        for plan in requirements
            .iter()
            .filter_map(|&(id, units)| self.plan(state, id, units))
        {
            plan.occupy(&mut room, growth);
            load += plan
                .lots
                .iter()
                .map(|&(offer, made)| offer.workload * made as f64)
                .sum::<f64>();
        }
        let cost = self.lagrangian(requirements, &vec![0.0; room.len()]);
        let scale = Some(cost / load)
            .filter(|scale| scale.is_normal())
            .unwrap_or(1.0);
        // If all sites together are short, moving modules between them cannot help, so no price
        // falls.
        let is_short = room.iter().sum::<f64>() < 0.0;
        for ((price, step), room) in self.prices.iter_mut().zip(&mut self.steps).zip(room) {
            if is_short && room >= 0.0 {
                continue;
            }
            let direction = if room < 0.0 { 1.0 } else { -1.0 };
            let size = match *step * direction {
                _ if *price == 0.0 => FIRST_STEP,
                same if same >= 0.0 => same * STEP_GROWTH,
                turned => -turned * STEP_DECAY,
            };
            *step = direction * size.clamp(LEAST_STEP, LARGEST_STEP);
            let floor = if room.is_finite() && self.floor > LEAST_FLOOR {
                self.floor
            } else {
                0.0
            };
            *price = (*price + *step * scale)
                .max(floor * scale)
                .min(limits::NUMBER);
        }
    }
}
