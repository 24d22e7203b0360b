//! Families of the paper's size.

use std::collections::HashSet;

use famopt_core::Instance;
use famopt_generator::{CostRatios, Family, Recipe};

use crate::{EVEN, checksum, draw, recipe};

fn grid() -> Vec<CostRatios> {
    let ratios = [5.0, 1.0, 0.2];
    CostRatios::grid(&ratios, &ratios, &ratios)
}

/// Published results rest on these instances. If a new `rand` fails this test, keep the old draws.
#[test]
fn the_instances_of_the_study_never_change() {
    let instances = (1..=10).flat_map(|replicate| {
        let family = Family::draw(&Recipe::default(), 2009, replicate).unwrap();
        grid()
            .into_iter()
            .map(move |ratios| family.instance(ratios).unwrap())
    });
    assert_eq!(checksum(instances), "bbc29250029641f67961f676ff2dc8fd");
}

#[test]
fn the_grid_is_in_the_order_of_table_1() {
    let grid = grid();
    assert_eq!(grid.len(), 27);
    assert_eq!(
        grid[1],
        CostRatios {
            x: 5.0,
            y: 5.0,
            z: 1.0
        }
    );
    assert_eq!(
        grid[3],
        CostRatios {
            x: 5.0,
            y: 1.0,
            z: 5.0
        }
    );
    assert_eq!(
        grid[18],
        CostRatios {
            x: 0.2,
            y: 5.0,
            z: 5.0
        }
    );
}

#[test]
fn sizes_demands_workloads_and_capacities_follow_the_recipe() {
    let instance = draw(&Recipe::default(), 7, 1);
    let products: HashSet<_> = instance
        .products()
        .iter()
        .map(|product| product.functions)
        .collect();
    let modules: HashSet<_> = instance
        .modules()
        .iter()
        .map(|module| module.functions)
        .collect();
    assert_eq!(
        (products.len(), modules.len(), instance.sites().len()),
        (30, 255, 2)
    );
    assert_eq!(
        products.iter().map(|set| set.len()).collect::<HashSet<_>>(),
        HashSet::from([3, 4, 5, 6])
    );

    let near = |value: f64, mean: f64, spread: f64| (value - mean).abs() <= spread * mean + 0.5;
    let mut ordered = 0.0;
    for product in instance.products() {
        let size = f64::from(product.functions.len());
        assert!(
            near(product.demand as f64, 1200.0 / size, 0.1),
            "{product:?}"
        );
        ordered += product.demand as f64 * size;
    }
    assert!(
        instance
            .sites()
            .iter()
            .all(|site| site.capacity == Some(6.0 * ordered))
    );
    for module in instance.modules() {
        let workload = 10.0 * f64::from(module.functions.len()).sqrt();
        assert_eq!((module.time, module.supply.len()), (1.0, 2));
        assert!(
            module
                .supply
                .iter()
                .all(|offer| near(offer.workload, workload, 0.2)),
            "{module:?}"
        );
    }
}

#[test]
fn the_ratios_hold_on_the_reference_plan() {
    let quiet = recipe(|recipe| (recipe.assembly_noise, recipe.production_noise) = (0.0, 0.0));
    let family = Family::draw(&quiet, 7, 1).unwrap();
    for ratios in grid() {
        let instance = family.instance(ratios).unwrap();
        let units = instance
            .products()
            .iter()
            .map(|p| p.demand * u64::from(p.functions.len().div_ceil(2)));
        let units = units.sum::<u64>() as f64;
        let pair = instance
            .modules()
            .iter()
            .find(|module| module.functions.len() == 2)
            .unwrap();
        let assembly = [16.0 * pair.fixed_cost, units * pair.unit_cost];
        let production = [
            16.0 * pair.supply[0].fixed_cost,
            units * pair.supply[0].unit_cost,
        ];
        let totals = [assembly[0] + assembly[1], production[0] + production[1]];
        for (found, asked) in [
            (totals[0] + totals[1], 1e6),
            (totals[0] / totals[1], ratios.x),
            (assembly[0] / assembly[1], ratios.y),
            (production[0] / production[1], ratios.z),
        ] {
            assert!(
                (found / asked - 1.0).abs() < 1e-4,
                "{ratios:?}: {found}, not {asked}"
            );
        }
    }
}

#[test]
fn other_configurations_and_replicates_change_nothing() {
    let alone = draw(&Recipe::default(), 7, 3);
    let families: Vec<_> = (1..=4)
        .map(|replicate| Family::draw(&Recipe::default(), 7, replicate))
        .collect();
    let third = families[2].as_ref().unwrap();
    let others: Vec<_> = grid()
        .into_iter()
        .map(|ratios| third.instance(ratios).unwrap())
        .collect();
    assert_eq!(third.instance(EVEN).unwrap(), alone);
    assert!(
        others
            .iter()
            .all(|other| other.products() == alone.products() && other.sites() == alone.sites())
    );
}

#[test]
fn seeds_and_replicates_give_different_families() {
    let sums: HashSet<_> = [(1, 1), (1, 2), (2, 1), (2, 2)]
        .map(|(seed, r)| checksum([draw(&Recipe::default(), seed, r)]))
        .into();
    assert_eq!(sums.len(), 4);
}

#[test]
fn one_kind_of_draw_does_not_shift_another() {
    let plain = draw(&Recipe::default(), 7, 1);
    let more_sites = draw(&recipe(|recipe| recipe.sites = 3), 7, 1);
    let assembly = |instance: &Instance| -> Vec<_> {
        instance
            .modules()
            .iter()
            .map(|module| (module.fixed_cost, module.unit_cost))
            .collect()
    };
    assert_eq!(more_sites.products(), plain.products());
    assert_eq!(assembly(&more_sites), assembly(&plain));
}
