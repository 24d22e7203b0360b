//! Which sets of functions are modules.

use std::collections::BTreeSet;

use famopt_core::FunctionSet;

use crate::Recipe;
use crate::draws::Draws;

/// The modules of a family whose products are `wanted`, in ascending order. The recipe must be valid.
pub(crate) fn catalogue(recipe: &Recipe, wanted: &[FunctionSet], mut draws: Draws) -> Vec<FunctionSet> {
    let functions = recipe.functions;
    if let Some(all) = recipe.full_catalogue() {
        return (1..=all).map(|bits| (0..functions).filter(|f| bits >> f & 1 == 1).collect()).collect();
    }

    let mut modules: BTreeSet<_> = (0..functions).map(FunctionSet::single).collect();
    for &product in wanted {
        modules.extend(even_split(&draws.shuffled(product), recipe.bom_modules));
    }
    // Parts of products serve Basic and Red, and arbitrary sets serve St. Any set can come up, so this ends.
    while modules.len() < recipe.modules {
        modules.insert(if draws.index(2) == 0 {
            let product = wanted[draws.index(wanted.len())];
            let size = 1 + draws.index(product.len() as usize);
            draws.shuffled(product).into_iter().take(size).collect()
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
