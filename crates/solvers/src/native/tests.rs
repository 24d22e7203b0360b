//! The paths that only a huge family or another processor takes, forced on small families.

#[path = "../../tests/support/mod.rs"]
mod support;

use famopt_core::{Outcome, Problem};
use famopt_generator::{CostRatios, Recipe};

use self::support::{Tiny, brute_force};
use super::circuit::Detail;
use super::kernels::InstructionSet;
use super::*;

fn solve(
    problem: Problem,
    instructions: InstructionSet,
    room: Room,
    spare_bytes: usize,
) -> (Outcome, Option<u64>) {
    let settings = Settings { gap: 0.0, ..Settings::default() };
    let family = Family { instructions, ..Family::new(problem, None, Clock::start(&settings)) };
    let mut incumbent = Incumbent::new(problem, &settings, 0);
    let nodes = match root::build(&family, room) {
        Ok(root) => Search::new(&family, &mut incumbent).run(root, spare_bytes).nodes,
        Err(NoRoot::Infeasible) => None,
        Err(NoRoot::OutOfReach) => panic!("no room"),
    };
    (incumbent.outcome(String::new), nodes)
}

fn agrees_with_brute_force(room: Room, spare_bytes: usize) {
    for seed in 0..250 {
        let tiny = Tiny::draw(seed);
        let (outcome, _) = solve(tiny.problem(), InstructionSet::best(), room, spare_bytes);
        assert!(outcome.status().is_proved(), "seed {seed}, {:?}", room.details);
        // Quarters add up exactly.
        assert_eq!(outcome.cost(), brute_force(&tiny.problem()), "seed {seed}, {:?}", room.details);
    }
}

#[test]
fn coarser_circuits_prove_the_same_optima() {
    for details in [&[Detail::RoundedTimes], &[Detail::Functions], &[Detail::FewFunctions]] {
        agrees_with_brute_force(Room { details, ..Room::LARGE }, WAITING_BYTES);
    }
}

#[test]
fn nodes_rebuilt_from_the_root_prove_the_same_optima() {
    agrees_with_brute_force(Room::SMALL, 0);
}

#[test]
fn every_instruction_set_takes_the_same_path() {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (6, 40, [2, 5]);
    let family = famopt_generator::Family::draw(&recipe, 1, 1).unwrap();
    let instance = family.instance(CostRatios { x: 1.0, y: 1.0, z: 1.0 }).unwrap();
    for strategy in ["red", "st1"] {
        let problem = Problem { instance: &instance, strategy: strategy.parse().unwrap(), max_time: 3.0 };
        let mut runs = InstructionSet::available().map(|set| solve(problem, set, Room::SMALL, WAITING_BYTES));
        let portable = runs.next().unwrap();
        assert!(portable.1 > Some(10));
        runs.for_each(|run| assert_eq!(run, portable));
    }
}
