//! The quick searches for any BOM against the complete search for the cheapest, and what a search
//! does with its counted work.

use famopt_core::draft::Draft;
use famopt_core::{Instance, ModuleId, Outcome, Problem, ProductId};
use famopt_generator::{CostRatios, Family, Recipe};
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::any_bom;
use super::assembler::assembler;
use super::context::Context;
use super::context::Stuck;
use super::cover::coverage::Coverage;
use crate::options::Options;
use crate::portfolio::solve_within;
use crate::shared::bom_search::Query;
use crate::shared::clock::Clock;
use crate::shared::work::{self, Budget};
use crate::{Settings, Solver, Tabu};

fn family(functions: usize) -> Instance {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products) = (functions, 12);
    Family::draw(&recipe, 3, 1)
        .unwrap()
        .instance(CostRatios {
            x: 1.0,
            y: 1.0,
            z: 1.0,
        })
        .unwrap()
}

fn seen(problem: Problem) -> crate::shared::family::Family {
    let clock = Clock::start(&Settings::default());
    crate::shared::family::Family::new(problem, None, clock, Options::default())
}

fn can_build(
    context: Context,
    product: ProductId,
    modules: impl Iterator<Item = ModuleId>,
) -> bool {
    let fitting = modules.filter(|&module| context.fits.contains(product, module));
    let priced: Vec<_> = fitting.map(|module| (module, 1.0)).collect();
    let query = Query::within(usize::MAX);
    assembler(context, product, &priced)
        .cheapest(query, &context.clock)
        .bom
        .is_some()
}

/// Opens and closes modules at random, keeping about `open` of them, and checks the BOMs after each
/// change. Returns how many unserved products and needed modules it saw.
fn churn(functions: usize, strategy: &str, open: usize, changes: usize) -> (usize, usize) {
    let instance = family(functions);
    let problem = Problem {
        instance: &instance,
        strategy: strategy.parse().unwrap(),
        max_time: 3.0,
    };
    let start = Tabu {
        seed: 1,
        iterations: Some(10),
    }
    .solve(&problem, &Settings::default())
    .outcome;
    let context = &seen(problem);
    let mut coverage = Coverage::new(context, &start.design().unwrap().design().boms);

    let (mut rng, mut seen) = (ChaCha8Rng::seed_from_u64(1), (0, 0));
    for _ in 0..changes {
        if coverage.open_modules().len() < open + rng.random_range(0..6) {
            coverage.open(
                instance
                    .module_ids()
                    .filter(|&id| !coverage.is_open(id))
                    .choose(&mut rng)
                    .unwrap(),
            );
        } else {
            coverage.close(coverage.open_modules().choose(&mut rng).unwrap());
        }
        let needs: Vec<_> = coverage.needs().collect();
        for (product, bom) in instance.product_ids().zip(coverage.boms()) {
            let is_served = !coverage.unserved().contains(&product);
            assert_eq!(
                is_served,
                can_build(context, product, coverage.open_modules()),
                "{strategy}"
            );
            assert_eq!(is_served, coverage.lacking(product).is_none(), "{strategy}");
            assert!(
                can_build(context, product, bom.iter().copied()),
                "{strategy}"
            );
            for &module in bom.iter().filter(|_| is_served) {
                let others = coverage.open_modules().filter(|&other| other != module);
                assert_ne!(
                    needs.contains(&(product, module)),
                    can_build(context, product, others),
                    "{strategy}"
                );
            }
        }
        seen = (seen.0 + coverage.unserved().len(), seen.1 + needs.len());
    }
    seen
}

#[test]
fn coverage_knows_who_is_served_and_which_modules_they_need() {
    for (strategy, open) in [
        ("basic", 60),
        ("red", 40),
        ("red1", 40),
        ("st1", 30),
        ("st", 6),
        ("stred2", 12),
    ] {
        let (unserved, needs) = churn(8, strategy, open, 300);
        assert!(unserved > 0 && needs > 0, "{strategy}");
    }
}

#[test]
fn the_open_modules_can_grow_and_shrink_across_a_block() {
    assert!(churn(11, "basic", 510, 900).1 > 0);
}

#[test]
fn the_search_for_any_bom_finds_one_exactly_if_there_is_one() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut spec = Draft::from(&family(8));
    spec.modules
        .iter_mut()
        .for_each(|module| module.time = Some(f64::from(rng.random_range(0..12)) / 10.0));
    let instance = Instance::try_from(spec).unwrap();
    for strategy in ["basic", "red", "red1", "st1", "st", "stred2"] {
        let mut found = Vec::new();
        for max_time in [0.0, 0.3, 0.9, 1.5, 1e9] {
            let problem = Problem {
                instance: &instance,
                strategy: strategy.parse().unwrap(),
                max_time,
            };
            let context = &seen(problem);
            for product in (0..20).flat_map(|_| instance.product_ids()) {
                let part = rng.random_range(0.0..0.6);
                let modules: Vec<_> = context
                    .fits
                    .modules(product)
                    .filter(|_| rng.random_bool(part))
                    .collect();
                let priced: Vec<_> = modules
                    .iter()
                    .map(|&module| (module, rng.random()))
                    .collect();
                let answer = any_bom::search(context, product, &priced);
                match &answer {
                    Ok(bom) => assert!(
                        can_build(context, product, bom.iter().copied()),
                        "{strategy}"
                    ),
                    Err(stuck) => assert!(
                        *stuck == Stuck::Infeasible
                            && !can_build(context, product, modules.into_iter())
                    ),
                }
                found.push(answer.is_ok());
            }
        }
        assert!(
            found.contains(&true) && found.contains(&false),
            "{strategy}"
        );
    }
}

/// The counted work of a solve that a limit on iterations ends, and its outcome.
fn counted(instance: &Instance, strategy: &str, max_time: f64) -> (f64, Outcome) {
    let problem = Problem {
        instance,
        strategy: strategy.parse().unwrap(),
        max_time,
    };
    let tabu = Tabu {
        seed: 1,
        iterations: Some(300),
    };
    let before = work::done();
    let outcome = tabu.solve(&problem, &Settings::default()).outcome;
    ((work::done() - before) as f64, outcome)
}

#[test]
fn ten_times_the_unusable_modules_add_little_work() {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (20, 200, [6, 10]);
    (recipe.trims, recipe.modules) = (3, 600);
    let ratios = CostRatios {
        x: 1.0,
        y: 0.1,
        z: 0.1,
    };
    let family = Family::draw(&recipe, 3, 1)
        .unwrap()
        .instance(ratios)
        .unwrap();
    // These hold three functions that nobody orders.
    let with_unusable = |count: usize| {
        let mut draft = Draft::from(&family);
        let unordered = ["X", "Y", "Z"].map(String::from);
        draft.functions.extend(unordered.clone());
        for number in 0..count {
            let mut module = draft.modules[number % family.modules().len()].clone();
            module.name = format!("unusable {number}");
            module.functions.extend(unordered.clone());
            draft.modules.push(module);
        }
        Instance::try_from(draft).unwrap()
    };
    let [few, many] = [1000, 10_000].map(with_unusable);
    for (strategy, max_time) in [("st2", 1.0), ("st1", 3.0)] {
        let ((work, outcome), (more_work, same)) = (
            counted(&few, strategy, max_time),
            counted(&many, strategy, max_time),
        );
        assert!(
            more_work < 1.05 * work,
            "{strategy}: {more_work} for {work}"
        );
        assert!(
            outcome.cost().is_some() && outcome.cost() == same.cost(),
            "{strategy}"
        );
    }
}

#[test]
fn the_descent_finds_cheaper_designs_of_many_products() {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (20, 300, [6, 10]);
    (recipe.trims, recipe.modules, recipe.demand_skew) = (3, 900, 1.0);
    let ratios = CostRatios {
        x: 1.0,
        y: 0.03,
        z: 0.03,
    };
    let instance = Family::draw(&recipe, 3, 1)
        .unwrap()
        .instance(ratios)
        .unwrap();
    let problem = Problem {
        instance: &instance,
        strategy: "st1".parse().unwrap(),
        max_time: 3.0,
    };
    let [with, without] = [true, false].map(|descent| {
        let options = Options {
            descent,
            lagrangian: false,
            price_and_cut: false,
            ..Options::default()
        };
        let (settings, mut budget) = (Settings::default(), Budget::new(300_000_000));
        let solve = || solve_within(&problem, &settings, options, Clock::start(&settings), None);
        budget.charge(solve).outcome.cost().unwrap()
    });
    assert!(with < without, "{with} for {without}");
}
