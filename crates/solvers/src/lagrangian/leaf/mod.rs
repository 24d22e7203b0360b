//! Closes a leaf exactly: the modules and their sites are fixed and paid for, and only capacity
//! ties the products together. This file branches on a product's use of a module, and
//! [`quantities`] then on units.
//!
//! The same search bounds any other node, if the modules and sites that are undecided come free.

mod orders;
mod packing;
mod quantities;

use famopt_core::{Module, ModuleId, ProductId};

use super::node::{Candidate, Node};
use crate::lagrangian::layout::Layout;
use crate::lp::master::{self, Column, Mix};
use crate::shared::bits::ones;
use crate::shared::bom_search::{BomSearch, GaveUp, Item, STEP_WORK};
use crate::shared::incumbent::Incumbent;
use crate::shared::sites::{SiteDomain, has_shares};
use crate::shared::work;
use famopt_core::bom_rules::Rules;

/// A module that products may use, with its sites.
struct LeafModule<'a> {
    id: ModuleId,
    module: &'a Module,
    /// Whether its fixed costs are paid.
    open: bool,
    sites: SiteDomain,
}

pub struct Leaf<'a> {
    layout: &'a Layout<'a>,
    members: Vec<LeafModule<'a>>,
    /// For each product, the members that it may use.
    usable: Vec<Vec<usize>>,
    node_limit: NodeLimit,
    /// The count of all work at which it gives up.
    most_work: u64,
}

/// How long a search goes on.
#[derive(Clone, Copy, PartialEq)]
pub enum NodeLimit {
    /// A few nodes, and little work.
    Few,
    /// Until it is done, or has done this much work.
    Until(u64),
}

const FEW_NODES: u64 = 3;
const FEW_WORK_A_BLOCK: u64 = 5_000_000;

/// For each product, its members in ascending order.
type Boms = Vec<Vec<usize>>;

/// That a product does or does not use a member.
#[derive(Clone, Copy)]
struct Use {
    product: usize,
    member: usize,
    used: bool,
}

impl<'a> Leaf<'a> {
    /// The leaf that has only `candidates`, each with its row in `node`.
    pub fn new(
        layout: &'a Layout<'a>,
        node: &Node,
        candidates: impl IntoIterator<Item = (usize, Candidate)>,
        node_limit: NodeLimit,
    ) -> Self {
        let instance = layout.family.problem.instance;
        let mut leaf = Self {
            layout,
            members: Vec::new(),
            usable: vec![Vec::new(); instance.products().len()],
            node_limit,
            most_work: work::done().saturating_add(match node_limit {
                NodeLimit::Few => FEW_WORK_A_BLOCK * layout.blocks.len() as u64,
                NodeLimit::Until(work) => work,
            }),
        };
        for (
            row,
            Candidate {
                module,
                open,
                sites,
                ..
            },
        ) in candidates
        {
            for (block, &users) in layout.blocks.iter().zip(&node.users[node.span(row)]) {
                ones(users)
                    .for_each(|lane| leaf.usable[block.products[lane].0].push(leaf.members.len()));
            }
            leaf.members.push(LeafModule {
                id: module,
                module: &instance[module],
                open,
                sites,
            });
        }
        leaf
    }

    /// Every part of the leaf ends up pruned, or left with its bound, which is at least `bound`.
    /// Returns the number of nodes.
    pub fn search(&self, incumbent: &mut Incumbent, bound: f64) -> u64 {
        let max_nodes = if self.node_limit == NodeLimit::Few {
            FEW_NODES
        } else {
            u64::MAX
        };
        let mut trail: Vec<Use> = Vec::new();
        let mut stack = vec![(0, None, bound)];
        let mut capacity_prices = vec![0.0; self.layout.family.capacities.len()];
        let mut nodes = 0;
        while let Some((depth, decision, bound)) = stack.pop() {
            trail.truncate(depth);
            trail.extend(decision);
            if incumbent.prunes(bound) {
                continue;
            }
            let mix = if nodes < max_nodes {
                self.relax(&trail, &capacity_prices, incumbent.target())
            } else {
                Err(GaveUp)
            };
            let mix = match mix {
                Ok(Some(mix)) => mix,
                Ok(None) => continue,
                Err(GaveUp) => {
                    incumbent.leave(bound);
                    continue;
                }
            };
            nodes += 1;
            let (bound, boms) = (bound.max(mix.bound), &mix.plans[0].0);
            if incumbent.prunes(bound) {
                continue;
            }
            capacity_prices.clone_from(&mix.capacity_prices);
            let Some(decision) = self.branch(&trail, &mix) else {
                nodes += quantities::search(self, boms, incumbent, bound, self.node_limit);
                continue;
            };
            incumbent.attempt(|incumbent| {
                for (boms, _) in &mix.plans {
                    quantities::search(self, boms, incumbent, bound, NodeLimit::Few);
                }
            });
            stack.push((
                trail.len(),
                Some(Use {
                    used: !decision.used,
                    ..decision
                }),
                bound,
            ));
            stack.push((trail.len(), Some(decision), bound));
        }
        nodes
    }

    /// Whether the time or the work that it was given is up.
    fn must_stop(&self) -> bool {
        work::done() >= self.most_work || self.layout.family.clock.is_up()
    }

    fn fixed_cost(&self) -> f64 {
        self.members
            .iter()
            .filter(|member| member.open)
            .map(|member| member.sites.fixed_cost(member.module))
            .sum()
    }

    /// Whether nothing comes free, so that the cheapest plan is the cheapest design.
    fn is_exact(&self) -> bool {
        self.members
            .iter()
            .all(|member| member.open && member.sites.is_decided())
    }

    /// The best mix of BOMs with fractional quantities; `None` if some product has no BOM.
    fn relax(
        &self,
        trail: &[Use],
        capacity_prices: &[f64],
        target: f64,
    ) -> Result<Option<Mix<Boms>>, GaveUp> {
        let mut choices: Vec<_> = self
            .usable
            .iter()
            .map(|usable| (Vec::new(), usable.clone()))
            .collect();
        for decision in trail {
            let (forced, optional) = &mut choices[decision.product];
            optional.retain(|&member| member != decision.member);
            forced.extend(decision.used.then_some(decision.member));
        }
        let mut gave_up = false;
        let mix = master::solve(
            &self.layout.family.capacities,
            capacity_prices,
            None,
            target,
            |_| self.must_stop(),
            |capacity_prices| {
                self.cheapest_boms(&choices, capacity_prices)
                    .inspect_err(|_| gave_up = true)
                    .ok()?
            },
        );
        if gave_up { Err(GaveUp) } else { Ok(mix) }
    }

    fn cheapest_boms(
        &self,
        choices: &[(Vec<usize>, Vec<usize>)],
        capacity_prices: &[f64],
    ) -> Result<Option<(Column<Boms>, f64)>, GaveUp> {
        if self.must_stop() {
            return Err(GaveUp);
        }
        work::spend(
            30 * self.members.len() * capacity_prices.len()
                + master::round_work(capacity_prices.len()),
        );
        let choice = |member: &LeafModule| {
            self.layout
                .offers(member.id, member.sites, capacity_prices)
                .least_by(|choice| choice.unit)
                .map(|(choice, _)| choice)
        };
        let Some(site_choices) = self.members.iter().map(choice).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let (mut search, mut boms) = (BomSearch::default(), Vec::with_capacity(choices.len()));
        for (product, (forced, optional)) in choices.iter().enumerate() {
            let rules = Rules::new(&self.layout.family.problem, ProductId(product));
            let item = |&member: &usize| {
                let module = self.members[member].module;
                let addition = rules.addition(module.functions, module.time);
                Item {
                    key: member as u32,
                    addition,
                    price: site_choices[member].unit,
                    may_pad: false,
                }
            };
            search.load(&rules, forced.iter().map(item), optional.iter().map(item));
            let Some(bom) = self.cheapest_bom(&mut search, &rules)? else {
                return Ok(None);
            };
            boms.push(bom);
        }

        let (mut cost, mut loads) = (self.fixed_cost(), vec![0.0; capacity_prices.len()]);
        let mut priced_cost = cost;
        for ((member, choice), units) in self
            .members
            .iter()
            .zip(&site_choices)
            .zip(self.requirements(&boms))
        {
            let units = units as f64;
            priced_cost += choice.unit * units;
            cost += member.module.unit_cost * units;
            for (offer, part) in self
                .layout
                .offers(member.id, member.sites, capacity_prices)
                .split(choice)
            {
                cost += offer.unit_cost * part * units;
                loads[offer.site.0] += offer.workload * part * units;
            }
        }
        let bound = self.layout.family.safe_bound(
            priced_cost,
            priced_cost,
            2 * self.members.len(),
            capacity_prices,
        );
        Ok(Some((
            Column {
                plan: boms,
                cost,
                loads,
            },
            bound,
        )))
    }

    /// The members of the cheapest BOM that a loaded `search` has, in ascending order.
    fn cheapest_bom(
        &self,
        search: &mut BomSearch,
        rules: &Rules,
    ) -> Result<Option<Vec<usize>>, GaveUp> {
        let most_steps = self.most_work.saturating_sub(work::done()) / STEP_WORK as u64;
        let mut best: Option<Vec<usize>> = None;
        let searched = search.search(
            rules,
            f64::INFINITY,
            (most_steps, &self.layout.family.clock),
            |members, price| {
                best = Some(members.iter().map(|&member| member as usize).collect());
                price
            },
        );
        work::spend(STEP_WORK * search.steps as usize);
        best.iter_mut().for_each(|bom| bom.sort_unstable());
        searched.map(|()| best)
    }

    /// The units of each member that `boms` need.
    fn requirements(&self, boms: &Boms) -> Vec<u64> {
        let mut units = vec![0; self.members.len()];
        for (product, bom) in self
            .layout
            .family
            .problem
            .instance
            .products()
            .iter()
            .zip(boms)
        {
            bom.iter()
                .for_each(|&member| units[member] += product.demand);
        }
        units
    }

    /// What to decide next, the likelier side first; `None` once the mix's BOMs are the only ones
    /// worth having.
    fn branch(&self, trail: &[Use], mix: &Mix<Boms>) -> Option<Use> {
        let boms = &mix.plans[0].0;
        let open = |decision: &Use| {
            !trail
                .iter()
                .any(|d| (d.product, d.member) == (decision.product, decision.member))
        };
        let uses = || {
            boms.iter().enumerate().flat_map(|(product, bom)| {
                bom.iter().map(move |&member| Use {
                    product,
                    member,
                    used: true,
                })
            })
        };
        let disputed = |d: &Use| {
            mix.plans
                .iter()
                .any(|(other, _)| !other[d.product].contains(&d.member))
        };
        let contested = |d: &Use| self.usable[d.product].len() > boms[d.product].len();
        // A BOM that holds all of these modules and more is no better, unless one of the others has
        // shares.
        let superfluous = self
            .usable
            .iter()
            .enumerate()
            .flat_map(|(product, usable)| {
                let helps = move |&&member: &&usize| {
                    has_shares(self.members[member].module) && !boms[product].contains(&member)
                };
                usable.iter().filter(helps).map(move |&member| Use {
                    product,
                    member,
                    used: false,
                })
            });
        uses()
            .filter(disputed)
            .chain(uses().filter(|d| contested(d) || self.may_drop(d, boms)))
            .chain(superfluous)
            .find(open)
    }

    /// Whether the product's BOM is whole without this member.
    fn may_drop(&self, decision: &Use, boms: &Boms) -> bool {
        let others = boms[decision.product]
            .iter()
            .filter(|&&member| member != decision.member);
        let ordered = self.layout.family.problem.instance.products()[decision.product].functions;
        others
            .fold(ordered, |missing, &member| {
                missing - self.members[member].module.functions
            })
            .is_empty()
    }
}
