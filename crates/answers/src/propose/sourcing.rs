//! Sites for the modules of given BOMs, chosen greedily, so that the solver has a design to start
//! from.

use std::collections::BTreeMap;

use famopt_core::{Design, Instance, ModuleId, Offer};

/// The modules with the most units choose first. Each goes where the units that fit are cheapest,
/// until all are placed. The design may break a rule, such as a minimum share.
pub(super) fn with_sites(instance: &Instance, boms: Vec<Vec<ModuleId>>) -> Design {
    let mut requirements = BTreeMap::<ModuleId, u64>::new();
    for (bom, product) in boms.iter().zip(instance.products()) {
        for &module in bom {
            *requirements.entry(module).or_default() += product.demand;
        }
    }
    let mut requirements = Vec::from_iter(requirements);
    requirements.sort_by_key(|&(_, units)| std::cmp::Reverse(units));

    let capacities = instance.sites().iter().map(|site| site.capacity);
    let mut spare: Vec<_> = capacities
        .map(|most| most.unwrap_or(f64::INFINITY))
        .collect();
    let mut design = Design {
        boms,
        ..Design::default()
    };
    for (module, mut left) in requirements {
        let plan = design.production.entry(module).or_default();
        while left > 0 {
            let fitting = |offer: &Offer| {
                // `min` passes over the NaN of no workload at a full site.
                let units = (left as f64).min(spare[offer.site.0] / offer.workload) as u64;
                units.min(offer.max_units.unwrap_or(u64::MAX))
            };
            let mean_cost =
                |offer: &Offer| offer.unit_cost + offer.fixed_cost / fitting(offer) as f64;
            let offers = instance[module].supply.iter();
            let open = offers.filter(|offer| fitting(offer) > 0 && !plan.contains_key(&offer.site));
            let Some(offer) = open.min_by(|a, b| mean_cost(a).total_cmp(&mean_cost(b))) else {
                break;
            };
            let units = fitting(offer);
            plan.insert(offer.site, units);
            spare[offer.site.0] -= units as f64 * offer.workload;
            left -= units;
        }
    }
    design
}
