//! The quick searches for any BOM, against the complete search for the cheapest.

use famopt_core::draft::Draft;
use famopt_core::{Instance, ModuleId, Problem, ProductId};
use famopt_generator::{CostRatios, Family, Recipe};
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::any_bom;
use super::assembler::assembler;
use super::context::Context;
use super::context::Stuck;
use super::cover::coverage::Coverage;
use super::fits::Fits;
use crate::options::Options;
use crate::shared::bom_search::Query;
use crate::shared::clock::Clock;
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

fn can_build(
    context: Context,
    product: ProductId,
    modules: impl Iterator<Item = ModuleId>,
) -> bool {
    let fitting = modules.filter(|&module| context.fits.contains(product, module));
    let priced: Vec<_> = fitting.map(|module| (module, 1.0)).collect();
    let query = Query::within(usize::MAX);
    assembler(context, product, &priced)
        .cheapest(query, context.clock)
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
    let clock = Clock::start(&Settings::default());
    let fits = Fits::new(&problem, &clock).unwrap();
    let context = Context {
        problem,
        fits: &fits,
        clock: &clock,
        options: &Options::default(),
    };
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
    let clock = Clock::start(&Settings::default());
    for strategy in ["basic", "red", "red1", "st1", "st", "stred2"] {
        let mut found = Vec::new();
        for max_time in [0.0, 0.3, 0.9, 1.5, 1e9] {
            let problem = Problem {
                instance: &instance,
                strategy: strategy.parse().unwrap(),
                max_time,
            };
            let context = Context {
                problem,
                fits: &Fits::new(&problem, &clock).unwrap(),
                clock: &clock,
                options: &Options::default(),
            };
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
