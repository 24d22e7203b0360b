//! Generated families, from the paper's size to the most functions.

use famopt_core::spec::InstanceSpec;
use famopt_core::{Instance, Outcome, Status};

use crate::{family, problem, solve, tabu};

#[test]
fn an_iteration_limit_makes_a_seed_repeatable() {
    let instance = family(|_| {});
    let problem = problem(&instance, "st1", 4.0);
    assert_eq!(solve(tabu(1, 150), &problem), solve(tabu(1, 150), &problem));
    let starts: Vec<_> = (0..4)
        .map(|seed| solve(tabu(seed, 0), &problem).cost().unwrap())
        .collect();
    assert!(starts.iter().any(|&cost| cost != starts[0]), "{starts:?}");
}

#[test]
fn iterations_lower_the_cost_and_raise_the_bound() {
    let instance = family(|_| {});
    for strategy in ["basic", "red", "st2", "stred1"] {
        let [start, end] =
            [1, 200].map(|most| solve(tabu(1, most), &problem(&instance, strategy, 4.0)));
        assert!(end.cost().unwrap() < start.cost().unwrap(), "{strategy}");
        assert!(end.bound().unwrap() > start.bound().unwrap(), "{strategy}");
        assert!(
            end.bound().unwrap() > 0.6 * end.cost().unwrap(),
            "{strategy}: {:?}",
            end.bound()
        );
        assert_eq!(end.status(), Status::Feasible, "{strategy}");
    }
}

#[test]
fn seeded_catalogues_of_many_functions_get_a_design() {
    for (functions, product_functions) in [(24, [8, 16]), (128, [20, 100])] {
        let instance = family(|recipe| {
            (recipe.functions, recipe.product_functions) = (functions, product_functions);
            (recipe.modules, recipe.sites) = (600, 8);
        });
        for strategy in ["basic", "red", "st2", "stred"] {
            for max_time in [3.0, 1e9] {
                let outcome = solve(tabu(1, 5), &problem(&instance, strategy, max_time));
                assert!(
                    outcome.design().is_some(),
                    "{functions} functions, {strategy}, T = {max_time}"
                );
            }
        }
    }
}

#[test]
fn a_long_product_with_few_boms_among_many_modules_gets_one() {
    for (functions, product_functions, strategy, max_time) in
        [(40, [24, 30], "basic", 4.0), (128, [60, 100], "red", 12.0)]
    {
        let instance = family(|recipe| {
            (recipe.functions, recipe.product_functions) = (functions, product_functions);
            (recipe.products, recipe.modules) = (300, 30_000);
        });
        assert!(
            solve(tabu(1, 0), &problem(&instance, strategy, max_time))
                .design()
                .is_some(),
            "{strategy}"
        );
    }
}

#[test]
fn a_product_without_a_bom_proves_infeasibility() {
    let mut spec = InstanceSpec::from(&family(|_| {}));
    spec.modules.retain(|module| module.functions.len() <= 2);
    let instance = Instance::try_from(spec).unwrap();
    assert_eq!(
        solve(tabu(1, 10), &problem(&instance, "stred", 2.0)),
        Outcome::Infeasible
    );
    assert!(
        solve(tabu(1, 100), &problem(&instance, "stred", 3.0))
            .design()
            .is_some()
    );
}

#[test]
fn too_little_capacity_proves_infeasibility() {
    let instance = family(|recipe| recipe.capacity = 2.0);
    assert_eq!(
        solve(tabu(1, 20), &problem(&instance, "basic", 4.0)),
        Outcome::Infeasible
    );
}
