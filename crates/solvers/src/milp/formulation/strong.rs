//! The paper's model, tightened for a general solver. `docs/backends.md` has the measurements behind it.

use std::collections::{BTreeMap, BTreeSet};

use famopt_core::{ModuleId, Problem, ProductId};

use super::variables::{ModuleVariables, Variables};
use super::{ModelTooLarge, boms, paper};
use crate::milp::model::{ColumnId, Model, name};

/// The steps that listing BOMs may take, for all products together: a fraction of a second.
const LISTING_STEPS: usize = 30_000_000;
/// The most BOMs of one product that become columns. Long lists make the relaxation too slow to solve.
const MOST_BOMS: usize = 300;

pub(super) fn write(
    model: &mut Model,
    problem: &Problem,
    most_pairs: usize,
) -> Result<Variables, ModelTooLarge> {
    let instance = problem.instance;
    let (mut candidates, mut lists, mut pairs) = (Vec::new(), Vec::new(), 0);
    for product in instance.product_ids() {
        let mut modules = boms::candidates(problem, product);
        let list = boms::list(problem, product, &modules, LISTING_STEPS / instance.products().len());
        if let Some(list) = &list {
            modules = list.iter().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect();
        }
        pairs += modules.len();
        if pairs > most_pairs {
            return Err(ModelTooLarge);
        }
        candidates.push(modules);
        lists.push(list.filter(|list| list.len() <= MOST_BOMS));
    }

    let variables = Variables::add(model, instance, &candidates);
    for ((product, choices), list) in instance.product_ids().zip(&variables.choices).zip(lists) {
        match list {
            Some(list) => one_listed_bom(model, product, choices, &list),
            None => paper::Bom { problem, product, choices }.write(model),
        }
    }
    for module in &variables.modules {
        let rules = &instance[module.id];
        paper::use_needs_module(model, module);
        paper::production_meets_requirement(model, module);
        paper::quantity_needs_site(model, module);
        site_needs_module(model, module);
        paper::most_sites(model, module, rules.max_sites);
        // With (4), a product that uses the module then pays for a whole site, however small its demand.
        paper::fewest_sites(model, module, rules.min_sites.max(Some(1)));
        paper::minimum_shares(model, module);
    }
    paper::capacities(model, instance, &variables);
    Ok(variables)
}

/// A product takes one of its listed BOMs, in place of (2), (3) and (11)-(19). The weights B_ib need not
/// be integers: whole X_ij leave room for one BOM only.
fn one_listed_bom(
    model: &mut Model,
    product: ProductId,
    choices: &[(ModuleId, ColumnId)],
    boms: &[Vec<ModuleId>],
) {
    let weights: Vec<_> =
        (0..boms.len()).map(|bom| (model.fraction(name("B", [product.0, bom])), 1.0)).collect();
    let mut holding: BTreeMap<ModuleId, Vec<_>> = BTreeMap::new();
    for (bom, &weight) in boms.iter().zip(&weights) {
        bom.iter().for_each(|&module| holding.entry(module).or_default().push(weight));
    }
    model.equal(name("one_bom", [product.0]), weights, 1.0);
    for &(module, uses) in choices {
        let terms = holding[&module].iter().copied().chain([(uses, -1.0)]);
        model.equal(name("in_bom", [product.0, module.0]), terms, 0.0);
    }
}

/// No site is chosen for a module that is not used.
fn site_needs_module(model: &mut Model, module: &ModuleVariables) {
    for source in &module.sources {
        let terms = [(source.chosen, 1.0), (module.used, -1.0)];
        model.at_most(name("used", [module.id.0, source.offer.site.0]), terms, 0.0);
    }
}
