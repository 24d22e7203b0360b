//! The Lagrangian function of whole BOMs: a lower bound for any prices of the pieces.
//!
//! A *piece* is what a module is to a product: the ordered functions that it brings, and how many
//! others. A product pays the same for all modules of one piece, and takes its cheapest BOM at
//! those prices. A module stays closed, or opens at its best site and serves each product that pays
//! more than the variable cost. Capacity is priced, and so are the limits on time and extra
//! functions where [`Shape`] does not keep them.

use std::ops::Range;

use famopt_core::sourcing_rules::usable_capacity;
use famopt_core::{Module, ProductId};

use super::partitions::{MOST_EXTRAS, Partitions, Shape};
use crate::shared::work;
use crate::tabu::bound::{Prices, ProductPrices, ROUNDING, least_fixed_costs};
use crate::tabu::context::Context;
use famopt_core::bom_rules::time_limit;

/// There is no bound by BOMs beyond this work for one pass over all products' tables, or this many
/// pieces or pairs.
const MOST_WORK: f64 = 1e7;
const MOST_PIECES: usize = 2_000_000;
const MOST_PAIRS: usize = 8_000_000;
/// Payments are raised by this factor, so that rounding cannot understate a module's income.
const GENEROSITY: f64 = 1.0 + 1e-11;

pub(super) struct Buyer {
    pub shape: Shape,
    /// Its pieces, among those of all products.
    pub pieces: Range<usize>,
    pub demand: f64,
    /// The least time of a module that fits.
    pub least_time: f64,
    /// The multipliers of the limits that `shape` does not keep, and what they take off the bound.
    pub time_price: f64,
    pub extra_price: f64,
    pub rebate: f64,
}

/// A product that a module fits.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub piece: u32,
    pub product: u16,
    extras: u8,
}

/// A module at one site, with its workload paid for.
#[derive(Clone, Copy)]
pub(super) struct Facility {
    pub fixed_cost: f64,
    pub unit_cost: f64,
}

pub(super) struct Seller {
    time: f64,
    pub pairs: Vec<Pair>,
    /// Those that no other beats in both costs.
    pub facilities: Vec<Facility>,
}

pub(super) struct Relaxation {
    /// By product.
    pub buyers: Vec<Buyer>,
    /// By module.
    pub sellers: Vec<Seller>,
    /// What the capacity prices take off the bound.
    rebate: f64,
}

impl Buyer {
    fn new(
        context: Context,
        product: ProductId,
        prices: &ProductPrices,
        start: usize,
    ) -> Option<Self> {
        let Context { problem, fits, .. } = context;
        let (instance, limits, max_time) = (
            problem.instance,
            problem.limits(product),
            time_limit(&problem),
        );
        let functions = instance[product].functions.len() as usize;
        let times = fits.modules(product).map(|module| instance[module].time);
        let (least_time, most_time) = times
            .fold((f64::INFINITY, 0.0_f64), |(least, most), time| {
                (least.min(time), most.max(time))
            });
        let modules = ((max_time / least_time * (1.0 + 1e-13)) as usize)
            .min(functions)
            .max(1);
        let extras = (limits.extra as usize).min(instance.functions().len() - functions);
        let lanes = if extras <= MOST_EXTRAS { extras + 1 } else { 1 };
        let shape = Shape {
            functions,
            modules,
            lanes,
            may_repeat: limits.redundant > 0,
        };
        let time_price = if modules as f64 * most_time > max_time {
            prices.time
        } else {
            0.0
        };
        let extra_price = if extras > MOST_EXTRAS {
            prices.extra
        } else {
            0.0
        };
        (functions < MOST_PIECES.ilog2() as usize).then(|| Self {
            shape,
            pieces: start..start + shape.pieces(),
            demand: instance[product].demand as f64,
            least_time,
            time_price,
            extra_price,
            rebate: time_price * max_time + extra_price * extras as f64,
        })
    }
}

impl Seller {
    fn new(module: &Module, capacity_prices: &[f64], reach: usize) -> Self {
        let offers = module
            .supply
            .iter()
            .zip(least_fixed_costs(module))
            .filter(|_| reach > 0);
        let mut facilities: Vec<_> = offers
            .map(|(offer, fixed_cost)| Facility {
                fixed_cost,
                unit_cost: module.unit_cost
                    + offer.unit_cost
                    + capacity_prices[offer.site.0] * offer.workload,
            })
            .collect();
        facilities.sort_by(|a, b| a.fixed_cost.total_cmp(&b.fixed_cost));
        facilities.dedup_by(|later, kept| later.unit_cost >= kept.unit_cost);
        Self {
            time: module.time,
            pairs: Vec::with_capacity(reach),
            facilities,
        }
    }

    /// What the multipliers of `buyer` add to the cost of `pair`.
    pub fn charge(&self, buyer: &Buyer, pair: Pair) -> f64 {
        buyer.time_price * self.time + buyer.extra_price * f64::from(pair.extras)
    }
}

impl Relaxation {
    /// `None` if the family is too large, or the solve must end first.
    pub fn new(context: Context, prices: &Prices) -> Option<Self> {
        let Context {
            problem,
            fits,
            clock,
            ..
        } = context;
        let instance = problem.instance;
        let (mut buyers, mut pieces) = (Vec::new(), 0);
        for (product, prices) in instance.product_ids().zip(&prices.products) {
            let buyer = Buyer::new(context, product, prices, pieces)?;
            pieces =
                Some(buyer.pieces.end).filter(|&pieces| pieces <= MOST_PIECES && !clock.is_up())?;
            buyers.push(buyer);
        }
        let pairs: usize = instance
            .module_ids()
            .map(|module| fits.reach(module) as usize)
            .sum();
        if pairs > MOST_PAIRS
            || buyers.iter().map(|buyer| buyer.shape.work()).sum::<f64>() > MOST_WORK
        {
            return None;
        }

        let seller = |id| Seller::new(&instance[id], &prices.capacity, fits.reach(id) as usize);
        let mut sellers: Vec<_> = instance.module_ids().map(seller).collect();
        for (product, buyer) in instance.product_ids().zip(&buyers) {
            let (wanted, lanes) = (instance[product].functions, buyer.shape.lanes);
            let ordered: Vec<_> = wanted.iter().collect();
            for module in fits.modules(product) {
                let functions = instance[module].functions;
                let bits = ordered
                    .iter()
                    .rev()
                    .map(|&function| usize::from(functions.contains(function)));
                let (subset, extras) = (
                    bits.fold(0, |all, bit| 2 * all + bit),
                    (functions - wanted).len(),
                );
                let piece = buyer.pieces.start + subset * lanes + (extras as usize).min(lanes - 1);
                let product = product.0.try_into().ok()?;
                sellers[module.0].pairs.push(Pair {
                    piece: piece as u32,
                    product,
                    extras: extras as u8,
                });
            }
            if clock.is_up() {
                return None;
            }
        }
        work::steps(3 * pairs);
        let capacities = instance
            .sites()
            .iter()
            .map(|site| usable_capacity(site).unwrap_or(0.0));
        let rebate = capacities
            .zip(&prices.capacity)
            .map(|(capacity, price)| capacity * price)
            .sum();
        Some(Self {
            buyers,
            sellers,
            rebate,
        })
    }

    pub fn pieces(&self) -> usize {
        self.buyers.last().map_or(0, |buyer| buyer.pieces.end)
    }

    /// What the multipliers of capacity, time and extra functions take off the bound.
    pub fn rebates(&self) -> f64 {
        self.rebate + self.buyers.iter().map(|buyer| buyer.rebate).sum::<f64>()
    }

    /// A lower bound on every design, for any `prices` by piece that are not negative.
    pub fn evaluate(&self, prices: &[f64], partitions: &mut Partitions) -> Option<f64> {
        let (mut payments, mut rebates) = (0.0, self.rebates());
        for buyer in &self.buyers {
            payments += partitions.cheapest(buyer.shape, &prices[buyer.pieces.clone()]);
            work::steps(buyer.shape.work() as usize);
        }
        for seller in &self.sellers {
            let profit = |facility: &Facility| {
                let margin = |&pair: &Pair| {
                    let buyer = &self.buyers[usize::from(pair.product)];
                    let cost = buyer.demand * facility.unit_cost + seller.charge(buyer, pair);
                    (GENEROSITY * prices[pair.piece as usize] - cost).max(0.0)
                };
                GENEROSITY * seller.pairs.iter().map(margin).sum::<f64>() - facility.fixed_cost
            };
            rebates += seller.facilities.iter().map(profit).fold(0.0, f64::max);
            work::steps(seller.facilities.len() * (4 + seller.pairs.len()) / 4);
        }
        Some(payments - rebates - ROUNDING * (payments + rebates)).filter(|value| value.is_finite())
    }
}
