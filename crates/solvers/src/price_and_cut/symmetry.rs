//! Orbital branching on sites that are alike.
//!
//! If a node cannot tell two sites apart, any of its designs that makes a module at the second has
//! a mirror image that makes it at the first. So the side of a branch that bars the first site may
//! bar the second too.

use famopt_core::{Instance, SiteId};

use super::domain::{Domain, Restriction};
use super::model::{Model, ModuleVariables};
use crate::shared::family::Family;

#[derive(Clone)]
pub struct Symmetry {
    /// For each site, the first one that has its capacity and makes all its offers, and no others.
    classes: Vec<usize>,
}

impl Symmetry {
    pub fn new(family: &Family) -> Self {
        let instance = family.problem.instance;
        let first_alike = |site: SiteId| {
            instance
                .site_ids()
                .position(|other| other == site || are_alike(instance, other, site))
        };
        Self {
            classes: instance.site_ids().filter_map(first_alike).collect(),
        }
    }

    /// What may be added to one side of a branch on `domain`.
    pub fn mirrored(
        &self,
        model: &Model,
        domain: &Domain,
        restriction: Restriction,
    ) -> Vec<Restriction> {
        let Restriction::Fix(variable, false) = restriction else {
            return Vec::new();
        };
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
                && self.classes[other.0] == self.classes[site.0]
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
}

fn are_alike(instance: &Instance, first: SiteId, second: SiteId) -> bool {
    instance[first].capacity == instance[second].capacity
        && instance.modules().iter().all(|module| {
            let terms = |site| {
                module.offer(site).map(|offer| {
                    [
                        offer.fixed_cost,
                        offer.unit_cost,
                        offer.workload,
                        offer.min_share,
                    ]
                })
            };
            terms(first) == terms(second)
        })
}
