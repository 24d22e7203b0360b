use famopt_core::{Problem, Status};
use famopt_solvers::{Sequential, Settings, Solver};

use crate::support::{Tiny, brute_force};
use crate::{edited, exactly, family, problem};

#[test]
fn it_claims_no_proof_that_it_does_not_have() {
    let (mut worse, mut unsourced) = (0, 0);
    for seed in 0..400 {
        let tiny = Tiny::draw(seed);
        let outcome = Sequential
            .solve(&tiny.problem(), &Settings::default())
            .outcome;
        let optimum = brute_force(&tiny.problem());
        match outcome.status() {
            Status::Optimal => panic!("seed {seed} claims to be optimal"),
            Status::Feasible => {
                worse += u32::from(outcome.cost().unwrap() > optimum.unwrap() + 1e-9)
            }
            Status::Infeasible => assert_eq!(optimum, None, "seed {seed}"),
            Status::Unknown => unsourced += u32::from(optimum.is_some()),
        }
    }
    assert!(
        worse > 0 && unsourced > 0,
        "{worse} worse, {unsourced} not sourced"
    );
}

#[test]
fn its_boms_have_the_least_assembly_cost() {
    let instance = family(5, 10, [2, 4], 9);
    let joint = problem(&instance, "basic", 3.0);
    let assembly_only = edited(&instance, |spec| {
        spec.sites.iter_mut().for_each(|site| site.capacity = None);
        for offer in spec
            .modules
            .iter_mut()
            .flat_map(|module| &mut module.supply)
        {
            (offer.fixed_cost, offer.unit_cost) = (0.0, 0.0);
        }
    });
    let least = exactly(&Problem {
        instance: &assembly_only,
        ..joint
    })
    .cost()
    .unwrap();
    let cost = Sequential
        .solve(&joint, &Settings::default())
        .outcome
        .design()
        .unwrap()
        .cost();
    assert!((cost.assembly_fixed + cost.assembly_variable - least).abs() <= 1e-4 * least);
}
