//! What capacities (6), `max_units` and the rules (20) to (22) ask of a module's sites.
//!
//! Like the [rules of a BOM](crate::bom_rules), these are for every search and for no checker.

use crate::{CAPACITY_TOLERANCE, Instance, Module, Offer, SHARE_TOLERANCE, Site};

/// The most that sure shares can add up to: the whole, with room for the rounding of their sum.
pub const WHOLE: f64 = 1.0 + 1e-12;

/// The largest load that the checker accepts at `site`; `None` for no limit.
#[inline]
pub fn usable_capacity(site: &Site) -> Option<f64> {
    Some(site.capacity? + CAPACITY_TOLERANCE)
}

/// The [`usable_capacity`] of each site, rounded down where all its workloads are whole.
pub fn usable_capacities(instance: &Instance) -> Vec<Option<f64>> {
    let mut capacities: Vec<_> = instance.sites().iter().map(usable_capacity).collect();
    let mut is_whole = vec![true; capacities.len()];
    for offer in instance.modules().iter().flat_map(|module| &module.supply) {
        is_whole[offer.site.0] &= offer.workload.fract() == 0.0;
    }
    for (capacity, is_whole) in capacities.iter_mut().zip(is_whole) {
        if is_whole {
            *capacity = capacity.map(f64::floor);
        }
    }
    capacities
}

/// The most units that `offer` can make if its site makes nothing else, by its `max_units` and the
/// site's capacity; `u64::MAX` for no limit.
#[inline]
pub fn most_units(instance: &Instance, offer: &Offer) -> u64 {
    let by_capacity = usable_capacity(&instance[offer.site]).map_or(u64::MAX, |capacity| {
        // The checker multiplies, and the quotient may round to the other side of a whole number.
        let units = (capacity / offer.workload) as u64;
        let is_accepted = |&units: &u64| offer.workload * units as f64 <= capacity;
        [units.saturating_add(1), units]
            .into_iter()
            .find(is_accepted)
            .unwrap_or(units.saturating_sub(1))
    });
    by_capacity.min(offer.max_units.unwrap_or(u64::MAX))
}

/// The fewest units that `offer` makes if it is chosen for a module with this `requirement`, (22).
#[inline]
pub fn least_units(offer: &Offer, requirement: u64) -> u64 {
    (offer.min_share * requirement as f64 - SHARE_TOLERANCE).ceil() as u64
}

/// Whether any offer of `module` has a minimum share.
#[inline]
pub fn has_shares(module: &Module) -> bool {
    module.supply.iter().any(|offer| offer.min_share > 0.0)
}

/// The fewest sites that make `module` if it is used.
#[inline]
pub fn fewest_sites(module: &Module) -> u32 {
    module.min_sites.unwrap_or(0).max(1)
}

/// A part that a chosen site makes in every valid design, the checker's tolerance allowed for.
#[inline]
pub fn sure_share(offer: &Offer) -> f64 {
    (offer.min_share - SHARE_TOLERANCE).max(0.0)
}

/// False only where no choice of sites can meet (20) to (22).
pub fn can_be_made(module: &Module) -> bool {
    let sites = fewest_sites(module) as usize;
    let least_shares = || {
        let mut shares: Vec<_> = module.supply.iter().map(sure_share).collect();
        shares.sort_by(f64::total_cmp);
        shares[..sites].iter().sum::<f64>()
    };
    module.max_sites != Some(0)
        && module.supply.len() >= sites
        && (sites == 1 || least_shares() <= WHOLE)
}

/// The largest [`requirement_step`] that is found: shares are seldom finer than a percent.
const LARGEST_STEP: u64 = 100;

/// A number of which the requirement of `module` is a multiple in every design where it is at most
/// `most_required`. It is 2 for two sites that make half each, and 1 where the shares leave slack.
///
/// No choice of sites asks for fewer units than the least shares of the fewest sites. If those are
/// fractions of one denominator that add up to 1, they leave no unit for rounding any of them up.
pub fn requirement_step(module: &Module, most_required: u64) -> u64 {
    let sites = fewest_sites(module) as usize;
    if sites == 1 || !has_shares(module) {
        return 1;
    }
    let mut shares: Vec<_> = module.supply.iter().map(|offer| offer.min_share).collect();
    shares.sort_by(f64::total_cmp);
    shares.truncate(sites);
    let are_fractions_of = |&step: &u64| {
        let step = step as f64;
        let numerator = |share: f64| (share * step).round();
        // A share may fall short of its fraction, as 0.333 does, if that never saves a unit.
        let rounds_alike = |&share: &f64| {
            let shortfall = (numerator(share) / step - share).max(0.0) + f64::EPSILON;
            shortfall * most_required as f64 + 2.0 * SHARE_TOLERANCE < 1.0 / step
        };
        shares.iter().copied().map(numerator).sum::<f64>() == step
            && shares.iter().all(rounds_alike)
    };
    // The least such denominator has no factor in common with all the numerators.
    (1..=LARGEST_STEP).find(are_fractions_of).unwrap_or(1)
}
