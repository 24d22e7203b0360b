//! The choice of sites for one module, and what it costs when capacity has a price.

use famopt_core::{Module, Offer, SHARE_TOLERANCE};

use crate::bits::ones;

/// What is decided about a module's sites, should it be used. A bit stands for one of its offers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SiteDomain {
    /// Paid for, and bound by their minimum shares.
    pub chosen: u64,
    /// Chosen or undecided.
    pub allowed: u64,
}

/// One way to make a module, named by the site that makes all that the minimum shares leave.
///
/// Every product ranks the sites alike, so whichever sites a design chooses, one site choice costs no more.
#[derive(Clone, Copy, Debug)]
pub struct SiteChoice {
    /// The position of the main site's offer.
    pub offer: usize,
    /// All fixed costs, of assembly and of the sites.
    pub fixed: f64,
    /// All costs of a unit, with its workload at the capacity prices.
    pub unit: f64,
}

impl SiteDomain {
    /// Nothing decided. `None` if the module cannot be made.
    pub fn undecided(module: &Module) -> Option<Self> {
        Self { chosen: 0, allowed: (0..module.supply.len()).fold(0, |all, offer| all | 1 << offer) }
            .settled(module)
    }

    /// With every decision that follows from those made. `None` if they break (20), (21) or (22).
    pub fn settled(mut self, module: &Module) -> Option<Self> {
        let (fewest, most) = (fewest_sites(module), module.max_sites.unwrap_or(u32::MAX));
        if self.chosen.count_ones() == most {
            self.allowed = self.chosen;
        }
        if self.allowed.count_ones() == fewest {
            self.chosen = self.allowed;
        }
        if self.allowed.count_ones() <= most {
            // Choosing a site that is free and asks for no share can do no harm.
            let harmless = |&offer: &usize| {
                module.supply[offer].fixed_cost == 0.0 && module.supply[offer].min_share == 0.0
            };
            self.chosen |= ones(self.allowed).filter(harmless).fold(0, |all, offer| all | 1 << offer);
        }
        let shares: f64 = self.offers(module).map(sure_share).sum();
        (self.allowed.count_ones() >= fewest && self.chosen.count_ones() <= most && shares <= 1.0 + 1e-12)
            .then_some(self)
    }

    pub fn is_decided(self) -> bool {
        self.chosen == self.allowed
    }

    /// The chosen offers.
    pub fn offers(self, module: &Module) -> impl Iterator<Item = &Offer> + Clone {
        ones(self.chosen).map(|offer| &module.supply[offer])
    }

    /// The fixed costs of assembly and of the chosen sites.
    pub fn fixed_cost(self, module: &Module) -> f64 {
        module.fixed_cost + self.offers(module).map(|offer| offer.fixed_cost).sum::<f64>()
    }

    /// The chosen sites and `main`, with the cheapest others that `min_sites` asks for.
    pub fn completed(self, module: &Module, main: usize) -> Self {
        let mut chosen = self.chosen | 1 << main;
        while chosen.count_ones() < fewest_sites(module) {
            let by_cost =
                |&a: &usize, &b: &usize| module.supply[a].fixed_cost.total_cmp(&module.supply[b].fixed_cost);
            let Some(cheapest) = ones(self.allowed & !chosen).min_by(by_cost) else { break };
            chosen |= 1 << cheapest;
        }
        Self { chosen, allowed: chosen }
    }

    /// A site choice for each allowed site. `capacity_prices` are the prices of a unit of capacity.
    pub fn site_choices(self, module: &Module, capacity_prices: &[f64]) -> impl Iterator<Item = SiteChoice> {
        ones(self.allowed).map(move |offer| SiteChoice {
            offer,
            fixed: self.completed(module, offer).fixed_cost(module),
            unit: module.unit_cost
                + self
                    .split(module, offer)
                    .map(|(offer, part)| part * priced_unit_cost(offer, capacity_prices))
                    .sum::<f64>(),
        })
    }

    /// The part of each unit that each site makes on the site choice through `main`.
    pub fn split(self, module: &Module, main: usize) -> impl Iterator<Item = (&Offer, f64)> {
        let shares = self.offers(module).map(|offer| (offer, sure_share(offer)));
        let rest = 1.0 - shares.clone().map(|(_, share)| share).sum::<f64>();
        shares.chain([(&module.supply[main], rest.max(0.0))])
    }
}

fn fewest_sites(module: &Module) -> u32 {
    module.min_sites.unwrap_or(0).max(1)
}

/// A part that a chosen site makes in every valid design, the checker's tolerance allowed for.
fn sure_share(offer: &Offer) -> f64 {
    (offer.min_share - SHARE_TOLERANCE).max(0.0)
}

/// The cost of making a unit, with its workload at the price of capacity.
pub fn priced_unit_cost(offer: &Offer, capacity_prices: &[f64]) -> f64 {
    offer.unit_cost + capacity_prices[offer.site.0] * offer.workload
}

/// Whether adding a module to a BOM that is whole without it can ever pay: a larger requirement can be
/// easier to split into minimum shares.
pub fn has_shares(module: &Module) -> bool {
    module.supply.iter().any(|offer| offer.min_share > 0.0)
}
