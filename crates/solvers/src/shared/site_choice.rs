//! What it costs at least to make a module, as lines in its units: one for each site choice.
//!
//! Site capacity (6) has a price. That alone lets a module which fills six sites pay for one. So
//! each offer's own limit, Q_jl ≤ U_jl Y_jl, has a price too, where U_jl is what the site's whole
//! capacity makes, or the offer's `max_units`. These prices all come from one number a module, its *marginal cost*: an offer's
//! unit cost is raised to that, and its fixed cost is lowered by the raise times U_jl. No design
//! costs more for it, whatever the number is.

use famopt_core::sourcing_rules::{fewest_sites, has_shares, most_units, sure_share};
use famopt_core::{Instance, Module, Offer};

use super::bits::ones;
use super::sites::{SiteDomain, priced_unit_cost};

/// Pairs of sites are tried only among this many.
const MOST_PARTNERS: u32 = 8;

/// One way to make a module, named by the site that makes all that the minimum shares leave.
///
/// Every product ranks the sites alike, so whichever sites a design chooses, one site choice costs
/// no more.
#[derive(Clone, Copy, Debug)]
pub struct SiteChoice {
    /// The position of the main site's offer.
    pub offer: usize,
    /// The position of the offer that `min_sites` adds, if one is singled out, and else the main
    /// one's.
    pub partner: usize,
    /// All fixed costs, of assembly and of the sites.
    pub fixed: f64,
    /// All costs of a unit, with its workload at the capacity prices.
    pub unit: f64,
}

/// A module's offers at some prices.
#[derive(Clone, Copy)]
pub struct PricedOffers<'a> {
    pub module: &'a Module,
    pub sites: SiteDomain,
    pub instance: &'a Instance,
    /// No design needs more units.
    pub most_needed: f64,
    /// For each site, the price of a unit of its capacity.
    pub capacity_prices: &'a [f64],
    /// Zero if the offers' own limits have no price.
    pub marginal_cost: f64,
    /// What the module pays for its place under the cap on modules.
    pub module_price: f64,
}

/// Units from one site.
#[derive(Clone, Copy)]
pub struct Supply {
    pub offer: usize,
    pub units: f64,
    /// The priced cost of each, with an even part of the site's fixed cost when it is full.
    pub rate: f64,
}

/// A volume that overflows one site, spread over several.
pub struct Spread {
    pub parts: Vec<Supply>,
    /// Everything, with the units at their rates.
    pub cost: f64,
}

impl<'a> PricedOffers<'a> {
    /// Writes a site choice for each allowed site, and for each of its partners.
    pub fn site_choices(self, into: &mut Vec<SiteChoice>) {
        into.clear();
        self.for_each_choice(|choice| into.push(choice));
    }

    /// The site choice that makes `units` most cheaply, and that cost.
    pub fn cheapest(self, units: f64) -> Option<(SiteChoice, f64)> {
        self.least_by(|choice| choice.fixed + choice.unit * units)
    }

    /// The site choice with the least `measure`, and that measure.
    pub fn least_by(self, measure: impl Fn(&SiteChoice) -> f64) -> Option<(SiteChoice, f64)> {
        let mut best: Option<(SiteChoice, f64)> = None;
        self.for_each_choice(|choice| {
            if best.is_none_or(|(_, least)| measure(&choice) < least) {
                best = Some((choice, measure(&choice)));
            }
        });
        best
    }

    #[inline(always)]
    fn for_each_choice(self, mut visit: impl FnMut(SiteChoice)) {
        let (module, SiteDomain { chosen, allowed }) = (self.module, self.sites);
        let raised = |offer: usize| {
            self.unit_cost(&module.supply[offer])
                .max(self.marginal_cost)
        };
        // What all site choices have: the chosen sites with their shares, and those whose fixed
        // cost is now a gain.
        let (mut fixed, mut unit, mut rest) =
            (module.fixed_cost + self.module_price, module.unit_cost, 1.0);
        for offer in ones(chosen) {
            let share = sure_share(&module.supply[offer]);
            (fixed, unit, rest) = (
                fixed + self.added_cost(offer),
                unit + share * raised(offer),
                rest - share,
            );
        }
        if self.marginal_cost > 0.0 {
            fixed += ones(allowed)
                .map(|offer| self.fixed_cost(offer).min(0.0))
                .sum::<f64>();
        }

        for offer in ones(allowed) {
            let alone = SiteChoice {
                offer,
                partner: offer,
                fixed,
                unit: unit + rest.max(0.0) * raised(offer),
            };
            if fewest_sites(module) == 1 {
                let added = if chosen >> offer & 1 == 0 {
                    self.added_cost(offer)
                } else {
                    0.0
                };
                visit(SiteChoice {
                    fixed: fixed + added,
                    ..alone
                });
                continue;
            }
            for partner in ones(self.partners(offer)) {
                let mut choice = SiteChoice { partner, ..alone };
                choice.fixed += ones(self.sites_of(&choice) & !chosen)
                    .map(|offer| self.added_cost(offer))
                    .sum::<f64>();
                choice.unit +=
                    sure_share(&module.supply[partner]) * (raised(partner) - raised(offer));
                visit(choice);
            }
        }
    }

    /// What choosing a site adds to a site choice that does not name it, at least.
    #[inline]
    pub fn added_cost(self, offer: usize) -> f64 {
        self.fixed_cost(offer).max(0.0)
    }

    /// The chosen sites and those of `choice`, with the cheapest others that `min_sites` asks for.
    #[inline]
    pub fn sites_of(self, choice: &SiteChoice) -> u64 {
        let mut sites = self.sites.chosen | 1 << choice.offer | 1 << choice.partner;
        while sites.count_ones() < fewest_sites(self.module) {
            let by_cost =
                |&a: &usize, &b: &usize| self.added_cost(a).total_cmp(&self.added_cost(b));
            let Some(cheapest) = ones(self.sites.allowed & !sites).min_by(by_cost) else {
                break;
            };
            sites |= 1 << cheapest;
        }
        sites
    }

    /// The part of each unit that each site makes on a site choice.
    #[inline]
    pub fn split(self, choice: &SiteChoice) -> impl Iterator<Item = (&'a Offer, f64)> + use<'a> {
        let (supply, others) = (
            &self.module.supply,
            (self.sites.chosen | 1 << choice.partner) & !(1 << choice.offer),
        );
        let shares = ones(others).map(|offer| (&supply[offer], sure_share(&supply[offer])));
        let rest = 1.0 - shares.clone().map(|(_, share)| share).sum::<f64>();
        shares.chain([(&supply[choice.offer], rest.max(0.0))])
    }

    /// `None` if the main site of `choice` can make its part of `volume`.
    pub fn spread(self, choice: &SiteChoice, volume: f64) -> Option<Spread> {
        let (_, part) = self.split(choice).last()?;
        if part * volume <= self.most_units(choice.offer) {
            return None;
        }
        let (mut parts, mut left) = (self.supply(), volume);
        // What fits nowhere overloads the last site, whose price then rises.
        parts.last_mut()?.units = f64::INFINITY;
        parts.retain_mut(|part| {
            part.units = part.units.min(left);
            left -= part.units;
            part.units > 0.0
        });
        let made: f64 = parts.iter().map(|part| part.rate * part.units).sum();
        Some(Spread {
            parts,
            cost: self.sites.fixed_cost(self.module) + self.module.unit_cost * volume + made,
        })
    }

    /// All that each allowed site can make, at the lowest rate first.
    pub fn supply(self) -> Vec<Supply> {
        let of_site = |position: usize| {
            let (offer, is_paid) = (
                &self.module.supply[position],
                self.sites.chosen >> position & 1 == 1,
            );
            let units = self.most_units(position).min(self.most_needed);
            let fixed_cost = if is_paid { 0.0 } else { offer.fixed_cost };
            Supply {
                offer: position,
                units,
                rate: self.unit_cost(offer) + fixed_cost / units.max(1.0),
            }
        };
        let mut supply: Vec<Supply> = ones(self.sites.allowed).map(of_site).collect();
        supply.sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate));
        supply
    }

    /// The cost of making a unit, with its workload at the price of capacity.
    #[inline]
    fn unit_cost(self, offer: &Offer) -> f64 {
        priced_unit_cost(offer, self.capacity_prices)
    }

    /// An offer's fixed cost, less what its own limit is worth.
    #[inline]
    fn fixed_cost(self, position: usize) -> f64 {
        let offer = &self.module.supply[position];
        let raise = self.marginal_cost - self.unit_cost(offer);
        if raise > 0.0 {
            // The margin covers the rounding of a small difference between large numbers.
            offer.fixed_cost
                - (raise + 1e-13 * self.marginal_cost)
                    * self.most_units(position).min(self.most_needed)
        } else {
            offer.fixed_cost
        }
    }

    #[inline]
    fn most_units(self, position: usize) -> f64 {
        most_units(self.instance, &self.module.supply[position]) as f64
    }

    /// If `min_sites` asks for more sites beside `main`, the dearer ones that could be the next,
    /// which then makes its share. Otherwise, or if there are too many to try, `main` itself.
    #[inline]
    fn partners(self, main: usize) -> u64 {
        let (taken, allowed) = (self.sites.chosen | 1 << main, self.sites.allowed);
        if fewest_sites(self.module) <= taken.count_ones()
            || allowed.count_ones() > MOST_PARTNERS
            || !has_shares(self.module)
        {
            return 1 << main;
        }
        let rank = |offer: usize| (self.unit_cost(&self.module.supply[offer]), offer);
        ones(allowed & !taken)
            .filter(|&offer| rank(offer) > rank(main))
            .fold(0, |all, offer| all | 1 << offer)
    }
}
