//! Honest proofs pass the checker, and no proof at all yields a bound above the optimum.

mod damage;
mod honest;
#[path = "../support/mod.rs"]
mod support;

use famopt_checker::{Checker, Step, Writer};
use famopt_core::{Instance, Problem};
use famopt_solvers::{Settings, prove};

use crate::support::Tiny;
use crate::support::rules::Rule;

/// A tiny problem whose rules a proof can all use. Every third has `never_extra` or `exclusive`.
fn plain(seed: u64) -> Tiny {
    let rules = [Rule::NeverExtra, Rule::Exclusive];
    relaxed(match seed % 9 {
        2 => Tiny::draw_with(&rules[..1], seed),
        5 => Tiny::draw_with(&rules[1..], seed),
        8 => Tiny::draw_with(&rules, seed),
        _ => Tiny::draw(seed),
    })
}

/// Without the rules that a proof cannot use.
fn relaxed(tiny: Tiny) -> Tiny {
    tiny.edited(|draft| {
        draft.max_modules = None;
        draft.sites.iter_mut().for_each(|s| s.fixed_cost = None);
        for module in &mut draft.modules {
            (module.min_sites, module.max_sites) = (None, None);
            for offer in &mut module.supply {
                (offer.min_share, offer.max_units) = (None, None);
            }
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
