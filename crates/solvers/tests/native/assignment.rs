//! The knapsack search, which takes the families whose only choice is one site for each module.

use famopt_core::{Instance, Status};
use famopt_solvers::{Native, Settings, Solver};

use crate::assignment_families::{draw, problem};
use crate::support::brute_force;
use crate::{edited, same_cost, with_options};

/// Workloads and costs that are not whole, several units from one site, missing offers and sites
/// with no limit.
fn varied(instance: &Instance, seed: u64) -> Instance {
    let has = |bit: u32| seed >> bit & 1 == 1;
    edited(instance, |draft| {
        for (index, module) in draft.modules.iter_mut().enumerate() {
            module.max_sites = Some(1);
            for offer in module.supply.iter_mut().filter(|_| has(1)) {
                offer.workload = offer.workload.map(|workload| workload * 0.93);
                offer.unit_cost *= 1.01;
            }
            if has(2) && index % 2 == 0 {
                module.supply.swap_remove(index % 3);
            }
        }
        if has(3) {
            draft.products[0].demand = 2;
            draft.modules[0].supply[0].max_units = Some(1);
        }
        draft.sites[2].capacity = draft.sites[2].capacity.filter(|_| !has(4));
    })
}

#[test]
fn it_agrees_with_brute_force_on_one_thread_and_on_several() {
    let alone = with_options("native", &[("price_and_cut", "false"), ("tabu", "false")]);
    let (mut feasible, mut settings) = (0, Settings::default());
    settings.gap = 0.0;
    for seed in 0..600 {
        let instance = varied(&draw(6, 3, seed % 2 == 1, seed), seed);
        settings.threads = (1 + seed as usize % 3).try_into().unwrap();
        let solution = alone.solve(&problem(&instance), &settings);
        let optimum = brute_force(&problem(&instance));
        assert!(solution.outcome.status().is_proved(), "seed {seed}");
        assert!(same_cost(solution.outcome.cost(), optimum), "seed {seed}");
        assert!(
            solution
                .searches
                .iter()
                .all(|search| (search.nodes > 0) == (search.name == "knapsack"))
        );
        feasible += u32::from(optimum.is_some());
    }
    assert!((300..600).contains(&feasible), "{feasible} are feasible");
}

/// These are too large for brute force, and reach the filter and the branches.
#[test]
fn it_agrees_with_branch_price_and_cut() {
    let other = with_options("native", &[("knapsack", "false")]);
    let mut settings = Settings::default();
    settings.gap = 0.0;
    for seed in 0..64 {
        let instance = varied(&draw(14, 5, seed % 2 == 1, seed), seed);
        settings.threads = (1 + seed as usize % 3).try_into().unwrap();
        let [own, other] = [&Native as &dyn Solver, &*other]
            .map(|solver| solver.solve(&problem(&instance), &settings).outcome.cost());
        assert!(same_cost(own, other), "seed {seed}: {own:?}, not {other:?}");
    }
}

#[test]
fn it_needs_few_nodes() {
    for (modules, sites, site_costs) in [(60, 8, false), (30, 12, true)] {
        let instance = draw(modules, sites, site_costs, 1);
        let solution = Native.solve(&problem(&instance), &Settings::default());
        assert_eq!(solution.outcome.status(), Status::Optimal);
        assert!(solution.statistics.nodes < Some(1000), "{solution:?}");
    }
}
