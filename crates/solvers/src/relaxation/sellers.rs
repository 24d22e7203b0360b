//! The modules' side: how far each opens at each of its sites.
//!
//! A site choice that is open to the degree 2^θ asks a product for its bid less θ of its
//! temperatures, but never for less than the variable cost. Its *level* θ is such that what it
//! asks beyond its variable costs adds up to its fixed cost.

use famopt_core::ModuleId;

use super::buyers::{Buyer, Buyers, Model, Pair};
use super::limits::Limits;
use super::{CLOSED, LOWEST};
use crate::shared::family::Family;
use crate::shared::logs::power;
use crate::shared::site_choice::{PricedOffers, SiteChoice};
use crate::shared::sites::SiteDomain;
use crate::shared::work;

/// Newton's method ends at a change of level below this, or after so many changes.
const TOLERANCE: f32 = 0.02;
const MOST_CHANGES: usize = 20;

pub struct Seller {
    pub module: ModuleId,
    pub sites: SiteDomain,
    /// What it is to the products that have a graph.
    pub pairs: Box<[Pair]>,
    /// By site choice.
    pub openings: Vec<Opening>,
    /// The first step in which one of those is due.
    pub due: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Opening {
    pub level: f32,
    /// The step in which it is next looked at.
    pub due: u32,
}

impl Seller {
    pub fn offers<'a>(&self, family: &'a Family, limits: &'a Limits) -> PricedOffers<'a> {
        let instance = family.problem.instance;
        PricedOffers {
            module: &instance[self.module],
            sites: self.sites,
            instance,
            most_needed: family.total_demand,
            capacity_prices: &limits.capacity_prices,
            marginal_cost: 0.0,
            module_price: limits.module_price,
        }
    }

    /// Writes its site choices, and returns their least unit cost.
    pub fn choices(&self, offers: PricedOffers, choices: &mut Vec<SiteChoice>) -> f64 {
        offers.site_choices(choices);
        work::spend(60 + 20 * choices.len());
        choices
            .iter()
            .map(|choice| choice.unit)
            .fold(f64::MAX, f64::min)
    }

    /// Shows `visit` each of its pairs, with the buyer and what that pays. `prices` are by piece.
    #[inline]
    pub fn for_each_pair(
        &self,
        family: &Family,
        buyers: &Buyers,
        prices: &[f64],
        mut visit: impl FnMut(Pair, &Buyer, f64),
    ) {
        for &pair in &self.pairs {
            visit(
                pair,
                &buyers.all[usize::from(pair.product)],
                prices[buyers.place(pair)],
            );
        }
        work::spend(4 * self.pairs.len());
        if buyers.fractional > 0 {
            let module = &family.problem.instance[self.module];
            for product in family.fits.products(self.module) {
                if let Model::Fractions(fractions) = &buyers.models[product.0] {
                    let pair = Pair {
                        product: product.0 as u16,
                        piece: 0,
                    };
                    visit(pair, &buyers.all[product.0], fractions.bid(module));
                }
            }
            work::steps(2 * (family.fits.reach(self.module) as usize - self.pairs.len()));
        }
    }

    /// From 0 to 1.
    pub fn openness(&self) -> f32 {
        let levels = self.openings.iter().map(|opening| opening.level);
        let open = levels
            .filter(|&level| level > CLOSED)
            .map(|level| power(level.min(0.0)));
        open.sum::<f32>().min(1.0)
    }
}

/// A bid, as one module sees it.
#[derive(Clone, Copy, Default)]
pub struct Bid {
    pub pair: Pair,
    /// By how many temperatures it exceeds the module's least variable cost.
    surplus: f32,
    /// How many of those a unit cost of 1 takes.
    sensitivity: f32,
    temperature: f32,
}

/// One module's site choices and the bids for it: working memory, which all modules use in turn.
#[derive(Default)]
pub struct Market {
    pub choices: Vec<SiteChoice>,
    least_unit_cost: f64,
    /// The first `len` are the bids that are not far below the variable cost.
    bids: Vec<Bid>,
    len: usize,
}

impl Market {
    /// Turns to `seller`.
    pub fn open(&mut self, family: &Family, limits: &Limits, buyers: &Buyers, seller: &Seller) {
        let unit_cost = seller.choices(seller.offers(family, limits), &mut self.choices);
        self.bids.resize(buyers.all.len(), Bid::default());
        let (bids, mut len) = (&mut self.bids[..], 0);
        seller.for_each_pair(family, buyers, &buyers.bids, |pair, buyer, bid| {
            let temperature = buyer.temperature as f32;
            let coldness = temperature.recip();
            let surplus = (bid - buyer.demand * unit_cost) as f32 * coldness;
            bids[len] = Bid {
                pair,
                surplus,
                sensitivity: buyer.demand as f32 * coldness,
                temperature,
            };
            len += usize::from(surplus > LOWEST);
        });
        (self.least_unit_cost, self.len) = (unit_cost, len);
    }

    pub fn bids(&self) -> &[Bid] {
        &self.bids[..self.len]
    }

    /// Each bid, and by how many temperatures it exceeds the variable cost of `choice`.
    #[inline]
    pub fn surpluses(&self, choice: &SiteChoice) -> impl Iterator<Item = (&Bid, f32)> {
        work::spend(10 + self.len);
        let dearer = (choice.unit - self.least_unit_cost) as f32;
        let bids = self.bids().iter();
        bids.map(move |bid| (bid, bid.surplus - bid.sensitivity * dearer))
    }

    /// What `choice` asks beyond all its costs at `level`, and how fast that falls with the level.
    fn profit(&self, choice: &SiteChoice, level: f32) -> (f32, f32) {
        let (mut income, mut slope) = (0.0, 0.0);
        for (bid, surplus) in self.surpluses(choice) {
            let weight = f32::from(u8::from(surplus > level)) * bid.temperature;
            (income, slope) = (income + weight * (surplus - level), slope + weight);
        }
        (income - choice.fixed as f32, slope)
    }

    /// The level at which `choice` just earns its fixed cost, by Newton's method from `level`.
    pub fn break_even(&self, choice: &SiteChoice, mut level: f32) -> f32 {
        let fixed = choice.fixed.max(0.0) as f32;
        for _ in 0..MOST_CHANGES {
            let (profit, slope) = if fixed > 0.0 {
                self.profit(choice, level)
            } else {
                (0.0, 0.0)
            };
            let next = if slope > 0.0 {
                (level + profit / slope).max(LOWEST)
            } else {
                // Nobody pays at this level. The keenest product alone gives one that is not too high.
                let alone = |(bid, surplus): (&Bid, f32)| surplus - fixed / bid.temperature;
                self.surpluses(choice).map(alone).fold(LOWEST, f32::max)
            };
            let change = (next - level).abs();
            level = next;
            // Far from opening, a rough level will do.
            if fixed == 0.0 || change <= TOLERANCE * (1.0 + (level * level).min(400.0) / 10.0) {
                break;
            }
        }
        level
    }
}
