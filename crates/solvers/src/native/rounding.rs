//! Finds designs: rounds the average solution to a set of modules, and sources them.

use super::ascent::Ascent;
use super::family::Family;
use super::incumbent::Incumbent;
use super::kernels::paths::Forward;
use super::kernels::{LANES, Words, ones};
use super::leaf::{Leaf, Plant};
use super::node::Node;

/// Nodes that the search of a rounded leaf gets.
const LEAF_NODES: u64 = 3;

/// Offers `incumbent` a design near the node's average solution. Overwrites the ascent's prices.
pub fn round(family: &Family, node: &Node, ascent: &mut Ascent, incumbent: &mut Incumbent) {
    let instance = family.problem.instance;
    let blocks = family.blocks.len();
    let rows = node.candidates.len();
    let mut units = vec![0.0; rows];
    let mut taken: Vec<bool> =
        (0..rows).map(|row| node.candidates[row].open || ascent.openness(node, row) > 0.5).collect();
    // Modules taken so far are at cost, and the others keep their markups; twice, so that products can gather.
    for _ in 0..2 {
        units.fill(0.0);
        for (index, (block, circuit)) in family.blocks.iter().zip(&node.circuits).enumerate() {
            let (values, choices) = (&mut ascent.values[index], &mut ascent.choices[index]);
            for row in 0..rows {
                let terms = ascent.terms[row];
                let extra = if taken[row] { 0.0 } else { terms.step * 0.5 };
                let (users, ticks) = (node.users[row * blocks + index], &node.ticks[index].0);
                let price = |lane: usize| {
                    ((terms.unit * block.rough_demands.0[lane]
                        + extra
                        + if taken[row] { 0.0 } else { node.markups[row * blocks + index].0[lane] })
                        / (4.0 * ticks[lane]))
                        .min(60_000.0) as u16
                };
                values[row] = Words(std::array::from_fn::<_, LANES, _>(|lane| {
                    if users & 1 << lane != 0 { price(lane) } else { u16::MAX }
                }));
            }
            family.instructions.run(Forward { circuit, values, choices });
            circuit.trace(choices, block.lanes, &mut ascent.steps);
            ascent.steps.pairs().for_each(|(row, lane)| units[row] += block.demands[lane]);
        }
        taken.iter_mut().zip(&units).for_each(|(taken, &units)| *taken = units > 0.0);
    }

    let (mut estimate, mut plants) = (0.0, Vec::new());
    for (row, candidate) in node.candidates.iter().enumerate().filter(|&(row, _)| taken[row]) {
        let module = &instance[candidate.module];
        let cost = |route: &super::sites::Route| route.fixed + route.unit * units[row];
        let Some(route) =
            candidate.sites.routes(module, &node.tolls).min_by(|a, b| cost(a).total_cmp(&cost(b)))
        else {
            return;
        };
        estimate += cost(&route);
        plants.push((
            row,
            Plant { id: candidate.module, module, sites: candidate.sites.completed(module, route.offer) },
        ));
    }
    estimate -=
        node.tolls.iter().zip(&family.capacities).map(|(toll, c)| toll * c.unwrap_or(0.0)).sum::<f64>();
    if estimate < incumbent.target() {
        incumbent.off_the_record(|incumbent| {
            leaf(family, node, plants).search(incumbent, node.bound, LEAF_NODES);
        });
    }
}

/// The leaf that has these plants, each with the row of its candidate.
pub fn leaf<'a>(family: &'a Family, node: &Node, plants: Vec<(usize, Plant<'a>)>) -> Leaf<'a> {
    let mut usable = vec![Vec::new(); family.problem.instance.products().len()];
    for (plant, &(row, _)) in plants.iter().enumerate() {
        for (block, &users) in family.blocks.iter().zip(&node.users[node.span(row)]) {
            ones(users).for_each(|lane| usable[block.products[lane].0].push(plant));
        }
    }
    let plants = plants.into_iter().map(|(_, plant)| plant).collect();
    Leaf { problem: family.problem, capacities: &family.capacities, clock: &family.clock, plants, usable }
}
