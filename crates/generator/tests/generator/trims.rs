//! Products that are variations on a few trims.

use std::collections::HashSet;

use famopt_core::{FunctionSet, Instance};
use famopt_generator::Recipe;

use crate::{checksum, draw, recipe};

const TRIMS: usize = 5;

/// 500 products of 30 functions, after `change`.
fn cars(change: impl FnOnce(&mut Recipe)) -> Recipe {
    recipe(|recipe| {
        (recipe.functions, recipe.product_functions) = (30, [8, 16]);
        (recipe.trims, recipe.products, recipe.modules) = (TRIMS, 500, 2500);
        recipe.demand_skew = 1.0;
        change(recipe);
    })
}

fn products(instance: &Instance) -> Vec<FunctionSet> {
    instance.products().iter().map(|p| p.functions).collect()
}

fn modules(instance: &Instance) -> HashSet<FunctionSet> {
    instance.modules().iter().map(|m| m.functions).collect()
}

/// The mean number of functions in which a product differs from the nearest of the first few.
fn distance_from_trims(recipe: &Recipe) -> f64 {
    let products = products(&draw(recipe, 7, 1));
    let distance = |&product: &FunctionSet| {
        let apart = |&trim: &FunctionSet| (product - trim).len() + (trim - product).len();
        f64::from(products[..TRIMS].iter().map(apart).min().unwrap())
    };
    products.iter().map(distance).sum::<f64>() / products.len() as f64
}

#[test]
fn products_stay_as_near_their_trims_as_trim_changes_says() {
    let [near, far] =
        [1.0, 8.0].map(|changes| distance_from_trims(&cars(|r| r.trim_changes = changes)));
    let uniform = distance_from_trims(&cars(|r| r.trims = 0));
    assert!((1.0..2.5).contains(&near), "{near}");
    assert!((4.0..7.0).contains(&far), "{far}");
    assert!(uniform > 10.0, "{uniform}");
}

#[test]
fn the_trims_sell_best_and_a_skew_changes_only_demands() {
    let (skewed, even) = (
        draw(&cars(|_| ()), 7, 1),
        draw(&cars(|r| r.demand_skew = 0.0), 7, 1),
    );
    let share_of_trims = |instance: &Instance| {
        let demands: Vec<_> = instance.products().iter().map(|p| p.demand).collect();
        demands[..TRIMS].iter().sum::<u64>() as f64 / demands.iter().sum::<u64>() as f64
    };
    // The first 5 of 500 terms of the harmonic series are 34% of its sum.
    assert!((0.25..0.45).contains(&share_of_trims(&skewed)));
    assert!(share_of_trims(&even) < 0.02);
    assert_eq!(products(&skewed), products(&even));
    assert_eq!(modules(&skewed), modules(&even));
}

#[test]
fn products_are_distinct_and_one_module_builds_each() {
    for (functions, product_functions, trims, count, most) in [
        (1, [1, 1], 1, 1, 1),
        (10, [1, 2], 1, 1023, 1023),
        (12, [4, 8], 3, 30, 42),
        (12, [12, 12], 1, 2000, 3000),
        (40, [10, 20], 30, 30, 20_000),
        (128, [1, 128], 4, 100, 1000),
    ] {
        for (seed, bom_modules) in [(1, 1), (2, 3), (3, 128)] {
            let recipe = cars(|r| {
                (r.functions, r.product_functions) = (functions, product_functions);
                (r.trims, r.products, r.modules) = (trims, count, most);
                r.bom_modules = bom_modules;
            });
            let instance = draw(&recipe, seed, 1);
            let products: HashSet<_> = products(&instance).into_iter().collect();
            let modules = modules(&instance);
            assert_eq!(products.len(), count, "{recipe:?}");
            assert!(products.is_subset(&modules), "{recipe:?}");
            assert!(instance.modules().len() <= most, "{recipe:?}");
        }
    }
}

#[test]
fn the_catalogue_has_sections_and_shared_builds_of_which_a_product_can_use_few() {
    let instance = draw(&cars(|_| ()), 7, 1);
    let (products, modules) = (products(&instance), modules(&instance));
    assert_eq!(modules.len(), 2500);
    assert!(modules.contains(&(0..30).collect()));
    for section in [0..10, 10..20, 20..30] {
        let section: FunctionSet = section.collect();
        let mut parts = products.iter().map(|&product| product & section);
        assert!(parts.all(|part| part.is_empty() || modules.contains(&part)));
    }
    for &product in &products[TRIMS..] {
        let is_merged = |&trim: &FunctionSet| {
            modules.contains(&(product | trim)) && modules.contains(&(product & trim))
        };
        assert!(products[..TRIMS].iter().any(is_merged));
    }
    let parts_of = |&product: &FunctionSet| modules.iter().filter(|m| m.is_subset(product)).count();
    let usable: usize = products.iter().map(parts_of).sum();
    assert!(usable * 20 < products.len() * modules.len(), "{usable}");
}

#[test]
fn families_of_trims_never_change() {
    assert_eq!(
        checksum([draw(&cars(|_| ()), 2009, 1)]),
        "8ceabdfe3bc2106108659de0707fa761"
    );
}
