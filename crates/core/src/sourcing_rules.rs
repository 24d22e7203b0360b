//! What the rules (20) to (22) ask of a module's sites, whatever its requirement.
//!
//! Like the [rules of a BOM](crate::bom_rules), these are for every search and for no checker.

use crate::{Module, Offer, SHARE_TOLERANCE};

/// The most that sure shares can add up to: the whole, with room for the rounding of their sum.
pub const WHOLE: f64 = 1.0 + 1e-12;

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
