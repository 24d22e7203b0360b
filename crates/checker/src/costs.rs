//! The costs of an instance in whole numbers, and what a module loses by serving its products.

use famopt_core::Instance;

use crate::exact::{Amount, Scale};
use crate::{Pair, Usage};

/// The costs of an instance, rounded down.
pub(crate) struct Costs<'a> {
    pub instance: &'a Instance,
    pub money: Scale,
    pub demands: Vec<u64>,
    pub total_demand: u64,
    /// For each module, its fixed cost of assembly.
    pub assembly: Vec<Amount>,
    /// For each module and offer, the site's fixed cost and the whole cost of a unit.
    pub offers: Vec<Vec<(Amount, Amount)>>,
}

/// One way to make a module: its main offer is the one with the cheapest units of those that a
/// design chooses.
pub(crate) struct Choice {
    pub offer: usize,
    /// Of assembly, of the chosen offers and of this one.
    pub fixed: Amount,
    pub unit: Amount,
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

    /// More than any lean design costs, unless it is at least [`LARGEST`](crate::exact::LARGEST). Each module of a lean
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
    pub fn loss(&self, choice: &Choice, pair: &Pair, price: Amount) -> Amount {
        choice.unit * Amount::from(self.demands[pair.product as usize]) - price
    }

    /// The least that a module loses on `choice`, if it serves whom it likes and whom it must.
    pub fn least_loss(&self, choice: &Choice, pairs: &[Pair], prices: &[Amount]) -> Amount {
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
