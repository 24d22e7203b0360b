//! Modules of which too few units can be made, even with the sites to themselves.

use super::search::Budget;
use super::{Catalogue, Obstacle};
use crate::bom_rules::Partial;
use crate::sourcing_rules::most_units;
use crate::{Instance, Module, Problem};

pub(super) fn obstacle(catalogue: &Catalogue, problem: &Problem) -> Option<Obstacle> {
    let modules = catalogue.modules.iter();
    let most: Vec<_> = modules
        .map(|module| most_made(problem.instance, module))
        .collect();
    of_function(catalogue, &most).or_else(|| of_product(catalogue, problem, &most))
}

/// The units of `module` that its `max_sites` largest offers can make.
fn most_made(instance: &Instance, module: &Module) -> u64 {
    let offers = module.supply.iter();
    let mut units: Vec<_> = offers.map(|offer| most_units(instance, offer)).collect();
    units.sort_unstable();
    let sites = module.max_sites.unwrap_or(u32::MAX) as usize;
    let largest = units.into_iter().rev().take(sites);
    largest.fold(0, u64::saturating_add)
}

/// Each unit of a product takes a unit of some module for each function that it orders.
fn of_function(catalogue: &Catalogue, most: &[u64]) -> Option<Obstacle> {
    let instance = catalogue.instance;
    (0..instance.functions().len()).find_map(|function| {
        let products = instance.products().iter();
        let needed = products
            .filter(|product| product.functions.contains(function))
            .map(|product| product.demand)
            .sum();
        let holders: Vec<_> = catalogue.holders(function).collect();
        let most = holders
            .iter()
            .map(|&at| most[at])
            .fold(0, u64::saturating_add);
        (most < needed).then(|| Obstacle::FunctionUnits {
            function: catalogue.function_name(function),
            needed,
            modules: catalogue.module_names(&holders),
            most,
        })
    })
}

/// All units of a product have one BOM, so each of its modules must cover the whole demand.
fn of_product(catalogue: &Catalogue, problem: &Problem, most: &[u64]) -> Option<Obstacle> {
    let (instance, mut budget) = (problem.instance, Budget::new());
    let scarcest = most.iter().copied().min()?;
    let mut products = instance
        .product_ids()
        .filter(|&id| instance[id].demand > scarcest);
    products.find_map(|id| {
        let (product, demand) = (&instance[id], instance[id].demand);
        let search = catalogue.search(problem, id, |_, _| 0.0, &mut budget)?;
        if search.completes(Partial::default(), &|at| most[at] >= demand, &mut budget)? {
            return None;
        }
        let usable = search.parts().map(|part| part.module);
        let modules: Vec<_> = usable.filter(|&at| most[at] < demand).collect();
        Some(Obstacle::ProductUnits {
            product: product.name.clone(),
            demand,
            most: modules.iter().map(|&at| most[at]).max()?,
            modules: catalogue.module_names(&modules),
        })
    })
}
