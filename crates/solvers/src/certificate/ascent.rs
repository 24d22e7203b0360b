//! Prices and branches from the solver's own ascent, for nodes whose modules and sites are not all
//! decided.

use famopt_checker::{Branch, Markup, Prices, Step};
use famopt_core::sourcing_rules::usable_capacity;
use famopt_core::{ModuleId, Problem};

use super::{Proof, Visit, mix};
use crate::lagrangian::ascent::{Ascent, Climb};
use crate::lagrangian::branch::{self, Subject, branch_candidates};
use crate::lagrangian::layout::Layout;
use crate::lagrangian::node::{Decision, Node};
use crate::lagrangian::root::{self, RootLimits};
use crate::lagrangian::safe_bound::{Evaluate, SafeBound};
use crate::options::Options;
use crate::shared::bits::ones;
use crate::shared::clock::Clock;
use crate::shared::family::Family;
use crate::shared::sites::SiteDomain;
use crate::shared::twins::Dominance;
use crate::tree::pseudo_costs::PseudoCosts;

/// The ticks of a markup in a product's share of the goal. They are 30 times finer than the
/// solver's own.
const TICKS: f64 = (1 << 19) as f64;
/// How far above the goal the solver aims, so that what it rules out the checker rules out too.
const MARGIN: f64 = 1e-5;

/// The family without the rules that the checker lacks: twins and whole capacities.
pub fn family(problem: Problem, clock: Clock) -> Family {
    let mut family = Family::new(problem, None, clock, Options::default());
    family.dominance.fill(Dominance::Undominated);
    let sites = problem.instance.sites().iter();
    family.capacities = sites.map(usable_capacity).collect();
    family
}

/// The layout without the offers' own limits, which the checker lacks too.
pub fn layout<'a>(family: &'a Family<'a>) -> Layout<'a> {
    let mut layout = Layout::new(family);
    layout.least_filling.fill(f64::INFINITY);
    layout
}

pub struct Climber<'a> {
    layout: &'a Layout<'a>,
    ascent: Ascent,
    safe_bound: SafeBound,
    pseudo_costs: PseudoCosts<Subject>,
}

/// The solver's copy of one of the checker's nodes.
#[derive(Clone)]
pub struct Mirror {
    node: Node,
    /// The branch that led here, and after a visit the one that comes next.
    decision: Option<Decision>,
}

impl<'a> Climber<'a> {
    /// Also returns the root, if the solver can build one.
    pub fn start(layout: &'a Layout<'a>, goal: f64) -> (Self, Option<Mirror>) {
        let modules: Vec<_> = layout.family.fits.usable().collect();
        let (mut ascent, mut root) = (
            Ascent::default(),
            root::build(layout, &modules, RootLimits::LARGE).ok(),
        );
        if let Some(root) = &mut root {
            ascent.start(layout, root, goal * (1.0 + MARGIN));
        }
        let climber = Self {
            layout,
            ascent,
            safe_bound: SafeBound::default(),
            pseudo_costs: PseudoCosts::default(),
        };
        (
            climber,
            root.map(|node| Mirror {
                node,
                decision: None,
            }),
        )
    }

    pub fn visit(&mut self, proof: &mut Proof, Mirror { node, decision }: &mut Mirror) -> Visit {
        let (layout, goal, before) = (self.layout, proof.checker.goal(), proof.checker.bound());
        self.ascent.climb(
            layout,
            node,
            goal * (1.0 + MARGIN),
            decision.map_or(Climb::NEAR, Climb::after),
        );
        proof.take(Step::Price(self.prices(node, goal)))?;
        if let Some(decision) = decision.take() {
            self.pseudo_costs.record(
                branch::movement(decision),
                proof.checker.bound().min(goal) - before,
            );
        }
        if proof.checker.is_closable() {
            return Ok(None);
        }

        self.evaluate(node, goal * (1.0 + MARGIN));
        let candidates = branch_candidates(layout, node, &self.ascent, &self.safe_bound);
        if !self.follow(node, proof.node()) || !node.shrink(layout, &self.safe_bound.useful) {
            return Ok(None);
        }
        let gap = (goal - proof.checker.bound()).max(MARGIN * goal);
        // Where capacity leaves a gap beyond all fixed costs, it splits products that must be whole.
        let used = self
            .ascent
            .usages
            .iter()
            .zip(&self.ascent.pricing.costs.rows);
        let fixed_costs: f32 = used.map(|(usage, row)| usage.openness * row.fixed).sum();
        if node.limits.capacity_prices.any() && gap > f64::from(fixed_costs) {
            return Ok(None);
        }
        let Some(&best) = branch::rank(candidates, node, &self.pseudo_costs, gap).first() else {
            return Ok(None);
        };
        // Where capacity is what keeps the gap open, its exact prices can close the node before the
        // rest is decided.
        if node.limits.capacity_prices.any() && !best.matters {
            mix::visit(proof)?;
        }
        *decision = Some(best.decision);
        let Decision {
            module: ModuleId(module),
            offer,
            ..
        } = best.decision;
        let branch = offer.map_or(Branch::Module { module }, |offer| Branch::Offer {
            module,
            offer,
        });
        Ok(Some(branch).filter(|_| !proof.checker.is_closable()))
    }

    /// One side of the branch that the visit chose, unless the solver sees nothing in it.
    pub fn side(&self, Mirror { mut node, decision }: Mirror, take: bool) -> Option<Mirror> {
        let decision = Decision { take, ..decision? };
        node.decide(self.layout, decision).then_some(Mirror {
            node,
            decision: Some(decision),
        })
    }

    fn prices(&self, node: &Node, goal: f64) -> Prices {
        let tick = goal / self.layout.family.problem.instance.products().len() as f64 / TICKS;
        let (per_tick, mut markups) = (tick.recip(), Vec::new());
        for (row, candidate) in node.candidates.iter().enumerate() {
            for (block, at) in self.layout.blocks.iter().zip(node.span(row)) {
                let markup = |lane: usize| Markup {
                    module: candidate.module.0 as u32,
                    product: block.products[lane].0 as u32,
                    ticks: (f64::from(node.markups[at].0[lane]) * per_tick).min(1e9) as u32,
                };
                markups.extend(
                    ones(node.users[at])
                        .map(markup)
                        .filter(|markup| markup.ticks > 0),
                );
            }
        }
        markups.sort_by_key(|markup| (markup.module, markup.product));
        Prices {
            capacity: node.limits.capacity_prices.by_site.clone(),
            quantity: Vec::new(),
            tick,
            markups,
        }
    }

    /// Finds the useful edges and the scores for branching. Which modules, sites and pairs stay is
    /// for the checker to say.
    fn evaluate(&mut self, node: &mut Node, cutoff: f64) {
        let (candidates, users) = (node.candidates.clone(), node.users.clone());
        let (layout, safe_bound, pricing) =
            (self.layout, &mut self.safe_bound, &mut self.ascent.pricing);
        let bound = layout.instructions.run(Evaluate {
            safe_bound,
            layout,
            node,
            pricing,
            target: cutoff,
            cutoff,
        });
        (node.candidates, node.users) = (candidates, users);
        if bound < cutoff {
            node.bound = node.bound.max(bound);
        } else {
            self.safe_bound.if_open = vec![node.bound; node.candidates.len()];
            self.safe_bound.useful = node
                .circuits
                .iter()
                .map(|circuit| vec![true; circuit.edge_count()])
                .collect();
        }
    }

    /// Rules out what the checker has ruled out. `false` if nothing is left.
    fn follow(&self, node: &mut Node, checked: &famopt_checker::Node) -> bool {
        let (mut pairs, mut users) = (checked.pairs.iter().peekable(), vec![0; node.users.len()]);
        for (row, candidate) in node.candidates.iter().enumerate() {
            while let Some(pair) = pairs.next_if(|pair| pair.module as usize <= candidate.module.0)
            {
                let (block, lane) = self.layout.places[pair.product as usize];
                let is_own = pair.module as usize == candidate.module.0;
                users[node.span(row).start + block] |= u32::from(is_own) << lane;
            }
        }
        node.users
            .iter_mut()
            .zip(users)
            .for_each(|(own, checked)| *own &= checked);
        (0..node.candidates.len()).all(|row| {
            let sites = node.candidates[row].sites;
            let allowed = sites.allowed & checked.modules[node.candidates[row].module.0].allowed;
            allowed == sites.allowed
                || node.set_sites(
                    self.layout,
                    row,
                    SiteDomain {
                        chosen: sites.chosen & allowed,
                        allowed,
                    },
                )
        })
    }
}
