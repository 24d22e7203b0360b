//! The bound that some prices prove, and what they rule out.
//!
//! Charge each design for the capacity that it uses and refund all capacity, and likewise for each
//! limit on a quantity. No design costs more for that. Then let each product pay each of its
//! modules a price, which changes no cost. Now let everyone choose alone: a product takes its
//! cheapest path, and a module takes the best of staying closed or of one main offer, serving those
//! who pay more than its variable cost there. Nobody does worse than in any design of the node, so
//! the sum is a lower bound. Costs are rounded down, and refunds up.

use std::iter::Peekable;
use std::ops::Range;
use std::slice::Iter;

use famopt_core::CAPACITY_TOLERANCE;

use crate::costs::{Choice, Costs};
use crate::exact::{Amount, INFINITE, LARGEST, widened};
use crate::{Graph, Markup, Node, Pair, Prices, QuantityLimit, Sourcing, Usage};

/// What a product is paid for a module that it always uses. Any price is sound, and this one
/// outweighs a whole path.
const REWARD: Amount = LARGEST << 9;

/// A module that is not ruled out, with where its choices and its pairs are.
struct Seller {
    module: usize,
    choices: Range<usize>,
    pairs: Range<usize>,
    /// Its term of the bound.
    term: Amount,
}

/// A node at some prices.
pub(crate) struct Relaxation {
    pub bound: Amount,
    sellers: Vec<Seller>,
    choices: Vec<Choice>,
    /// For each pair, what the product pays.
    prices: Vec<Amount>,
    /// For each product and state.
    cheapest_to: Vec<Vec<Amount>>,
}

/// The prices of the sites' capacities and of the node's limits on quantities.
struct Charges {
    /// For each site, and zero where it has no capacity.
    capacity: Vec<f64>,
    limits: Vec<(QuantityLimit, Amount)>,
    /// What a design would be charged if it used all that these constraints allow.
    refund: Amount,
    /// No unit is counted as dearer, so that all demand together stays within [`LARGEST`].
    largest_unit: Amount,
}

/// The markups of a step that have not been looked up yet.
struct Markups<'a> {
    tick: Amount,
    rest: Peekable<Iter<'a, Markup>>,
}

impl Charges {
    /// `None` if the prices are too large to count with.
    fn new(costs: &Costs, node: &Node, given: &Prices) -> Option<Self> {
        let (sites, money) = (costs.instance.sites(), costs.money);
        let mut charges = Self {
            capacity: vec![0.0; sites.len()],
            limits: Vec::new(),
            refund: 0,
            largest_unit: LARGEST / Amount::from(costs.total_demand.max(1)),
        };
        for (at, (site, &price)) in sites.iter().zip(&given.capacity).enumerate() {
            let Some(capacity) = site.capacity else {
                continue;
            };
            let refund =
                widened(money.above(price, capacity) + money.above(price, CAPACITY_TOLERANCE));
            if refund > LARGEST {
                return None;
            }
            charges.refund += refund;
            charges.capacity[at] = price;
        }
        for (&limit, &price) in node.limits.iter().zip(&given.quantity) {
            let price = money.floor(price, 1.0).min(charges.largest_unit);
            charges.refund += price * Amount::from(limit.most);
            charges.limits.push((limit, price));
        }
        Some(charges)
    }

    /// `module` with `offer` as its main one. `None` if the prices are too large to count with.
    fn choice(&self, costs: &Costs, module: usize, chosen: u64, offer: usize) -> Option<Choice> {
        let offers = &costs.offers[module];
        let paid_offers = offers_in(chosen | 1 << offer).map(|paid| offers[paid].0);
        let terms = &costs.instance.modules()[module].supply[offer];
        let for_capacity = costs
            .money
            .floor(self.capacity[terms.site.0], terms.workload);
        let for_limits: Amount = (self.limits.iter())
            .filter(|(limit, _)| (limit.module, limit.offer) == (module, offer))
            .map(|&(limit, price)| price * Amount::from(limit.sign))
            .sum();
        let unit = (offers[offer].1 + for_capacity + for_limits).min(self.largest_unit);
        (unit >= -self.largest_unit).then(|| Choice {
            offer,
            fixed: costs.assembly[module] + paid_offers.sum::<Amount>(),
            unit,
        })
    }
}

impl Markups<'_> {
    /// What the product pays for the module of `pair`, whose cheapest unit costs `least_unit`. Pairs
    /// must come in ascending order.
    fn price(&mut self, costs: &Costs, pair: &Pair, least_unit: Amount) -> Amount {
        let (rest, key) = (&mut self.rest, (pair.module, pair.product));
        while rest.next_if(|m| (m.module, m.product) < key).is_some() {}
        let markup = rest.next_if(|m| (m.module, m.product) == key);
        match pair.usage {
            Usage::Never => INFINITE,
            Usage::Always => -REWARD,
            Usage::Perhaps => {
                least_unit * Amount::from(costs.demands[pair.product as usize])
                    + self.tick * Amount::from(markup.map_or(0, |markup| markup.ticks))
            }
        }
    }
}

fn offers_in(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let offer = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(offer)
    })
}

impl Relaxation {
    /// `None` if the prices are too large to count with.
    pub fn new(costs: &Costs, node: &Node, given: &Prices) -> Option<Self> {
        let charges = Charges::new(costs, node, given)?;
        let mut markups = Markups {
            tick: costs.money.floor(given.tick, 1.0).min(LARGEST >> 32),
            rest: given.markups.iter().peekable(),
        };
        let mut this = Self {
            bound: -charges.refund,
            sellers: Vec::new(),
            choices: Vec::new(),
            prices: vec![INFINITE; node.pairs.len()],
            cheapest_to: Vec::new(),
        };
        let mut pairs = 0..0;
        for (module, sourcing) in node.modules.iter().enumerate() {
            let later = node.pairs[pairs.end..].iter();
            let count = later
                .take_while(|pair| pair.module as usize == module)
                .count();
            pairs = pairs.end..pairs.end + count;
            if count > 0 && sourcing.allowed != 0 && sourcing.chosen & !sourcing.allowed == 0 {
                this.add_module(costs, node, &charges, &mut markups, module, pairs.clone())?;
            } else if sourcing.open {
                // Every design of the node uses this module, and none can.
                this.bound = INFINITE;
                return Some(this);
            }
        }
        this.add_products(node);
        Some(this)
    }

    /// Prices the `pairs` of `module`, and adds the least that it loses at those prices.
    fn add_module(
        &mut self,
        costs: &Costs,
        node: &Node,
        charges: &Charges,
        markups: &mut Markups,
        module: usize,
        pairs: Range<usize>,
    ) -> Option<()> {
        let (sourcing, first) = (node.modules[module], self.choices.len());
        for offer in offers_in(sourcing.allowed) {
            self.choices
                .push(charges.choice(costs, module, sourcing.chosen, offer)?);
        }
        let (choices, users) = (&self.choices[first..], &node.pairs[pairs.clone()]);
        let least_unit = choices.iter().map(|choice| choice.unit).min()?;
        let prices = &mut self.prices[pairs.clone()];
        for (pair, price) in users.iter().zip(&mut *prices) {
            *price = markups.price(costs, pair, least_unit);
        }
        let if_used = choices
            .iter()
            .map(|choice| costs.least_loss(choice, users, prices));
        let if_unused = (!sourcing.open).then_some(0);
        let term = if_used.chain(if_unused).min()?;
        self.bound += term;
        self.sellers.push(Seller {
            module,
            choices: first..self.choices.len(),
            pairs,
            term,
        });
        Some(())
    }

    /// Adds the price of each product's cheapest path.
    fn add_products(&mut self, node: &Node) {
        let graphs = node.graphs.iter();
        self.cheapest_to = graphs
            .map(|graph| graph.cheapest_to(&self.prices))
            .collect();
        let mut paths = self.cheapest_to.iter().map(|to| to[Graph::END]);
        let bound = paths.try_fold(self.bound, |sum, path| {
            (path < INFINITE / 2).then_some(sum + path)
        });
        self.bound = bound.unwrap_or(INFINITE);
    }

    /// Takes out of `node` the offers, pairs and edges that no design below `goal` uses. The bound
    /// is below `goal`.
    pub fn narrow(&self, costs: &Costs, node: &mut Node, goal: Amount) {
        let slack = goal - self.bound;
        let paths = node.graphs.iter().zip(&self.cheapest_to);
        let edge_detours: Vec<_> = paths
            .map(|(graph, to)| graph.detours(&self.prices, to))
            .collect();
        let mut detours = vec![INFINITE; node.pairs.len()];
        for (graph, edge_detours) in node.graphs.iter().zip(&edge_detours) {
            for (edge, &detour) in graph.edges.iter().zip(edge_detours) {
                detours[edge.pair as usize] = detours[edge.pair as usize].min(detour);
            }
        }

        // For each pair that stays, its new position, and the detour at which an edge of it reaches
        // the goal.
        let (mut kept, mut fates) = (Vec::new(), vec![(0, -INFINITE); node.pairs.len()]);
        let mut sale = Sale {
            costs,
            slack,
            choices: &[],
            worths: Vec::new(),
            rises: Vec::new(),
        };
        for seller in &self.sellers {
            sale.turn_to(self, seller, &node.pairs, &detours);
            sale.narrow_offers(seller.module, &mut node.modules[seller.module]);
            for (at, &worth) in seller.pairs.clone().zip(&sale.worths) {
                if let Some(limit) = sale.detour_limit(&node.pairs[at], worth, detours[at]) {
                    fates[at] = (kept.len() as u32, limit);
                    kept.push(node.pairs[at]);
                }
            }
        }

        node.pairs = kept;
        for (graph, detours) in node.graphs.iter_mut().zip(&edge_detours) {
            graph.retain(|edge, pair| (detours[edge] < fates[pair].1).then_some(fates[pair].0));
        }
    }
}

/// One module at a time, as if it sold at cost. A product gains by that only what it paid, less its
/// detour to get there.
struct Sale<'a> {
    costs: &'a Costs<'a>,
    /// How far the bound is below the goal.
    slack: Amount,
    choices: &'a [Choice],
    /// For each pair of the module, that gain.
    worths: Vec<Amount>,
    /// For each choice, how far the bound rises for the designs that make it.
    rises: Vec<Amount>,
}

impl<'a> Sale<'a> {
    fn turn_to(
        &mut self,
        priced: &'a Relaxation,
        seller: &Seller,
        pairs: &[Pair],
        detours: &[Amount],
    ) {
        self.choices = &priced.choices[seller.choices.clone()];
        // A smaller detour is as true, and keeps the sums in range.
        let worth = |at: usize| priced.prices[at] - detours[at].min(REWARD);
        self.worths.clear();
        self.worths.extend(seller.pairs.clone().map(worth));
        let pairs = &pairs[seller.pairs.clone()];
        let rise = |choice| self.costs.least_loss(choice, pairs, &self.worths) - seller.term;
        self.rises.clear();
        self.rises.extend(self.choices.iter().map(rise));
    }

    /// An offer that is chosen is the main one, or adds its fixed cost to another.
    fn narrow_offers(&self, module: usize, sourcing: &mut Sourcing) {
        let least_rise = self.rises.iter().copied().min().unwrap_or(INFINITE);
        for (choice, &rise) in self.choices.iter().zip(&self.rises) {
            let added = if sourcing.chosen >> choice.offer & 1 == 1 {
                0
            } else {
                self.costs.offers[module][choice.offer].0
            };
            if rise.min(least_rise + added) >= self.slack {
                sourcing.allowed &= !(1 << choice.offer);
            }
        }
    }

    /// The detour at which an edge of `pair` reaches the goal, or `None` if the pair itself does.
    fn detour_limit(&self, pair: &Pair, worth: Amount, detour: Amount) -> Option<Amount> {
        match pair.usage {
            Usage::Always => Some(self.slack),
            Usage::Perhaps if detour < self.slack => {
                let if_served = (self.choices.iter().zip(&self.rises))
                    .map(|(choice, rise)| rise + self.costs.loss(choice, pair, worth).max(0));
                let rise = if_served.min().unwrap_or(INFINITE);
                (rise < self.slack).then(|| self.slack.min(self.slack - rise + detour))
            }
            Usage::Perhaps | Usage::Never => None,
        }
    }
}
