//! Each search alone, and the paths that only a huge family or another processor takes, forced on
//! small families.

#[path = "../../tests/support/engineering.rs"]
mod engineering;

use famopt_core::{ModuleId, Outcome, Problem};
use famopt_generator::{CostRatios, Recipe};

use self::engineering::{Engineering, KINDS};
use super::round::Threads;
use super::*;
use crate::lagrangian::circuit::Detail;
use crate::lagrangian::layout::Layout;
use crate::lagrangian::root::{self, NoRoot, RootLimits};
use crate::lagrangian::search::{LagrangianSearch, WAITING_BYTES};
use crate::lagrangian::simd::InstructionSet;
use crate::price_and_cut::{PriceAndCut, Scope};
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Search;
use crate::support::{Tiny, brute_force};
use crate::tree::team::{Team, TreeSearch};

/// Runs `search` with no gap allowed. It returns its nodes, and the bounds that it had on the way.
fn alone(
    problem: Problem,
    search: impl FnOnce(&mut Family, &mut Incumbent) -> (u64, Vec<f64>),
) -> Run {
    let settings = Settings {
        gap: 0.0,
        ..Settings::default()
    };
    let mut family = Family::new(problem, None, Clock::start(&settings), Options::default());
    let mut incumbent = Incumbent::new(problem, &settings);
    let (nodes, bounds) = search(&mut family, &mut incumbent);
    incumbent.raise_dual_bound(f64::INFINITY);
    Run {
        outcome: incumbent.outcome(String::new),
        nodes,
        bounds,
    }
}

fn modules(family: &Family) -> Vec<ModuleId> {
    family.problem.instance.module_ids().collect()
}

#[derive(Debug, PartialEq)]
struct Run {
    outcome: Outcome,
    nodes: u64,
    /// Each is at most the best cost at the time.
    bounds: Vec<f64>,
}

/// Runs `search` to its end. The nodes are dealt out anew after every step, so that even a tiny
/// tree is shared.
fn finish(
    search: impl TreeSearch,
    family: &Family,
    incumbent: &mut Incumbent,
    threads: usize,
) -> (u64, Vec<f64>) {
    let (mut team, threads, mut bounds) = (Team::new(search), Threads::new(threads), Vec::new());
    while team.bound().is_finite() {
        bounds.push(team.bound().min(incumbent.cost()));
        let width = team.width().min(threads.count);
        let mut members = team.deal(width);
        threads.round(&mut members, incumbent, 0, &family.clock);
    }
    (team.nodes(), bounds)
}

#[derive(Clone, Copy)]
struct Lagrangian {
    instructions: InstructionSet,
    limits: RootLimits,
    waiting_bytes: usize,
    threads: usize,
}

impl Lagrangian {
    fn usual() -> Self {
        Self {
            instructions: InstructionSet::best(),
            limits: RootLimits::SMALL,
            waiting_bytes: WAITING_BYTES,
            threads: 1,
        }
    }

    fn run(self, problem: Problem) -> Run {
        alone(problem, |family, incumbent| {
            let layout = &Layout {
                instructions: self.instructions,
                ..Layout::new(family)
            };
            let search = match root::build(layout, &modules(layout.family), self.limits) {
                Ok(root) => LagrangianSearch::start(layout, root, incumbent, self.waiting_bytes),
                Err(NoRoot::Infeasible) => return (0, Vec::new()),
                Err(NoRoot::OutOfReach) => panic!("no room"),
            };
            finish(search, family, incumbent, self.threads)
        })
    }
}

fn whole_price_and_cut(
    family: &Family,
    incumbent: &mut Incumbent,
    threads: usize,
) -> (u64, Vec<f64>) {
    let search = PriceAndCut::new(
        family,
        &Scope::whole(family, &modules(family), usize::MAX).unwrap(),
        incumbent,
        0.0,
    );
    finish(search, family, incumbent, threads)
}

fn price_and_cut(problem: Problem) -> Run {
    alone(problem, |family, incumbent| {
        whole_price_and_cut(family, incumbent, 1)
    })
}

fn usual_lagrangian(problem: Problem) -> Run {
    Lagrangian::usual().run(problem)
}

fn assert_optimum(run: &Run, optimum: Option<f64>, case: &str) {
    assert!(run.outcome.status().is_proved(), "{case}");
    assert_eq!(run.outcome.cost().is_some(), optimum.is_some(), "{case}");
    if let Some((cost, optimum)) = run.outcome.cost().zip(optimum) {
        assert!(
            (cost - optimum).abs() <= 1e-9 * optimum,
            "{case}: {cost}, not {optimum}"
        );
        assert!(
            run.bounds
                .iter()
                .all(|&bound| bound <= optimum * (1.0 + 1e-9)),
            "{case}: {:?}",
            run.bounds
        );
    }
}

fn agrees_with_brute_force(draw: fn(u64) -> Tiny, count: u64, solve: impl Fn(Problem) -> Run) {
    let mut feasible = 0;
    for seed in 0..count {
        let tiny = draw(seed);
        let optimum = brute_force(&tiny.problem());
        assert_optimum(&solve(tiny.problem()), optimum, &format!("seed {seed}"));
        feasible += u64::from(optimum.is_some());
    }
    assert!(
        feasible > count / 4 && feasible < count,
        "{feasible} of {count} are feasible"
    );
}

#[test]
fn each_search_alone_agrees_with_brute_force() {
    for solve in [usual_lagrangian, price_and_cut] {
        agrees_with_brute_force(Tiny::draw, 1000, solve);
    }
}

#[test]
fn each_search_knows_shares_and_capacities_of_a_few_units() {
    for solve in [usual_lagrangian, price_and_cut] {
        agrees_with_brute_force(Tiny::draw_sourcing, 1000, solve);
    }
}

#[test]
fn each_search_agrees_with_brute_force_on_several_threads() {
    let solves: [fn(Problem) -> Run; 3] = [
        |problem| {
            Lagrangian {
                threads: 3,
                ..Lagrangian::usual()
            }
            .run(problem)
        },
        |problem| {
            Lagrangian {
                threads: 2,
                waiting_bytes: 0,
                ..Lagrangian::usual()
            }
            .run(problem)
        },
        |problem| {
            alone(problem, |family, incumbent| {
                whole_price_and_cut(family, incumbent, 3)
            })
        },
    ];
    for solve in solves {
        agrees_with_brute_force(Tiny::draw, 500, solve);
        agrees_with_brute_force(Tiny::draw_sourcing, 500, solve);
    }
}

#[test]
fn each_search_keeps_every_rule_on_one_thread_and_on_several() {
    for (threads, count) in [(1, 1200), (3, 480)] {
        let lagrangian = Lagrangian {
            threads,
            ..Lagrangian::usual()
        };
        agrees_with_brute_force(Tiny::draw_rules, count, |problem| lagrangian.run(problem));
        agrees_with_brute_force(Tiny::draw_rules, count, |problem| {
            alone(problem, |family, incumbent| {
                whole_price_and_cut(family, incumbent, threads)
            })
        });
    }
}

#[test]
fn each_search_copes_with_costs_across_nine_orders_of_magnitude() {
    for solve in [usual_lagrangian, price_and_cut] {
        agrees_with_brute_force(
            |seed| Tiny::draw_sourcing(seed).with_scattered_costs(seed),
            500,
            solve,
        );
    }
}

#[test]
fn twins_and_alike_sites_lose_no_optimum() {
    agrees_with_brute_force(
        |seed| Tiny::draw_sourcing(seed).with_twins(seed),
        500,
        price_and_cut,
    );
    agrees_with_brute_force(
        |seed| Tiny::draw_sourcing(seed).with_alike_sites(),
        500,
        price_and_cut,
    );
}

/// These are too large for brute force, and reach the cuts that need many units.
#[test]
fn the_default_and_the_linear_program_alone_agree_on_engineering_families() {
    for (kind, seed) in KINDS
        .into_iter()
        .filter(|kind| kind.name != "many sites")
        .zip(0..)
    {
        let family = Engineering::draw(kind, seed);
        let (problem, settings) = (family.problem(), Settings::default());
        let both = Native.solve(&problem, &settings).outcome;
        let whole = Family::new(problem, None, Clock::start(&settings), Options::default());
        for threads in [1, 3] {
            let mut incumbent = Incumbent::new(problem, &settings);
            whole_price_and_cut(&whole, &mut incumbent, threads);
            incumbent.raise_dual_bound(f64::INFINITY);
            let one = incumbent.outcome(String::new);
            assert!(
                one.status().is_proved() && one.status() == both.status(),
                "{}",
                kind.name
            );
            assert!(
                one.bound() <= both.cost() && both.bound() <= one.cost(),
                "{}",
                kind.name
            );
        }
    }
}

#[test]
fn coarser_circuits_prove_the_same_optima() {
    for details in [
        &[Detail::RoundedTimes],
        &[Detail::Functions],
        &[Detail::FewFunctions],
    ] {
        let limits = RootLimits {
            details,
            ..RootLimits::LARGE
        };
        agrees_with_brute_force(Tiny::draw, 250, |problem| {
            Lagrangian {
                limits,
                ..Lagrangian::usual()
            }
            .run(problem)
        });
    }
}

#[test]
fn nodes_rebuilt_from_the_root_prove_the_same_optima() {
    agrees_with_brute_force(Tiny::draw, 250, |problem| {
        Lagrangian {
            waiting_bytes: 0,
            ..Lagrangian::usual()
        }
        .run(problem)
    });
}

#[test]
fn every_instruction_set_takes_the_same_path() {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (6, 40, [2, 5]);
    let family = famopt_generator::Family::draw(&recipe, 1, 1).unwrap();
    let instance = family
        .instance(CostRatios {
            x: 1.0,
            y: 1.0,
            z: 1.0,
        })
        .unwrap();
    for strategy in ["red", "st1"] {
        let problem = Problem {
            instance: &instance,
            strategy: strategy.parse().unwrap(),
            max_time: 3.0,
        };
        let mut runs = InstructionSet::available().map(|instructions| {
            Lagrangian {
                instructions,
                ..Lagrangian::usual()
            }
            .run(problem)
        });
        let portable = runs.next().unwrap();
        assert!(portable.nodes > 10);
        runs.for_each(|run| assert_eq!(run, portable));
    }
}
