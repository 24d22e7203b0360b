//! Why one product has no BOM, even if it were the only one.

use super::search::{Budget, Found, Part, Search};
use super::{Catalogue, Obstacle, SAFETY};
use crate::bom_rules::{Rules, excluded_by, time_limit};
use crate::{FunctionSet, Module, Problem, ProductId};

pub(super) fn obstacles(catalogue: &Catalogue, problem: &Problem) -> Vec<Obstacle> {
    let instance = problem.instance;
    let made = functions_of(catalogue.modules.iter().copied());
    let missing = (0..instance.functions().len()).filter(|&function| !made.contains(function));
    let mut obstacles: Vec<_> = missing
        .filter_map(|function| missing_function(catalogue, function))
        .collect();
    let mut budget = Budget::new();
    obstacles.extend(instance.product_ids().filter_map(|product| {
        exclusive_order(catalogue, product).or_else(|| {
            let is_buildable = instance[product].functions.is_subset(made);
            is_buildable.then(|| no_bom_in_time(catalogue, problem, product, &mut budget))?
        })
    }));
    obstacles
}

fn missing_function(catalogue: &Catalogue, index: usize) -> Option<Obstacle> {
    let mut products = catalogue.instance.products().iter();
    let product = products.find(|product| product.functions.contains(index))?;
    let (product, function) = (product.name.clone(), catalogue.function_name(index));
    let mut modules = catalogue.instance.modules().iter();
    Some(match modules.find(|m| m.functions.contains(index)) {
        None => Obstacle::NoModule { product, function },
        Some(module) => Obstacle::NoSupply {
            product,
            function,
            module: module.name.clone(),
        },
    })
}

fn exclusive_order(catalogue: &Catalogue, id: ProductId) -> Option<Obstacle> {
    let (instance, product) = (catalogue.instance, &catalogue.instance[id]);
    let first = (product.functions & excluded_by(instance, product.functions)).first()?;
    let second = (product.functions & excluded_by(instance, FunctionSet::single(first))).first()?;
    Some(Obstacle::ExclusiveOrder {
        product: product.name.clone(),
        first: catalogue.function_name(first),
        second: catalogue.function_name(second),
    })
}

fn no_bom_in_time(
    catalogue: &Catalogue,
    problem: &Problem,
    product: ProductId,
    budget: &mut Budget,
) -> Option<Obstacle> {
    let untimed = Problem {
        max_time: f64::INFINITY,
        ..*problem
    };
    let search = catalogue.search(&untimed, product, |_, module| module.time, budget)?;
    let allowed = time_limit(problem);
    let Found { bound, best } = search.minimize(allowed, budget);
    if bound.is_infinite() {
        let function = search.uncovered_function();
        return Some(no_bom(catalogue, &untimed, product, function, budget));
    }
    (bound * SAFETY > allowed).then(|| Obstacle::Time {
        product: problem.instance[product].name.clone(),
        max_time: problem.max_time,
        needed: bound,
        exact: best == Some(bound),
    })
}

/// Says whether the strategy leaves a product without a BOM, or `never_extra` and `exclusive` do.
/// No module that the product may take has the function `uncovered`.
fn no_bom(
    catalogue: &Catalogue,
    problem: &Problem,
    id: ProductId,
    uncovered: Option<usize>,
    budget: &mut Budget,
) -> Obstacle {
    let (instance, strategy) = (problem.instance, problem.strategy);
    let (product, function) = (
        instance[id].name.clone(),
        uncovered.map(|function| catalogue.function_name(function)),
    );
    let rules = Rules::new(problem, id);
    let wanted = uncovered.map_or(rules.wanted, FunctionSet::single);
    let candidates = catalogue.modules.iter().copied().filter(|module| {
        module.functions.intersects(wanted) && rules.admits(&rules.unbarred_addition(module))
    });
    let offered = functions_of(candidates) | rules.wanted;
    let never_extra = (offered - rules.wanted) & instance.never_extra();
    let exclusive = offered & excluded_by(instance, offered);
    let mut fails_anyway = || {
        let parts = catalogue.modules.iter().enumerate();
        let parts = parts.map(|(index, module)| Part {
            module: index,
            addition: rules.unbarred_addition(module),
            weight: 0.0,
        });
        Search::new(rules, parts, budget)
            .is_some_and(|search| search.minimize(0.0, budget).bound.is_infinite())
    };
    let is_barred = !(never_extra | exclusive).is_empty();
    match function {
        Some(function) if !is_barred => Obstacle::TooManyExtras {
            product,
            function,
            strategy,
        },
        None if !is_barred || fails_anyway() => Obstacle::NoBom { product, strategy },
        function => Obstacle::Barred {
            product,
            function,
            strategy,
            never_extra: catalogue.function_names(never_extra),
            exclusive: catalogue.function_names(exclusive),
        },
    }
}

fn functions_of<'a>(modules: impl Iterator<Item = &'a Module>) -> FunctionSet {
    modules.fold(FunctionSet::EMPTY, |set, module| set | module.functions)
}
