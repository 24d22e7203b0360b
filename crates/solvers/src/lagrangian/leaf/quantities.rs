//! The cheapest whole quantities for fixed BOMs and sites, by branch and bound on their ranges.

use super::orders::{Orders, halves};
use super::{Boms, Leaf, NodeLimit, packing};
use crate::lp::master;
use crate::shared::incumbent::Incumbent;

/// Searches like [`Leaf::search`], and returns the number of nodes.
pub fn search(
    leaf: &Leaf,
    boms: &Boms,
    incumbent: &mut Incumbent,
    bound: f64,
    node_limit: NodeLimit,
) -> u64 {
    let (orders, root) = Orders::new(leaf, boms);
    // A limited search has enough for one dive.
    let max_nodes = if node_limit == NodeLimit::Few {
        20 + root.len() as u64
    } else {
        u64::MAX
    };
    let mut stack = vec![(root, vec![0.0; leaf.layout.family.capacities.len()], bound)];
    let mut nodes = 0;
    while let Some((mut limits, capacity_prices, bound)) = stack.pop() {
        if incumbent.prunes(bound) {
            continue;
        }
        if nodes >= max_nodes || leaf.must_stop() {
            incumbent.leave(bound);
            continue;
        }
        nodes += 1;
        let cheapest = |capacity_prices: &[f64]| orders.cheapest(&limits, capacity_prices);
        let Some(mix) = master::solve(
            &leaf.layout.family.capacities,
            &capacity_prices,
            None,
            incumbent.target(),
            |_| leaf.must_stop(),
            cheapest,
        ) else {
            continue;
        };
        let bound = bound.max(mix.bound);
        if incumbent.prunes(bound) {
            continue;
        }

        let total: f64 = mix.plans.iter().map(|(_, weight)| weight).sum();
        let mean = |line: usize| {
            mix.plans
                .iter()
                .map(|(units, weight)| units[line] as f64 * weight / total)
                .sum()
        };
        let means: Vec<f64> = (0..limits.len()).map(mean).collect();
        let rounded: Vec<u64> = means.iter().map(|mean| mean.round() as u64).collect();
        orders.offer(&rounded, incumbent);
        orders.offer(&mix.plans[0].0, incumbent);

        orders.tighten(&mut limits, &mix, incumbent.cutoff());
        if node_limit != NodeLimit::Few && packing::suits(&orders, &limits) {
            nodes += packing::search(&orders, &limits, &mix.capacity_prices, incumbent, bound);
            continue;
        }
        let fraction = |&line: &usize| {
            (means[line] - rounded[line] as f64).abs() * (orders.offers[line].workload + 1e-9)
        };
        let open = (0..limits.len()).filter(|&line| limits[line][0] < limits[line][1]);
        let Some(line) = open.max_by(|a, b| fraction(a).total_cmp(&fraction(b))) else {
            orders.offer(
                &limits.iter().map(|[units, _]| *units).collect::<Vec<_>>(),
                incumbent,
            );
            if !leaf.is_exact() {
                incumbent.leave(bound);
            }
            continue;
        };
        stack.extend(
            halves(&limits, line, means[line])
                .map(|half| (half, mix.capacity_prices.clone(), bound)),
        );
    }
    nodes
}
