//! What is decided about the sites of one module, and the rules (20) to (22) on them.

use std::collections::BTreeMap;

use famopt_core::sourcing_rules::{WHOLE, can_be_made, fewest_sites, sure_share};
use famopt_core::{Instance, Module, Offer, SiteId};

use super::bits::ones;

/// What is decided about a module's sites, should it be used. A bit stands for one of its offers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SiteDomain {
    /// Paid for, and bound by their minimum shares.
    pub chosen: u64,
    /// Chosen or undecided.
    pub allowed: u64,
}

impl SiteDomain {
    /// Nothing decided. `None` if the module cannot be made.
    pub fn undecided(instance: &Instance, module: &Module) -> Option<Self> {
        let allowed = (0..module.supply.len()).fold(0, |all, offer| all | 1 << offer);
        can_be_made(module)
            .then_some(Self { chosen: 0, allowed })?
            .settled(instance, module)
    }

    /// With every decision that follows from those made. `None` if they break (20), (21) or (22).
    pub fn settled(mut self, instance: &Instance, module: &Module) -> Option<Self> {
        let (fewest, most) = (fewest_sites(module), module.max_sites.unwrap_or(u32::MAX));
        if self.chosen.count_ones() == most {
            self.allowed = self.chosen;
        }
        if self.allowed.count_ones() == fewest {
            self.chosen = self.allowed;
        }
        if self.allowed.count_ones() <= most {
            let harmless = |&offer: &usize| is_harmless(instance, &module.supply[offer]);
            self.chosen |= ones(self.allowed)
                .filter(harmless)
                .fold(0, |all, offer| all | 1 << offer);
        }
        let shares: f64 = self.offers(module).map(sure_share).sum();
        (self.allowed.count_ones() >= fewest && self.chosen.count_ones() <= most && shares <= WHOLE)
            .then_some(self)
    }

    pub fn is_decided(self) -> bool {
        self.chosen == self.allowed
    }

    /// The chosen offers.
    pub fn offers(self, module: &Module) -> impl Iterator<Item = &Offer> + Clone {
        ones(self.chosen).map(|offer| &module.supply[offer])
    }

    /// Whether the sites are decided, and opening the module there costs nothing and uses up nothing.
    pub fn is_free(self, instance: &Instance, module: &Module) -> bool {
        self.is_decided()
            && self.fixed_cost(module) == 0.0
            && instance.max_modules().is_none()
            && self
                .offers(module)
                .all(|offer| instance[offer.site].fixed_cost == 0.0)
    }

    /// The fixed costs of assembly and of the chosen offers.
    pub fn fixed_cost(self, module: &Module) -> f64 {
        module.fixed_cost
            + self
                .offers(module)
                .map(|offer| offer.fixed_cost)
                .sum::<f64>()
    }
}

/// Choosing a site that is free and asks for no share can do no harm.
pub fn is_harmless(instance: &Instance, offer: &Offer) -> bool {
    offer.fixed_cost == 0.0 && offer.min_share == 0.0 && instance[offer.site].fixed_cost == 0.0
}

/// Whether adding a module to a BOM that is whole without it can pay, because a larger requirement
/// is easier to split into minimum shares. No product needs fewer than `least_demand` units. Whatever sites are
/// chosen, a requirement can shrink if the part that their shares leave is enough to round each of
/// them up.
pub fn may_pad(module: &Module, least_demand: u64) -> bool {
    let mut shares: Vec<f64> = module
        .supply
        .iter()
        .map(|offer| offer.min_share)
        .filter(|&share| share > 0.0)
        .collect();
    shares.sort_by(|a, b| b.total_cmp(a));
    shares.truncate(module.max_sites.map_or(usize::MAX, |most| most as usize));
    !shares.is_empty()
        && least_demand as f64 * (1.0 - shares.iter().sum::<f64>()) < shares.len() as f64
}

/// A module's plan from the units at its sites. Those that make nothing are dropped, dearest first,
/// as far as `min_sites` allows.
pub fn without_idle_sites<'a>(
    module: &Module,
    units: impl Iterator<Item = (&'a Offer, u64)>,
) -> BTreeMap<SiteId, u64> {
    let mut lines: Vec<_> = units.collect();
    let rank = |&(offer, units): &(&Offer, u64)| if units > 0 { -1.0 } else { offer.fixed_cost };
    lines.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    let busy = lines.iter().filter(|&&(_, units)| units > 0).count();
    lines.truncate(busy.max(module.min_sites.unwrap_or(0) as usize));
    lines
        .into_iter()
        .map(|(offer, units)| (offer.site, units))
        .collect()
}

/// The cost of making a unit, with its workload at the price of capacity.
#[inline]
pub fn priced_unit_cost(offer: &Offer, capacity_prices: &[f64]) -> f64 {
    offer.unit_cost + capacity_prices[offer.site.0] * offer.workload
}
