//! The Lagrangian branch and bound over modules and their sites.

use super::ascent::{Ascent, Climb};
use super::branch::{self, Side, Subject};
use super::layout::Layout;
use super::node::{Candidate, Decision, Node};
use super::rounding;
use super::safe_bound::{Evaluate, SafeBound};
use super::scope::scope;
use crate::price_and_cut::PriceAndCut;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Searcher;
use crate::shared::work;
use crate::tree::frontier::Frontier;
use crate::tree::pseudo_costs::PseudoCosts;
use crate::tree::team::TreeSearch;

/// The memory for copies of nodes that wait. Past it, a node is rebuilt from the root and its
/// decisions.
pub const WAITING_BYTES: usize = 256 << 20;
/// The search goes depth first while the nodes that wait take more than this part of their memory
/// for each block of products, since a node's size grows with the blocks.
const BEST_FIRST_PART: usize = 8;
/// The working memory of a search, in copies of its root.
const WORKING_COPIES: usize = 8;
/// Each of the first nodes is rounded to a design. Later ones seldom give a better, so only some
/// are.
const EARLY_NODES: u64 = 200;
const NODES_PER_ROUNDING: u64 = 5;
/// The work of one step on a node that branch, price and cut has taken over.
const SOURCING_WORK: u64 = 2_000_000;
/// A node that could still branch goes there only with this many variables left or fewer.
const SOURCING_SIZE: usize = 500;

pub struct LagrangianSearch<'a> {
    layout: &'a Layout<'a>,
    ascent: Ascent,
    safe_bound: SafeBound,
    pseudo_costs: PseudoCosts<Subject>,
    /// As its first visit left it.
    pub root: Node,
    frontier: Frontier<Waiting<'a>>,
    waiting_bytes: usize,
    pub nodes: u64,
}

pub enum Waiting<'a> {
    /// One side of a branch: the decisions from the root, and the node before the last of them.
    Side {
        trail: Vec<Side>,
        parent: Option<Box<Node>>,
        /// The modules to branch on before the next visit, and how many have been since the last.
        runners_up: Vec<Decision>,
        unvisited: usize,
    },
    /// A node that branch, price and cut has taken over: all is decided but BOMs and quantities, or
    /// its modules overflow their sites.
    Sourcing(Box<PriceAndCut<'a>>),
}

impl<'a> LagrangianSearch<'a> {
    /// Visits the root. Copies of nodes that wait may take `waiting_bytes`.
    pub fn start(
        layout: &'a Layout<'a>,
        root: Node,
        incumbent: &mut Incumbent,
        waiting_bytes: usize,
    ) -> Self {
        let mut node = root.clone();
        let mut search = Self::without_nodes(layout, root, waiting_bytes);
        search.ascent.start(layout, &mut node, incumbent.target());
        let next = search.visit(&mut node, Climb::NEAR, incumbent);
        search.root.clone_from(&node);
        search.wait(next, node, Vec::new(), 0);
        search
    }

    fn without_nodes(layout: &'a Layout<'a>, root: Node, waiting_bytes: usize) -> Self {
        Self {
            layout,
            ascent: Ascent::default(),
            safe_bound: SafeBound::default(),
            pseudo_costs: PseudoCosts::default(),
            root,
            frontier: Frontier::new(best_first_bytes(layout, waiting_bytes)),
            waiting_bytes,
            nodes: 0,
        }
    }

    /// The root, bounded and filtered again for the present incumbent. `None` if that leaves
    /// nothing of it.
    pub fn filtered_root(&mut self, incumbent: &mut Incumbent) -> Option<Node> {
        let mut root = self.root.clone();
        self.raise_bound(&mut root, Climb::NEAR, incumbent);
        (!incumbent.prunes(root.bound) && root.shrink(self.layout, &self.safe_bound.useful))
            .then_some(root)
    }

    /// Works on one node.
    fn take_node(&mut self, incumbent: &mut Incumbent) {
        let Some((bound, waiting)) = self.frontier.pop(incumbent.target()) else {
            return;
        };
        if incumbent.prunes(bound) {
            return;
        }
        match waiting {
            Waiting::Side {
                trail,
                parent,
                runners_up,
                unvisited,
            } => {
                let decided = if parent.is_some() { trail.len() - 1 } else { 0 };
                let mut node = parent.map_or_else(
                    || Node {
                        bound,
                        ..self.root.clone()
                    },
                    |parent| *parent,
                );
                if trail[decided..]
                    .iter()
                    .all(|side| side.apply(self.layout, &mut node))
                {
                    if let [next, rest @ ..] = &runners_up[..]
                        && node.is_undecided(*next)
                    {
                        let next = Next::Branch(Side::Module(*next), rest.to_vec());
                        return self.wait(next, node, trail, unvisited + 1);
                    }
                    let climb = match trail[decided..] {
                        [Side::Module(decision)] => Climb::after(decision),
                        _ => Climb::FAR,
                    };
                    let next = self.visit(&mut node, climb, incumbent);
                    let gain =
                        (node.bound.min(incumbent.target()) - bound) / (1 + unvisited) as f64;
                    if let Some(&Side::Module(decision)) = trail.last() {
                        self.pseudo_costs.record(branch::movement(decision), gain);
                    }
                    self.wait(next, node, trail, 0);
                }
            }
            Waiting::Sourcing(mut search) => {
                search.run(incumbent, SOURCING_WORK, u64::MAX);
                self.nodes += std::mem::take(&mut search.nodes);
                if search.bound().is_finite() {
                    self.frontier
                        .push(search.bound(), search.bytes(), Waiting::Sourcing(search));
                }
            }
        }
    }

    /// Bounds, improves and filters a node, and says what is to become of it.
    fn visit(&mut self, node: &mut Node, climb: Climb, incumbent: &mut Incumbent) -> Next<'a> {
        let layout = self.layout;
        self.nodes += 1;
        self.raise_bound(node, climb, incumbent);
        if incumbent.prunes(node.bound) {
            return Next::Nothing;
        }
        let is_due = self.nodes <= EARLY_NODES
            || self.nodes.is_multiple_of(NODES_PER_ROUNDING)
            || !incumbent.has_design();
        if is_due && layout.family.options.rounding {
            rounding::round(layout, node, &mut self.ascent, incumbent);
        }
        let candidates = branch::branch_candidates(layout, node, &self.ascent, &self.safe_bound);
        if incumbent.prunes(node.bound) || !node.shrink(layout, &self.safe_bound.useful) {
            return Next::Nothing;
        }

        let gap = incumbent.target() - node.bound;
        if let Some(site) = branch::choose_site(layout, node, gap) {
            return Next::Branch(
                Side::Site {
                    site,
                    is_open: true,
                },
                Vec::new(),
            );
        }
        let ranked = branch::rank(candidates, node, &self.pseudo_costs, gap);
        let branch = ranked.first();
        let overflows = |candidate: &Candidate| {
            candidate.open && candidate.marginal_cost > 0.0 && !candidate.sites.is_decided()
        };
        if let Some(branch) = branch
            && (branch.matters || !node.candidates.iter().any(overflows))
        {
            let ranked = if layout.family.options.wide_branches {
                &ranked[..]
            } else {
                &[]
            };
            let runners_up = branch::runners_up(ranked, &self.pseudo_costs, gap);
            return Next::Branch(Side::Module(branch.decision), runners_up);
        }
        let scope = scope(layout, node);
        match branch {
            Some(branch) if scope.size() > SOURCING_SIZE => {
                Next::Branch(Side::Module(branch.decision), Vec::new())
            }
            _ => Next::Sourcing(Box::new(PriceAndCut::new(
                layout.family,
                &scope,
                incumbent,
                node.bound,
            ))),
        }
    }

    /// Raises the node's bound, and rules out what cannot beat the incumbent.
    fn raise_bound(&mut self, node: &mut Node, climb: Climb, incumbent: &Incumbent) {
        let (layout, safe_bound) = (self.layout, &mut self.safe_bound);
        let (target, cutoff) = (incumbent.target(), incumbent.cutoff());
        self.ascent.climb(layout, node, target, climb);
        let pricing = &mut self.ascent.pricing;
        let bound = layout.instructions.run(Evaluate {
            safe_bound,
            layout,
            node,
            pricing,
            target,
            cutoff,
        });
        work::spend(40 * node.users.len() * layout.family.capacities.len());
        node.bound = node.bound.max(bound);
    }

    /// Puts what is left of a node in the frontier. So many of its decisions came after its last visit.
    fn wait(&mut self, next: Next<'a>, node: Node, trail: Vec<Side>, unvisited: usize) {
        let (bound, bytes) = (node.bound, node.bytes());
        match next {
            Next::Nothing => {}
            Next::Sourcing(search) => {
                self.frontier
                    .push(bound, search.bytes(), Waiting::Sourcing(search))
            }
            Next::Branch(first, runners_up) => {
                let second = first.opposite();
                let copy = (self.frontier.bytes() + bytes <= self.waiting_bytes)
                    .then(|| Box::new(node.clone()));
                let sides = [
                    (second, copy, runners_up, unvisited),
                    (first, Some(Box::new(node)), Vec::new(), 0),
                ];
                for (decision, parent, runners_up, unvisited) in sides {
                    let trail = [&trail[..], &[decision]].concat();
                    let bytes = size_of_val(&trail[..]) + if parent.is_some() { bytes } else { 0 };
                    self.frontier.push(
                        bound,
                        bytes,
                        Waiting::Side {
                            trail,
                            parent,
                            runners_up,
                            unvisited,
                        },
                    );
                }
            }
        }
    }
}

impl Searcher for LagrangianSearch<'_> {
    fn step(&mut self, incumbent: &mut Incumbent) -> bool {
        self.take_node(incumbent);
        self.frontier.len() > 0
    }
}

impl<'a> TreeSearch for LagrangianSearch<'a> {
    type Waiting = Waiting<'a>;

    fn frontier(&mut self) -> &mut Frontier<Waiting<'a>> {
        &mut self.frontier
    }

    fn fork(&mut self) -> Self {
        let pseudo_costs = self.pseudo_costs.clone();
        Self {
            pseudo_costs,
            ..Self::without_nodes(self.layout, self.root.clone(), self.waiting_bytes)
        }
    }

    fn bound(&self) -> f64 {
        self.frontier.least_bound()
    }

    fn nodes(&self) -> u64 {
        self.nodes
    }

    fn fork_bytes(&self) -> usize {
        WORKING_COPIES * self.root.bytes() + best_first_bytes(self.layout, self.waiting_bytes)
    }
}

fn best_first_bytes(layout: &Layout, waiting_bytes: usize) -> usize {
    waiting_bytes / BEST_FIRST_PART * layout.blocks.len().min(BEST_FIRST_PART)
}

/// What a visit leaves to do.
enum Next<'a> {
    Nothing,
    Sourcing(Box<PriceAndCut<'a>>),
    /// The side to try first, and the modules that the other side branches on at once.
    Branch(Side, Vec<Decision>),
}
