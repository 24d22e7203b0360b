//! The knapsack search: a branch and bound for families whose only choice is one site for each
//! module.
//!
//! Prices on capacity bound those poorly, since they let a site take part of a module. Here the
//! price is on the modules instead, and each site packs its own knapsack exactly.

mod ascent;
mod assignment;
mod node;
mod relaxation;
mod repair;
mod table;

use self::ascent::{Ascent, Climb};
pub use self::assignment::Assignment;
use self::node::{Node, Rest};
use crate::shared::bits::ones;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Searcher;
use crate::tree::frontier::Frontier;
use crate::tree::team::TreeSearch;

/// The memory for nodes that wait.
const FRONTIER_BYTES: usize = 128 << 20;
/// A site that the recent solutions opened less often than this, or left closed less often, is
/// branched on only through its jobs.
const LEAST_FRACTIONALITY: f64 = 0.03;

pub struct KnapsackSearch<'a> {
    assignment: &'a Assignment<'a>,
    ascent: Ascent,
    frontier: Frontier<Node>,
    pub root_bound: f64,
    nodes: u64,
}

impl<'a> KnapsackSearch<'a> {
    /// Visits the root.
    pub fn start(assignment: &'a Assignment<'a>, incumbent: &mut Incumbent) -> Self {
        let mut search = Self::without_nodes(assignment);
        search.root_bound = search.visit(Node::root(assignment), 0.0, Climb::ROOT, incumbent);
        search
    }

    fn without_nodes(assignment: &'a Assignment<'a>) -> Self {
        Self {
            assignment,
            ascent: Ascent::default(),
            frontier: Frontier::new(FRONTIER_BYTES),
            root_bound: 0.0,
            nodes: 0,
        }
    }

    /// Bounds, filters and splits a node in which no design costs less than `known`. Returns its
    /// bound.
    fn visit(
        &mut self,
        mut node: Node,
        known: f64,
        climb: Climb,
        incumbent: &mut Incumbent,
    ) -> f64 {
        let assignment = self.assignment;
        self.nodes += 1;
        let Some(rest) = self.rest(&mut node, incumbent) else {
            return known;
        };
        let own = self
            .ascent
            .climb(assignment, &mut node, &rest, climb, incumbent);
        let bound = own.max(known);
        if incumbent.prunes(bound) {
            return bound;
        }
        self.ascent
            .relaxation
            .filter(assignment, &mut node, &rest, own, incumbent.cutoff());
        if let Some(rest) = self.rest(&mut node, incumbent) {
            for child in self.children(node, &rest) {
                self.frontier.push(bound, child.bytes(), child);
            }
        }
        bound
    }

    /// `None` if nothing is left to decide. If that is because all jobs are placed, offers their
    /// design.
    fn rest(&self, node: &mut Node, incumbent: &mut Incumbent) -> Option<Rest> {
        let rest = node.propagate(self.assignment)?;
        if rest.jobs.is_empty() {
            incumbent.offer(
                self.assignment
                    .design(node.allowed.iter().flat_map(|&sites| ones(sites))),
            );
            return None;
        }
        Some(rest)
    }

    /// Splits `node` on the site that the recent solutions disagree on most, or else on such a
    /// pair of a job and a site, the heavier the better. The side to try first comes last.
    fn children(&self, node: Node, rest: &Rest) -> [Node; 2] {
        let (Ascent { taken, opened, .. }, assignment) = (&self.ascent, self.assignment);
        let fractionality = |value: f64| value.min(1.0 - value);
        let [mut without, mut with] = [node.clone(), node];
        let sites = ones(rest.sites & !with.open)
            .filter(|&site| fractionality(opened[site]) > LEAST_FRACTIONALITY);
        let score = |&site: &usize| fractionality(opened[site]) * assignment.site_costs[site];
        if let Some(site) = sites.max_by(|a, b| score(a).total_cmp(&score(b))) {
            with.open |= 1 << site;
            without.close(site);
            return [without, with];
        }

        let pairs = rest
            .jobs
            .iter()
            .flat_map(|&job| ones(with.allowed[job]).map(move |site| (job, site)));
        let scored = pairs.map(|(job, site)| {
            let value = taken[job * rest.rooms.len() + site];
            (
                value * (1.0 - value) * assignment.jobs[job].weights[site],
                job,
                site,
            )
        });
        if let Some((_, job, site)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
            with.allowed[job] = 1 << site;
            without.allowed[job] &= !(1 << site);
        }
        [without, with]
    }
}

impl Searcher for KnapsackSearch<'_> {
    fn step(&mut self, incumbent: &mut Incumbent) -> bool {
        if let Some((bound, node)) = self.frontier.pop(incumbent.target())
            && !incumbent.prunes(bound)
        {
            self.visit(node, bound, Climb::NODE, incumbent);
        }
        self.frontier.len() > 0
    }
}

impl TreeSearch for KnapsackSearch<'_> {
    type Waiting = Node;

    fn frontier(&mut self) -> &mut Frontier<Node> {
        &mut self.frontier
    }

    fn fork(&mut self) -> Self {
        Self {
            root_bound: self.root_bound,
            ..Self::without_nodes(self.assignment)
        }
    }

    fn bound(&self) -> f64 {
        self.frontier.least_bound()
    }

    fn nodes(&self) -> u64 {
        self.nodes
    }

    fn fork_bytes(&self) -> usize {
        FRONTIER_BYTES
    }
}
