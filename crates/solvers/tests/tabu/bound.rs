//! The bound against the linear program that it climbs to.

use famopt_core::Instance;
use famopt_core::draft::Draft;

use crate::{linear_bound, problem, solve, tabu};

fn bound(instance: &Instance, strategy: &str, max_time: f64) -> f64 {
    let outcome = solve(tabu(1, 400), &problem(instance, strategy, max_time));
    outcome.bound().unwrap()
}

#[test]
fn the_bound_reaches_its_linear_program_whichever_costs_dominate() {
    for (seed, tooling) in (0..).zip([0.003, 0.03, 0.3, 3.0]) {
        for (strategy, max_time, capacity) in
            [("basic", 3.0, 9.0), ("st1", 2.0, 20.0), ("st", 1.0, 20.0)]
        {
            let instance = linear_bound::trims(14, tooling, seed, |recipe| {
                (recipe.functions, recipe.modules, recipe.product_functions) = (7, 50, [3, 4]);
                (recipe.capacity, recipe.site_costs) = (capacity, vec![0.7, 1.3]);
            });
            let optimum =
                linear_bound::optimum(&problem(&instance, strategy, max_time), good_lp::microlp);
            let part = bound(&instance, strategy, max_time) / optimum;
            assert!(
                (0.998..1.0 + 1e-7).contains(&part),
                "{tooling} {strategy}: {part}"
            );
        }
    }
}

#[test]
fn the_bound_charges_for_sites_and_for_a_cap_on_modules() {
    let instance = linear_bound::trims(40, 0.003, 1, |recipe| recipe.sites = 3);
    let plain = bound(&instance, "st", 2.0);
    let with = |edit: &dyn Fn(&mut Draft)| {
        let mut draft = Draft::from(&instance);
        edit(&mut draft);
        bound(&draft.try_into().unwrap(), "st", 2.0)
    };
    let dear_sites = with(&|draft| {
        for site in &mut draft.sites {
            (site.fixed_cost, site.capacity) = (Some(plain), None);
        }
    });
    assert!(dear_sites > 1.97 * plain, "{dear_sites} for {plain}");
    let capped = with(&|draft| draft.max_modules = Some(3));
    assert!(capped > 1.1 * plain, "{capped} for {plain}");
}
