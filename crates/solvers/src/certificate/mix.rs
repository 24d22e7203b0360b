//! Prices and branches from the best mix of whole plans, in which undecided modules and sites come
//! free.
//!
//! The plans are paths of the checker's own graphs, and no product pays a markup. This finishes any
//! node, but is only quick where modules and sites are decided.

use std::collections::{BTreeMap, BTreeSet};

use famopt_checker::{Branch, Graph, Node, Pair, Prices, QuantityLimit, Step, Usage};
use famopt_core::sourcing_rules::usable_capacity;
use famopt_core::{Instance, Problem, ProductId};

use super::{Proof, Visit};
use crate::lp::master::{self, Column};
use crate::shared::bits::ones;
use famopt_core::bom_rules::{Partial, Rules};

/// The most that one constraint's price may add to all units together, in goals. The checker counts
/// up to 2^32 goals.
const DEAREST: f64 = 1e8;
/// A part of a unit that is the noise of the linear program.
const NOISE: f64 = 1e-9;

struct Plan {
    /// The pairs of all BOMs, as positions in the node, in ascending order.
    pairs: Vec<usize>,
    /// The units of each module and offer.
    units: BTreeMap<(usize, usize), f64>,
}

pub fn visit(proof: &mut Proof) -> Visit {
    let (problem, node, goal) = (proof.checker.problem(), proof.node(), proof.checker.goal());
    let program = Program::new(problem.instance, node);
    let (start, ceilings) = (vec![0.0; program.limits.len()], program.ceilings(goal));
    let (target, is_enough) = (goal * (1.0 + 1e-10), |_| proof.clock.is_up());
    let mix = master::solve(
        &program.limits,
        &start,
        Some(&ceilings),
        target,
        is_enough,
        |prices| program.cheapest(prices),
    );

    let branch = mix.as_ref().and_then(|mix| {
        let (unpaid, disputed) = (program.unpaid(&mix.plans), program.disputed(&mix.plans));
        // Where paying for all that the mix uses would not close the node, its split products must.
        let cost: f64 = mix
            .plans
            .iter()
            .map(|(plan, weight)| weight * program.cost(plan))
            .sum();
        let is_short = cost + unpaid.iter().map(|(_, cost)| cost).sum::<f64>() < goal;
        (disputed.filter(|_| is_short))
            .or_else(|| highest(unpaid.into_iter()))
            .or(disputed)
            .or_else(|| program.invalid(&problem, &mix.plans[0].0))
            .or_else(|| program.fractional(&mix.plans))
    });
    let mut capacity = mix.map_or(start, |mix| mix.capacity_prices);
    // No price may have a minus sign, not even zero.
    capacity.iter_mut().for_each(|price| *price = price.abs());
    let quantity = capacity.split_off(problem.instance.sites().len());
    proof.take(Step::Price(Prices {
        capacity,
        quantity,
        ..Prices::default()
    }))?;
    Ok(branch.filter(|_| !proof.checker.is_closable()))
}

/// A node as a linear program. Its constraints are the sites' capacities, and then the node's
/// limits on quantities.
struct Program<'a> {
    instance: &'a Instance,
    node: &'a Node,
    total_demand: f64,
    /// The right-hand sides.
    limits: Vec<Option<f64>>,
    /// The fixed costs that every design of the node pays.
    paid: f64,
}

impl<'a> Program<'a> {
    fn new(instance: &'a Instance, node: &'a Node) -> Self {
        let total_demand = instance
            .products()
            .iter()
            .map(|product| product.demand as f64)
            .sum();
        let mut program = Self {
            instance,
            node,
            total_demand,
            limits: Vec::new(),
            paid: 0.0,
        };
        let capacities = instance
            .sites()
            .iter()
            .map(|site| Some(usable_capacity(site)? * (1.0 + 1e-10)));
        let is_tightest = |limit: &QuantityLimit| {
            let side = |limit: &QuantityLimit| (limit.module, limit.offer, limit.sign);
            node.limits
                .iter()
                .all(|other| side(other) != side(limit) || other.most >= limit.most)
        };
        let quantities = node
            .limits
            .iter()
            .map(|limit| is_tightest(limit).then(|| limit.most as f64 + offset(limit)));
        program.limits = capacities.chain(quantities).collect();
        for (at, module) in instance
            .modules()
            .iter()
            .enumerate()
            .filter(|&(at, _)| node.modules[at].open)
        {
            let sites = ones(program.chosen(at)).map(|offer| module.supply[offer].fixed_cost);
            program.paid += module.fixed_cost + sites.sum::<f64>();
        }
        program
    }

    /// The offers that a design chooses if it uses `module`.
    fn chosen(&self, module: usize) -> u64 {
        let sourcing = self.node.modules[module];
        if sourcing.allowed.is_power_of_two() {
            sourcing.allowed
        } else {
            sourcing.chosen
        }
    }

    fn ceilings(&self, goal: f64) -> Vec<f64> {
        let mut heaviest = vec![0.0; self.instance.sites().len()];
        for pairs in self.node.pairs.chunk_by(|a, b| a.module == b.module) {
            for offer in &self.instance.modules()[pairs[0].module as usize].supply {
                heaviest[offer.site.0] = offer.workload.max(heaviest[offer.site.0]);
            }
        }
        heaviest.resize(self.limits.len(), 1.0);
        let ceiling = |(limit, workload): (&Option<f64>, f64)| {
            DEAREST * goal
                / (workload * self.total_demand)
                    .max(10.0 * limit.unwrap_or(0.0))
                    .max(1e-2)
        };
        self.limits.iter().zip(heaviest).map(ceiling).collect()
    }

    /// The constraints that a unit from this offer counts against, each with its weight.
    fn weights(&self, module: usize, offer: usize) -> impl Iterator<Item = (usize, f64)> {
        let terms = &self.instance.modules()[module].supply[offer];
        let limits = self.node.limits.iter().zip(self.instance.sites().len()..);
        let own = limits.filter(move |(limit, _)| (limit.module, limit.offer) == (module, offer));
        own.map(|(limit, row)| (row, limit.sign as f64))
            .chain([(terms.site.0, terms.workload)])
    }

    fn unit_cost(&self, module: usize, offer: usize) -> f64 {
        let module = &self.instance.modules()[module];
        module.unit_cost + module.supply[offer].unit_cost
    }

    /// With the fixed costs that are paid.
    fn cost(&self, plan: &Plan) -> f64 {
        let units = plan.units.iter();
        units.fold(self.paid, |cost, (&(module, offer), units)| {
            cost + self.unit_cost(module, offer) * units
        })
    }

    /// The cheapest plan at `prices`, and the bound that they prove. `None` if there is no plan.
    fn cheapest(&self, prices: &[f64]) -> Option<(Column<Plan>, f64)> {
        // For each pair, its module's cheapest offer and the price of a unit there.
        let mut offers = Vec::with_capacity(self.node.pairs.len());
        for pairs in self.node.pairs.chunk_by(|a, b| a.module == b.module) {
            let module = pairs[0].module as usize;
            let charge = |offer| {
                self.weights(module, offer)
                    .map(|(row, weight)| prices[row] * weight)
                    .sum::<f64>()
            };
            let priced = ones(self.node.modules[module].allowed)
                .map(|offer| (offer, self.unit_cost(module, offer) + charge(offer)));
            let best = priced.min_by(|a, b| a.1.total_cmp(&b.1));
            offers.extend(
                pairs
                    .iter()
                    .map(|pair| best.filter(|_| pair.usage != Usage::Never)),
            );
        }

        let mut plan = Plan {
            pairs: Vec::new(),
            units: BTreeMap::new(),
        };
        for (graph, product) in self.node.graphs.iter().zip(self.instance.products()) {
            for pair in self.cheapest_path(graph, &offers)? {
                let module = self.node.pairs[pair].module as usize;
                *plan.units.entry((module, offers[pair]?.0)).or_default() += product.demand as f64;
                plan.pairs.push(pair);
            }
        }
        plan.pairs.sort_unstable();
        let is_forced = |pair: &Pair| pair.usage == Usage::Always;
        let forced = plan
            .pairs
            .iter()
            .filter(|&&pair| is_forced(&self.node.pairs[pair]))
            .count();
        if forced
            < self
                .node
                .pairs
                .iter()
                .filter(|pair| is_forced(pair))
                .count()
        {
            return None;
        }

        let (cost, mut loads) = (self.cost(&plan), vec![0.0; self.instance.sites().len()]);
        loads.extend(self.node.limits.iter().map(offset));
        for (&(module, offer), &units) in &plan.units {
            self.weights(module, offer)
                .for_each(|(row, weight)| loads[row] += weight * units);
        }
        let excess = loads
            .iter()
            .zip(&self.limits)
            .map(|(load, limit)| limit.map_or(0.0, |limit| load - limit));
        let bound = cost
            + excess
                .zip(prices)
                .map(|(excess, price)| excess * price)
                .sum::<f64>();
        Some((Column { plan, cost, loads }, bound))
    }

    /// Of the paths with the most modules that the product always uses, the cheapest.
    fn cheapest_path(&self, graph: &Graph, offers: &[Option<(usize, f64)>]) -> Option<Vec<usize>> {
        // For each state, the rank of its best path and that path's last edge.
        let mut best: Vec<Option<((i32, f64), usize)>> = vec![None; graph.states];
        best[Graph::START] = Some(((0, 0.0), 0));
        for (position, edge) in graph.edges.iter().enumerate() {
            let Some((((forced, price), _), (_, unit))) =
                best[edge.from as usize].zip(offers[edge.pair as usize])
            else {
                continue;
            };
            let rank = (
                forced - i32::from(self.node.pairs[edge.pair as usize].usage == Usage::Always),
                price + unit,
            );
            if best[edge.to as usize].is_none_or(|(other, _)| rank < other) {
                best[edge.to as usize] = Some((rank, position));
            }
        }
        let (mut path, mut state) = (Vec::new(), Graph::END);
        while state != Graph::START {
            let edge = graph.edges[best[state]?.1];
            path.push(edge.pair as usize);
            state = edge.from as usize;
        }
        Some(path)
    }

    /// Each offer that the mix uses and does not pay for: the branch on it or on its module, and
    /// what is not paid.
    fn unpaid(&self, plans: &[(Plan, f64)]) -> Vec<(Branch, f64)> {
        let used: BTreeSet<_> = plans
            .iter()
            .flat_map(|(plan, _)| plan.units.keys())
            .collect();
        let unpaid = used.into_iter().filter_map(|&(module, offer)| {
            let terms = &self.instance.modules()[module];
            let site_cost = terms.supply[offer].fixed_cost;
            match self.node.modules[module].open {
                false => Some((Branch::Module { module }, terms.fixed_cost + site_cost)),
                true => (self.chosen(module) >> offer & 1 == 0)
                    .then_some((Branch::Offer { module, offer }, site_cost)),
            }
        });
        unpaid.filter(|&(_, cost)| cost > 0.0).collect()
    }

    /// The pair that the plans disagree on most, in units.
    fn disputed(&self, plans: &[(Plan, f64)]) -> Option<Branch> {
        let disputes = plans
            .iter()
            .flat_map(|(plan, _)| &plan.pairs)
            .filter_map(|&at| {
                let lacks = |(plan, _): &&(Plan, f64)| plan.pairs.binary_search(&at).is_err();
                let against: f64 = plans.iter().filter(lacks).map(|(_, weight)| weight).sum();
                let pair = &self.node.pairs[at];
                let demand = self.instance.products()[pair.product as usize].demand as f64;
                (against > 0.0).then(|| (on_pair(pair), against.min(1.0 - against) * demand))
            });
        highest(disputes)
    }

    /// An undecided pair of a BOM that is a path, but breaks a rule that its graph forgets.
    fn invalid(&self, problem: &Problem, plan: &Plan) -> Option<Branch> {
        let mut boms = vec![Vec::new(); self.node.graphs.len()];
        plan.pairs
            .iter()
            .map(|&at| &self.node.pairs[at])
            .for_each(|pair| boms[pair.product as usize].push(pair));
        let is_invalid = |(product, bom): &(usize, &Vec<&Pair>)| {
            let rules = Rules::new(problem, ProductId(*product));
            let mut modules = bom
                .iter()
                .map(|pair| &self.instance.modules()[pair.module as usize]);
            let whole = modules.try_fold(Partial::default(), |partial, module| {
                rules.extend(&partial, &rules.addition_of(module))
            });
            whole.is_none()
        };
        let mut pairs = boms
            .iter()
            .enumerate()
            .filter(is_invalid)
            .flat_map(|(_, bom)| bom);
        pairs
            .find(|pair| pair.usage == Usage::Perhaps)
            .map(|pair| on_pair(pair))
    }

    /// The quantity of the mix that is farthest from whole.
    fn fractional(&self, plans: &[(Plan, f64)]) -> Option<Branch> {
        let mut quantities = BTreeMap::<_, f64>::new();
        for (plan, weight) in plans {
            plan.units.iter().for_each(|(&offer, units)| {
                *quantities.entry(offer).or_default() += weight * units
            });
        }
        let fractions = quantities
            .into_iter()
            .filter_map(|((module, offer), quantity)| {
                let (units, fraction) = (
                    quantity.min(self.total_demand) as u64,
                    (quantity - quantity.round()).abs(),
                );
                let decides = |limit: &QuantityLimit| {
                    (limit.module, limit.offer) == (module, offer)
                        && if limit.sign > 0 {
                            limit.most <= units as i64
                        } else {
                            -limit.most > units as i64
                        }
                };
                let is_new = fraction > NOISE && !self.node.limits.iter().any(decides);
                is_new.then_some((
                    Branch::Quantity {
                        module,
                        offer,
                        units,
                    },
                    fraction,
                ))
            });
        highest(fractions)
    }
}

/// What is added to both sides of a limit, since the master scales a constraint by its right-hand
/// side.
fn offset(limit: &QuantityLimit) -> f64 {
    (1 + limit.most.abs() - limit.most) as f64
}

fn on_pair(pair: &Pair) -> Branch {
    Branch::Pair {
        module: pair.module as usize,
        product: pair.product as usize,
    }
}

fn highest(scored: impl Iterator<Item = (Branch, f64)>) -> Option<Branch> {
    scored
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(branch, _)| branch)
}
