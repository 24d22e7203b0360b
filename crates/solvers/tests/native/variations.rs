//! Families too large for brute force, changed in ways whose effect on the optimum is known.

use famopt_core::draft::ProductDraft;
use famopt_solvers::{Native, Settings, Solver};

use crate::{edited, exactly, family, problem, same_cost};

const STRATEGIES: [&str; 6] = ["basic", "red", "st1", "st", "stred1", "stred"];

#[test]
fn the_order_of_the_input_does_not_matter() {
    let instance = family(6, 14, [2, 5], 1);
    let reversed = edited(&instance, |spec| {
        spec.functions.reverse();
        spec.products.reverse();
        spec.modules.reverse();
        spec.sites.reverse();
    });
    for strategy in STRATEGIES {
        let cost = |instance| exactly(&problem(instance, strategy, 3.0)).cost();
        assert!(same_cost(cost(&instance), cost(&reversed)), "{strategy}");
    }
}

/// Seventy products take three blocks of lanes.
#[test]
fn splitting_each_product_changes_nothing_without_capacity() {
    let unlimited = edited(&family(5, 10, [2, 4], 2), |spec| {
        spec.sites.iter_mut().for_each(|site| site.capacity = None)
    });
    let whole = edited(&unlimited, |spec| {
        spec.products
            .iter_mut()
            .for_each(|product| product.demand *= 7)
    });
    let split = edited(&unlimited, |spec| {
        let copies = |product: ProductDraft| {
            (0..7).map(move |k| {
                let mut copy = product.clone();
                copy.name += &format!("/{k}");
                copy
            })
        };
        spec.products = spec.products.drain(..).flat_map(copies).collect();
    });
    for strategy in STRATEGIES {
        let cost = |instance| exactly(&problem(instance, strategy, 2.0)).cost();
        assert!(same_cost(cost(&whole), cost(&split)), "{strategy}");
    }
}

#[test]
fn dearer_twins_change_nothing() {
    let instance = family(5, 10, [2, 4], 3);
    let twinned = edited(&instance, |spec| {
        let mut twins = spec.modules.clone();
        for twin in &mut twins {
            twin.name.push('*');
            twin.fixed_cost += 50.0;
        }
        spec.modules.extend(twins);
    });
    for strategy in STRATEGIES {
        let cost = |instance| exactly(&problem(instance, strategy, 3.0)).cost();
        assert!(same_cost(cost(&instance), cost(&twinned)), "{strategy}");
    }
}

#[test]
fn looser_rules_never_cost_more() {
    let instance = family(6, 14, [2, 5], 4);
    let problems: Vec<_> = STRATEGIES
        .iter()
        .flat_map(|s| [2.0, 4.0].map(|time| problem(&instance, s, time)))
        .collect();
    let costs: Vec<f64> = problems
        .iter()
        .map(|problem| exactly(problem).cost().unwrap())
        .collect();
    for (loose, loose_cost) in problems.iter().zip(&costs) {
        for (tight, tight_cost) in problems.iter().zip(&costs) {
            if loose.strategy.includes(tight.strategy) && loose.max_time >= tight.max_time {
                assert!(
                    *loose_cost <= tight_cost * (1.0 + 1e-9),
                    "{} against {}",
                    loose.strategy,
                    tight.strategy
                );
            }
        }
    }
}

#[test]
fn a_head_start_that_is_not_valid_is_ignored() {
    let instance = family(5, 10, [2, 4], 5);
    let (loose, tight) = (
        exactly(&problem(&instance, "st", 3.0)),
        problem(&instance, "basic", 3.0),
    );
    let mut settings = Settings::default();
    settings.gap = 0.0;
    settings.head_start.designs = vec![loose.design().unwrap().design().clone()];
    settings.head_start.bound = loose.bound();
    let cost = Native.solve(&tight, &settings).outcome.cost();
    assert!(cost > loose.cost() && same_cost(cost, exactly(&tight).cost()));
}
