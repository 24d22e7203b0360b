//! Proposed catalogues against one that holds every set of functions, on tiny random families.

use std::sync::atomic::Ordering;

use famopt_answers::propose::{Ending, Growth, Proposal, Request, propose};
use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use famopt_core::files::Orders;
use famopt_core::{Instance, Problem, check};
use famopt_solvers::{Native, Settings, Solver};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const FUNCTIONS: [&str; 5] = ["a", "b", "c", "d", "e"];

fn members(set: usize) -> impl Iterator<Item = usize> + Clone {
    (0..FUNCTIONS.len()).filter(move |function| set >> function & 1 == 1)
}

fn names(set: usize) -> Vec<String> {
    members(set)
        .map(|function| FUNCTIONS[function].into())
        .collect()
}

/// With every rule now and then, and with modules of its own that may be cheap, dear or quick.
fn random_case(seed: u64) -> (Orders, Request) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut draft = Draft::default();
    draft.functions = names(31);
    for name in ["north", "south"] {
        let mut site = SiteDraft::new(name);
        site.capacity = rng
            .random_bool(0.5)
            .then(|| rng.random_range(30..120).into());
        site.fixed_cost = rng.random_bool(0.3).then_some(25.0);
        draft.sites.push(site);
    }
    for index in 0..4 {
        let (set, demand) = (rng.random_range(1..32), rng.random_range(1..12));
        let mut product = ProductDraft::new(format!("P{index}"), names(set), demand);
        product.max_extra = rng.random_bool(0.2).then_some(0);
        draft.products.push(product);
    }
    for index in 0..rng.random_range(0..3) {
        let (set, fixed_cost) = (rng.random_range(1..32), rng.random_range(0..90).into());
        let mut module = ModuleDraft::new(format!("M{index}"), names(set), fixed_cost, 0.0);
        module.time = [0.0, 0.5, 1.0, 2.0].choose(rng).copied();
        for site in &draft.sites[..rng.random_range(1..=2)] {
            let mut offer = OfferDraft::new(&site.name, 0.0, rng.random_range(0..9).into());
            offer.max_units = rng.random_bool(0.3).then_some(6);
            module.supply.push(offer);
        }
        draft.modules.push(module);
    }
    draft.max_modules = rng.random_bool(0.2).then_some(3);
    draft.never_extra = names(if rng.random_bool(0.3) { 4 } else { 0 });
    draft
        .exclusive
        .extend(rng.random_bool(0.2).then(|| names(3)));

    let mut orders = Orders::from(draft);
    for terms in &mut orders.functions {
        [terms.unit_cost, terms.fixed_cost, terms.workload] =
            [4, 15, 3].map(|end| rng.random_range(0..end).into());
        let zones = ["front", "back"]
            .into_iter()
            .filter(|_| rng.random_bool(0.3));
        terms.zones = zones.map(String::from).collect();
    }
    for terms in &mut orders.sites {
        [terms.module_cost, terms.unit_cost, terms.workload_cost] =
            [20, 3, 2].map(|end| rng.random_range(0..end).into());
    }
    let strategy = ["basic", "st1", "st", "red1", "red", "stred2"]
        .choose(rng)
        .unwrap();
    let max_time = *[1.0, 1.5, 2.0, 2.0, 3.0].choose(rng).unwrap();
    let mut request = Request::new(strategy.parse().unwrap(), max_time);
    request.module_cost = rng.random_range(0..60).into();
    request.handling_cost = rng.random_range(0..3).into();
    (orders, request)
}

/// The family with two modules for each set whose functions share a zone.
fn every_set(orders: &Orders, request: &Request) -> Instance {
    let mut draft = orders.family.clone();
    for (index, set) in (1..32).chain(1..32).enumerate() {
        let terms = members(set).map(|function| &orders.functions[function]);
        let is_shared = |zone: &str| {
            terms
                .clone()
                .all(|terms| terms.zones.is_empty() || terms.zones.contains(&zone.into()))
        };
        if !is_shared("front") && !is_shared("back") {
            continue;
        }
        let (mut fixed_cost, mut unit_cost, mut workload) = (request.module_cost, 0.0, 0.0);
        for terms in terms {
            fixed_cost += terms.fixed_cost;
            unit_cost += terms.unit_cost;
            workload += terms.workload;
        }
        let mut module = ModuleDraft::new(
            index.to_string(),
            names(set),
            fixed_cost,
            request.handling_cost,
        );
        for (site, terms) in draft.sites.iter().zip(&orders.sites) {
            let unit_cost = unit_cost + terms.unit_cost + terms.workload_cost * workload;
            let mut offer = OfferDraft::new(&site.name, terms.module_cost, unit_cost);
            offer.workload = Some(workload);
            module.supply.push(offer);
        }
        draft.modules.push(module);
    }
    draft.try_into().unwrap()
}

fn problem<'a>(instance: &'a Instance, request: &Request) -> Problem<'a> {
    Problem {
        instance,
        strategy: request.strategy,
        max_time: request.max_time,
    }
}

fn optimum(instance: &Instance, request: &Request) -> Option<f64> {
    let outcome = Native
        .solve(&problem(instance, request), &Settings::default())
        .outcome;
    assert!(outcome.status().is_proved());
    outcome.cost()
}

fn proposed(orders: &Orders, request: &Request) -> Option<Proposal> {
    propose(orders, request, &Native, &Settings::default(), &|_| {}).ok()
}

#[test]
fn a_complete_catalogue_has_the_optimum_of_all_sets() {
    let mut feasible = 0;
    for seed in 0..200 {
        let (orders, request) = random_case(seed);
        let cost = proposed(&orders, &request).and_then(|proposal| {
            assert_eq!(proposal.ending, Ending::Complete);
            optimum(&proposal.instance, &request)
        });
        assert_eq!(
            cost,
            optimum(&every_set(&orders, &request), &request),
            "seed {seed}"
        );
        feasible += usize::from(cost.is_some());
    }
    assert!(feasible > 80, "{feasible}");
}

#[test]
fn a_grown_catalogue_fits_and_comes_near_the_optimum() {
    let (mut grown, mut missed) = (0, Vec::new());
    for seed in 0..60 {
        let (orders, mut request) = random_case(seed);
        let Some(least) = optimum(&every_set(&orders, &request), &request) else {
            continue;
        };
        request.modules = 8;
        let proposal = proposed(&orders, &request).unwrap_or_else(|| panic!("seed {seed}"));
        let (instance, kept) = (&proposal.instance, orders.family.modules.len());
        assert!(instance.modules().len() <= request.modules);
        let all = every_set(&orders, &request);
        assert_eq!(instance.modules()[..kept], all.modules()[..kept]);
        for new in &instance.modules()[kept..] {
            let mut allowed = all.modules()[kept..].iter();
            assert!(
                allowed.any(
                    |module| (module.functions, &module.supply) == (new.functions, &new.supply)
                )
            );
        }
        if proposal.ending == Ending::Complete {
            continue;
        }
        grown += 1;
        let cost = proposal.design.map(|design| {
            check(&problem(instance, &request), design.design().clone())
                .unwrap()
                .cost()
                .total()
        });
        if cost.is_none_or(|cost| cost > 1.02 * least) {
            missed.push((seed, cost, least));
        }
    }
    assert!(
        grown >= 20 && 10 * missed.len() <= grown,
        "{missed:?} of {grown}"
    );
}

#[test]
fn an_interrupt_leaves_the_catalogue_of_the_best_design() {
    let mut draft = Draft::default();
    draft.functions = names(31);
    draft.sites.push(SiteDraft::new("north"));
    draft
        .products
        .extend((1..32).map(|set| ProductDraft::new(set.to_string(), names(set), 5)));
    let mut request = Request::new("basic".parse().unwrap(), 2.0);
    (request.modules, request.module_cost) = (20, 10.0);
    let settings = Settings::default();
    let stop = |growth: Growth| {
        assert_eq!(growth.rounds, 1);
        settings.interrupt.store(true, Ordering::Relaxed);
    };
    let proposal = propose(&draft.into(), &request, &Native, &settings, &stop).unwrap();
    assert_eq!(proposal.ending, Ending::Interrupted);
    // Three functions have 7 subsets, and the other two have 3.
    assert_eq!(proposal.design.unwrap().cost().total(), 100.0);
}

#[test]
fn bad_values_are_refused() {
    let refusal = |edit: fn(&mut Orders, &mut Request)| {
        let (mut orders, mut request) = random_case(0);
        edit(&mut orders, &mut request);
        propose(&orders, &request, &Native, &Settings::default(), &|_| {})
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(|_, request| request.module_cost = f64::NAN).contains("module_cost"));
    assert!(refusal(|_, request| request.modules = 0).contains("--modules"));
    assert!(refusal(|orders, _| orders.sites.clear()).contains("terms for 0"));
    assert!(
        refusal(|orders, _| orders.functions[1].workload = -1.0).contains("functions[1].workload")
    );
}
