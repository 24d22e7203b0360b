//! How little the Lagrangian search suits a problem.

use std::collections::BTreeMap;

use famopt_core::{ModuleId, SiteId};

use super::layout::Layout;
use super::node::Node;
use crate::shared::incumbent::Incumbent;
use crate::shared::sites::SiteDomain;
use crate::shared::sites::priced_unit_cost;

/// The part of a design's cost that the ascent and its 16-bit prices leave to branching in any
/// case.
const BLUR: f64 = 0.005;
/// The judgement is never lower, and is this while there is no design to judge by.
const LEAST: f64 = 0.1;
const WITHOUT_DESIGN: f64 = 0.5;

/// The part of the `root`'s gap that no branching on modules can close: what the incumbent costs
/// beyond what the root's prices would charge for its modules.
pub fn mismatch(layout: &Layout, root: &Node, incumbent: &Incumbent) -> f64 {
    let Some(design) = incumbent.design() else {
        return WITHOUT_DESIGN;
    };
    let prices = &root.limits.capacity_prices.by_site;
    let charges = design
        .production
        .iter()
        .filter_map(|(&module, plan)| charge(layout, module, plan, prices));
    // The search branches on the sites' own costs, and so sees them.
    let instance = layout.family.problem.instance;
    let is_used = |site: &SiteId| {
        design
            .production
            .values()
            .any(|plan| plan.contains_key(site))
    };
    let site_costs = instance
        .site_ids()
        .filter(is_used)
        .map(|site| instance[site].fixed_cost);
    let worth = instance
        .site_ids()
        .filter(|site| instance[*site].fixed_cost == 0.0 || is_used(site))
        .map(|site| root.limits.worth(layout.family, site));
    let unseen = incumbent.cost() - (charges.chain(site_costs).sum::<f64>() - worth.sum::<f64>());
    let part = (unseen + BLUR * incumbent.cost()) / (incumbent.cost() - root.bound);
    if part < 1.0 { part.max(LEAST) } else { 1.0 }
}

fn charge(
    layout: &Layout,
    module: ModuleId,
    plan: &BTreeMap<SiteId, u64>,
    prices: &[f64],
) -> Option<f64> {
    let units = plan.values().sum::<u64>() as f64;
    let offers = layout.offers(
        module,
        SiteDomain::undecided(
            layout.family.problem.instance,
            &layout.family.problem.instance[module],
        )?,
        prices,
    );
    let (choice, cost) = offers.cheapest(units)?;
    // The search hands a module that overflows its site to a linear program of its own, which sees
    // all its cost.
    let paid = |(&site, &units): (&SiteId, &u64)| {
        let offer = offers.module.offer(site)?;
        Some(
            offer.fixed_cost
                + (offers.module.unit_cost + priced_unit_cost(offer, prices)) * units as f64,
        )
    };
    let in_full = || offers.module.fixed_cost + plan.iter().filter_map(paid).sum::<f64>();
    Some(if offers.spread(&choice, units).is_some() {
        in_full()
    } else {
        cost
    })
}
