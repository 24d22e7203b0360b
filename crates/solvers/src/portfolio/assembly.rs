//! The choice of BOMs alone, as a family of its own.

use famopt_core::Instance;
use famopt_core::draft::Draft;

/// The same family where any site that offers a module makes it free, in any quantity.
pub fn without_production(instance: &Instance) -> Instance {
    relaxed(instance, |_| {})
}

/// The same with no cap on modules, and such costs that a design costs its number of modules.
pub fn counting(instance: &Instance) -> Instance {
    relaxed(instance, |draft| {
        draft.max_modules = None;
        for module in &mut draft.modules {
            (module.fixed_cost, module.unit_cost) = (1.0, 0.0);
        }
    })
}

fn relaxed(instance: &Instance, edit: impl FnOnce(&mut Draft)) -> Instance {
    let mut draft = Draft::from(instance);
    edit(&mut draft);
    draft
        .sites
        .iter_mut()
        .for_each(|site| (site.capacity, site.fixed_cost) = (None, None));
    for module in &mut draft.modules {
        (module.min_sites, module.max_sites) = (None, None);
        for offer in &mut module.supply {
            (offer.fixed_cost, offer.unit_cost) = (0.0, 0.0);
            (offer.min_share, offer.max_units) = (None, None);
        }
    }
    draft
        .try_into()
        .expect("dropping costs and limits keeps an instance valid")
}
