//! Dominance between modules that have the same functions, and sites that are alike.

use famopt_core::sourcing_rules::has_shares;
use famopt_core::{Instance, Module, ModuleId, Offer, SiteId};
use rustc_hash::FxHashMap;

/// A module is compared with this many of its twins at most.
const MOST_COMPARED: usize = 64;

/// What some cheapest design does with a module.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dominance {
    Undominated,
    /// It is not used: a twin can take over its products and its sites, at no more cost.
    Replaced,
    /// It is used only beside this twin. Rules on sites can make it worth having both.
    Follows(ModuleId),
}

/// For each module. Each relation points to a twin that is no worse, and to the earlier of two
/// equals.
pub fn dominance(instance: &Instance) -> Vec<Dominance> {
    let mut twins: FxHashMap<_, Vec<ModuleId>> = FxHashMap::default();
    instance
        .module_ids()
        .for_each(|id| twins.entry(instance[id].functions).or_default().push(id));
    let of = |id: ModuleId| {
        let module = &instance[id];
        let is_ahead = |&&twin: &&ModuleId| {
            twin != id
                && is_no_worse(&instance[twin], module)
                && (twin < id || !is_no_worse(module, &instance[twin]))
        };
        let mut dominance = Dominance::Undominated;
        for &twin in twins[&module.functions]
            .iter()
            .take(MOST_COMPARED)
            .filter(is_ahead)
        {
            if can_merge(&instance[twin]) && !has_shares(module) {
                return Dominance::Replaced;
            }
            dominance = Dominance::Follows(twin);
        }
        dominance
    };
    instance.module_ids().map(of).collect()
}

/// Whether `twin`, if it is not used yet, can stand in for `module` in any design at no more cost.
/// The design keeps its sites and its number of modules.
fn is_no_worse(twin: &Module, module: &Module) -> bool {
    let is_matched = |offer: &Offer| {
        twin.offer(offer.site).is_some_and(|own| {
            own.fixed_cost <= offer.fixed_cost
                && own.unit_cost <= offer.unit_cost
                && own.workload <= offer.workload
                && own.min_share <= offer.min_share
                && own.max_units.unwrap_or(u64::MAX) >= offer.max_units.unwrap_or(u64::MAX)
        })
    };
    twin.time <= module.time
        && twin.fixed_cost <= module.fixed_cost
        && twin.unit_cost <= module.unit_cost
        && twin.min_sites.unwrap_or(0) <= module.min_sites.unwrap_or(0)
        && twin.max_sites.unwrap_or(u32::MAX) >= module.max_sites.unwrap_or(u32::MAX)
        && module.supply.iter().all(is_matched)
}

/// Whether any two plans for making `module` can be joined into one.
fn can_merge(module: &Module) -> bool {
    !has_shares(module)
        && module.supply.iter().all(|offer| offer.max_units.is_none())
        && module
            .max_sites
            .is_none_or(|most| most as usize >= module.supply.len())
}

/// For each site, the first one that has its capacity and its cost, and makes all its offers, and no others.
pub fn site_classes(instance: &Instance) -> Vec<usize> {
    let first_alike = |site: SiteId| {
        instance
            .site_ids()
            .position(|other| other == site || are_alike(instance, other, site))
    };
    instance.site_ids().filter_map(first_alike).collect()
}

fn are_alike(instance: &Instance, first: SiteId, second: SiteId) -> bool {
    instance[first].capacity == instance[second].capacity
        && instance[first].fixed_cost == instance[second].fixed_cost
        && instance.modules().iter().all(|module| {
            let terms = |site| {
                module.offer(site).map(|offer| {
                    (
                        [
                            offer.fixed_cost,
                            offer.unit_cost,
                            offer.workload,
                            offer.min_share,
                        ],
                        offer.max_units,
                    )
                })
            };
            terms(first) == terms(second)
        })
}
