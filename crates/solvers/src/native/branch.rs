//! What to decide next.

use super::ascent::Ascent;
use super::certificate::Certificate;
use super::family::Family;
use super::kernels::ones;
use super::node::{Decision, Node};
use super::p;

/// Every open question of the node with its score, on the side to try first. The highest is branched on.
pub fn scores(
    family: &Family,
    node: &Node,
    ascent: &Ascent,
    certificate: &Certificate,
) -> Vec<(Decision, f64)> {
    let mut scores = Vec::new();
    for (row, candidate) in node.candidates.iter().enumerate() {
        let module = candidate.module;
        let (openness, users) = ascent.usage(node, row); let openness = f64::from(openness);
        let fixed = f64::from(ascent.pricing.terms.rows[row].fixed);
        if !candidate.open {
            let up = (certificate.if_open[row] - node.bound).max(0.0);
            let score = (openness + 1e-3)
                * (fixed + 1e-9).powf(p(13) as f64)
                * (1.0 + p(18) as f64 - openness).powf(p(14) as f64)
                * (up + 0.01 * fixed + 1e-9).powf(p(15) as f64)
                * (users as f64 / 4.0 + 0.01).powf(p(16) as f64);
            scores.push((Decision { module, offer: None, take: true }, score));
            continue;
        }
        for offer in ones(candidate.sites.allowed & !candidate.sites.chosen) {
            let part = ascent.pricing.terms.route_mix(row)
                .find(|&(main, _)| main == offer)
                .map_or(0.0, |(_, part)| f64::from(part));
            let cost = family.problem.instance[module].supply[offer].fixed_cost;
            let score = p(17) as f64
                * (part.min(1.0 - part) * openness + 2e-3)
                * (cost + 1e-9).powf(p(13) as f64 + p(15) as f64);
            scores.push((Decision { module, offer: Some(offer), take: part >= 0.5 }, score));
        }
    }
    scores
}
