//! The shapes of costs and demands, and the rules of a family.

use famopt_core::draft::Draft;
use famopt_core::{Instance, Module};
use famopt_generator::Recipe;

use crate::{draw, recipe};

/// A module's assembly costs and its offers' costs, as the three exponents group them.
fn costs(module: &Module) -> [Vec<f64>; 3] {
    [
        vec![module.fixed_cost, module.unit_cost],
        module.supply.iter().map(|offer| offer.fixed_cost).collect(),
        module.supply.iter().map(|offer| offer.unit_cost).collect(),
    ]
}

fn demands(instance: &Instance) -> Vec<u64> {
    instance
        .products()
        .iter()
        .map(|product| product.demand)
        .collect()
}

#[test]
fn each_exponent_scales_its_own_costs_around_modules_of_two_functions() {
    let papers = draw(&Recipe::default(), 7, 1);
    let shaped = recipe(|r| {
        (
            r.assembly_exponent,
            r.production_fixed_exponent,
            r.production_unit_exponent,
        ) = (0.0, 0.25, 1.0);
    });
    let shaped = draw(&shaped, 7, 1);
    assert_eq!(
        (shaped.products(), shaped.sites()),
        (papers.products(), papers.sites())
    );
    for (before, after) in papers.modules().iter().zip(shaped.modules()) {
        let half = f64::from(before.functions.len()) / 2.0;
        for ((before, after), change) in costs(before)
            .iter()
            .zip(costs(after))
            .zip([-0.5, 0.25, 1.0])
        {
            for (before, after) in before.iter().zip(after) {
                let error = after / before / half.powf(change) - 1.0;
                assert!(
                    error.abs() <= if half == 1.0 { 0.0 } else { 1e-4 },
                    "{before} became {after}"
                );
            }
        }
    }
}

#[test]
fn skewed_demands_follow_their_ranks_and_keep_the_total() {
    let even =
        |r: &mut Recipe| (r.product_functions, r.demand, r.demand_noise) = ([4, 4], 4e5, 0.0);
    let skewed = recipe(|r| {
        even(r);
        r.demand_skew = 1.0;
    });
    let mut by_rank = demands(&draw(&skewed, 7, 1));
    assert_ne!(by_rank, demands(&draw(&skewed, 7, 2)));
    by_rank.sort_by(|a, b| b.cmp(a));
    let harmonic: f64 = (1..=30).map(|rank| 1.0 / f64::from(rank)).sum();
    for (rank, demand) in (1..).zip(by_rank) {
        assert!(
            (demand as f64 - 3e6 / harmonic / f64::from(rank)).abs() < 2.0,
            "{demand} at rank {rank}"
        );
    }

    for (demand, skew) in [
        (1.0, 5.0),
        (10.0, 2.0),
        (1200.0, 0.3),
        (1200.0, 5.0),
        (1e7, 1.0),
    ] {
        let total = |skew| {
            let recipe = recipe(|r| (r.demand, r.demand_skew) = (demand, skew));
            demands(&draw(&recipe, 7, 1)).iter().sum::<u64>()
        };
        assert_eq!(total(skew), total(0.0), "{demand}, {skew}");
    }
}

#[test]
fn sourcing_rules_reach_every_module_and_offer() {
    let rules = recipe(|r| {
        (r.sites, r.min_sites, r.max_sites, r.min_share) = (4, Some(2), Some(3), Some(0.25))
    });
    let (ruled, free) = (draw(&rules, 7, 1), draw(&recipe(|r| r.sites = 4), 7, 1));
    for (module, free) in ruled.modules().iter().zip(free.modules()) {
        assert_eq!((module.min_sites, module.max_sites), (Some(2), Some(3)));
        assert!(module.supply.iter().all(|offer| offer.min_share == 0.25));
        assert_eq!(costs(module), costs(free));
    }
}

#[test]
fn a_cap_and_a_cost_of_sites_change_nothing_else() {
    let ruled = recipe(|r| (r.max_modules, r.site_fixed_cost) = (Some(9), 5e4));
    let mut ruled = Draft::from(&draw(&ruled, 7, 1));
    assert_eq!(ruled.max_modules.take(), Some(9));
    for site in &mut ruled.sites {
        assert_eq!(site.fixed_cost.take(), Some(5e4));
    }
    assert_eq!(ruled, Draft::from(&draw(&Recipe::default(), 7, 1)));
}

#[test]
fn a_sites_factor_scales_the_costs_of_its_offers_and_nothing_else() {
    let with =
        |factors: &[f64]| Draft::from(&draw(&recipe(|r| r.site_costs = factors.into()), 7, 1));
    let (papers, mut cheaper) = (with(&[]), with(&[1.0, 0.7]));
    assert_eq!(with(&[1.0, 1.0]), papers);
    for (module, before) in cheaper.modules.iter_mut().zip(&papers.modules) {
        let (offer, before) = (&mut module.supply[1], &before.supply[1]);
        assert!((offer.fixed_cost - 0.7 * before.fixed_cost).abs() <= 0.01);
        assert!((offer.unit_cost - 0.7 * before.unit_cost).abs() <= 1e-4);
        (offer.fixed_cost, offer.unit_cost) = (before.fixed_cost, before.unit_cost);
    }
    assert_eq!(cheaper, papers);
}
