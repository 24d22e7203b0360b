//! The branch and bound over modules and their sites.

use super::ascent::Ascent;
use super::family::Family;
use super::incumbent::Incumbent;
use super::leaf::{Leaf, NodeLimit};
use super::node::{Decision, Node};
use super::safe_bound::{Evaluate, SafeBound};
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
    safe_bound: SafeBound,
    nodes: u64,
    has_tried_tabu: bool,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(family: &'a Family<'a>, incumbent: &'a mut Incumbent<'b>) -> Self {
        Self {
            family,
            incumbent,
            ascent: Ascent::default(),
            safe_bound: SafeBound::default(),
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
        let mut branch_candidates = branch::branch_candidates(family, node, &self.ascent, &self.safe_bound);
        if self.ends(node.bound) || !node.shrink(family, &self.safe_bound.useful) {
            return None;
        }

        branch_candidates.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        let Some(branch) = branch_candidates.into_iter().find(|branch| node.is_undecided(branch.decision))
        else {
            self.nodes += self.leaf(node, NodeLimit::Unlimited).search(self.incumbent, node.bound);
            return None;
        };
        // Where capacity is what keeps the gap open, or may rule out every design, exact capacity prices and whole
        // quantities can settle the node before the rest is decided.
        if node.capacity_prices.any() && !(branch.matters && self.incumbent.has_design()) {
            let leaf = self.leaf(node, NodeLimit::Few);
            if self.incumbent.attempt(|incumbent| self.nodes += leaf.search(incumbent, node.bound)) {
                return None;
            }
        }
        Some(branch.decision)
    }

    /// Raises the node's bound, and rules out what cannot beat the incumbent.
    fn bound(&mut self, node: &mut Node) {
        let (family, safe_bound) = (self.family, &mut self.safe_bound);
        let (target, cutoff) = (self.incumbent.target(), self.incumbent.cutoff());
        self.ascent.climb(family, node, target);
        let values = &self.ascent.pricing.values;
        let bound = family.instructions.run(Evaluate { safe_bound, family, node, values, target, cutoff });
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

    fn leaf(&self, node: &Node, node_limit: NodeLimit) -> Leaf<'a> {
        Leaf::new(self.family, node, node.candidates.iter().copied().enumerate(), node_limit)
    }

    fn replay(&self, root: &Node, trail: &[Decision], bound: f64) -> Option<Node> {
        let mut node = Node { bound, ..root.clone() };
        trail.iter().all(|&decision| node.decide(self.family, decision)).then_some(node)
    }
}
