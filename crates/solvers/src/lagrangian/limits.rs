//! What ties all modules together: the sites' capacities and fixed costs, and the cap on modules.
//!
//! Each limit has a price, which the modules pay, and the bound returns what the limit is worth at
//! that price. A site that is not decided may stay closed, and so returns only the part of that
//! worth which is above its fixed cost.

use famopt_core::SiteId;

use super::capacity_prices::CapacityPrices;
use crate::shared::family::Family;

#[derive(Clone)]
pub struct Limits {
    pub capacity_prices: CapacityPrices,
    /// What each open module pays for its place under `max_modules`.
    pub module_price: f64,
    /// The length of the last step of that price, with the sign of its direction.
    pub module_step: f64,
    /// The sites whose fixed costs are paid, and those that have one and may still open.
    pub paid_sites: u64,
    pub undecided_sites: u64,
}

impl Limits {
    pub fn undecided(family: &Family) -> Self {
        let instance = family.problem.instance;
        let mut limits = Self {
            capacity_prices: CapacityPrices::zero(instance.sites().len()),
            module_price: 0.0,
            module_step: 0.0,
            paid_sites: 0,
            undecided_sites: 0,
        };
        for site in instance.site_ids() {
            if instance[site].fixed_cost > 0.0 {
                limits.undecided_sites |= 1 << site.0;
            } else {
                limits.paid_sites |= 1 << site.0;
            }
        }
        limits
    }

    /// Their term of the bound, and the sizes of its parts added up.
    pub fn term(&self, family: &Family) -> Term {
        let instance = family.problem.instance;
        let cap = self.module_price * f64::from(instance.max_modules().unwrap_or(0));
        let mut term = Term {
            value: -cap,
            size: cap,
        };
        for site in instance.site_ids() {
            let (cost, worth) = (instance[site].fixed_cost, self.worth(family, site));
            term.size += cost + worth;
            if self.paid_sites >> site.0 & 1 == 1 {
                term.value += cost - worth;
            } else if self.undecided_sites >> site.0 & 1 == 1 {
                term.value += (cost - worth).min(0.0);
            }
        }
        term
    }

    /// What all capacity of `site` is worth at its price.
    pub fn worth(&self, family: &Family, site: SiteId) -> f64 {
        self.capacity_prices.by_site[site.0] * family.capacities[site.0].unwrap_or(0.0)
    }

    /// By site, the price of capacity that costs the bound nothing.
    pub fn free_prices(&self, family: &Family) -> Vec<f64> {
        let sites = family
            .problem
            .instance
            .sites()
            .iter()
            .zip(&family.capacities)
            .enumerate();
        let free = sites.map(|(index, (site, capacity))| match *capacity {
            Some(capacity) if capacity > 0.0 && self.undecided_sites >> index & 1 == 1 => {
                site.fixed_cost / capacity
            }
            _ => 0.0,
        });
        free.collect()
    }
}

pub struct Term {
    pub value: f64,
    pub size: f64,
}
