//! The Lagrangian bound of a large family. Its work and memory follow the usable pairs.
//!
//! To a product, a module is a *piece*: the ordered functions that it brings, and what it uses up of
//! the limits. Each product *bids* for its pieces, and each module opens as far as the bids pay for
//! it. Both sides are smoothed by *temperatures*, which fall as the bids settle. Only `bound`, and
//! the graphs and fractions that it reads, prove anything. `docs/large-families.md` describes the method.

mod ascent;
mod bound;
mod buyers;
mod fractions;
mod limits;
mod multiplier;
mod sellers;
#[cfg(test)]
mod tests;

use self::ascent::Sales;
pub use self::bound::{Bound, Prospect};
use self::buyers::{Buyers, Listing};
use self::limits::Limits;
use self::sellers::Seller;
use crate::shared::family::Family;
use crate::shared::sites::SiteDomain;

/// A site choice at or below this level counts as closed, and sleeps. Nearly all do.
const CLOSED: f32 = -13.0;
/// No level is looked for below this one.
const LOWEST: f32 = -29.0;

pub enum NoRelaxation {
    /// Some product has no BOM.
    Infeasible,
    OutOfTime,
}

pub struct Relaxation<'a> {
    family: &'a Family<'a>,
    buyers: Buyers,
    sellers: Vec<Seller>,
    limits: Limits,
    sales: Sales,
    steps: u32,
    /// The temperatures of all products together: now, and at first.
    warmth: f64,
    first_warmth: f64,
    /// The highest bound so far.
    best: f64,
}

impl<'a> Relaxation<'a> {
    /// Starts from bids that give every product that a module fits an even part of its fixed cost. No
    /// bound can be above `ceiling`.
    pub fn new(family: &'a Family<'a>, ceiling: f64) -> Result<Self, NoRelaxation> {
        let instance = family.problem.instance;
        let limits = Limits::new(instance.sites().len());
        let seller = |module| {
            Some(Seller {
                module,
                sites: SiteDomain::undecided(instance, &instance[module])?,
                pairs: [].into(),
                openings: Vec::new(),
                due: 0,
            })
        };
        let mut sellers: Vec<_> = family.fits.usable().filter_map(seller).collect();
        let mut listings: Vec<_> = instance.modules().iter().map(|_| None).collect();
        for seller in &sellers {
            let reach = family.fits.reach(seller.module);
            let units = f64::from(reach) * family.total_demand / family.rules.len() as f64;
            let offers = seller.offers(family, &limits);
            let (cheapest, least) = (
                offers.cheapest(units),
                offers.least_by(|choice| choice.unit),
            );
            listings[seller.module.0] =
                cheapest
                    .zip(least)
                    .map(|((choice, _), (_, least_unit_cost))| Listing {
                        fee: choice.fixed / f64::from(reach),
                        unit_cost: choice.unit,
                        least_unit_cost,
                        pairs: Vec::with_capacity(reach as usize),
                    });
        }
        let buyers = Buyers::new(family, &mut listings)?;
        sellers.retain_mut(|seller| {
            let Some(listing) = listings[seller.module.0].take() else {
                return false;
            };
            seller.pairs = listing.pairs.into();
            buyers.fractional > 0 || !seller.pairs.is_empty()
        });
        let mut relaxation = Self {
            family,
            buyers,
            sellers,
            limits,
            sales: Sales::default(),
            steps: 0,
            warmth: 0.0,
            first_warmth: 0.0,
            best: 0.0,
        };
        relaxation.warm_up(ceiling);
        Ok(relaxation)
    }

    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// The highest bound so far.
    pub fn value(&self) -> f64 {
        self.best
    }

    /// The temperatures of all products together. The bound is a few times this below its limit.
    pub fn warmth(&self) -> f64 {
        self.warmth
    }

    /// The part of the products that take fractions of modules.
    pub fn fractional_part(&self) -> f64 {
        self.buyers.fractional as f64 / self.buyers.all.len() as f64
    }

    pub fn capacity_prices(&self) -> &[f64] {
        &self.limits.capacity_prices
    }

    /// What all limits are worth at their prices.
    pub fn rebate(&self) -> f64 {
        self.limits.worth(self.family)
    }
}
