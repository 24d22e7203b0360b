//! Recipes and ratios that no family can be drawn with.

use famopt_generator::{CostRatios, Family, Recipe};

use crate::{EVEN, recipe};

#[test]
fn a_bad_recipe_is_refused_by_the_name_of_its_key() {
    for (key, recipe) in [
        ("functions", recipe(|r| r.functions = 0)),
        ("functions", recipe(|r| r.functions = 129)),
        ("products", recipe(|r| r.products = 0)),
        ("products", recipe(|r| r.products = 211)), // 8 functions have 210 sets of 3 to 6
        (
            "products",
            recipe(|r| (r.functions, r.products) = (128, usize::MAX)),
        ),
        (
            "product_functions",
            recipe(|r| r.product_functions = [0, 3]),
        ),
        (
            "product_functions",
            recipe(|r| r.product_functions = [5, 4]),
        ),
        (
            "product_functions",
            recipe(|r| r.product_functions = [3, 9]),
        ),
        ("modules", recipe(|r| r.modules = 97)),
        ("modules", recipe(|r| r.modules = usize::MAX)),
        (
            "modules",
            recipe(|r| (r.functions, r.modules) = (128, 200_000)),
        ),
        (
            "modules",
            recipe(|r| (r.functions, r.modules, r.sites) = (17, 200_000, 64)),
        ),
        ("bom_modules", recipe(|r| r.bom_modules = 0)),
        ("bom_modules", recipe(|r| r.bom_modules = usize::MAX)),
        ("trims", recipe(|r| r.trims = 31)),
        (
            "trims",
            recipe(|r| (r.trims, r.product_functions) = (2, [8, 8])),
        ),
        ("products", recipe(|r| (r.trims, r.products) = (2, 256))),
        ("modules", recipe(|r| (r.trims, r.modules) = (2, 37))),
        ("trim_changes", recipe(|r| r.trim_changes = 0.5)),
        ("trim_changes", recipe(|r| r.trim_changes = f64::NAN)),
        ("trim_changes", recipe(|r| r.trim_changes = f64::INFINITY)),
        ("sites", recipe(|r| r.sites = 0)),
        ("sites", recipe(|r| r.sites = 65)),
        ("demand", recipe(|r| r.demand = f64::INFINITY)),
        ("demand_noise", recipe(|r| r.demand_noise = 1.5)),
        ("assembly_time", recipe(|r| r.assembly_time = -1.0)),
        ("workload", recipe(|r| r.workload = f64::NAN)),
        ("workload_noise", recipe(|r| r.workload_noise = -0.1)),
        ("capacity", recipe(|r| r.capacity = -1.0)),
        ("assembly_noise", recipe(|r| r.assembly_noise = 2.0)),
        (
            "production_noise",
            recipe(|r| r.production_noise = f64::NAN),
        ),
        ("reference_cost", recipe(|r| r.reference_cost = 1e300)),
        ("assembly_exponent", recipe(|r| r.assembly_exponent = -0.5)),
        (
            "production_fixed_exponent",
            recipe(|r| r.production_fixed_exponent = 2.5),
        ),
        (
            "production_unit_exponent",
            recipe(|r| r.production_unit_exponent = f64::NAN),
        ),
        ("demand_skew", recipe(|r| r.demand_skew = -1.0)),
        ("max_modules", recipe(|r| r.max_modules = Some(0))),
        ("site_fixed_cost", recipe(|r| r.site_fixed_cost = -1.0)),
        ("site_costs", recipe(|r| r.site_costs = vec![1.0])),
        ("site_costs", recipe(|r| r.site_costs = vec![1.0, f64::NAN])),
        ("site_costs", recipe(|r| r.site_costs = vec![-0.7, 1.0])),
        ("max_sites", recipe(|r| r.max_sites = Some(0))),
        ("min_sites", recipe(|r| r.min_sites = Some(3))),
        (
            "min_sites",
            recipe(|r| (r.min_sites, r.max_sites) = (Some(2), Some(1))),
        ),
        ("min_share", recipe(|r| r.min_share = Some(1.5))),
        (
            "min_share",
            recipe(|r| (r.min_sites, r.min_share) = (Some(2), Some(0.6))),
        ),
        (
            "products_from",
            recipe(|r| r.products_from = Some("unread.csv".into())),
        ),
    ] {
        assert_eq!(
            Family::draw(&recipe, 7, 1).unwrap_err().key,
            key,
            "{recipe:?}"
        );
    }
}

#[test]
fn bad_ratios_are_refused_by_name() {
    let family = Family::draw(&Recipe::default(), 7, 1).unwrap();
    let key = |ratios| family.instance(ratios).unwrap_err().key;
    assert_eq!(key(CostRatios { x: -1.0, ..EVEN }), "x");
    assert_eq!(
        key(CostRatios {
            y: f64::NAN,
            ..EVEN
        }),
        "y"
    );
    assert_eq!(
        key(CostRatios {
            z: f64::INFINITY,
            ..EVEN
        }),
        "z"
    );
}

#[test]
fn the_ends_of_every_range_give_valid_instances() {
    let least = recipe(|r| {
        (
            r.functions,
            r.products,
            r.product_functions,
            r.modules,
            r.sites,
        ) = (1, 1, [1, 1], 1, 1);
        (
            r.demand,
            r.assembly_time,
            r.workload,
            r.capacity,
            r.reference_cost,
        ) = (1.0, 0.0, 0.0, 0.0, 0.0);
    });
    let most = recipe(|r| {
        (
            r.demand,
            r.assembly_time,
            r.workload,
            r.capacity,
            r.reference_cost,
        ) = (1e7, 1e6, 1e3, 1e3, 1e12);
        (
            r.demand_noise,
            r.workload_noise,
            r.assembly_noise,
            r.production_noise,
        ) = (1.0, 1.0, 1.0, 1.0);
        (
            r.assembly_exponent,
            r.production_fixed_exponent,
            r.production_unit_exponent,
        ) = (2.0, 2.0, 2.0);
        (r.demand_skew, r.min_sites, r.max_sites, r.min_share) =
            (5.0, Some(2), Some(64), Some(0.5));
    });
    for recipe in [least, most] {
        let family = Family::draw(&recipe, u64::MAX, u32::MAX).unwrap();
        for ratios in CostRatios::grid(&[0.0, 1e9], &[0.0, 1e9], &[0.0, 1e9]) {
            assert_eq!(
                family.instance(ratios).unwrap().products().len(),
                recipe.products
            );
        }
    }
}
