//! The strong model, with each product's units of a module traced to the sites that make them.
//!
//! Z_ijl is the part of product i's units of module j that site l makes, as in the strong
//! formulation of facility location. Every design has such flows: each product takes the same part,
//! Q_jl / Σ_l Q_jl. So a rule on a site's part of a module holds for each product's flow, and needs
//! no large constant.

use std::collections::BTreeMap;

use famopt_core::{Instance, Offer, Problem, SHARE_TOLERANCE};

use super::strong::{self, Candidates};
use super::variables::{ModuleVariables, Source, User, Variables};
use super::{ModelTooLarge, paper};
use crate::external::milp::model::{ColumnId, Model, is_round, name};

/// With more flows than this, the first relaxation takes a solver longer than the flows save.
const MOST_FLOWS: usize = 20_000;

/// Whether flows are likely to pay: some module has a choice among three sites or more, or one that
/// a site's fixed cost or `max_units` bears on, or must be split between sites, and the model stays
/// small.
pub(super) fn suits(instance: &Instance, candidates: &Candidates) -> bool {
    let has_rule =
        |offer: &Offer| offer.max_units.is_some() || instance[offer.site].fixed_cost > 0.0;
    let sourcing_matters = candidates.modules.iter().flatten().any(|&module| {
        let module = &instance[module];
        module.supply.len() > 2
            || module.supply.len() == 2 && module.supply.iter().any(has_rule)
            || module.min_sites > Some(1)
    });
    sourcing_matters && count(instance, candidates) <= MOST_FLOWS
}

fn count(instance: &Instance, candidates: &Candidates) -> usize {
    candidates
        .modules
        .iter()
        .flatten()
        .map(|&module| instance[module].supply.len())
        .sum()
}

/// A flow takes as much memory as a pair of a product and a module, and so counts as one.
pub(super) fn write(
    model: &mut Model,
    problem: &Problem,
    candidates: Candidates,
    most_pairs: usize,
) -> Result<Variables, ModelTooLarge> {
    let instance = problem.instance;
    if count(instance, &candidates) > most_pairs {
        return Err(ModelTooLarge);
    }
    let variables = candidates.write(model, problem);
    let mut all_flows = Vec::new();
    for module in &variables.modules {
        let rules = &instance[module.id];
        paper::use_needs_module(model, module);
        strong::count_sites(model, module, rules);
        let other_sites = rules.min_sites.unwrap_or(0).saturating_sub(1) as usize;
        let flows: Vec<_> = module
            .users
            .iter()
            .map(|user| flows_to(model, module, user, other_sites))
            .collect();
        quantities_are_flows(model, module, &flows);
        all_flows.push(flows);
    }
    paper::whole_family(model, instance, &variables);
    functions_open_sites(model, problem, &variables, &all_flows);
    Ok(variables)
}

/// The flow from each source to `user`. A chosen site shares the module with `other_sites` more, at
/// least.
fn flows_to(
    model: &mut Model,
    module: &ModuleVariables,
    user: &User,
    other_sites: usize,
) -> Vec<ColumnId> {
    let shares: Vec<f64> = module
        .sources
        .iter()
        .map(|source| least_part(source, user))
        .collect();
    let mut by_share: Vec<usize> = (0..shares.len()).collect();
    by_share.sort_by(|&a, &b| shares[a].total_cmp(&shares[b]));

    let mut flows = Vec::new();
    for (index, (source, &share)) in module.sources.iter().zip(&shares).enumerate() {
        let at = [user.product.0, module.id.0, source.offer.site.0];
        let others = by_share
            .iter()
            .filter(|&&other| other != index)
            .take(other_sites);
        let left_by_others = (1.0 - others.map(|&other| shares[other]).sum::<f64>()).max(0.0);
        let most = left_by_others.min(source.most / user.demand);

        let flow = model.fraction(name("Z", at));
        // In place of (7).
        model.at_most(
            name("flow_site", at),
            [(flow, 1.0), (source.chosen, -most)],
            0.0,
        );
        if most < 1.0 {
            model.at_most(name("flow_use", at), [(flow, 1.0), (user.uses, -most)], 0.0);
        }
        if share > 0.0 {
            // In place of (22). X_ij + Y_jl − Y_j is 1 where the product uses the module and the
            // site is chosen.
            let terms = [
                (flow, 1.0),
                (user.uses, -share),
                (source.chosen, -share),
                (module.used, share),
            ];
            model.at_least(name("flow_share", at), terms, 0.0);
        }
        flows.push(flow);
    }
    // In place of (5).
    let terms = flows
        .iter()
        .map(|&flow| (flow, 1.0))
        .chain([(user.uses, -1.0)]);
    model.equal(name("supplied", [user.product.0, module.id.0]), terms, 0.0);
    flows
}

/// τ_jl, less what the checker's tolerance allows a module that `user` holds. A round share gains
/// nothing by it.
fn least_part(source: &Source, user: &User) -> f64 {
    let share = source.offer.min_share;
    if is_round(share) {
        share
    } else {
        (share - SHARE_TOLERANCE / user.demand).max(0.0)
    }
}

/// Q_jl = Σ_i D_i Z_ijl, and (7) where a capacity or `max_units` makes it say more than the flows do.
fn quantities_are_flows(model: &mut Model, module: &ModuleVariables, flows: &[Vec<ColumnId>]) {
    for (index, source) in module.sources.iter().enumerate() {
        let at = [module.id.0, source.offer.site.0];
        let units = module
            .users
            .iter()
            .zip(flows)
            .map(|(user, flows)| (flows[index], user.demand));
        model.equal(
            name("made", at),
            units.chain([(source.quantity, -1.0)]),
            0.0,
        );
        if source.most < module.most_required {
            model.at_most(
                name("chosen", at),
                [(source.quantity, 1.0), (source.chosen, -source.most)],
                0.0,
            );
        }
    }
}

/// A site that supplies a product with an ordered function is open, whichever modules bring that
/// function. Without this, a relaxation can spread a function over ten modules, and pay for a
/// tenth of the site. `flows` are by module, user and source.
fn functions_open_sites(
    model: &mut Model,
    problem: &Problem,
    variables: &Variables,
    flows: &[Vec<Vec<ColumnId>>],
) {
    let instance = problem.instance;
    let mut bringing: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (module, flows) in variables.modules.iter().zip(flows) {
        for (user, flows) in module.users.iter().zip(flows) {
            let functions = instance[module.id].functions & instance[user.product].functions;
            let sites = module.sources.iter().map(|source| source.offer.site.0);
            let paid = sites
                .zip(flows)
                .filter(|&(site, _)| variables.open[site].is_some());
            for (site, &flow) in paid {
                for function in functions.iter() {
                    let terms = bringing.entry((user.product, function, site)).or_default();
                    terms.push((flow, 1.0));
                }
            }
        }
    }
    for ((product, function, site), mut terms) in bringing {
        let copies = 1 + problem.limits(product).redundant.min(1);
        // With no more flows than copies, their own rows say as much.
        if terms.len() > copies as usize {
            terms.extend(variables.open[site].map(|open| (open, -f64::from(copies))));
            model.at_most(name("flow_open", [product.0, function, site]), terms, 0.0);
        }
    }
}
