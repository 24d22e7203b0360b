//! Prices and branches from the solver's own ascent, for nodes whose modules and sites are not all
//! decided.

use famopt_checker::{Branch, Markup, Prices, Step};
use famopt_core::{CAPACITY_TOLERANCE, ModuleId, Problem};

use super::{Proof, Visit, mix};
use crate::bits::ones;
use crate::clock::Clock;
use crate::native::ascent::{Ascent, Pace};
use crate::native::branch::{self, Subject, branch_candidates};
use crate::native::family::Family;
use crate::native::kernels::LANES;
use crate::native::node::{Decision, Node};
use crate::native::pseudo_costs::PseudoCosts;
use crate::native::root::{self, Room};
use crate::native::safe_bound::{Evaluate, SafeBound};
use crate::native::sites::SiteDomain;
use crate::native::twins::Dominance;

/// The ticks of a markup in a product's share of the goal. They are 30 times finer than the
/// solver's own.
const TICKS: f64 = (1 << 19) as f64;
/// How far above the goal the solver aims, so that what it rules out the checker rules out too.
const MARGIN: f64 = 1e-5;

/// The family without the rules that the checker lacks: twins, whole capacities, and the offers'
/// own limits.
pub fn family(problem: Problem, clock: Clock) -> Family {
    let mut family = Family::new(problem, None, clock);
    family.dominance.fill(Dominance::Undominated);
    family.least_filling.fill(f64::INFINITY);
    let sites = problem.instance.sites().iter();
    family.capacities = sites
        .map(|site| site.capacity.map(|capacity| capacity + CAPACITY_TOLERANCE))
        .collect();
    family
}

pub struct Climber<'a> {
    family: &'a Family<'a>,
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
    pub fn start(family: &'a Family<'a>, goal: f64) -> (Self, Option<Mirror>) {
        let (mut ascent, mut root) = (Ascent::default(), root::build(family, Room::LARGE).ok());
        if let Some(root) = &mut root {
            ascent.start(family, root, goal * (1.0 + MARGIN));
        }
        let climber = Self {
            family,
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
        let (family, goal, before) = (self.family, proof.checker.goal(), proof.checker.bound());
        self.ascent.climb(
            family,
            node,
            goal * (1.0 + MARGIN),
            decision.map_or(Pace::NEAR, Pace::after),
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
        let candidates = branch_candidates(family, node, &self.ascent, &self.safe_bound);
        if !self.follow(node, proof.node()) || !node.shrink(family, &self.safe_bound.useful) {
            return Ok(None);
        }
        let gap = (goal - proof.checker.bound()).max(MARGIN * goal);
        let Some(best) = branch::choose(candidates, node, &self.pseudo_costs, gap) else {
            return Ok(None);
        };
        // Where capacity is what keeps the gap open, its exact prices can close the node before the
        // rest is decided.
        if node.capacity_prices.any() && !best.matters {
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
        node.decide(self.family, decision).then_some(Mirror {
            node,
            decision: Some(decision),
        })
    }

    fn prices(&self, node: &Node, goal: f64) -> Prices {
        let tick = goal / self.family.problem.instance.products().len() as f64 / TICKS;
        let (per_tick, mut markups) = (tick.recip(), Vec::new());
        for (row, candidate) in node.candidates.iter().enumerate() {
            for (block, at) in self.family.blocks.iter().zip(node.span(row)) {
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
        Prices {
            capacity: node.capacity_prices.by_site.clone(),
            quantity: Vec::new(),
            tick,
            markups,
        }
    }

    /// Finds the useful edges and the scores for branching. Which modules, sites and pairs stay is
    /// for the checker to say.
    fn evaluate(&mut self, node: &mut Node, cutoff: f64) {
        let (candidates, users) = (node.candidates.clone(), node.users.clone());
        let (family, safe_bound, pricing) =
            (self.family, &mut self.safe_bound, &mut self.ascent.pricing);
        let bound = family.instructions.run(Evaluate {
            safe_bound,
            family,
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
                let (product, is_own) = (
                    pair.product as usize,
                    pair.module as usize == candidate.module.0,
                );
                users[node.span(row).start + product / LANES] |=
                    u32::from(is_own) << (product % LANES);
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
                    self.family,
                    row,
                    SiteDomain {
                        chosen: sites.chosen & allowed,
                        allowed,
                    },
                )
        })
    }
}
