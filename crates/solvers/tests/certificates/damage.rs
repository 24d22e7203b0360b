use famopt_checker::{Branch, Checker, Markup, Prices, Step, check, read_through};
use famopt_core::Problem;
use famopt_solvers::proof_goal;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::variations::edited;
use crate::support::{Tiny, brute_force};
use crate::{file, plain, proof};

/// The bound of a proof, if it passes.
fn bound(problem: Problem, goal: f64, steps: &[Step]) -> Option<f64> {
    let mut checker = Checker::new(problem, goal).ok()?;
    steps
        .iter()
        .try_for_each(|step| checker.apply(step))
        .and_then(|()| checker.proved())
        .ok()
}

fn any_price(rng: &mut ChaCha8Rng) -> f64 {
    let odd = [0.0, -1.0, 5e-324, 1e9, 1e300, f64::INFINITY, f64::NAN];
    if rng.random_bool(0.1) {
        *odd.choose(rng).unwrap()
    } else {
        rng.random_range(0.0..2.0)
    }
}

fn any_branch(rng: &mut ChaCha8Rng) -> Branch {
    let (module, offer, product) = (
        rng.random_range(0..8),
        rng.random_range(0..3),
        rng.random_range(0..3),
    );
    let quantity = Branch::Quantity {
        module,
        offer,
        units: rng.random_range(0..5),
    };
    *[
        Branch::Module { module },
        Branch::Offer { module, offer },
        Branch::Pair { module, product },
        quantity,
    ]
    .choose(rng)
    .unwrap()
}

fn any_prices(rng: &mut ChaCha8Rng) -> Prices {
    let markups = (0..24)
        .map(|pair| Markup {
            module: pair / 3,
            product: pair % 3,
            ticks: rng.random_range(0..6),
        })
        .collect();
    let [capacity, quantity] = [3, 4].map(|count| {
        (0..rng.random_range(0..=count))
            .map(|_| any_price(rng))
            .collect()
    });
    Prices {
        capacity,
        quantity,
        tick: any_price(rng),
        markups,
    }
}

fn damage(steps: &mut Vec<Step>, rng: &mut ChaCha8Rng) {
    let at = rng.random_range(0..steps.len());
    match (&mut steps[at], rng.random_range(0..4)) {
        (Step::Price(prices), 0) => prices.tick *= any_price(rng),
        (Step::Price(prices), 1) => prices
            .capacity
            .iter_mut()
            .chain(&mut prices.quantity)
            .for_each(|price| *price += any_price(rng)),
        (Step::Price(prices), 2) => *prices = any_prices(rng),
        (Step::Branch(branch), 0 | 1) => *branch = any_branch(rng),
        (Step::Concede(goal), 0 | 1) => *goal *= 1.01,
        (step, _) if rng.random_bool(0.3) => *step = Step::Close,
        _ => drop(steps.remove(at)),
    }
}

/// The goals are above the optimum, so every step that a damaged proof gets away with is a chance
/// to be wrong.
#[test]
fn no_damaged_proof_passes_the_optimum() {
    let (mut passed, mut failed) = (0, 0);
    for seed in 0..400 {
        let (tiny, rng) = (plain(seed), &mut ChaCha8Rng::seed_from_u64(seed));
        let Some(optimum) = brute_force(&tiny.problem()) else {
            continue;
        };
        let goal = optimum * [1.0 + 1e-9, 1.02, 1.5][seed as usize % 3] + 1e-9;
        let mut steps = proof(tiny.problem(), goal);
        assert!(
            bound(tiny.problem(), goal, &steps).unwrap() <= optimum,
            "seed {seed}"
        );
        for _ in 0..20 {
            let mut steps = steps.clone();
            (0..rng.random_range(1..=2)).for_each(|_| damage(&mut steps, rng));
            let bound = bound(tiny.problem(), goal, &steps);
            assert!(
                bound.is_none_or(|bound| bound <= optimum),
                "seed {seed}: {bound:?} is above {optimum}"
            );
            *if bound.is_some() {
                &mut passed
            } else {
                &mut failed
            } += 1;
        }
        steps.retain(|step| !matches!(step, Step::Concede(_)));
        assert_eq!(bound(tiny.problem(), goal, &steps), None, "seed {seed}");
    }
    assert!(
        passed > 100 && failed > 100,
        "{passed} passed and {failed} failed"
    );
}

/// Random branches and prices reach corners that the search never does. Each node concedes only
/// what it must.
#[test]
fn no_random_proof_passes_the_optimum() {
    let mut useful = 0;
    for seed in 0..600 {
        let (tiny, rng) = (plain(seed), &mut ChaCha8Rng::seed_from_u64(seed));
        let Some(optimum) = brute_force(&tiny.problem()) else {
            continue;
        };
        let (mut checker, mut branches) =
            (Checker::new(tiny.problem(), optimum + 0.01).unwrap(), 0);
        while checker.node().is_some() {
            (0..8).for_each(|_| drop(checker.apply(&Step::Price(any_prices(rng)))));
            if !checker.is_closable() && branches < 40 && rng.random_bool(0.9) {
                branches += 1;
                drop(checker.apply(&Step::Branch(any_branch(rng))));
                continue;
            }
            if !checker.is_closable() {
                checker
                    .apply(&Step::Concede(checker.bound() * (1.0 - 1e-9)))
                    .unwrap();
            }
            checker.apply(&Step::Close).unwrap();
        }
        let bound = checker.proved().unwrap();
        assert!(bound <= optimum, "seed {seed}: {bound} is above {optimum}");
        useful += u32::from(bound > 0.9 * optimum);
    }
    assert!(useful > 40, "only {useful} bounds are near the optimum");
}

#[test]
fn a_proof_of_another_problem_fails_or_is_true_there_too() {
    let (mut passed, mut failed) = (0, 0);
    for seed in 0..400 {
        let (tiny, stranger) = (plain(seed), Tiny::draw(seed + 1));
        let own = tiny.problem();
        let goal = proof_goal(own.instance, brute_force(&own), 1e-4);
        let bytes = file(own.instance, goal, &proof(own, goal));
        let cheaper = edited(own.instance, |spec| {
            spec.modules[seed as usize % 4].fixed_cost *= 0.5
        });
        let roomier = edited(own.instance, |spec| spec.sites[0].capacity = None);
        let freer = edited(own.instance, |spec| {
            spec.never_extra.clear();
            spec.exclusive.clear();
        });
        let others = [
            Problem {
                instance: &freer,
                ..own
            },
            Problem {
                instance: &cheaper,
                ..own
            },
            Problem {
                instance: &roomier,
                ..own
            },
            Problem {
                strategy: "stred".parse().unwrap(),
                ..own
            },
            Problem {
                max_time: own.max_time + 1.0,
                ..own
            },
            stranger.problem(),
        ];
        for other in others {
            let bound = check(&other, &bytes[..])
                .ok()
                .map(|certified| certified.bound);
            assert!(
                bound.is_none_or(|bound| bound <= brute_force(&other).unwrap_or(f64::INFINITY)),
                "seed {seed}"
            );
            *if bound.is_some() {
                &mut passed
            } else {
                &mut failed
            } += 1;
        }
    }
    assert!(
        passed > 100 && failed > 100,
        "{passed} passed and {failed} failed"
    );
}

#[test]
fn a_file_that_is_cut_changed_or_padded_is_refused() {
    let tiny = plain(1);
    let problem = tiny.problem();
    let goal = proof_goal(problem.instance, brute_force(&problem), 1e-4);
    let mut steps = proof(problem, goal);
    let bytes = file(problem.instance, goal, &steps);
    let bound = check(&problem, &bytes[..]).unwrap().bound;
    for at in 0..bytes.len() {
        assert!(
            read_through(problem.instance, &bytes[..at]).is_err(),
            "cut at {at}"
        );
        let mut changed = bytes.clone();
        changed[at] ^= 4;
        // Some bytes of a gzip header mean nothing.
        assert!(
            check(&problem, &changed[..])
                .ok()
                .is_none_or(|same| same.bound == bound),
            "changed at {at}"
        );
    }
    assert!(check(&problem, &bytes.repeat(2)[..]).is_err());

    steps.splice(0..0, vec![Step::Price(Prices::default()); 100]);
    let fault = check(&problem, &file(problem.instance, goal, &steps)[..]).unwrap_err();
    assert_eq!(
        fault.to_string(),
        "step 17 fails: one node has too many steps"
    );
}
