//! Honest proofs pass the checker, and no proof at all yields a bound above the optimum.

mod damage;
mod honest;
#[path = "../support/mod.rs"]
mod support;

use famopt_checker::{Checker, Step, Writer};
use famopt_core::{Instance, Problem};
use famopt_solvers::{Settings, prove};

use crate::support::Tiny;

/// A tiny problem without constraints (20) to (22).
fn plain(seed: u64) -> Tiny {
    Tiny::draw(seed).edited(|spec| {
        for module in &mut spec.modules {
            (module.min_sites, module.max_sites) = (None, None);
            module
                .supply
                .iter_mut()
                .for_each(|offer| offer.min_share = None);
        }
    })
}

fn proof(problem: Problem, goal: f64) -> Vec<Step> {
    let (mut checker, mut steps) = (Checker::new(problem, goal).unwrap(), Vec::new());
    let mut record = |step: &Step| {
        steps.push(step.clone());
        Ok(())
    };
    prove(&mut checker, &Settings::default(), &mut record).unwrap();
    steps
}

fn file(instance: &Instance, goal: f64, steps: &[Step]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), instance, goal, None).unwrap();
    steps.iter().for_each(|step| writer.write(step).unwrap());
    writer.finish().unwrap()
}
