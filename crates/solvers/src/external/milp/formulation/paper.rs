//! The model as the paper prints it, one function a constraint. The rules that the paper lacks have
//! no number.

use famopt_core::bom_rules::time_limit;
use famopt_core::sourcing_rules::usable_capacity;
use famopt_core::{Instance, Module, ModuleId, Problem, ProductId, SHARE_TOLERANCE};

use super::variables::{ModuleVariables, Variables};
use super::{ModelTooLarge, Quantities};
use crate::external::milp::model::{ColumnId, Model, Term, name, working_limit};

pub(super) fn write(
    model: &mut Model,
    problem: &Problem,
    quantities: Quantities,
    most_pairs: usize,
) -> Result<Variables, ModelTooLarge> {
    let instance = problem.instance;
    if instance.products().len() * instance.modules().len() > most_pairs {
        return Err(ModelTooLarge);
    }
    let everything = vec![instance.module_ids().collect(); instance.products().len()];
    let variables = Variables::add(model, instance, &everything, quantities);
    for (product, choices) in instance.product_ids().zip(&variables.choices) {
        Bom {
            problem,
            product,
            choices,
        }
        .write(model);
    }
    for module in &variables.modules {
        use_needs_module(model, module);
        production_meets_requirement(model, module);
        quantity_needs_site(model, module);
        most_sites(model, module, instance[module.id].max_sites);
        fewest_sites(model, module, instance[module.id].min_sites);
        minimum_shares(model, module);
    }
    whole_family(model, instance, &variables);
    Ok(variables)
}

/// The constraints on one product's choice of modules.
pub(super) struct Bom<'a> {
    pub problem: &'a Problem<'a>,
    pub product: ProductId,
    pub choices: &'a [(ModuleId, ColumnId)],
}

impl Bom<'_> {
    pub fn write(&self, model: &mut Model) {
        let instance = self.problem.instance;
        for function in 0..instance.functions().len() {
            if instance[self.product].functions.contains(function) {
                self.ordered_function(model, function);
            } else {
                self.other_function(model, function);
            }
        }
        self.assembly_time(model);
        self.added_functions(model);
        self.redundant_functions(model);
        self.extra_functions(model);
        self.exclusive_functions(model);
    }

    /// An ordered function comes once, (2) and (11), or with redundancy once or twice, (14) and
    /// (15).
    fn ordered_function(&self, model: &mut Model, function: usize) {
        let at = [self.product.0, function];
        if self.problem.limits(self.product).redundant == 0 {
            model.equal(name("once", at), self.copies(function), 1.0);
        } else {
            model.at_most(name("at_most_twice", at), self.copies(function), 2.0);
            model.at_least(name("at_least_once", at), self.copies(function), 1.0);
        }
    }

    /// Any other function is absent, (2) and (16), or with standardization comes at most once,
    /// (12), unless it is never extra.
    fn other_function(&self, model: &mut Model, function: usize) {
        let at = [self.product.0, function];
        let is_never_extra = self.problem.instance.never_extra().contains(function);
        if self.problem.limits(self.product).extra == 0 || is_never_extra {
            model.equal(name("absent", at), self.copies(function), 0.0);
        } else {
            model.at_most(name("at_most_once", at), self.copies(function), 1.0);
        }
    }

    /// The product is assembled within T, (3).
    fn assembly_time(&self, model: &mut Model) {
        let time = self.sum(|module| module.time);
        model.nearly_at_most(
            name("time", [self.product.0]),
            time,
            self.problem.max_time,
            time_limit(self.problem),
        );
    }

    /// The limit on extra and redundant functions together, (13) and (17).
    fn added_functions(&self, model: &mut Model) {
        let limit = self.problem.limits(self.product).added;
        if limit > 0 && limit < u32::MAX {
            let ordered = self.problem.instance[self.product].functions;
            let held = self.sum(|module| module.functions.len().into());
            let most = f64::from(ordered.len()) + f64::from(limit);
            model.at_most(name("max_added", [self.product.0]), held, most);
        }
    }

    /// The limit on redundant functions, (18), where no other constraint implies it.
    fn redundant_functions(&self, model: &mut Model) {
        let limits = self.problem.limits(self.product);
        if limits.redundant > 0 && limits.redundant < limits.added {
            let ordered = self.problem.instance[self.product].functions;
            let held = self.sum(|module| (module.functions & ordered).len().into());
            let most = f64::from(ordered.len()) + f64::from(limits.redundant);
            model.at_most(name("max_redundant", [self.product.0]), held, most);
        }
    }

    /// The limit on extra functions, (19), where no other constraint implies it.
    fn extra_functions(&self, model: &mut Model) {
        let limits = self.problem.limits(self.product);
        if limits.extra > 0 && limits.extra < limits.added {
            let ordered = self.problem.instance[self.product].functions;
            let held = self.sum(|module| (module.functions - ordered).len().into());
            model.at_most(
                name("max_extra", [self.product.0]),
                held,
                limits.extra.into(),
            );
        }
    }

    /// The product holds one function of each group at most. An ordered one is sure to be held,
    /// however often, and any other comes once at most.
    fn exclusive_functions(&self, model: &mut Model) {
        let instance = self.problem.instance;
        let ordered = instance[self.product].functions;
        for (index, &group) in instance.exclusive().iter().enumerate() {
            let extras = self.sum(|module| (module.functions & (group - ordered)).len().into());
            let left = 1.0 - f64::from((group & ordered).len());
            model.at_most(name("exclusive", [self.product.0, index]), extras, left);
        }
    }

    /// Σ_j λ_jk X_ij.
    fn copies(&self, function: usize) -> Vec<Term> {
        self.sum(|module| module.functions.contains(function).into())
    }

    fn sum(&self, factor: impl Fn(&Module) -> f64) -> Vec<Term> {
        self.choices
            .iter()
            .map(|&(module, uses)| (uses, factor(&self.problem.instance[module])))
            .collect()
    }
}

/// A module that a product uses is paid for, (4).
pub(super) fn use_needs_module(model: &mut Model, module: &ModuleVariables) {
    for user in &module.users {
        let terms = [(user.uses, 1.0), (module.used, -1.0)];
        model.at_most(name("uses", [user.product.0, module.id.0]), terms, 0.0);
    }
}

/// The sites together make the units required, (5).
pub(super) fn production_meets_requirement(model: &mut Model, module: &ModuleVariables) {
    let made = module.sources.iter().map(|source| (source.quantity, 1.0));
    model.equal(
        name("required", [module.id.0]),
        made.chain(module.required(-1.0)),
        0.0,
    );
}

/// The constraints that tie the modules together, which are the same in every formulation.
pub(super) fn whole_family(model: &mut Model, instance: &Instance, variables: &Variables) {
    capacities(model, instance, variables);
    choice_opens_site(model, variables);
    most_modules(model, instance, variables);
}

/// No site's load exceeds its capacity, (6). A site with a fixed cost has none until it is open.
fn capacities(model: &mut Model, instance: &Instance, variables: &Variables) {
    let mut loads = vec![Vec::new(); instance.sites().len()];
    for source in variables.modules.iter().flat_map(|module| &module.sources) {
        loads[source.offer.site.0].push((source.quantity, source.offer.workload));
    }
    for (site, mut load) in instance.site_ids().zip(loads) {
        let Some((capacity, usable)) = instance[site]
            .capacity
            .zip(usable_capacity(&instance[site]))
        else {
            continue;
        };
        let mut limit = working_limit(&load, capacity, usable);
        let most_load: f64 = load
            .iter()
            .map(|&(quantity, workload)| workload * model.columns[quantity.0].upper)
            .sum();
        // A capacity that cannot be reached would only be a large coefficient.
        if let Some(open) = variables.open[site.0].filter(|_| limit < most_load) {
            load.push((open, -limit));
            limit = 0.0;
        }
        model.at_most(name("capacity", [site.0]), load, limit);
    }
}

/// A site that is chosen for any module is paid for.
fn choice_opens_site(model: &mut Model, variables: &Variables) {
    for module in &variables.modules {
        for source in &module.sources {
            let site = source.offer.site.0;
            if let Some(open) = variables.open[site] {
                let terms = [(source.chosen, 1.0), (open, -1.0)];
                model.at_most(name("open", [module.id.0, site]), terms, 0.0);
            }
        }
    }
}

/// The design uses no more modules than the family allows.
fn most_modules(model: &mut Model, instance: &Instance, variables: &Variables) {
    if let Some(limit) = instance.max_modules() {
        let used = variables.modules.iter().map(|module| (module.used, 1.0));
        model.at_most(name("max_modules", []), used, limit.into());
    }
}

/// Only a chosen site makes a module, (7).
pub(super) fn quantity_needs_site(model: &mut Model, module: &ModuleVariables) {
    for source in &module.sources {
        let terms = [(source.quantity, 1.0), (source.chosen, -source.most)];
        model.at_most(
            name("chosen", [module.id.0, source.offer.site.0]),
            terms,
            0.0,
        );
    }
}

/// A module is made at no more than η_j sites, (20).
pub(super) fn most_sites(model: &mut Model, module: &ModuleVariables, limit: Option<u32>) {
    if let Some(limit) = limit {
        // A limit beyond the number of offers says no more than that number, and would strain the
        // numerics.
        let limit = f64::from(limit).min(module.sources.len() as f64);
        model.at_most(
            name("max_sites", [module.id.0]),
            module.sites().chain([(module.used, -limit)]),
            0.0,
        );
    }
}

/// A used module is made at no fewer than ε_j sites, (21).
pub(super) fn fewest_sites(model: &mut Model, module: &ModuleVariables, limit: Option<u32>) {
    if let Some(limit) = limit {
        let limit = f64::from(limit).min(module.sources.len() as f64 + 1.0);
        model.at_least(
            name("min_sites", [module.id.0]),
            module.sites().chain([(module.used, -limit)]),
            0.0,
        );
    }
}

/// A chosen site makes at least its share τ_jl, (22), with the least M that frees a site not
/// chosen.
pub(super) fn minimum_shares(model: &mut Model, module: &ModuleVariables) {
    for source in module
        .sources
        .iter()
        .filter(|source| source.offer.min_share > 0.0)
    {
        let big = (source.offer.min_share * module.most_required).ceil();
        let shortfall = module
            .required(source.offer.min_share)
            .chain([(source.quantity, -1.0)]);
        let terms = shortfall.chain([(source.chosen, big)]).collect();
        model.nearly_at_most(
            name("min_share", [module.id.0, source.offer.site.0]),
            terms,
            big,
            big + SHARE_TOLERANCE,
        );
    }
}
