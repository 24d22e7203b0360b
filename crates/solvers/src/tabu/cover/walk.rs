//! The walk itself: which module to open, and which to close.
//!
//! It always stays cheaper than its best cover, so it mostly leaves a few products unserved. Their
//! weights grow until it pays to serve them at the expense of others.

use famopt_core::{ModuleId, ProductId};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::coverage::Coverage;
use crate::shared::work;
use crate::tabu::context::Context;
use crate::tabu::guide::Guide;
use crate::tabu::plan::least_fixed_cost;

// These were fitted on families that no benchmark or study uses.
/// About how many modules a step looks at.
const WALK_SAMPLE: f64 = 150.0;
/// What a step adds to the weight of an unserved product, which starts at 1.
const WEIGHT_STEP: f64 = 0.1;
/// A module that has opened or closed stays so for this many steps.
const TENURE: u64 = 3;

pub(super) struct Walk<'a> {
    context: Context<'a>,
    rng: ChaCha8Rng,
    coverage: Coverage<'a>,
    /// By module.
    traits: Vec<Traits>,
    /// By product.
    weights: Vec<f64>,
    best_cost: f64,
    steps: u64,
}

struct Traits {
    cost: f64,
    /// The root of the number of products that it fits. A widely fitting module gives many products
    /// a spare BOM, which lets others close later.
    appeal: f64,
    /// The first step in which it may change again.
    free_from: u64,
}

impl Traits {
    /// What serving products of this `weight` makes the module worth, for each unit of its cost.
    fn merit(&self, weight: f64) -> f64 {
        weight * self.appeal / self.cost.max(1e-30)
    }
}

impl<'a> Walk<'a> {
    /// Starts from the BOMs of a design.
    pub fn new(context: Context<'a>, seed: u64, boms: &[Vec<ModuleId>]) -> Self {
        let instance = context.problem.instance;
        let traits = |module| Traits {
            cost: least_fixed_cost(&instance[module]),
            appeal: f64::from(context.fits.reach(module)).sqrt(),
            free_from: 0,
        };
        let mut walk = Self {
            context,
            rng: ChaCha8Rng::seed_from_u64(seed),
            coverage: Coverage::new(context, boms),
            traits: instance.module_ids().map(traits).collect(),
            weights: vec![1.0; instance.products().len()],
            best_cost: 0.0,
            steps: 0,
        };
        walk.best_cost = walk.cost();
        walk
    }

    /// The fixed cost of the best cover.
    pub fn best_cost(&self) -> f64 {
        self.best_cost
    }

    /// Opens a module for one unserved product, and closes others until the cost is below the best.
    /// Returns the BOMs of a new best cover, if it passed one.
    pub fn step(&mut self, guide: &Guide) -> Option<Vec<Vec<ModuleId>>> {
        self.steps += 1;
        if let Some(&product) = self.coverage.unserved().choose(&mut self.rng)
            && let Some(module) = self
                .best_helper(product, guide)
                .or_else(|| self.coverage.lacking(product))
        {
            self.coverage.open(module);
            self.traits[module.0].free_from = self.steps + TENURE;
        }
        let cover = (self.coverage.unserved().is_empty() && self.is_below_best()).then(|| {
            self.best_cost = self.cost();
            self.coverage.boms()
        });
        while !self.is_below_best()
            && !self.context.clock.is_up()
            && let Some(module) = self.least_missed()
        {
            self.coverage.close(module);
            self.traits[module.0].free_from = self.steps + TENURE;
        }
        self.coverage
            .unserved()
            .iter()
            .for_each(|product| self.weights[product.0] += WEIGHT_STEP);
        cover
    }

    fn cost(&self) -> f64 {
        self.coverage
            .open_modules()
            .map(|module| self.traits[module.0].cost)
            .sum()
    }

    fn is_below_best(&self) -> bool {
        self.cost() < self.best_cost * (1.0 - 1e-12)
    }

    fn is_tabu(&self, module: ModuleId) -> bool {
        self.steps < self.traits[module.0].free_from
    }

    /// Of a sample of modules, the best that would serve `product` on its own.
    fn best_helper(&mut self, product: ProductId, guide: &Guide) -> Option<ModuleId> {
        let is_free = |&module: &ModuleId| !self.coverage.is_open(module) && !self.is_tabu(module);
        let mut pool: Vec<_> = self.context.fits.modules(product).filter(is_free).collect();
        work::steps(pool.len());
        let open = self.coverage.open_modules().len();
        let odds = |&module: &ModuleId| self.traits[module.0].appeal * guide.chance(module, open);
        let chance = WALK_SAMPLE / pool.iter().map(odds).sum::<f64>();
        pool.retain(|module| self.rng.random::<f64>() < chance * odds(module));

        let others: Vec<_> = self
            .coverage
            .unserved()
            .iter()
            .copied()
            .filter(|&other| other != product)
            .collect();
        let merit = |module: ModuleId| {
            self.coverage.bom_with(product, module)?;
            let served = others
                .iter()
                .filter(|&&other| self.coverage.bom_with(other, module).is_some());
            let weight = served
                .chain([&product])
                .map(|product| self.weights[product.0])
                .sum();
            Some((module, self.traits[module.0].merit(weight)))
        };
        pool.into_iter()
            .filter_map(merit)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(module, _)| module)
    }

    /// The open module with the least merit, which is tabu only if all are.
    fn least_missed(&self) -> Option<ModuleId> {
        let mut losses = FxHashMap::<ModuleId, f64>::default();
        for (product, module) in self.coverage.needs() {
            *losses.entry(module).or_default() += self.weights[product.0];
        }
        // A trace of weight still ranks the modules that no product needs.
        let merit =
            |module: ModuleId| self.traits[module.0].merit(*losses.get(&module).unwrap_or(&1e-6));
        let ranked = self
            .coverage
            .open_modules()
            .map(|module| (self.is_tabu(module), merit(module), module));
        ranked
            .min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map(|(.., module)| module)
    }
}
