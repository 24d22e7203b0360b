//! The branch and bound over modules and their sites.

use super::ascent::Ascent;
use super::certificate::{Certificate, Certify};
use super::family::Family;
use super::incumbent::Incumbent;
use super::leaf::{Effort, Leaf};
use super::node::{Decision, Node};
use super::{branch, rounding};
use crate::Statistics;

/// The memory for copies of nodes that wait. Past it, a node is rebuilt from the root and its decisions.
const WAITING_BYTES: usize = 256 << 20;

/// The second side of a branch.
struct Waiting {
    /// The decisions above the branch.
    depth: usize,
    decision: Decision,
    bound: f64,
    parent: Option<Node>,
}

pub struct Search<'a, 'b> {
    family: &'a Family<'a>,
    incumbent: &'a mut Incumbent<'b>,
    ascent: Ascent,
    certificate: Certificate,
    nodes: u64,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(family: &'a Family<'a>, incumbent: &'a mut Incumbent<'b>) -> Self {
        Self { family, incumbent, ascent: Ascent::default(), certificate: Certificate::default(), nodes: 0 }
    }

    /// Searches depth first until every part of `root` is pruned, or left because time is up.
    pub fn run(mut self, mut root: Node) -> Statistics {
        let mut next = self.visit(&mut root, true).map(|decision| (root.clone(), decision));
        let (mut trail, mut waiting, mut bytes) = (Vec::new(), Vec::new(), 0);
        loop {
            let (mut node, decision) = if let Some((node, decision)) = next.take() {
                let parent = (bytes + node.bytes() <= WAITING_BYTES).then(|| node.clone());
                bytes += parent.as_ref().map_or(0, Node::bytes);
                let other = Decision { take: !decision.take, ..decision };
                waiting.push(Waiting { depth: trail.len(), decision: other, bound: node.bound, parent });
                (node, decision)
            } else if let Some(Waiting { depth, decision, bound, parent }) = waiting.pop() {
                bytes -= parent.as_ref().map_or(0, Node::bytes);
                trail.truncate(depth);
                if self.ends(bound) {
                    continue;
                }
                let Some(node) = parent.or_else(|| self.replay(&root, &trail, bound)) else { continue };
                (node, decision)
            } else {
                return Statistics {
                    nodes: Some(self.nodes),
                    root_bound: Some(root.bound).filter(|b| b.is_finite()),
                };
            };
            trail.push(decision);
            if node.decide(self.family, decision) {
                next = self.visit(&mut node, false).map(|decision| (node, decision));
            }
        }
    }

    /// Bounds, improves and filters a node, and says what to branch on. `None` if it needs no more search.
    fn visit(&mut self, node: &mut Node, root: bool) -> Option<Decision> {
        let Self { family, ascent, certificate, .. } = self;
        let family = *family;
        self.nodes += 1;
        let (target, cutoff) = (self.incumbent.target(), self.incumbent.cutoff());
        if root { ascent.climb_root(family, node, target) } else { ascent.climb(family, node, target) }
 super::WORK.fetch_add(20000, std::sync::atomic::Ordering::Relaxed);
        let bound = family.instructions.run(Certify {
            certificate,
            family,
            node,
            values: &ascent.pricing.values,
            target,
            cutoff,
        });
        node.bound = node.bound.max(bound);
        if std::env::var("V").is_ok() {
            eprintln!(
                "n{} open {} rows {} gates {} edges {} pairs {} bound {:.0} ({:.0}) cutoff {:.0} tolls {:.3?}",
                self.nodes,
                node.candidates.iter().filter(|c| c.open).count(),
                node.candidates.len(),
                node.circuits[0].gate_count(),
                node.edge_count(),
                node.users.iter().map(|u| u.count_ones()).sum::<u32>(),
                node.bound,
                bound,
                cutoff, node.tolls.prices);
        }
        if self.ends(node.bound) {
            return None;
        }
        rounding::round(family, node, &mut self.ascent, self.incumbent);
        let scores = branch::scores(family, node, &self.ascent, &self.certificate);
        if self.ends(node.bound) || !node.shrink(family, &self.certificate.useful) {
            return None;
        }

        let best = scores
            .into_iter()
            .filter(|(decision, _)| node.is_undecided(*decision))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((decision, score)) = best else {
            self.nodes += self.leaf(node, Effort::Proof).search(self.incumbent, node.bound);
            return None;
        };
        let tolled = node.tolls.any();
        if tolled && (!self.incumbent.has_design() || score < super::p(19) as f64 * node.bound) {
            let leaf = self.leaf(node, Effort::Glance);
            if self.incumbent.attempt(|incumbent| self.nodes += leaf.search(incumbent, node.bound)) {
                return None;
            }
        }
        Some(decision)
    }

    /// Whether a node with this bound is done with: pruned, or left because time is up.
    fn ends(&mut self, bound: f64) -> bool {
        let time_is_up = self.family.clock.is_up();
        if time_is_up {
            self.incumbent.leave(bound);
        }
        time_is_up || self.incumbent.prunes(bound)
    }

    fn leaf(&self, node: &Node, effort: Effort) -> Leaf<'a> {
        Leaf::new(self.family, node, node.candidates.iter().copied().enumerate(), effort)
    }

    fn replay(&self, root: &Node, trail: &[Decision], bound: f64) -> Option<Node> {
        let mut node = Node { bound, ..root.clone() };
        trail.iter().all(|&decision| node.decide(self.family, decision)).then_some(node)
    }
}
