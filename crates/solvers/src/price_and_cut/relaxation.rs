//! The linear program of a node, the bound that its duals prove, and what they rule out.
//!
//! The bound does not trust the simplex method. Any multiples of the rows may be moved into the
//! costs, if those of inequalities have the right sign. What is left falls apart: each of Y_j, Y_jl
//! and Q_jl goes to the bound that its price prefers, and each product takes its cheapest BOM,
//! whether or not that is a column yet.

use famopt_core::Design;

use super::domain::{Domain, Empty, Restriction};
use super::model::{Model, ModuleVariables};
use super::pool::{self, Pool};
use super::scope::Scope;
use crate::lp::{ColumnId, Lagrangian, Lp, Variable};
use crate::shared::bom_search::Query;
use crate::shared::costs::rounded_down;
use crate::shared::family::Family;
use crate::shared::work;

/// The steps after which the search for one cheapest BOM settles for a bound.
const PRICING_STEPS: usize = 200_000;

#[derive(Clone)]
pub struct Relaxation<'a> {
    pub model: Model<'a>,
    pub lp: Lp,
    pub pools: Vec<Pool>,
    /// The last solution, by variable.
    pub values: Vec<f64>,
    pub duals: Duals,
    /// For each pair, how much dearer a BOM that holds it is at least than the product's cheapest.
    losses: Vec<f64>,
}

/// Prices, and what they prove about one domain.
#[derive(Clone, Default)]
pub struct Duals {
    lagrangian: Lagrangian,
    /// For each product, a price that no BOM is below.
    cheapest: Vec<f64>,
    /// No design in the domain costs less.
    pub bound: f64,
}

impl<'a> Relaxation<'a> {
    pub fn new(family: &'a Family<'a>, scope: &Scope, precision: f64) -> Self {
        let mut lp = Lp::new(precision);
        let model = Model::new(family, scope, &mut lp);
        let pools = model.products.iter().map(|_| Pool::default()).collect();
        let (values, losses) = (
            vec![0.0; lp.variable_count()],
            vec![0.0; lp.variable_count()],
        );
        Self {
            model,
            lp,
            pools,
            values,
            duals: Duals::default(),
            losses,
        }
    }

    /// Gives each product a first column: its BOM in `design`, or else the one of least variable
    /// cost.
    pub fn seed(&mut self, domain: &Domain, design: Option<&Design>) {
        for ((product, pool), index) in self.model.products.iter().zip(&mut self.pools).zip(0..) {
            let Some(bom) = design.map(|design| &design.boms[index]) else {
                break;
            };
            let pairs = product.pairs.iter().map(|pair| pair.variable);
            let pairs: Vec<_> = pairs
                .filter(|&pair| bom.contains(&self.model.owner(pair).id))
                .collect();
            if pairs.len() == bom.len() {
                let position = pool.insert(pairs);
                pool.add_column(position, product, &mut self.lp);
            }
        }
        self.load(domain);
        self.duals.lagrangian.prices = self.lp.costs().to_vec();
        (0..self.pools.len()).for_each(|product| _ = self.price_product(product, domain));
    }

    /// Turns to a node.
    pub fn load(&mut self, domain: &Domain) {
        column_bounds(
            &self.model,
            &self.model.modules,
            domain,
            |column, [lower, upper]| self.lp.set_bounds(column, lower, upper),
        );
        for (pool, product) in self.pools.iter_mut().zip(&self.model.products) {
            pool.load(product, domain, &mut self.lp);
            work::spend(6 * pool.len());
        }
        work::spend(4 * self.values.len());
    }

    /// Computes the bound of the last solve's duals, and adds the BOMs that are cheaper at them
    /// than every column. Returns how many it added.
    pub fn price(&mut self, domain: &Domain) -> usize {
        self.lp.lagrangian(&mut self.duals.lagrangian);
        let Lagrangian {
            constant,
            prices,
            size,
            ..
        } = &self.duals.lagrangian;
        let (mut total, mut size) = (*constant, *size);
        for (column, &price) in (0..).zip(&prices[..self.model.first_pair]) {
            let term = price * self.lp.bounds(column)[usize::from(price < 0.0)];
            total += term;
            size += term.abs();
        }

        let mut added = 0;
        self.duals.cheapest.clear();
        for product in 0..self.pools.len() {
            let (cheapest, is_new) = self.price_product(product, domain);
            added += usize::from(is_new);
            self.duals.cheapest.push(cheapest);
            total += cheapest
                + self.duals.lagrangian.prices[self.model.products[product].convexity as usize];
            size += cheapest.abs();
        }
        let has_no_bom = self.duals.cheapest.contains(&f64::INFINITY);
        let bound = rounded_down(total, 2.0 * size, self.values.len() + self.lp.row_count());
        self.duals.bound = match has_no_bom {
            true => f64::INFINITY,
            false if bound.is_finite() => bound,
            false => f64::NEG_INFINITY,
        };
        work::spend(3 * self.values.len());
        added
    }

    /// Returns a price that no BOM of the product is below, and whether the cheapest became a
    /// column.
    fn price_product(&mut self, index: usize, domain: &Domain) -> (f64, bool) {
        let (pool, product) = (&mut self.pools[index], &self.model.products[index]);
        let prices = &self.duals.lagrangian.prices;
        let (mut best, mut best_price, mut column_price) = (0, f64::INFINITY, f64::INFINITY);
        for (position, bom) in pool.allowed().iter().enumerate() {
            let price = pool.price(bom, prices);
            if price < best_price {
                (best, best_price) = (position, price);
            }
            if bom.column.is_some() && price < column_price {
                column_price = price;
            }
        }
        work::spend(5 * pool.allowed().len());

        let mut cheapest = best_price;
        if !pool.is_complete && self.model.family.clock.is_up() {
            cheapest = f64::NEG_INFINITY;
        } else if !pool.is_complete {
            let search = pool::bom_search(product, domain, prices);
            let query = Query {
                below: best_price,
                ..Query::within(PRICING_STEPS)
            };
            let found = search.cheapest(query, &self.model.family.clock);
            if let Some(bom) = found.bom {
                cheapest = bom.price;
                if bom.price < best_price - self.lp.tolerance() {
                    (best, best_price) = (pool.insert(bom.modules), bom.price);
                }
            }
            if !found.is_exact {
                cheapest = search.least_price();
            }
            product
                .pairs
                .iter()
                .for_each(|pair| self.losses[pair.variable as usize] = f64::INFINITY);
            for (pair, bound) in search.bounds_if_taken() {
                self.losses[pair as usize] = (bound - cheapest).max(0.0);
            }
        }
        let is_new = best_price < column_price - self.lp.tolerance();
        if is_new {
            pool.add_column(best, product, &mut self.lp);
        }
        (cheapest, is_new)
    }

    /// Fixes each variable whose other value would lift the bound of the last pricing above
    /// `cutoff`.
    pub fn fix(&mut self, domain: &mut Domain, cutoff: f64) -> Result<(), Empty> {
        let prices = &self.duals.lagrangian.prices;
        for ((pool, product), cheapest) in self
            .pools
            .iter()
            .zip(&self.model.products)
            .zip(&self.duals.cheapest)
        {
            if pool.is_complete {
                product
                    .pairs
                    .iter()
                    .for_each(|pair| self.losses[pair.variable as usize] = f64::INFINITY);
                for bom in pool.allowed() {
                    let loss = pool.price(bom, prices) - cheapest;
                    for &pair in pool.pairs(bom) {
                        self.losses[pair as usize] = self.losses[pair as usize].min(loss);
                    }
                }
                work::spend(10 * pool.allowed().len());
            }
        }

        let slack = cutoff - self.duals.bound;
        let is_settled =
            |&site: &Variable| domain.get(site).is_none() && prices[site as usize].abs() > slack;
        let sites = self.model.site_variables().filter(is_settled);
        let mut fixes: Vec<_> = sites
            .map(|site| Restriction::Fix(site, prices[site as usize] < 0.0))
            .collect();
        for module in self
            .model
            .modules
            .iter()
            .filter(|module| domain.get(module.open) != Some(false))
        {
            // What the bound gains at least if a variable is 1. A site or a pair needs the module
            // open.
            let rise = |variable: Variable, by: &[f64]| match domain.get(variable) {
                None => by[variable as usize].max(0.0),
                Some(value) => {
                    if value {
                        0.0
                    } else {
                        f64::INFINITY
                    }
                }
            };
            let sites = module
                .sources
                .iter()
                .map(|source| (source.chosen, rise(source.chosen, prices)));
            let pairs = module
                .users
                .iter()
                .map(|user| (user.pair, rise(user.pair, &self.losses)));
            let least = |least: f64, (_, rise): (Variable, f64)| least.min(rise);
            let (site, pair) = (
                sites.clone().fold(f64::INFINITY, least),
                pairs.clone().fold(f64::INFINITY, least),
            );
            let open = rise(module.open, prices);

            let rises = sites.map(|(variable, rise)| (variable, rise + pair));
            let rises = rises
                .chain([(module.open, site + pair)])
                .chain(pairs.map(|(variable, rise)| (variable, rise + site)));
            for (variable, rise) in rises.filter(|&(variable, _)| domain.get(variable).is_none()) {
                if open + rise > slack {
                    fixes.push(Restriction::Fix(variable, false));
                } else if (variable as usize) < self.model.first_pair
                    && -prices[variable as usize] > slack
                {
                    fixes.push(Restriction::Fix(variable, true));
                }
            }
        }
        work::spend(5 * self.values.len());
        fixes
            .into_iter()
            .try_for_each(|fix| domain.restrict(&self.model, fix))
    }

    /// Uses the `duals` of the root for a new `cutoff`: drops the BOMs that they rule out, lists
    /// the rest where they are few, and fixes variables in the root's `domain`.
    pub fn narrow_root(
        &mut self,
        duals: &Duals,
        domain: &mut Domain,
        cutoff: f64,
    ) -> Result<(), Empty> {
        self.duals.clone_from(duals);
        self.losses.fill(0.0);
        for ((pool, product), cheapest) in self
            .pools
            .iter_mut()
            .zip(&self.model.products)
            .zip(&duals.cheapest)
        {
            if self.model.family.clock.is_up() {
                return Ok(());
            }
            let limit = (cheapest + (cutoff - duals.bound)).next_up();
            pool.narrow(
                product,
                (domain, &duals.lagrangian.prices),
                limit,
                &self.model.family.clock,
                &mut self.lp,
            );
            work::spend(50 * pool.len());
        }
        self.load(domain);
        self.fix(domain, cutoff)
    }

    /// The bounds of the columns that differ in `child`, which is the loaded `domain` after a
    /// restriction of `variable`.
    pub fn changes(
        &self,
        variable: Variable,
        domain: &Domain,
        child: &Domain,
    ) -> Vec<(ColumnId, f64, f64)> {
        let mut changes = Vec::new();
        let modules = self.model.affected_by(variable);
        column_bounds(&self.model, modules, child, |column, [lower, upper]| {
            changes.push((column, lower, upper))
        });
        for user in modules.iter().flat_map(|module| &module.users) {
            let Some(is_used) = child
                .get(user.pair)
                .filter(|_| domain.get(user.pair).is_none())
            else {
                continue;
            };
            let pool = &self.pools[user.product];
            let columns = pool
                .allowed()
                .iter()
                .filter_map(|bom| Some((bom.column?, pool.pairs(bom))));
            let barred = columns.filter(|(_, pairs)| pairs.contains(&user.pair) != is_used);
            changes.extend(barred.map(|(column, _)| (column, 0.0, 0.0)));
        }
        changes
    }
}

/// Gives `set` the bounds that `domain` puts on the columns of the sites and of `modules`.
fn column_bounds(
    model: &Model,
    modules: &[ModuleVariables],
    domain: &Domain,
    mut set: impl FnMut(ColumnId, [f64; 2]),
) {
    model
        .site_variables()
        .for_each(|site| set(site, domain.bounds(site)));
    for module in modules {
        let requirement = domain.requirement(module);
        set(module.open, domain.bounds(module.open));
        for source in &module.sources {
            set(source.chosen, domain.bounds(source.chosen));
            set(
                source.units,
                domain
                    .units(source, requirement)
                    .map(|units| units as f64 / module.scale),
            );
        }
    }
}
