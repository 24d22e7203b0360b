//! The bound that some prices prove, and what they rule out.
//!
//! Charge each design for the capacity that it uses and refund all capacity, and likewise for each
//! limit on a quantity. No design costs more for that. Then let each product pay each of its
//! modules a price, which changes no cost. Now let everyone choose alone: a product takes its
//! cheapest path, and a module takes the best of staying closed or of one main offer, serving those
//! who pay more than its variable cost there. Nobody does worse than in any design of the node, so
//! the sum is a lower bound. Costs are rounded down, and refunds up.

use std::ops::Range;

use famopt_core::{CAPACITY_TOLERANCE, Instance};

use crate::exact::{Amount, INFINITE, LARGEST, Scale, widened};
use crate::{Graph, Node, Pair, Prices, Usage};

/// What a product is paid for a module that it always uses. Any price is sound, and this one
/// outweighs a whole path.
const REWARD: Amount = LARGEST << 9;

/// The costs of an instance, rounded down.
pub(crate) struct Costs<'a> {
    instance: &'a Instance,
    pub money: Scale,
    demands: Vec<u64>,
    pub total_demand: u64,
    /// For each module, its fixed cost of assembly.
    assembly: Vec<Amount>,
    /// For each module and offer, the site's fixed cost and the whole cost of a unit.
    offers: Vec<Vec<(Amount, Amount)>>,
}

/// One way to make a module: its main offer is the one with the cheapest units of those that a
/// design chooses.
struct Choice {
    offer: usize,
    /// Of assembly, of the chosen offers and of this one.
    fixed: Amount,
    unit: Amount,
}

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

impl<'a> Costs<'a> {
    pub fn new(instance: &'a Instance, money: Scale) -> Self {
        let floor = |cost: f64| money.floor(cost, 1.0);
        let offers = instance.modules().iter().map(|module| {
            let unit = floor(module.unit_cost);
            module
                .supply
                .iter()
                .map(|offer| (floor(offer.fixed_cost), unit + floor(offer.unit_cost)))
                .collect()
        });
        let demands: Vec<u64> = instance
            .products()
            .iter()
            .map(|product| product.demand)
            .collect();
        let assembly = instance
            .modules()
            .iter()
            .map(|module| floor(module.fixed_cost))
            .collect();
        Self {
            instance,
            money,
            total_demand: demands.iter().sum(),
            demands,
            assembly,
            offers: offers.collect(),
        }
    }

    /// More than any lean design costs, unless it is at least [`LARGEST`]. Each module of a lean
    /// BOM has an ordered function to itself.
    pub fn ceiling(&self) -> Amount {
        let offers = || self.offers.iter().flatten();
        let fixed: Amount = offers()
            .map(|(fixed, _)| fixed)
            .chain(&self.assembly)
            .map(|fixed| fixed + 1)
            .sum();
        let dearest_unit = offers().map(|(_, unit)| unit + 2).max().unwrap_or(0);
        let longest_bom = self.instance.functions().len().min(self.assembly.len()) as Amount;
        (dearest_unit * longest_bom)
            .saturating_mul(self.total_demand.into())
            .saturating_add(fixed)
    }

    /// What `pair` adds to its module's term on `choice`, if the product pays `price`.
    fn loss(&self, choice: &Choice, pair: &Pair, price: Amount) -> Amount {
        choice.unit * Amount::from(self.demands[pair.product as usize]) - price
    }

    /// The least that a module loses on `choice`, if it serves whom it likes and whom it must.
    fn least_loss(&self, choice: &Choice, pairs: &[Pair], prices: &[Amount]) -> Amount {
        let losses = pairs
            .iter()
            .zip(prices)
            .map(|(pair, &price)| match pair.usage {
                Usage::Never => 0,
                Usage::Perhaps => self.loss(choice, pair, price).min(0),
                Usage::Always => self.loss(choice, pair, price),
            });
        choice.fixed + losses.sum::<Amount>()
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
        let Costs {
            instance, money, ..
        } = *costs;
        let largest_unit = LARGEST / Amount::from(costs.total_demand.max(1));

        // The refunds. A site without a capacity has no price.
        let (mut bound, mut capacity_prices) = (0, vec![0.0; instance.sites().len()]);
        for (at, (site, &price)) in instance.sites().iter().zip(&given.capacity).enumerate() {
            let Some(capacity) = site.capacity else {
                continue;
            };
            let refund =
                widened(money.above(price, capacity) + money.above(price, CAPACITY_TOLERANCE));
            bound -= Some(refund).filter(|&refund| refund <= LARGEST)?;
            capacity_prices[at] = price;
        }
        let quantity_prices = given
            .quantity
            .iter()
            .map(|&price| money.floor(price, 1.0).min(largest_unit));
        let limits: Vec<_> = node.limits.iter().zip(quantity_prices).collect();
        bound -= limits
            .iter()
            .map(|&(limit, price)| price * Amount::from(limit.most))
            .sum::<Amount>();

        // The modules' side.
        let (mut sellers, mut choices) = (Vec::new(), Vec::<Choice>::new());
        let mut prices = vec![INFINITE; node.pairs.len()];
        let (tick, mut markups) = (
            money.floor(given.tick, 1.0).min(LARGEST >> 32),
            given.markups.iter().peekable(),
        );
        let mut pairs = 0..0;
        for (module, sourcing) in node.modules.iter().enumerate() {
            let count = node.pairs[pairs.end..]
                .iter()
                .take_while(|pair| pair.module as usize == module)
                .count();
            pairs = pairs.end..pairs.end + count;
            if count == 0 || sourcing.allowed == 0 || sourcing.chosen & !sourcing.allowed != 0 {
                if sourcing.open {
                    return Some(Self {
                        bound: INFINITE,
                        sellers,
                        choices,
                        prices,
                        cheapest_to: Vec::new(),
                    });
                }
                continue;
            }

            let (first, offers) = (choices.len(), &costs.offers[module]);
            for offer in offers_in(sourcing.allowed) {
                let sites: Amount = offers_in(sourcing.chosen | 1 << offer)
                    .map(|paid| offers[paid].0)
                    .sum();
                let supply = &instance.modules()[module].supply[offer];
                let own_limits = limits
                    .iter()
                    .filter(|(limit, _)| (limit.module, limit.offer) == (module, offer));
                let unit = offers[offer].1
                    + money.floor(capacity_prices[supply.site.0], supply.workload)
                    + own_limits
                        .map(|&(limit, price)| price * Amount::from(limit.sign))
                        .sum::<Amount>();
                let unit = Some(unit.min(largest_unit)).filter(|&unit| unit >= -largest_unit)?;
                choices.push(Choice {
                    offer,
                    fixed: costs.assembly[module] + sites,
                    unit,
                });
            }

            let least_unit = choices[first..].iter().map(|choice| choice.unit).min()?;
            for (pair, price) in node.pairs[pairs.clone()]
                .iter()
                .zip(&mut prices[pairs.clone()])
            {
                let key = (pair.module, pair.product);
                while markups
                    .next_if(|markup| (markup.module, markup.product) < key)
                    .is_some()
                {}
                let markup = markups.next_if(|markup| (markup.module, markup.product) == key);
                *price = match pair.usage {
                    Usage::Never => INFINITE,
                    Usage::Always => -REWARD,
                    Usage::Perhaps => {
                        least_unit * Amount::from(costs.demands[pair.product as usize])
                            + tick * Amount::from(markup.map_or(0, |markup| markup.ticks))
                    }
                };
            }

            let loss = |choice| {
                costs.least_loss(choice, &node.pairs[pairs.clone()], &prices[pairs.clone()])
            };
            let term = choices[first..]
                .iter()
                .map(loss)
                .chain((!sourcing.open).then_some(0))
                .min()?;
            sellers.push(Seller {
                module,
                choices: first..choices.len(),
                pairs: pairs.clone(),
                term,
            });
            bound += term;
        }

        // The products' side.
        let cheapest_to: Vec<_> = node
            .graphs
            .iter()
            .map(|graph| graph.cheapest_to(&prices))
            .collect();
        let mut paths = cheapest_to.iter().map(|to| to[Graph::END]);
        let bound = paths.try_fold(bound, |sum, path| {
            (path < INFINITE / 2).then_some(sum + path)
        });
        Some(Self {
            bound: bound.unwrap_or(INFINITE),
            sellers,
            choices,
            prices,
            cheapest_to,
        })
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
        let (mut worths, mut rises) = (Vec::new(), Vec::new());
        for Seller {
            module,
            choices,
            pairs,
            term,
        } in &self.sellers
        {
            let (choices, sourcing) = (&self.choices[choices.clone()], &mut node.modules[*module]);
            // Let the module sell at cost. A product gains by that only what it paid, less its
            // detour to get there. A smaller detour is as true, and keeps the sums in range.
            worths.clear();
            worths.extend(
                pairs
                    .clone()
                    .map(|at| self.prices[at] - detours[at].min(REWARD)),
            );
            // How far the bound rises for the designs that make each choice.
            rises.clear();
            rises.extend(choices.iter().map(|choice| {
                costs.least_loss(choice, &node.pairs[pairs.clone()], &worths) - term
            }));

            // An offer that is chosen is the main one, or adds its fixed cost to another.
            let least_rise = rises.iter().copied().min().unwrap_or(INFINITE);
            for (choice, &rise) in choices.iter().zip(&rises) {
                let added = if sourcing.chosen >> choice.offer & 1 == 1 {
                    0
                } else {
                    costs.offers[*module][choice.offer].0
                };
                if rise.min(least_rise + added) >= slack {
                    sourcing.allowed &= !(1 << choice.offer);
                }
            }

            for (at, &worth) in pairs.clone().zip(&worths) {
                let pair = node.pairs[at];
                if pair.usage == Usage::Always {
                    fates[at] = (kept.len() as u32, slack);
                    kept.push(pair);
                } else if pair.usage == Usage::Perhaps && detours[at] < slack {
                    let if_served = |(choice, rise)| rise + costs.loss(choice, &pair, worth).max(0);
                    let rise = choices
                        .iter()
                        .zip(rises.iter().copied())
                        .map(if_served)
                        .min()
                        .unwrap_or(INFINITE);
                    if rise < slack {
                        fates[at] = (kept.len() as u32, slack.min(slack - rise + detours[at]));
                        kept.push(pair);
                    }
                }
            }
        }

        node.pairs = kept;
        for (graph, detours) in node.graphs.iter_mut().zip(&edge_detours) {
            graph.retain(|edge, pair| (detours[edge] < fates[pair].1).then_some(fates[pair].0));
        }
    }
}
