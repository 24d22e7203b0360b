//! The best strategy for one instance and T.

use famopt_core::Strategy;

use crate::results::{Manifest, Solve};

/// The solves that reach the least cost, within the optimality gap.
pub(crate) fn cheapest<'a>(solves: &[&'a Solve], manifest: &Manifest) -> Vec<&'a Solve> {
    let is_least = |cost| least_cost(solves).is_some_and(|least| manifest.same_cost(cost, least));
    solves
        .iter()
        .copied()
        .filter(|solve| solve.cost.is_some_and(is_least))
        .collect()
}

pub(crate) fn least_cost(solves: &[&Solve]) -> Option<f64> {
    solves
        .iter()
        .filter_map(|solve| solve.cost)
        .reduce(f64::min)
}

/// The solves whose strategy is no looser than another's among them.
pub(crate) fn strictest<'a>(solves: &[&'a Solve]) -> Vec<&'a Solve> {
    let is_looser = |a: Strategy, b: Strategy| a.includes(b) && !b.includes(a);
    let is_strictest = |solve: &&Solve| {
        !solves
            .iter()
            .any(|other| is_looser(solve.id.strategy, other.id.strategy))
    };
    solves.iter().copied().filter(is_strictest).collect()
}
