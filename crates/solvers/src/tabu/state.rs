//! Where the search stands: the open modules, and each product's cheapest BOMs among them.

use famopt_core::{Instance, ModuleId, ProductId};
use rustc_hash::FxHashMap;

use super::assembler::{Assembler, Bom, ROUTINE, assembler, by_price_per_function, with_module};
use super::capacity_prices::OpenCosts;
use super::context::Context;
use crate::shared::bom_search::Query;
use crate::shared::family::Family;
use crate::shared::work;

/// The most open modules that one product chooses from, which bounds time and memory.
const MOST_PARTS: usize = 256;
/// A product that has no use for a new module lists it only once so many others have opened too.
const MOST_UNLISTED: u32 = 4;

/// How one product is served.
pub(super) struct ProductBoms {
    pub assembler: Assembler,
    /// The cheapest BOM, then for each of its modules the cheapest without that one, if there is
    /// any. Empty if the product is unserved.
    pub boms: Vec<Bom>,
    /// The price of the cheapest BOM, or of the last that there was.
    pub price: f64,
    pub demand: f64,
    /// How many modules have opened that `assembler` lacks.
    unlisted: u32,
}

impl ProductBoms {
    /// The modules in use.
    pub fn modules(&self) -> &[ModuleId] {
        self.boms.first().map_or(&[], |bom| &bom.modules)
    }

    /// The least price among the BOMs at hand that hold no `closed` module; infinite if there is
    /// none.
    pub fn price_without(&self, closed: &[ModuleId]) -> f64 {
        least_price(&self.boms, closed)
    }

    /// The most that the product would pay if one module closed; infinite if it could then have no
    /// BOM.
    pub fn dearest_spare(&self) -> f64 {
        if self.boms.len() <= self.modules().len().max(1) {
            return f64::INFINITY;
        }
        self.boms.iter().fold(0.0, |most, bom| bom.price.max(most))
    }

    /// What the product adds to the objective at `price`, which is infinite for no BOM.
    pub fn cost(&self, price: f64, penalty: f64) -> f64 {
        let unserved = self.demand * self.price + penalty;
        match self.demand * price {
            cost if self.boms.is_empty() || cost.is_infinite() => cost.min(unserved),
            cost => cost,
        }
    }
}

pub(super) fn least_price(boms: &[Bom], closed: &[ModuleId]) -> f64 {
    let intact = boms
        .iter()
        .filter(|bom| !bom.modules.iter().any(|module| closed.contains(module)));
    intact.fold(f64::INFINITY, |least, bom| least.min(bom.price))
}

/// The units of each module of `boms`, which has one for each product, by ascending module.
pub(super) fn requirements<'b>(
    instance: &Instance,
    boms: impl Iterator<Item = &'b [ModuleId]>,
) -> Vec<(ModuleId, u64)> {
    let mut units: FxHashMap<ModuleId, u64> = FxHashMap::default();
    for (product, bom) in instance.products().iter().zip(boms) {
        bom.iter()
            .for_each(|&module| *units.entry(module).or_default() += product.demand);
    }
    let mut requirements: Vec<_> = units.into_iter().collect();
    requirements.sort_unstable();
    requirements
}

pub(super) struct State<'a> {
    context: Context<'a>,
    open: Vec<ModuleId>,
    /// By module; `None` for a closed one.
    open_costs: Vec<Option<OpenCosts>>,
    product_boms: Vec<ProductBoms>,
}

impl<'a> State<'a> {
    /// Nothing open, and so nothing served.
    pub fn new(context: Context<'a>) -> Self {
        let instance = context.problem.instance;
        let product_bom = |product| ProductBoms {
            assembler: assembler(context, product, &[]),
            boms: Vec::new(),
            price: 0.0,
            unlisted: 0,
            demand: instance[product].demand as f64,
        };
        let product_boms = instance.product_ids().map(product_bom).collect();
        Self {
            context,
            open: Vec::new(),
            open_costs: vec![None; instance.modules().len()],
            product_boms,
        }
    }

    pub fn open(&self) -> &[ModuleId] {
        &self.open
    }

    pub fn open_costs(&self, module: ModuleId) -> Option<OpenCosts> {
        self.open_costs[module.0]
    }

    /// The fixed cost of `module` if it is open.
    pub fn fixed(&self, module: ModuleId) -> f64 {
        self.open_costs(module)
            .map_or(0.0, |open_costs| open_costs.fixed)
    }

    pub fn product_bom(&self, product: ProductId) -> &ProductBoms {
        &self.product_boms[product.0]
    }

    pub fn product_boms(&self) -> impl ExactSizeIterator<Item = (ProductId, &ProductBoms)> {
        self.product_boms
            .iter()
            .enumerate()
            .map(|(index, product_bom)| (ProductId(index), product_bom))
    }

    pub fn unserved(&self) -> Vec<ProductId> {
        self.product_boms()
            .filter(|(_, product_bom)| product_bom.boms.is_empty())
            .map(|(product, _)| product)
            .collect()
    }

    /// The cost at the modules' terms, without penalties.
    pub fn cost(&self) -> f64 {
        let fixed: f64 = self.open.iter().map(|&module| self.fixed(module)).sum();
        fixed
            + self
                .product_boms
                .iter()
                .map(|product_bom| product_bom.demand * product_bom.price)
                .sum::<f64>()
    }

    /// The units of each module in use, by ascending module.
    pub fn requirements(&self) -> Vec<(ModuleId, u64)> {
        work::steps(8 * self.product_boms.len());
        requirements(
            self.context.problem.instance,
            self.product_boms.iter().map(ProductBoms::modules),
        )
    }

    /// Opens, reprices or closes `module`. The products that it fits are out of date until they are
    /// reassembled.
    pub fn set(&mut self, module: ModuleId, open_costs: Option<OpenCosts>) {
        match (
            std::mem::replace(&mut self.open_costs[module.0], open_costs),
            open_costs,
        ) {
            (None, Some(_)) => self.open.push(module),
            (Some(_), None) => self.open.retain(|&other| other != module),
            _ => {}
        }
    }

    /// Opens and closes modules, and brings every product up to date.
    pub fn change(&mut self, opened: Option<(ModuleId, OpenCosts)>, closed: &[ModuleId]) {
        let fits = &self.context.fits;
        let mut hit = Vec::new();
        for &module in closed {
            self.set(module, None);
            for product in fits.products(module) {
                let product_bom = &mut self.product_boms[product.0];
                product_bom.assembler.remove(module);
                if product_bom
                    .boms
                    .iter()
                    .any(|bom| bom.modules.contains(&module))
                {
                    hit.push(product);
                }
            }
            work::steps(4 * fits.reach(module) as usize);
        }
        if let Some((module, open_costs)) = opened {
            self.set(module, Some(open_costs));
            for product in fits.products(module) {
                let product_bom = &mut self.product_boms[product.0];
                let query = Query {
                    below: product_bom.dearest_spare() - open_costs.unit,
                    ..with_module(self.context, &product_bom.assembler, module)
                };
                product_bom.unlisted += 1;
                if product_bom.unlisted > MOST_UNLISTED
                    || product_bom
                        .assembler
                        .cheapest(query, &self.context.clock)
                        .bom
                        .is_some()
                {
                    hit.push(product);
                }
            }
        }
        hit.sort_unstable();
        hit.dedup();
        hit.into_iter()
            .for_each(|product| self.reassemble(product, None));
    }

    pub fn reassemble_all(&mut self) {
        self.context
            .problem
            .instance
            .product_ids()
            .for_each(|product| self.reassemble(product, None));
    }

    /// Finds the product's BOMs anew. Those that it had, and `hint`, are kept unless better ones
    /// turn up, so a search that is cut short loses nothing.
    pub fn reassemble(&mut self, product: ProductId, hint: Option<Vec<ModuleId>>) {
        let clock = &self.context.clock;
        let old = std::mem::take(&mut self.product_boms[product.0].boms)
            .into_iter()
            .map(|bom| bom.modules);
        let priced = |modules: Vec<ModuleId>| {
            let price = modules
                .iter()
                .map(|&module| Some(self.open_costs(module)?.unit))
                .sum::<Option<f64>>()?;
            Some(Bom { modules, price })
        };
        let mut known: Vec<Bom> = old.chain(hint).filter_map(priced).collect();
        known.sort_by(|a, b| a.price.total_cmp(&b.price));
        // One product takes microseconds, but ten thousand must not outlast the time limit.
        if clock.is_up() {
            self.product_boms[product.0].boms = known;
            return;
        }

        let assembler = assembler(self.context, product, &self.parts(product));
        let cheapest = |without: Option<ModuleId>| {
            let known = known
                .iter()
                .find(|bom| without.is_none_or(|module| !bom.modules.contains(&module)));
            let below = known.map_or(f64::INFINITY, |bom| bom.price * (1.0 - 1e-12));
            assembler
                .cheapest(
                    Query {
                        without,
                        below,
                        ..ROUTINE
                    },
                    clock,
                )
                .bom
                .or_else(|| known.cloned())
        };
        let mut boms = Vec::from_iter(cheapest(None));
        for module in boms
            .first()
            .map(|bom| bom.modules.clone())
            .unwrap_or_default()
        {
            boms.extend(cheapest(Some(module)));
        }
        work::steps(60 * boms.len());
        let product_bom = &mut self.product_boms[product.0];
        product_bom.price = boms.first().map_or(product_bom.price, |bom| bom.price);
        product_bom.unlisted = 0;
        (product_bom.assembler, product_bom.boms) = (assembler, boms);
    }

    /// The open modules that fit `product`, with their prices.
    fn parts(&self, product: ProductId) -> Vec<(ModuleId, f64)> {
        let Family {
            problem: famopt_core::Problem { instance, .. },
            fits,
            ..
        } = self.context;
        let fitting = self
            .open
            .iter()
            .filter(|&&module| fits.contains(product, module));
        let mut parts: Vec<_> = fitting
            .filter_map(|&module| Some((module, self.open_costs(module)?.unit)))
            .collect();
        work::steps(self.open.len() / 2);
        if parts.len() > MOST_PARTS {
            parts.select_nth_unstable_by(MOST_PARTS, by_price_per_function(instance, product));
            parts.truncate(MOST_PARTS);
        }
        parts
    }
}
