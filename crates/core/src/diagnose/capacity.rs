//! A group of sites that must take more load than it can.

use super::search::Budget;
use super::{Catalogue, Obstacle, SAFETY};
use crate::sourcing_rules::{fewest_sites, sure_share, usable_capacity};
use crate::{Module, Offer, Problem};

/// A bit for each site.
type Sites = u64;

/// The groups that are tried beside each site alone: all that there are of six sites.
const MOST_GROUPS: usize = 64;

/// The largest shortfall of any group that is tried.
pub(super) fn obstacle(catalogue: &Catalogue, problem: &Problem) -> Option<Obstacle> {
    let mut budget = Budget::new();
    let shortfalls = groups(catalogue).into_iter().filter_map(|group| {
        let sites = problem.instance.sites().iter().enumerate();
        let sites = sites.filter_map(move |(at, site)| (group >> at & 1 == 1).then_some(site));
        let capacity: f64 = sites.clone().filter_map(|site| site.capacity).sum();
        let allowed: f64 = sites.clone().filter_map(usable_capacity).sum();
        let load = least_load(catalogue, problem, group, allowed, &mut budget)?;
        (load * SAFETY > allowed).then_some((sites, load, capacity))
    });
    // `min_by` keeps the first of equals, and all sites together are the plainer story.
    let (sites, load, capacity) = shortfalls.min_by(|a, b| (a.2 - a.1).total_cmp(&(b.2 - b.1)))?;
    Some(Obstacle::Capacity {
        sites: sites.map(|site| site.name.clone()).collect(),
        load,
        capacity,
    })
}

/// All sites with a capacity, each alone, and the unions of those that offer one module. As in
/// Hall's theorem, a group can be short only through the modules that have nowhere else to go.
fn groups(catalogue: &Catalogue) -> Vec<Sites> {
    let instance = catalogue.instance;
    let limited = instance
        .site_ids()
        .filter(|&site| instance[site].capacity.is_some());
    let alone: Vec<Sites> = limited.map(|site| 1 << site.0).collect();
    let all: Sites = alone.iter().sum();
    let mut unions: Vec<Sites> = (catalogue.modules.iter())
        .map(|module| module.supply.iter().map(|offer| 1 << offer.site.0).sum())
        .filter(|sites| sites & !all == 0)
        .collect();
    unions.sort_unstable_by_key(|&sites| (sites.count_ones(), sites));
    unions.dedup();
    unions.truncate(MOST_GROUPS);
    let mut next = 0;
    while next < unions.len() {
        for earlier in 0..next {
            let union = unions[earlier] | unions[next];
            if unions.len() < MOST_GROUPS && !unions.contains(&union) {
                unions.push(union);
            }
        }
        next += 1;
    }
    let mut groups = Vec::new();
    for group in [all].into_iter().chain(alone).chain(unions) {
        if group != 0 && !groups.contains(&group) {
            groups.push(group);
        }
    }
    groups
}

/// A load that `group` must take: that of each product's lightest BOM. `None` if the budget is
/// spent, or if a look at the modules shows that it is within `allowed`.
fn least_load(
    catalogue: &Catalogue,
    problem: &Problem,
    group: Sites,
    allowed: f64,
    budget: &mut Budget,
) -> Option<f64> {
    let instance = problem.instance;
    let mut workloads = Vec::with_capacity(catalogue.modules.len());
    // A BOM with no module to spare weighs at most the heaviest holder of each ordered function.
    let mut heaviest = vec![0.0; instance.functions().len()];
    for module in &catalogue.modules {
        budget.spend(module.supply.len()).then_some(())?;
        let workload = least_workload(module, group);
        for function in module.functions.iter() {
            heaviest[function] = workload.max(heaviest[function]);
        }
        workloads.push(workload);
    }
    let most = instance.products().iter().map(|product| {
        let weight: f64 = product.functions.iter().map(|f| heaviest[f]).sum();
        weight * product.demand as f64
    });
    if most.sum::<f64>() <= allowed {
        return None;
    }
    let loads = instance.product_ids().map_while(|product| {
        let search = catalogue.search(problem, product, |index, _| workloads[index], budget)?;
        Some(search.minimize(0.0, budget).bound * instance[product].demand as f64)
    });
    // A product with no BOM is not the fault of a capacity.
    Some(loads.filter(|load| load.is_finite()).sum())
}

/// The least load that a unit of `module` puts on `group`.
fn least_workload(module: &Module, group: Sites) -> f64 {
    let is_inside = |offer: &&Offer| group >> offer.site.0 & 1 == 1;
    let inside = module.supply.iter().filter(is_inside);
    let outside = module.supply.len() - inside.clone().count();
    if outside == 0 {
        return inside
            .map(|offer| offer.workload)
            .fold(f64::INFINITY, f64::min);
    }
    // Where `min_sites` asks for more sites than there are outside, some inside make their share.
    let forced = (fewest_sites(module) as usize).saturating_sub(outside);
    if forced == 0 {
        return 0.0;
    }
    let mut loads: Vec<_> = inside
        .map(|offer| sure_share(offer) * offer.workload)
        .collect();
    loads.sort_by(f64::total_cmp);
    loads.iter().take(forced).sum()
}
