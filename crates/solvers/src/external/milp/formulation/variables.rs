//! The paper's variables, which all formulations share, and the way back from their values to a
//! design.

use std::collections::BTreeMap;

use famopt_core::sourcing_rules::most_units;
use famopt_core::{Design, Instance, ModuleId, Offer, ProductId, SiteId};

use super::Quantities;
use crate::external::milp::model::{ColumnId, Model, Term, name};

/// The columns of a model that make up a design.
pub(crate) struct Variables {
    /// For each product, the modules that it may use, each with its X_ij.
    pub(super) choices: Vec<Vec<(ModuleId, ColumnId)>>,
    /// The modules that some product may use.
    pub modules: Vec<ModuleVariables>,
    /// S_l, for each site that has a fixed cost: whether it is paid for.
    pub(super) open: Vec<Option<ColumnId>>,
}

pub(crate) struct ModuleVariables {
    pub id: ModuleId,
    /// Y_j.
    pub used: ColumnId,
    /// The products that may use it.
    pub users: Vec<User>,
    /// The demand of all its users together.
    pub most_required: f64,
    pub sources: Vec<Source>,
}

#[derive(Clone)]
pub(crate) struct User {
    pub product: ProductId,
    /// D_i.
    pub demand: f64,
    /// X_ij.
    pub uses: ColumnId,
}

pub(crate) struct Source {
    pub offer: Offer,
    /// Y_jl.
    pub chosen: ColumnId,
    /// Q_jl.
    pub quantity: ColumnId,
    /// K_jl in (10), within the offer's `max_units`.
    pub most: f64,
}

impl Variables {
    /// Adds the columns of (8) and (9) with the costs of (1), for the modules that each product may
    /// use.
    pub(super) fn add(
        model: &mut Model,
        instance: &Instance,
        candidates: &[Vec<ModuleId>],
        quantities: Quantities,
    ) -> Self {
        let mut users = vec![Vec::new(); instance.modules().len()];
        let mut choices = vec![Vec::new(); candidates.len()];
        for (product, modules) in instance.product_ids().zip(candidates) {
            let demand = instance[product].demand as f64;
            for &module in modules {
                let cost = instance[module].unit_cost * demand;
                let uses = model.binary(name("X", [product.0, module.0]), cost);
                users[module.0].push(User {
                    product,
                    demand,
                    uses,
                });
                choices[product.0].push((module, uses));
            }
        }
        let modules = instance
            .module_ids()
            .zip(users)
            .filter(|(_, users)| !users.is_empty());
        let modules = modules
            .map(|(id, users)| ModuleVariables::add(model, instance, id, users, quantities))
            .collect();
        let open = instance.site_ids().map(|site| {
            let cost = instance[site].fixed_cost;
            (cost > 0.0).then(|| model.binary(name("S", [site.0]), cost))
        });
        Self {
            choices,
            modules,
            open: open.collect(),
        }
    }

    /// The design nearest to a solver's `values`, less what it pays for and does not need. It may
    /// be invalid.
    pub fn design(&self, instance: &Instance, values: &[f64]) -> Design {
        let whole = |column: ColumnId| values[column.0].round() as u64;
        let bom = |choices: &Vec<(ModuleId, ColumnId)>| {
            choices
                .iter()
                .filter(|&&(_, uses)| whole(uses) > 0)
                .map(|&(module, _)| module)
                .collect()
        };
        let used = self
            .modules
            .iter()
            .filter(|module| module.users.iter().any(|user| whole(user.uses) > 0));
        Design {
            boms: self.choices.iter().map(bom).collect(),
            production: used
                .map(|module| (module.id, module.plan(instance, whole)))
                .collect(),
        }
    }
}

impl ModuleVariables {
    fn add(
        model: &mut Model,
        instance: &Instance,
        id: ModuleId,
        users: Vec<User>,
        quantities: Quantities,
    ) -> Self {
        let used = model.binary(name("Y", [id.0]), instance[id].fixed_cost);
        let most_required: f64 = users.iter().map(|user| user.demand).sum();
        let source = |&offer: &Offer| {
            let most = (most_units(instance, &offer) as f64).min(most_required);
            let chosen = model.binary(name("Y", [id.0, offer.site.0]), offer.fixed_cost);
            let column = if quantities == Quantities::Whole {
                Model::integer
            } else {
                Model::continuous
            };
            let quantity = column(
                model,
                name("Q", [id.0, offer.site.0]),
                offer.unit_cost,
                most,
            );
            Source {
                offer,
                chosen,
                quantity,
                most,
            }
        };
        Self {
            id,
            used,
            users,
            most_required,
            sources: instance[id].supply.iter().map(source).collect(),
        }
    }

    /// `factor` times the units required, Σ D_i X_ij.
    pub fn required(&self, factor: f64) -> impl Iterator<Item = Term> {
        self.users
            .iter()
            .map(move |user| (user.uses, factor * user.demand))
    }

    /// The number of sites chosen, Σ Y_jl.
    pub fn sites(&self) -> impl Iterator<Item = Term> {
        self.sources.iter().map(|source| (source.chosen, 1.0))
    }

    /// The sites that make some, and as many of the idle chosen ones as `min_sites` needs, cheapest
    /// first.
    fn plan(&self, instance: &Instance, whole: impl Fn(ColumnId) -> u64) -> BTreeMap<SiteId, u64> {
        let (mut sites, mut idle): (Vec<_>, Vec<_>) = self
            .sources
            .iter()
            .partition(|source| whole(source.quantity) > 0);
        idle.retain(|source| whole(source.chosen) > 0);
        idle.sort_by(|a, b| a.offer.fixed_cost.total_cmp(&b.offer.fixed_cost));
        idle.truncate(
            (instance[self.id].min_sites.unwrap_or(0) as usize).saturating_sub(sites.len()),
        );
        sites.append(&mut idle);
        sites
            .iter()
            .map(|source| (source.offer.site, whole(source.quantity)))
            .collect()
    }
}
