//! The tiny families test a rule only if it changes their optimum often enough.

use crate::support::rules::{RULES, Rule};
use crate::support::variations::edited;
use crate::support::{Tiny, brute_force};

#[test]
fn each_rule_often_raises_the_optimum_and_leaves_a_design() {
    for rule in RULES {
        let raised = (0..200).filter(|&seed| {
            let tiny = Tiny::draw_with(&[rule], seed);
            let free = edited(&tiny.instance, |draft| {
                draft.max_modules = None;
                draft.never_extra.clear();
                draft.exclusive.clear();
                draft.sites.iter_mut().for_each(|s| s.fixed_cost = None);
                for offer in draft.modules.iter_mut().flat_map(|m| &mut m.supply) {
                    offer.max_units = None;
                    if rule == Rule::EqualShares {
                        offer.min_share = None;
                    }
                }
            });
            let optimum = brute_force(&tiny.problem());
            let free = Tiny {
                instance: free,
                ..tiny
            };
            optimum.is_some() && optimum > brute_force(&free.problem())
        });
        let raised = raised.count();
        println!("{rule:?} raises {raised} optima");
        assert!(raised >= 20, "{rule:?} raises only {raised} optima");
    }
}
