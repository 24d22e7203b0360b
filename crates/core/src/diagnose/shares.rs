//! Shares that leave no slack, against requirements that cannot be divided so.
//!
//! Take some modules whose requirements must each be a multiple of one step, as halves need an even
//! one. Their total is then a multiple too. Each product adds its demand to that total once for
//! each of them in its BOM, and it may be that no such sum is a multiple.

use std::collections::BTreeSet;

use super::search::Budget;
use super::{Catalogue, Obstacle};
use crate::bom_rules::{Partial, Rules};
use crate::sourcing_rules::requirement_step;
use crate::{Problem, ProductId};

/// Tries, for each step, the modules with that step that have one function, and then each alone.
pub(super) fn obstacle(catalogue: &Catalogue, problem: &Problem) -> Option<Obstacle> {
    let instance = problem.instance;
    let total_demand = instance.products().iter().map(|p| p.demand).sum();
    let steps: Vec<_> = (catalogue.modules.iter())
        .map(|module| requirement_step(module, total_demand))
        .collect();
    let distinct: BTreeSet<_> = steps.iter().copied().filter(|&step| step > 1).collect();
    let mut budget = Budget::new();
    distinct.into_iter().find_map(|step| {
        let has_step = |&at: &usize| steps[at].is_multiple_of(step);
        let by_function = (0..instance.functions().len())
            .map(|function| catalogue.holders(function).filter(has_step).collect());
        let alone = (0..steps.len()).filter(has_step).map(|at| vec![at]);
        let modules: Vec<_> = by_function.chain(alone).find(|modules: &Vec<_>| {
            !modules.is_empty()
                && can_be_multiple(catalogue, problem, modules, step, &mut budget) == Some(false)
        })?;
        Some(Obstacle::Shares {
            modules: catalogue.module_names(&modules),
            step,
        })
    })
}

/// Whether the total requirement of `modules`, which ascend and have a function in common, may be a
/// multiple of `step`.
fn can_be_multiple(
    catalogue: &Catalogue,
    problem: &Problem,
    modules: &[usize],
    step: u64,
    budget: &mut Budget,
) -> Option<bool> {
    let mut remainders = BTreeSet::from([0]);
    for product in problem.instance.product_ids() {
        budget.spend(1 + remainders.len()).then_some(())?;
        let demand = problem.instance[product].demand % step;
        if demand == 0 {
            continue;
        }
        let counts = counts(catalogue, problem, product, modules, budget)?;
        remainders = (counts.iter())
            .flat_map(|count| {
                remainders
                    .iter()
                    .map(move |sum| (sum + count * demand) % step)
            })
            .collect();
        // A product with no BOM is not the fault of the shares.
        if remainders.is_empty() || remainders.len() as u64 == step {
            return Some(true);
        }
    }
    Some(remainders.contains(&0))
}

/// How many of `modules` a BOM of `product` may hold. It cannot be three, as they have a function
/// in common.
fn counts(
    catalogue: &Catalogue,
    problem: &Problem,
    product: ProductId,
    modules: &[usize],
    budget: &mut Budget,
) -> Option<Vec<u64>> {
    let rules = Rules::new(problem, product);
    budget.spend(modules.len()).then_some(())?;
    let starts: Vec<_> = (modules.iter())
        .map(|&at| rules.addition_of(catalogue.modules[at]))
        .filter_map(|addition| rules.extend(&Partial::default(), &addition))
        .collect();
    if starts.is_empty() {
        return Some(vec![0]);
    }
    let search = catalogue.search(problem, product, |_, _| 0.0, budget)?;
    let is_other = |at| modules.binary_search(&at).is_err();
    let mut may_go_on = |start| search.completes(start, &is_other, budget) != Some(false);
    let is_possible = [
        may_go_on(Partial::default()),
        starts.iter().any(|&start| may_go_on(start)),
        starts.len() > 1 && rules.limits.redundant > 0,
    ];
    Some(
        (0..3)
            .filter(|&count| is_possible[count as usize])
            .collect(),
    )
}
