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
pub const WAITING_BYTES: usize = 256 << 20;

/// A search this long may be stuck below a poor design, and a short tabu search costs little beside it.
const NODES_BEFORE_TABU: u64 = 20_000;
const TABU_ITERATIONS: u64 = 2_000;

/// The second side of a branch.
struct Waiting {
    /// How many decisions lie above the branch.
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
    has_tried_tabu: bool,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(family: &'a Family<'a>, incumbent: &'a mut Incumbent<'b>) -> Self {
        Self {
            family,
            incumbent,
            ascent: Ascent::default(),
            certificate: Certificate::default(),
            nodes: 0,
            has_tried_tabu: false,
        }
    }

    /// Searches depth first until every part of `root` is pruned, or left because time is up.
    pub fn run(mut self, mut root: Node, mut spare_bytes: usize) -> Statistics {
        self.ascent.start(self.family, &mut root, self.incumbent.target());
        let mut next = self.visit(&mut root).map(|decision| (root.clone(), decision));
        let (mut trail, mut waiting) = (Vec::new(), Vec::new());
        loop {
            let (mut node, decision) = if let Some((node, decision)) = next.take() {
                let parent = (node.bytes() <= spare_bytes).then(|| node.clone());
                spare_bytes -= parent.as_ref().map_or(0, Node::bytes);
                let other = Decision { take: !decision.take, ..decision };
                waiting.push(Waiting { depth: trail.len(), decision: other, bound: node.bound, parent });
                (node, decision)
            } else if let Some(Waiting { depth, decision, bound, parent }) = waiting.pop() {
                spare_bytes += parent.as_ref().map_or(0, Node::bytes);
                trail.truncate(depth);
                if self.ends(bound) {
                    continue;
                }
                let Some(node) = parent.or_else(|| self.replay(&root, &trail, bound)) else { continue };
                (node, decision)
            } else {
                let root_bound = Some(root.bound).filter(|bound| bound.is_finite());
                return Statistics { nodes: Some(self.nodes), root_bound };
            };
            self.try_tabu_once();
            trail.push(decision);
            if node.decide(self.family, decision) {
                next = self.visit(&mut node).map(|decision| (node, decision));
            }
        }
    }

    /// Bounds, improves and filters a node, and says what to branch on. `None` if it needs no more search.
    fn visit(&mut self, node: &mut Node) -> Option<Decision> {
        let family = self.family;
        self.nodes += 1;
        self.bound(node);
        if self.ends(node.bound) {
            return None;
        }
        rounding::round(family, node, &mut self.ascent, self.incumbent);
        let mut questions = branch::questions(family, node, &self.ascent, &self.certificate);
        if self.ends(node.bound) || !node.shrink(family, &self.certificate.useful) {
            return None;
        }

        questions.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        let Some(question) = questions.into_iter().find(|question| node.is_undecided(question.decision))
        else {
            self.nodes += self.leaf(node, Effort::Proof).search(self.incumbent, node.bound);
            return None;
        };
        // Where capacity is what keeps the gap open, or may rule out every design, exact tolls and whole
        // quantities can settle the node before the rest is decided.
        if node.tolls.any() && !(question.matters && self.incumbent.has_design()) {
            let leaf = self.leaf(node, Effort::Glance);
            if self.incumbent.attempt(|incumbent| self.nodes += leaf.search(incumbent, node.bound)) {
                return None;
            }
        }
        Some(question.decision)
    }

    /// Raises the node's bound, and rules out what cannot beat the incumbent.
    fn bound(&mut self, node: &mut Node) {
        let (family, certificate) = (self.family, &mut self.certificate);
        let (target, cutoff) = (self.incumbent.target(), self.incumbent.cutoff());
        self.ascent.climb(family, node, target);
        let values = &self.ascent.pricing.values;
        let bound = family.instructions.run(Certify { certificate, family, node, values, target, cutoff });
        node.bound = node.bound.max(bound);
    }

    fn try_tabu_once(&mut self) {
        if self.nodes >= NODES_BEFORE_TABU && !std::mem::replace(&mut self.has_tried_tabu, true) {
            self.incumbent.try_tabu(self.family, Some(TABU_ITERATIONS), 0.1);
        }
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
