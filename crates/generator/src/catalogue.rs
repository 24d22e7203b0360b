//! Which sets of functions are modules.

use std::collections::BTreeSet;

use famopt_core::FunctionSet;

use crate::Recipe;
use crate::draws::Draws;
use crate::products::Products;

/// The modules of a family, in ascending order. The recipe must be valid.
pub(crate) fn catalogue(recipe: &Recipe, products: &Products, draws: Draws) -> Vec<FunctionSet> {
    let functions = products.functions.len();
    match (recipe.full_catalogue(functions), &products.lineup) {
        (Some(all), _) => (1..=all)
            .map(|bits| (0..functions).filter(|f| bits >> f & 1 == 1).collect())
            .collect(),
        (None, Some(lineup)) => lineup.catalogue(recipe),
        _ if recipe.listed_products.is_empty() => seeded(recipe, &products.wanted, draws),
        _ => shared(products, recipe.modules).expect("a valid recipe has room for these modules"),
    }
}

/// Each function alone, each product, and what any two products share. `None` if those are more
/// than `most`.
pub(crate) fn shared(products: &Products, most: usize) -> Option<Vec<FunctionSet>> {
    let mut modules: BTreeSet<_> = (0..products.functions.len())
        .map(FunctionSet::single)
        .collect();
    for (index, &product) in products.wanted.iter().enumerate() {
        // A product shares all of its functions with itself.
        let shares = products.wanted[..=index]
            .iter()
            .map(|&other| product & other);
        modules.extend(shares.filter(|share| !share.is_empty()));
        if modules.len() > most {
            return None;
        }
    }
    Some(modules.into_iter().collect())
}

fn seeded(recipe: &Recipe, wanted: &[FunctionSet], mut draws: Draws) -> Vec<FunctionSet> {
    let functions = recipe.functions;
    let mut modules: BTreeSet<_> = (0..functions).map(FunctionSet::single).collect();
    for &product in wanted {
        modules.extend(even_split(
            &draws.shuffled(product.iter()),
            recipe.bom_modules,
        ));
    }
    // Parts of products serve Basic and Red, and arbitrary sets serve St. Any set can come up, so
    // this ends.
    while modules.len() < recipe.modules {
        modules.insert(if draws.index(2) == 0 {
            let product = wanted[draws.index(wanted.len())];
            let size = 1 + draws.index(product.len() as usize);
            draws
                .shuffled(product.iter())
                .into_iter()
                .take(size)
                .collect()
        } else {
            draws.subset(functions, [1, functions])
        });
    }
    modules.into_iter().collect()
}

/// Deals `functions` into at most `parts` sets.
fn even_split(functions: &[usize], parts: usize) -> impl Iterator<Item = FunctionSet> {
    (0..parts.min(functions.len()))
        .map(move |part| functions[part..].iter().step_by(parts).copied().collect())
}
