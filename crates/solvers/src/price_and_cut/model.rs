//! The variables of the linear program, and the rows that it always has.
//!
//! They are the paper's: Y_j opens a module, Y_jl chooses a site for it, Q_jl is the units made
//! there, and X_ij puts it in a product. X_ij has no column of its own. It is the sum of the
//! product's BOMs that hold the module, so (2), (3) and (12) to (19) need no rows. Z_l opens a
//! site that has a fixed cost.

use famopt_core::sourcing_rules::{fewest_sites, most_units, sure_share};
use famopt_core::{Module, ModuleId, Offer, ProductId, SiteId};

use super::scope::Scope;
use crate::lp::{Constraint, Lp, RowKind, Variable};
use crate::shared::bits::ones;
use crate::shared::family::Family;
use crate::shared::sites::may_pad;
use crate::shared::twins::Dominance;
use famopt_core::bom_rules::{Addition, Rules};

#[derive(Clone)]
pub struct Model<'a> {
    pub family: &'a Family<'a>,
    pub modules: Vec<ModuleVariables<'a>>,
    pub products: Vec<ProductVariables>,
    /// The sites that have a fixed cost. The first variables are their Z_l.
    pub costly_sites: Vec<SiteId>,
    /// For each variable but those of convexity, the position of its module. That of Z_l means
    /// nothing.
    pub owners: Vec<u32>,
    /// The variables below this number are Z_l, Y_j, Y_jl and Q_jl. Each has a column with its own
    /// number.
    pub first_pair: usize,
    /// For each site, the row of its capacity if it has one.
    pub capacity_rows: Vec<Option<usize>>,
}

#[derive(Clone)]
pub struct ModuleVariables<'a> {
    pub id: ModuleId,
    pub module: &'a Module,
    /// Y_j.
    pub open: Variable,
    pub sources: Vec<Source<'a>>,
    pub users: Vec<User>,
    /// The units that a value of 1 stands for in Q_jl. It is a power of two, so it rounds nothing.
    pub scale: f64,
    pub fewest_sites: usize,
    pub most_sites: usize,
}

/// A site that may make a module.
#[derive(Clone)]
pub struct Source<'a> {
    pub offer: &'a Offer,
    /// The offer's position in the module's supply.
    pub position: usize,
    /// Y_jl.
    pub chosen: Variable,
    /// Z_l, if the site has a fixed cost.
    pub site_open: Option<Variable>,
    /// Q_jl.
    pub units: Variable,
    /// What the site's whole capacity makes and the offer's `max_units` allows, or all that could be asked for if that is less.
    pub most_units: u64,
    /// Whether it can make less than could be asked for.
    pub is_capped: bool,
    /// The largest part of the requirement that the other sites' minimum shares leave to it.
    pub most_share: f64,
}

/// A product that may use a module.
#[derive(Clone, Copy)]
pub struct User {
    pub product: usize,
    /// X_ij.
    pub pair: Variable,
    pub demand: u64,
}

#[derive(Clone)]
pub struct ProductVariables {
    pub rules: Rules,
    /// The sum of its BOMs, which is 1.
    pub convexity: Variable,
    pub pairs: Vec<Pair>,
}

/// A module that a product may use.
#[derive(Clone)]
pub struct Pair {
    /// X_ij.
    pub variable: Variable,
    pub addition: Addition,
    pub may_pad: bool,
}

impl<'a> Model<'a> {
    /// Writes the model of `scope` into an empty `lp`.
    pub fn new(family: &'a Family<'a>, scope: &Scope, lp: &mut Lp) -> Self {
        let (modules, products, owners, capacity_rows) = Default::default();
        let mut model = Self {
            family,
            modules,
            products,
            owners,
            costly_sites: Vec::new(),
            first_pair: 0,
            capacity_rows,
        };
        model.add_sites(lp);
        model.add_modules(scope, lp);
        model.add_products(scope, lp);
        model.add_rows(lp);
        model.add_markup_cuts(scope, lp);
        model
    }

    /// The site that `variable` opens, if it is a Z_l.
    pub fn site_of(&self, variable: Variable) -> Option<SiteId> {
        self.costly_sites.get(variable as usize).copied()
    }

    /// Z_l, if `site` has a fixed cost.
    pub fn site_open(&self, site: SiteId) -> Option<Variable> {
        self.costly_sites
            .binary_search(&site)
            .ok()
            .map(|position| position as Variable)
    }

    /// Every Z_l.
    pub fn site_variables(&self) -> std::ops::Range<Variable> {
        0..self.costly_sites.len() as Variable
    }

    /// The modules that deciding `variable` can decide more about.
    pub fn affected_by(&self, variable: Variable) -> &[ModuleVariables<'a>] {
        match self.site_of(variable) {
            Some(_) => &self.modules,
            None => std::slice::from_ref(self.owner(variable)),
        }
    }

    /// The module that a variable other than Z_l belongs to.
    pub fn owner(&self, variable: Variable) -> &ModuleVariables<'a> {
        &self.modules[self.owners[variable as usize] as usize]
    }

    fn add_sites(&mut self, lp: &mut Lp) {
        let instance = self.family.problem.instance;
        for site in instance
            .site_ids()
            .filter(|&site| instance[site].fixed_cost > 0.0)
        {
            let variable = lp.add_variable(instance[site].fixed_cost);
            lp.add_column(&[variable]);
            self.costly_sites.push(site);
            self.owners.push(0);
        }
    }

    fn add_modules(&mut self, scope: &Scope, lp: &mut Lp) {
        let instance = self.family.problem.instance;
        for (entry, position) in scope.modules.iter().zip(0..) {
            let module = &instance[entry.module];
            let total: u64 = entry
                .users
                .iter()
                .map(|&(product, _)| instance[product].demand)
                .sum();
            let (scale, least_unit_cost) = (
                total.next_power_of_two() as f64,
                least_unit_cost(module, entry.offers),
            );
            let mut add = |cost: f64| {
                let variable = lp.add_variable(cost);
                lp.add_column(&[variable]);
                variable
            };
            let open = add(module.fixed_cost);
            let source = |index: usize| {
                let offer = &module.supply[index];
                let room = most_units(instance, offer);
                Source {
                    offer,
                    position: index,
                    chosen: add(offer.fixed_cost),
                    site_open: self.site_open(offer.site),
                    units: add((offer.unit_cost - least_unit_cost) * scale),
                    most_units: room.min(total),
                    is_capped: room < total,
                    most_share: most_share(module, entry.offers & !(1 << index)),
                }
            };
            let sources: Vec<Source> = ones(entry.offers).map(source).collect();
            self.owners.resize(lp.variable_count(), position);
            self.modules.push(ModuleVariables {
                id: entry.module,
                module,
                open,
                users: Vec::new(),
                scale,
                fewest_sites: fewest_sites(module) as usize,
                most_sites: module
                    .max_sites
                    .map_or(sources.len(), |most| sources.len().min(most as usize)),
                sources,
            });
        }
        self.first_pair = self.owners.len();
    }

    fn add_products(&mut self, scope: &Scope, lp: &mut Lp) {
        let problem = &self.family.problem;
        let product = |id: ProductId| ProductVariables {
            rules: self.family.rules[id.0],
            convexity: 0,
            pairs: Vec::new(),
        };
        self.products = problem.instance.product_ids().map(product).collect();
        for ((entry, variables), position) in scope.modules.iter().zip(&mut self.modules).zip(0..) {
            let module = variables.module;
            let unit_cost = module.unit_cost + least_unit_cost(module, entry.offers);
            let demands = entry
                .users
                .iter()
                .map(|&(product, _)| problem.instance[product].demand);
            let may_pad = may_pad(module, demands.min().unwrap_or(1));
            for &(id, _) in &entry.users {
                let (product, demand) = (&mut self.products[id.0], problem.instance[id].demand);
                let variable = lp.add_variable(unit_cost * demand as f64);
                let addition = product.rules.addition_of(module);
                product.pairs.push(Pair {
                    variable,
                    addition,
                    may_pad,
                });
                variables.users.push(User {
                    product: id.0,
                    pair: variable,
                    demand,
                });
                self.owners.push(position);
            }
        }
        self.products
            .iter_mut()
            .for_each(|product| product.convexity = lp.add_variable(0.0));
    }

    fn add_rows(&mut self, lp: &mut Lp) {
        for product in &self.products {
            lp.add_row(
                Constraint {
                    terms: vec![(product.convexity, 1.0)],
                    limit: 1.0,
                },
                RowKind::Equation,
            );
        }
        let mut loads = vec![Vec::new(); self.family.capacities.len()];
        for module in &self.modules {
            // (5): the sites make what the products need.
            let made = module
                .sources
                .iter()
                .map(|source| (source.units, module.scale));
            let needed = module
                .users
                .iter()
                .map(|user| (user.pair, -(user.demand as f64)));
            lp.add_row(
                Constraint::at_most_zero(made.chain(needed)),
                RowKind::Equation,
            );

            // (21), and one site at least.
            let chosen = module.sources.iter().map(|source| (source.chosen, -1.0));
            let kind = if module.fewest_sites == module.most_sites {
                RowKind::Equation
            } else {
                RowKind::Inequality
            };
            lp.add_row(
                Constraint::at_most_zero(chosen.chain([(module.open, module.fewest_sites as f64)])),
                kind,
            );

            if let Dominance::Follows(twin) = self.family.dominance[module.id.0]
                && let Ok(twin) = self.modules.binary_search_by_key(&twin, |module| module.id)
            {
                let terms = [(module.open, 1.0), (self.modules[twin].open, -1.0)];
                lp.add_row(Constraint::at_most_zero(terms), RowKind::Inequality);
            }
            for source in &module.sources {
                loads[source.offer.site.0]
                    .push((source.units, source.offer.workload * module.scale));
            }
        }
        if let Some(most) = self.family.problem.instance.max_modules() {
            let terms = self
                .modules
                .iter()
                .map(|module| (module.open, 1.0))
                .collect();
            lp.add_row(
                Constraint {
                    terms,
                    limit: f64::from(most),
                },
                RowKind::Inequality,
            );
        }
        // (6), where a closed site has no capacity.
        let row = |(mut terms, site): (Vec<(Variable, f64)>, SiteId)| {
            let mut limit = self.family.capacities[site.0]?;
            if let Some(open) = self.site_open(site) {
                // No variable is above 1, and a far larger coefficient would dwarf the others.
                let most_load = 2.0 * terms.iter().map(|term| term.1).sum::<f64>();
                terms.push((open, -std::mem::take(&mut limit).min(most_load)));
            }
            Some(lp.add_row(Constraint { terms, limit }, RowKind::Inequality))
        };
        self.capacity_rows = loads
            .into_iter()
            .zip(self.family.problem.instance.site_ids())
            .map(row)
            .collect();
    }

    /// Adds up each module's rows X_ij ≤ Y_j, weighted by the markups. So the first solve is about
    /// as strong as the Lagrangian bound that found them, with one row a module.
    fn add_markup_cuts(&self, scope: &Scope, lp: &mut Lp) {
        for (entry, module) in scope.modules.iter().zip(&self.modules) {
            let weights = entry
                .users
                .iter()
                .map(|&(_, markup)| f64::from(markup).max(0.0));
            let total: f64 = weights.clone().sum();
            if total.is_normal() {
                let pairs = module.users.iter().map(|user| user.pair).zip(weights);
                lp.add_row(
                    Constraint::at_most_zero(pairs.chain([(module.open, -total)])),
                    RowKind::Cut,
                );
            }
        }
    }
}

fn least_unit_cost(module: &Module, offers: u64) -> f64 {
    ones(offers)
        .map(|offer| module.supply[offer].unit_cost)
        .reduce(f64::min)
        .unwrap_or(0.0)
}

/// What is left to a site after the least shares of as many of the `others` as `min_sites` asks
/// for.
fn most_share(module: &Module, others: u64) -> f64 {
    let partners = fewest_sites(module) as usize - 1;
    if partners == 0 {
        return 1.0;
    }
    let mut shares: Vec<f64> = ones(others)
        .map(|offer| sure_share(&module.supply[offer]))
        .collect();
    shares.sort_by(f64::total_cmp);
    (1.0 - shares.iter().take(partners).sum::<f64>()).max(0.0)
}
