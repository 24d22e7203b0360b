//! Orbital branching on sites that are alike.
//!
//! If a node cannot tell two sites apart, any of its designs that makes a module at the second has
//! a mirror image that makes it at the first. So the side of a branch that bars the first site may
//! bar the second too.

use famopt_core::SiteId;

use super::domain::{Domain, Restriction};
use super::model::{Model, ModuleVariables};

/// What may be added to one side of a branch on `domain`.
pub fn mirrored(model: &Model, domain: &Domain, restriction: Restriction) -> Vec<Restriction> {
    let Restriction::Fix(variable, false) = restriction else {
        return Vec::new();
    };
    if !model.family.options.symmetry {
        return Vec::new();
    }
    let classes = &model.family.site_classes;
    let sources = &model.owner(variable).sources;
    let Some(site) = sources
        .iter()
        .find(|source| source.chosen == variable)
        .map(|source| source.offer.site)
    else {
        return Vec::new();
    };
    let decided = |module: &ModuleVariables, site: SiteId| {
        let source = module
            .sources
            .iter()
            .find(|source| source.offer.site == site);
        source.map_or((Some(false), [0, 0]), |source| {
            (
                domain.get(source.chosen),
                domain.units(source, [0, u64::MAX]),
            )
        })
    };
    let is_mirror = |other: SiteId| {
        other != site
            && classes[other.0] == classes[site.0]
            && model
                .modules
                .iter()
                .all(|module| decided(module, other) == decided(module, site))
    };
    let mirrors = sources.iter().filter(|source| is_mirror(source.offer.site));
    mirrors
        .map(|source| Restriction::Fix(source.chosen, false))
        .collect()
}
