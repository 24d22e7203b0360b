//! The bound that the bids prove. It holds for any prices, and so trusts nothing of the ascent.
//!
//! Charge each product a price for each piece, and pay the same to the module that supplies it. That
//! changes no design's cost. Now let each side choose alone: a product takes its cheapest BOM, a
//! module serves whoever pays more than the variable cost, and a site opens if its capacity pays
//! for it. None can do worse than in any design.

use famopt_core::ModuleId;

use super::sellers::{Market, Seller};
use super::{CLOSED, Relaxation};
use crate::shared::costs::rounded_down;
use crate::shared::site_choice::SiteChoice;

/// A second site choice is of interest if it lacks less than this part of the fixed cost beside the
/// first.
const NEAR_CHOICE: f64 = 0.2;

/// A bound on all designs, and the prices of the pieces that prove it.
pub struct Bound {
    pub value: f64,
    prices: Vec<f64>,
}

/// What a bound says about one module.
#[derive(Clone, Copy)]
pub struct Prospect {
    pub module: ModuleId,
    /// How far the relaxation opens it, from 0 to 1.
    pub openness: f64,
    /// The part of its fixed cost that the products would pay, from 0 to 1.
    pub earned: f64,
    /// The site choice that comes nearest to that, and another that is better at some volume, if there
    /// is one. Their costs include the prices of the limits.
    pub choices: [Option<SiteChoice>; 2],
    /// No design that has it costs less.
    pub if_open: f64,
}

impl Relaxation<'_> {
    pub(super) fn bound(&mut self) -> Bound {
        let (family, prices, mut losses) = (self.family, self.prices(), Vec::new());
        let (mut total, mut size) = self.buyers.pay(&prices);
        for seller in &self.sellers {
            size += self.losses(seller, &prices, &mut losses);
            total += losses.iter().map(|loss| loss.fixed).fold(0.0, f64::min);
        }
        let term = self.limits.term(family);
        let size = size + term.abs() + self.limits.worth(family);
        let value = rounded_down(total + term, size, self.terms());
        Bound {
            value: if value.is_finite() { value } else { f64::MIN },
            prices,
        }
    }

    /// For each module, from the bound of the latest step. Its prices can fall until each product is
    /// about to take it, without lowering what any product pays. A design that has it then also bears
    /// its loss.
    pub fn prospects(&self, Bound { value, mut prices }: Bound) -> Vec<Prospect> {
        self.buyers.reservation_prices(&mut prices);
        let paid: f64 = self.buyers.all.iter().map(|buyer| buyer.value.abs()).sum();
        let (mut choices, mut losses) = (Vec::new(), Vec::new());
        let of_seller = |seller: &Seller| {
            seller.choices(seller.offers(self.family, &self.limits), &mut choices);
            let size = self.losses(seller, &prices, &mut losses);
            let ranked = choices
                .iter()
                .zip(&losses)
                .map(|(choice, loss)| (*choice, loss.fixed));
            let (choice, loss) = ranked.clone().min_by(|a, b| a.1.total_cmp(&b.1))?;
            let others = ranked.filter(|(other, other_loss)| {
                (other.fixed < choice.fixed || other.unit < choice.unit)
                    && other_loss - loss < NEAR_CHOICE * choice.fixed
            });
            let other = others
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(other, _)| other);
            Some(Prospect {
                choices: [Some(choice), other],
                module: seller.module,
                openness: f64::from(seller.openness()),
                earned: 1.0 - (loss / choice.fixed.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
                if_open: value
                    + rounded_down(loss, paid + size + loss.abs(), self.terms()).max(0.0),
            })
        };
        self.sellers.iter().filter_map(of_seller).collect()
    }

    /// The most terms in a sum.
    fn terms(&self) -> usize {
        self.sellers.len() + 2 * self.buyers.all.len()
    }

    /// Writes the seller's site choices, each with its fixed cost less what it earns at `prices`.
    /// Returns the sizes of those earnings' terms together.
    fn losses(&self, seller: &Seller, prices: &[f64], choices: &mut Vec<SiteChoice>) -> f64 {
        let least_unit_cost = seller.choices(seller.offers(self.family, &self.limits), choices);
        let mut size = 0.0;
        seller.for_each_pair(self.family, &self.buyers, prices, |_, buyer, price| {
            if price > buyer.demand * least_unit_cost {
                size += price;
                for choice in choices.iter_mut() {
                    choice.fixed -= (price - buyer.demand * choice.unit).max(0.0);
                }
            }
        });
        size
    }

    /// By piece, the least that any site choice asks for it.
    fn prices(&self) -> Vec<f64> {
        let (family, buyers) = (self.family, &self.buyers);
        let (mut discounts, mut market) = (vec![CLOSED; buyers.bids.len()], Market::default());
        for seller in self
            .sellers
            .iter()
            .filter(|seller| seller.due <= self.steps + 1 && !seller.pairs.is_empty())
        {
            market.open(family, &self.limits, buyers, seller);
            for (position, choice) in market.choices.iter().enumerate() {
                let last = seller
                    .openings
                    .get(position)
                    .map_or(0.0, |opening| opening.level);
                let level = market.break_even(choice, last);
                for (bid, surplus) in market.surpluses(choice) {
                    let discount = &mut discounts[buyers.place(bid.pair)];
                    *discount = discount.max(surplus.min(level));
                }
            }
        }
        let mut prices = buyers.bids.clone();
        for buyer in &buyers.all {
            for piece in buyer.pieces.clone() {
                prices[piece] =
                    (prices[piece] - f64::from(discounts[piece]) * buyer.temperature).max(0.0);
            }
        }
        prices
    }
}
