//! The ways in which a question changes a family.
//!
//! A change never removes a module or a site, only its offers. So ids mean the same before and
//! after, and a design of one version can be tried on any other.

use std::collections::BTreeSet;

use famopt_core::draft::Draft;
use famopt_core::{Design, Instance, InvalidInstance, ModuleId, SiteId};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    WithoutModule(ModuleId),
    WithoutSite(SiteId),
    /// No other modules and no other sites.
    Keep(Footprint),
    /// Each demand times this, to the nearest whole number and at least 1.
    Demand(f64),
    MaxModules(Option<u32>),
    Capacity(SiteId, Option<f64>),
    NoFixedCost(ModuleId),
    /// Halves the fixed cost of every module but those of the footprint.
    FavourOthers(Footprint),
    /// Makes the cost of a design its number of modules.
    CountModules,
    /// Makes the cost of a design its load on these sites.
    CountLoad(Vec<SiteId>),
    NoMaxUnits,
    NoSourcingRules,
}

/// The modules and the sites that a design uses.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Footprint {
    pub modules: BTreeSet<ModuleId>,
    pub sites: BTreeSet<SiteId>,
}

impl Footprint {
    pub fn of(design: &Design) -> Self {
        let plans = design.production.values();
        Self {
            modules: design.production.keys().copied().collect(),
            sites: plans.flat_map(|plan| plan.keys().copied()).collect(),
        }
    }
}

/// `instance` after each of `changes` in turn. This fails where a number passes its limit.
pub(crate) fn changed(
    instance: &Instance,
    changes: &[Change],
) -> Result<Instance, InvalidInstance> {
    let mut draft = Draft::from(instance);
    for change in changes {
        change.apply(&mut draft, instance);
    }
    Instance::try_from(draft)
}

/// The changes that lift every site's capacity.
pub(crate) fn no_capacities(instance: &Instance) -> impl Iterator<Item = Change> {
    instance.site_ids().map(|site| Change::Capacity(site, None))
}

/// A demand after [`Change::Demand`].
pub(crate) fn scaled_demand(demand: u64, factor: f64) -> u64 {
    ((demand as f64 * factor).round() as u64).max(1)
}

impl Change {
    fn apply(&self, draft: &mut Draft, instance: &Instance) {
        let names = |sites: &mut dyn Iterator<Item = &SiteId>| -> BTreeSet<&String> {
            sites.map(|&site| &instance[site].name).collect()
        };
        match self {
            Self::WithoutModule(module) => draft.modules[module.0].supply.clear(),
            Self::WithoutSite(site) => {
                for module in &mut draft.modules {
                    module
                        .supply
                        .retain(|offer| offer.site != instance[*site].name);
                }
            }
            Self::Keep(kept) => {
                let sites = names(&mut kept.sites.iter());
                for (id, module) in instance.module_ids().zip(&mut draft.modules) {
                    let is_kept = kept.modules.contains(&id);
                    module
                        .supply
                        .retain(|offer| is_kept && sites.contains(&offer.site));
                }
            }
            Self::Demand(factor) => {
                for product in &mut draft.products {
                    product.demand = scaled_demand(product.demand, *factor);
                }
            }
            Self::MaxModules(cap) => draft.max_modules = *cap,
            Self::Capacity(site, capacity) => draft.sites[site.0].capacity = *capacity,
            Self::NoFixedCost(module) => draft.modules[module.0].fixed_cost = 0.0,
            Self::FavourOthers(used) => {
                for (id, module) in instance.module_ids().zip(&mut draft.modules) {
                    if !used.modules.contains(&id) {
                        module.fixed_cost /= 2.0;
                    }
                }
            }
            Self::CountModules => {
                clear_costs(draft);
                for module in &mut draft.modules {
                    module.fixed_cost = 1.0;
                }
            }
            Self::CountLoad(sites) => {
                clear_costs(draft);
                let sites = names(&mut sites.iter());
                let offers = draft
                    .modules
                    .iter_mut()
                    .flat_map(|module| &mut module.supply);
                for offer in offers.filter(|offer| sites.contains(&offer.site)) {
                    offer.unit_cost = offer.workload.unwrap_or(1.0);
                }
            }
            Self::NoMaxUnits => {
                for offer in draft
                    .modules
                    .iter_mut()
                    .flat_map(|module| &mut module.supply)
                {
                    offer.max_units = None;
                }
            }
            Self::NoSourcingRules => {
                for module in &mut draft.modules {
                    (module.min_sites, module.max_sites) = (None, None);
                    for offer in &mut module.supply {
                        offer.min_share = None;
                    }
                }
            }
        }
    }
}

fn clear_costs(draft: &mut Draft) {
    for site in &mut draft.sites {
        site.fixed_cost = Default::default();
    }
    for module in &mut draft.modules {
        (module.fixed_cost, module.unit_cost) = (0.0, 0.0);
        for offer in &mut module.supply {
            (offer.fixed_cost, offer.unit_cost) = (0.0, 0.0);
        }
    }
}
