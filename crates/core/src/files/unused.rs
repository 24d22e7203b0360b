//! What a valid instance holds to no purpose, which is often the trace of a slip.

use super::warning::Topic;
use crate::sourcing_rules::most_units;
use crate::{FunctionSet, Instance, Module, Offer, Place};

/// Reports each function that no product orders, each site and module with no offer, and each
/// `min_sites` that takes a site which can make nothing.
pub(super) fn report_unused(instance: &Instance, mut report: impl FnMut(Topic, Place, String)) {
    let ordered = instance
        .products
        .iter()
        .fold(FunctionSet::EMPTY, |all, product| all | product.functions);
    for (function, name) in instance.functions.iter().enumerate() {
        if !ordered.contains(function) {
            let place = match instance
                .modules
                .iter()
                .position(|module| module.functions.contains(function))
            {
                Some(module) => Place::entry("modules", module).field("functions"),
                None => Place::entry("functions", function),
            };
            report(
                Topic::Function,
                place,
                format!("no product orders the function {name:?}"),
            );
        }
    }
    let mut has_offer = vec![false; instance.sites.len()];
    for (index, module) in instance.modules.iter().enumerate() {
        module
            .supply
            .iter()
            .for_each(|offer| has_offer[offer.site.0] = true);
        if module.supply.is_empty() {
            let cause = format!(
                "the module {:?} has no offer, so it is never used",
                module.name
            );
            report(Topic::Module, Place::entry("modules", index), cause);
        }
        if let Some(cause) = idle_source(instance, module) {
            report(
                Topic::Sourcing,
                Place::entry("modules", index).field("min_sites"),
                cause,
            );
        }
    }
    for (index, site) in instance
        .sites
        .iter()
        .enumerate()
        .filter(|&(index, _)| !has_offer[index])
    {
        let cause = format!("the site {:?} has no offer, so it makes nothing", site.name);
        report(Topic::Site, Place::entry("sites", index), cause);
    }
}

/// A site counts towards `min_sites` even if it makes nothing, but it is then no second source.
fn idle_source(instance: &Instance, module: &Module) -> Option<String> {
    let needed = module.min_sites? as usize;
    let is_idle = |offer: &&Offer| most_units(instance, offer) == 0;
    let idle = module.supply.iter().find(is_idle)?;
    let able = module.supply.len() - module.supply.iter().filter(is_idle).count();
    (able < needed && needed <= module.supply.len()).then(|| {
        format!(
            "the module {:?} reaches its min_sites of {needed} only with the site {:?}, which has \
             no capacity for it and would make nothing",
            module.name, instance[idle.site].name
        )
    })
}

/// For each kind of name, the first that looks the same as an earlier one, with the cause to give.
pub(super) fn twins(instance: &Instance) -> impl Iterator<Item = (Place, String)> {
    let sections: [(_, Vec<_>); 4] = [
        ("functions", instance.functions.iter().collect()),
        (
            "products",
            instance
                .products
                .iter()
                .map(|product| &product.name)
                .collect(),
        ),
        (
            "modules",
            instance.modules.iter().map(|module| &module.name).collect(),
        ),
        (
            "sites",
            instance.sites.iter().map(|site| &site.name).collect(),
        ),
    ];
    sections.into_iter().filter_map(|(section, names)| {
        let twin = crate::name_index::first_twin(names.iter().copied())?;
        let cause = format!(
            "duplicate name {:?}: it differs from an earlier one only in its spaces or its \
             Unicode form",
            names[twin]
        );
        Some((Place::entry(section, twin), cause))
    })
}
