//! What core's diagnosis says of an infeasible problem is true, by brute force.

mod families;
mod messages;
#[path = "../support/mod.rs"]
mod support;

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;

use famopt_core::draft::{Draft, ModuleDraft, OfferDraft};
use famopt_core::sourcing_rules::can_be_made;
use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use famopt_core::{Instance, Obstacle, Problem, Strategy, diagnose, sufficient_time};
use support::{Tiny, brute_force};

const NO_HURRY: f64 = 1e6;

/// Whether the changed family has a design within `max_time`.
fn has_design(tiny: &Tiny, max_time: f64, change: impl FnOnce(&mut Draft)) -> bool {
    let mut spec = Draft::from(&tiny.instance);
    change(&mut spec);
    let instance = spec.try_into().unwrap();
    brute_force(&Problem {
        instance: &instance,
        strategy: tiny.strategy,
        max_time,
    })
    .is_some()
}

/// Whether `product` can be built on its own, by sites with no limits.
fn has_bom(tiny: &Tiny, product: &str, max_time: f64) -> bool {
    has_design(tiny, max_time, |spec| {
        spec.products.retain(|other| other.name == product);
        lift_limits(spec);
        spec.max_modules = None;
    })
}

fn lift_limits(draft: &mut Draft) {
    draft.sites.iter_mut().for_each(|site| site.capacity = None);
    for offer in draft.modules.iter_mut().flat_map(|m| &mut m.supply) {
        offer.max_units = None;
    }
}

/// The fewest modules with which every product has a BOM, if shares and limits are left aside.
fn fewest_modules(tiny: &Tiny) -> Option<u32> {
    (1..=tiny.instance.modules().len() as u32).find(|&count| {
        has_design(tiny, tiny.max_time, |draft| {
            lift_limits(draft);
            draft.max_modules = Some(count);
        })
    })
}

/// Whether shares that add up to 1 or less could still rule a module out, as they can in whole
/// units.
fn has_shares(instance: &Instance) -> bool {
    let split = instance
        .modules()
        .iter()
        .filter(|module| module.min_sites > Some(1));
    split
        .flat_map(|module| &module.supply)
        .any(|offer| offer.min_share > 0.0)
}

fn assert_true(tiny: &Tiny, obstacle: &Obstacle) {
    let instance = &tiny.instance;
    let holders = |name: &String| {
        let function = instance
            .functions()
            .iter()
            .position(|other| other == name)
            .unwrap();
        instance
            .modules()
            .iter()
            .filter(move |module| module.functions.contains(function))
    };
    match obstacle {
        Obstacle::NoModule { product, function } => {
            assert!(holders(function).count() == 0 && !has_bom(tiny, product, NO_HURRY));
        }
        Obstacle::NoSupply {
            product,
            function,
            module,
        } => {
            assert!(
                holders(function).any(|holder| holder.name == *module)
                    && !has_bom(tiny, product, NO_HURRY)
            );
        }
        Obstacle::TooManyExtras { product, .. } | Obstacle::NoBom { product, .. } => {
            assert!(!has_bom(tiny, product, NO_HURRY));
        }
        Obstacle::Time {
            product,
            needed,
            exact,
            ..
        } => {
            assert!(*exact && *needed > tiny.max_time && !has_bom(tiny, product, needed - 1e-6));
            assert!(has_bom(tiny, product, *needed) || has_shares(instance));
        }
        // Nearly the whole shortfall does not help, whichever of the sites gets it.
        Obstacle::Capacity {
            sites,
            load,
            capacity,
        } => {
            for name in sites {
                assert!(!has_design(tiny, tiny.max_time, |spec| {
                    let site = spec
                        .sites
                        .iter_mut()
                        .find(|site| site.name == *name)
                        .unwrap();
                    site.capacity = site.capacity.map(|own| own + load - capacity - 1e-3);
                }));
            }
        }
        Obstacle::ExclusiveOrder {
            product,
            first,
            second,
            ..
        } => {
            let draft = Draft::from(instance);
            let has_both = |names: &Vec<String>| names.contains(first) && names.contains(second);
            let mut orders = draft.products.iter().filter(|p| p.name == *product);
            assert!(first != second && draft.exclusive.iter().any(has_both));
            assert!(orders.any(|order| has_both(&order.functions)));
        }
        // The functions that it names are enough to leave the product no BOM.
        Obstacle::Barred {
            product,
            never_extra,
            exclusive,
            ..
        } => {
            assert!(!has_design(tiny, NO_HURRY, |draft| {
                draft.products.retain(|other| other.name == *product);
                lift_limits(draft);
                draft.max_modules = None;
                assert!(
                    never_extra
                        .iter()
                        .all(|name| draft.never_extra.contains(name))
                );
                draft.never_extra = never_extra.clone();
                for group in &mut draft.exclusive {
                    group.retain(|name| exclusive.contains(name));
                }
                draft.exclusive.retain(|group| group.len() > 1);
            }));
        }
        Obstacle::TooFewModules {
            max_modules,
            needed,
            ..
        } => {
            let fewest = fewest_modules(tiny).unwrap_or(u32::MAX);
            assert!(instance.max_modules() == Some(*max_modules) && max_modules < needed);
            assert!(*needed == fewest || *needed < fewest && has_shares(instance));
        }
        // One unit less than the shortfall does not help, even from a new module that fits anywhere.
        Obstacle::FunctionUnits {
            function,
            needed,
            most,
            ..
        } => {
            assert!(!has_design(tiny, tiny.max_time, |draft| {
                let mut module = ModuleDraft::new("relief", [function], 0.0, 0.0);
                module.time = Some(0.0);
                module
                    .supply
                    .push(OfferDraft::new(&draft.sites[0].name, 0.0, 0.0));
                module.supply[0].workload = Some(0.0);
                module.supply[0].max_units = Some(needed - most - 1);
                draft.modules.push(module);
            }));
        }
        Obstacle::ProductUnits {
            product,
            demand,
            modules,
            most,
            ..
        } => {
            assert!(most < demand);
            assert!(!has_design(tiny, tiny.max_time, |draft| {
                draft.products.retain(|other| other.name == *product);
                let others = draft
                    .modules
                    .iter_mut()
                    .filter(|m| !modules.contains(&m.name));
                others
                    .flat_map(|m| &mut m.supply)
                    .for_each(|offer| offer.max_units = None);
            }));
        }
        // The shares of the modules that it names are enough.
        Obstacle::Shares { modules, .. } => {
            assert!(!has_design(tiny, tiny.max_time, |draft| {
                lift_limits(draft);
                draft.max_modules = None;
                for module in &mut draft.modules {
                    let is_made = can_be_made(
                        instance
                            .modules()
                            .iter()
                            .find(|m| m.name == module.name)
                            .unwrap(),
                    );
                    if is_made && !modules.contains(&module.name) {
                        module.min_sites = None;
                    }
                }
            }));
        }
        other => panic!("no test for {other:?}"),
    }
}

#[test]
fn every_obstacle_is_true_and_most_infeasible_problems_get_one() {
    let (mut infeasible, mut explained, mut kinds) = (0, 0, HashMap::new());
    for seed in 0..7000 {
        let tiny = match seed {
            0..2000 => Tiny::draw(seed),
            2000..2500 => Tiny::draw_sourcing(seed),
            _ => Tiny::draw_rules(seed),
        };
        let obstacles = diagnose(&tiny.problem());
        if brute_force(&tiny.problem()).is_some() {
            assert_eq!(obstacles, [], "seed {seed}");
            continue;
        }
        infeasible += 1;
        explained += usize::from(!obstacles.is_empty());
        for obstacle in obstacles {
            println!("seed {seed}: {obstacle}");
            assert_true(&tiny, &obstacle);
            *kinds.entry(discriminant(&obstacle)).or_insert(0) += 1;
        }
    }
    println!("{explained} of {infeasible} infeasible problems explained");
    assert!(
        kinds.len() == 12 && kinds.values().all(|&count| count >= 10),
        "{kinds:?}"
    );
    assert!(
        explained * 10 >= infeasible * 8,
        "{explained} of {infeasible}"
    );
}

#[test]
fn every_cap_that_is_too_low_gets_the_exact_number() {
    let mut counts = HashSet::new();
    for seed in 0..300 {
        let tiny = Tiny::draw_options(seed).edited(|draft| draft.max_modules = Some(1));
        let stated = diagnose(&tiny.problem())
            .iter()
            .find_map(|obstacle| match obstacle {
                Obstacle::TooFewModules { needed, .. } => Some(*needed),
                _ => None,
            });
        assert_eq!(
            stated,
            fewest_modules(&tiny).filter(|&count| count > 1),
            "seed {seed}"
        );
        counts.extend(stated);
    }
    assert!(counts.len() >= 3, "{counts:?}");
}

#[test]
fn the_sufficient_time_is_the_least_in_which_every_product_has_a_bom() {
    for tiny in (0..500)
        .map(Tiny::draw)
        .filter(|tiny| !has_shares(&tiny.instance))
    {
        let all_fit = |time| {
            tiny.instance
                .products()
                .iter()
                .all(|product| has_bom(&tiny, &product.name, time))
        };
        match sufficient_time(&tiny.instance, tiny.strategy) {
            Some(time) => assert!(all_fit(time) && !all_fit(time - 1e-6)),
            None => assert!(!all_fit(NO_HURRY)),
        }
    }
}

/// Pairs cannot make up an odd number of functions, which the search could only learn by trying
/// some 10^23 BOMs.
#[test]
fn a_search_that_cannot_finish_ends_and_claims_only_its_bound() {
    let functions: Vec<_> = (0..41).map(|f| format!("f{f}")).collect();
    let pairs = (0..41)
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| ModuleSpec {
            name: format!("m{a}-{b}"),
            functions: vec![functions[a].clone(), functions[b].clone()],
            supply: vec![OfferSpec {
                site: "s".into(),
                ..Default::default()
            }],
            ..Default::default()
        });
    let product = |p| ProductSpec {
        name: format!("p{p}"),
        functions: functions.clone(),
        demand: 1,
        ..Default::default()
    };
    let spec = InstanceSpec {
        format: FORMAT.into(),
        functions: functions.clone(),
        sites: vec![SiteSpec {
            name: "s".into(),
            capacity: None,
        }],
        products: (0..1000).map(product).collect(),
        modules: pairs.collect(),
    };
    let obstacles = diagnose(&Problem {
        instance: &spec.try_into().unwrap(),
        strategy: Strategy::BASIC,
        max_time: 20.0,
    });
    assert_eq!(
        obstacles[0].to_string(),
        "product \"p0\" has no BOM within time 20: it needs at least 20.5"
    );
}
