//! Families whose catalogue may be a seeded choice.

use std::collections::HashSet;

use famopt_core::FunctionSet;
use famopt_generator::Recipe;

use crate::{checksum, draw, recipe};

fn sized(
    functions: usize,
    product_functions: [usize; 2],
    products: usize,
    modules: usize,
) -> Recipe {
    recipe(|recipe| {
        (recipe.functions, recipe.product_functions) = (functions, product_functions);
        (recipe.products, recipe.modules) = (products, modules);
    })
}

fn splits(wanted: FunctionSet, modules: &HashSet<FunctionSet>, most: usize) -> bool {
    let Some(first) = wanted.first() else {
        return true;
    };
    most > 0
        && modules.iter().any(|&module| {
            module.contains(first)
                && module.is_subset(wanted)
                && splits(wanted - module, modules, most - 1)
        })
}

#[test]
fn every_product_has_a_basic_bom_within_bom_modules() {
    for bom_modules in [1, 2, 4] {
        for mut recipe in [
            sized(8, [1, 8], 30, 128),
            sized(24, [8, 16], 50, 400),
            sized(128, [2, 128], 20, 300),
        ] {
            recipe.bom_modules = bom_modules;
            let instance = draw(&recipe, 7, 1);
            let modules: HashSet<_> = instance
                .modules()
                .iter()
                .map(|module| module.functions)
                .collect();
            assert_eq!(
                (modules.len(), instance.modules().len()),
                (recipe.modules, recipe.modules)
            );
            assert!(
                (0..recipe.functions)
                    .all(|function| modules.contains(&FunctionSet::single(function)))
            );
            for product in instance.products() {
                assert!(
                    splits(product.functions, &modules, bom_modules),
                    "{product:?} in {recipe:?}"
                );
            }
        }
    }
}

#[test]
fn the_catalogue_is_full_where_modules_allows() {
    assert_eq!(
        draw(&sized(8, [3, 6], 30, 255), 7, 1),
        draw(&Recipe::default(), 7, 1)
    );
    assert_eq!(
        draw(&recipe(|recipe| recipe.functions = 13), 7, 1)
            .modules()
            .len(),
        8191
    );
}

#[test]
fn drawing_ends_when_nearly_every_set_is_needed() {
    let instance = draw(&sized(10, [1, 10], 300, 1022), 7, 1);
    assert_eq!(instance.modules().len(), 1022);
    assert_eq!(
        draw(&sized(10, [1, 10], 1023, 1023), 7, 1).products().len(),
        1023
    );
}

#[test]
fn seeded_catalogues_never_change() {
    assert_eq!(
        checksum([draw(&sized(24, [8, 16], 100, 2000), 2009, 1)]),
        "622d7997e88488bc4a7b78ceb83b2fec"
    );
}
