//! The rules of `famopt-instance/2`, and equal shares.

use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use famopt_core::{Instance, Outcome, Status};
use famopt_solvers::{Native, Sequential, Settings, Solver};

use crate::support::{Tiny, brute_force};
use crate::{edited, exactly, family, problem, same_cost, with_options};

#[test]
fn every_rule_agrees_with_brute_force_on_one_thread_and_on_several() {
    let mut settings = Settings::default();
    settings.gap = 0.0;
    for seed in 2000..4400 {
        let tiny = Tiny::draw_rules(seed);
        let tiny = if seed % 5 == 0 {
            tiny.with_scaled_costs(seed)
        } else {
            tiny
        };
        settings.threads = (1 + seed as usize / 12 % 3).try_into().unwrap();
        let outcome = Native.solve(&tiny.problem(), &settings).outcome;
        assert!(outcome.status().is_proved(), "seed {seed}");
        assert!(
            same_cost(outcome.cost(), brute_force(&tiny.problem())),
            "seed {seed}"
        );
    }
}

#[test]
fn the_two_steps_keep_the_rules() {
    let (mut feasible, mut found) = (0, 0);
    for seed in 0..360 {
        let tiny = Tiny::draw_rules(seed);
        let outcome = Sequential
            .solve(&tiny.problem(), &Settings::default())
            .outcome;
        match brute_force(&tiny.problem()) {
            None => assert!(outcome.design().is_none(), "seed {seed}"),
            Some(optimum) => {
                assert_ne!(outcome, Outcome::Infeasible, "seed {seed}");
                assert!(outcome.cost().is_none_or(|cost| cost >= optimum - 1e-9));
                feasible += 1;
                found += u32::from(outcome.design().is_some());
            }
        }
    }
    assert!(4 * found > 3 * feasible, "{found} of {feasible}");
}

#[test]
fn the_bound_knows_a_cap_and_the_cost_of_a_site() {
    let plain = family(6, 20, [2, 4], 4);
    let optimum = exactly(&problem(&plain, "st1", 3.0));
    let modules = optimum.design().unwrap().design().production.len() as u32;
    let capped = edited(&plain, |draft| {
        draft
            .modules
            .iter_mut()
            .for_each(|module| module.fixed_cost /= 100.0);
        draft.max_modules = Some(modules);
    });
    let costly = edited(&plain, |draft| {
        draft
            .sites
            .iter_mut()
            .for_each(|site| site.fixed_cost = optimum.cost())
    });
    for instance in [capped, costly] {
        let problem = problem(&instance, "st1", 3.0);
        let alone = with_options("native", &[("price_and_cut", "false"), ("tabu", "false")]);
        let solution = alone.solve(&problem, &Settings::default());
        assert_eq!(solution.outcome.status(), Status::Optimal);
        assert!(solution.statistics.nodes < Some(2000), "{solution:?}");
    }
}

#[test]
fn a_cap_just_below_the_fewest_modules_is_refuted_by_counting() {
    let plain = family(7, 24, [3, 5], 6);
    let counting = edited(&plain, |draft| {
        for module in &mut draft.modules {
            (module.fixed_cost, module.unit_cost) = (1.0, 0.0);
            module
                .supply
                .iter_mut()
                .for_each(|offer| (offer.fixed_cost, offer.unit_cost) = (0.0, 0.0));
        }
    });
    let fewest = exactly(&problem(&counting, "st2", 3.0)).cost().unwrap() as u32;
    for (most, status) in [(fewest - 1, Status::Infeasible), (fewest, Status::Optimal)] {
        let capped = edited(&plain, |draft| draft.max_modules = Some(most));
        let solution = Native.solve(&problem(&capped, "st2", 3.0), &Settings::default());
        assert_eq!(solution.outcome.status(), status);
        let nodes: u64 = solution.searches.iter().map(|search| search.nodes).sum();
        assert!(status == Status::Optimal || nodes < 1000, "{solution:?}");
    }
}

/// Products of one function, whose demands add up to 1 more than a multiple of `sites`. Two modules
/// are split equally between the sites, and a dearer one is not.
fn equal_shares(sites: usize) -> Instance {
    let (mut draft, function) = (Draft::default(), ["f".to_string()]);
    draft.functions = function.to_vec();
    draft.sites = (0..sites)
        .map(|site| SiteDraft::new(format!("s{site}")))
        .collect();
    let mut demands: Vec<u64> = (0..25)
        .map(|product| 300 + product * product % 97)
        .collect();
    demands[0] += sites as u64 + 1 - demands.iter().sum::<u64>() % sites as u64;
    for (index, &demand) in demands.iter().enumerate() {
        draft
            .products
            .push(ProductDraft::new(format!("p{index}"), &function, demand));
    }
    for (index, unit_cost) in [2.0, 2.1, 9.0].into_iter().enumerate() {
        let mut module = ModuleDraft::new(format!("m{index}"), &function, 1000.0, unit_cost);
        module.min_sites = (index < 2).then_some(sites as u32);
        for site in &draft.sites {
            let mut offer = OfferDraft::new(&site.name, 500.0, 5.0);
            offer.min_share = (index < 2).then_some(1.0 / sites as f64);
            module.supply.push(offer);
        }
        draft.modules.push(module);
    }
    draft.try_into().unwrap()
}

#[test]
fn equal_shares_that_divide_no_total_take_few_nodes() {
    for sites in 2..=5 {
        let instance = equal_shares(sites);
        let solution = Native.solve(&problem(&instance, "basic", 1.0), &Settings::default());
        assert_eq!(solution.outcome.status(), Status::Optimal);
        assert!(
            solution.statistics.nodes < Some(2000),
            "{sites} sites: {solution:?}"
        );
    }
}
