//! The paper's model, tightened for a general solver. `docs/backends.md` lists the differences.

use std::collections::{BTreeMap, BTreeSet};

use famopt_core::{Module, ModuleId, Problem, ProductId};

use super::variables::{ModuleVariables, Variables};
use super::{ModelTooLarge, Quantities, boms, paper};
use crate::external::milp::model::{ColumnId, Model, name};

/// The steps that listing BOMs may take, for all products together: a fraction of a second.
const LISTING_STEPS: usize = 30_000_000;
/// The most BOMs of one product that become columns. Long lists make the relaxation too slow to
/// solve.
const MOST_BOMS: usize = 300;

/// What each product may choose from.
pub(super) struct Candidates {
    pub modules: Vec<Vec<ModuleId>>,
    /// Its BOMs, where they are few.
    lists: Vec<Option<Vec<Vec<ModuleId>>>>,
    quantities: Quantities,
}

impl Candidates {
    pub fn find(
        problem: &Problem,
        quantities: Quantities,
        most_pairs: usize,
    ) -> Result<Self, ModelTooLarge> {
        let instance = problem.instance;
        let (mut found, mut pairs) = (
            Self {
                modules: Vec::new(),
                lists: Vec::new(),
                quantities,
            },
            0,
        );
        for product in instance.product_ids() {
            let mut modules = boms::candidates(problem, product, quantities);
            let list = boms::list(
                problem,
                product,
                &modules,
                quantities,
                LISTING_STEPS / instance.products().len(),
            );
            if let Some(list) = &list {
                modules = list
                    .iter()
                    .flatten()
                    .copied()
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect();
            }
            pairs += modules.len();
            if pairs > most_pairs {
                return Err(ModelTooLarge);
            }
            found.modules.push(modules);
            found
                .lists
                .push(list.filter(|list| list.len() <= MOST_BOMS));
        }
        Ok(found)
    }

    /// Adds the paper's variables, and the constraints on each product's BOM.
    pub fn write(self, model: &mut Model, problem: &Problem) -> Variables {
        let variables = Variables::add(model, problem.instance, &self.modules, self.quantities);
        for ((product, choices), list) in problem
            .instance
            .product_ids()
            .zip(&variables.choices)
            .zip(self.lists)
        {
            match list {
                Some(list) => one_listed_bom(model, product, choices, &list),
                None => paper::Bom {
                    problem,
                    product,
                    choices,
                }
                .write(model),
            }
        }
        variables
    }
}

pub(super) fn write(model: &mut Model, problem: &Problem, candidates: Candidates) -> Variables {
    let variables = candidates.write(model, problem);
    for module in &variables.modules {
        paper::use_needs_module(model, module);
        paper::production_meets_requirement(model, module);
        paper::quantity_needs_site(model, module);
        count_sites(model, module, &problem.instance[module.id]);
        paper::minimum_shares(model, module);
    }
    paper::whole_family(model, problem.instance, &variables);
    variables
}

/// A module has sites only if it is used, and then as many as (20) and (21) allow.
pub(super) fn count_sites(model: &mut Model, module: &ModuleVariables, rules: &Module) {
    site_needs_module(model, module);
    paper::most_sites(model, module, rules.max_sites);
    // With (4), a product that uses the module then pays for a whole site, however small its
    // demand.
    paper::fewest_sites(model, module, rules.min_sites.max(Some(1)));
}

/// A product takes one of its listed BOMs, in place of (2), (3) and (11)-(19). The weights B_ib
/// need not be integers: whole X_ij leave room for one BOM only.
fn one_listed_bom(
    model: &mut Model,
    product: ProductId,
    choices: &[(ModuleId, ColumnId)],
    boms: &[Vec<ModuleId>],
) {
    let weights: Vec<_> = (0..boms.len())
        .map(|bom| (model.fraction(name("B", [product.0, bom])), 1.0))
        .collect();
    let mut holding: BTreeMap<ModuleId, Vec<_>> = BTreeMap::new();
    for (bom, &weight) in boms.iter().zip(&weights) {
        bom.iter()
            .for_each(|&module| holding.entry(module).or_default().push(weight));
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
