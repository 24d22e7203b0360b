//! Hands a node over to branch, price and cut.

use super::layout::Layout;
use super::node::{Candidate, Node};
use crate::price_and_cut::{Scope, ScopedModule};
use crate::shared::bits::ones;
use crate::shared::sites::is_harmless;

/// What a node of the Lagrangian search has left. That search also opens and chooses what is
/// free, for its own ease.
pub fn scope(layout: &Layout, node: &Node) -> Scope {
    scope_of(layout, node, node.candidates.iter().copied().enumerate())
}

/// The same with only these `candidates`, each with its row in `node`.
pub fn scope_of(
    layout: &Layout,
    node: &Node,
    candidates: impl Iterator<Item = (usize, Candidate)>,
) -> Scope {
    let modules = candidates.map(|(row, candidate)| {
        let users = layout
            .blocks
            .iter()
            .zip(node.span(row))
            .flat_map(|(block, at)| {
                ones(node.users[at])
                    .map(move |lane| (block.products[lane], node.markups[at].0[lane]))
            });
        let instance = layout.family.problem.instance;
        let (module, sites) = (&instance[candidate.module], candidate.sites);
        let chosen =
            ones(sites.chosen).filter(|&offer| !is_harmless(instance, &module.supply[offer]));
        let is_required = candidate.open && !sites.is_free(instance, module);
        let required = is_required.then(|| chosen.fold(0, |all, offer| all | 1 << offer));
        ScopedModule {
            module: candidate.module,
            offers: sites.allowed,
            required,
            users: users.collect(),
        }
    });
    Scope {
        paid_sites: node.limits.paid_sites,
        modules: modules.filter(|module| !module.users.is_empty()).collect(),
    }
}
