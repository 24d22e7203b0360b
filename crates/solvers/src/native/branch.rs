//! What to decide next.

use super::ascent::Ascent;
use super::family::Family;
use super::node::{Decision, Node};
use super::safe_bound::SafeBound;
use crate::bits::ones;

/// Something undecided.
#[derive(Clone, Copy)]
pub struct BranchCandidate {
    /// The side to try first.
    pub decision: Decision,
    /// The highest is branched on.
    pub score: f64,
    /// Whether the average solution cares about the answer.
    pub matters: bool,
}

/// Below this, a use in the average solution is noise.
const NEGLIGIBLE: f64 = 0.02;

/// Every undecided module, and every undecided site of an open one.
///
/// A module scores for being dear, widely used and not yet wholly open, since both sides of the branch then
/// move the bound. The powers were fitted on families that the study does not use.
pub fn branch_candidates(
    family: &Family,
    node: &Node,
    ascent: &Ascent,
    safe_bound: &SafeBound,
) -> Vec<BranchCandidate> {
    let costs = &ascent.pricing.costs;
    let mut branch_candidates = Vec::with_capacity(node.candidates.len());
    for (row, candidate) in node.candidates.iter().enumerate() {
        let (module, (openness, users)) = (candidate.module, ascent.usage(node, row));
        if !candidate.open {
            let fixed = f64::from(costs.rows[row].fixed);
            let rise = (safe_bound.if_open[row] - node.bound).max(0.0) + 0.01 * fixed;
            let spread = (users / 4.0 + 0.01).powi(3) * (1.05 - openness).max(0.05);
            let score = (openness + 1e-3) * (fixed * (fixed * rise).sqrt() * spread).sqrt();
            let decision = Decision { module, offer: None, take: true };
            branch_candidates.push(BranchCandidate { decision, score, matters: openness > NEGLIGIBLE });
            continue;
        }
        for offer in ones(candidate.sites.allowed & !candidate.sites.chosen) {
            let share = ascent.share(node, row, offer);
            let split = share.min(1.0 - share) * openness;
            let score = 0.3 * (split + 2e-3) * family.problem.instance[module].supply[offer].fixed_cost;
            let decision = Decision { module, offer: Some(offer), take: share > 0.0 };
            branch_candidates.push(BranchCandidate { decision, score, matters: split > NEGLIGIBLE });
        }
    }
    branch_candidates
}
