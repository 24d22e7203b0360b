//! The model as the paper prints it, one function a constraint.

use famopt_core::{
    CAPACITY_TOLERANCE, Instance, Module, ModuleId, Problem, ProductId, SHARE_TOLERANCE,
    TIME_TOLERANCE,
};

use super::variables::{ModuleVariables, Variables};
use super::{ModelTooLarge, Quantities};
use crate::external::milp::model::{ColumnId, Model, Term, name};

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
    capacities(model, instance, &variables);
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
    /// (12).
    fn other_function(&self, model: &mut Model, function: usize) {
        let at = [self.product.0, function];
        if self.problem.limits(self.product).extra == 0 {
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
            TIME_TOLERANCE,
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

/// No site's load exceeds its capacity, (6).
pub(super) fn capacities(model: &mut Model, instance: &Instance, variables: &Variables) {
    let mut loads = vec![Vec::new(); instance.sites().len()];
    for source in variables.modules.iter().flat_map(|module| &module.sources) {
        loads[source.offer.site.0].push((source.quantity, source.offer.workload));
    }
    for (site, load) in instance.site_ids().zip(loads) {
        if let Some(capacity) = instance[site].capacity {
            model.nearly_at_most(
                name("capacity", [site.0]),
                load,
                capacity,
                CAPACITY_TOLERANCE,
            );
        }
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
            SHARE_TOLERANCE,
        );
    }
}
