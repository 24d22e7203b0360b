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
    // The variable that says the same of each site.
    let (site, variables): (_, Vec<_>) = if let Some(site) = model.site_of(variable) {
        (site, model.costly_sites.iter().copied().zip(0..).collect())
    } else {
        let sources = &model.owner(variable).sources;
        let Some(own) = sources.iter().find(|source| source.chosen == variable) else {
            return Vec::new();
        };
        (
            own.offer.site,
            sources
                .iter()
                .map(|source| (source.offer.site, source.chosen))
                .collect(),
        )
    };
    let is_open = |site: SiteId| model.site_open(site).map(|variable| domain.get(variable));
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
            && is_open(other) == is_open(site)
            && model
                .modules
                .iter()
                .all(|module| decided(module, other) == decided(module, site))
    };
    let mirrors = variables.into_iter().filter(|&(other, _)| is_mirror(other));
    mirrors
        .map(|(_, variable)| Restriction::Fix(variable, false))
        .collect()
}
