//! The first node: every module that some product could use, and the circuits of their BOMs.

use super::capacity_prices::CapacityPrices;
use super::circuit::{self, Detail};
use super::family::Family;
use super::kernels::{Floats, Lanes, lanes_where};
use super::node::{Candidate, Node};
use super::sites::{SiteDomain, has_shares};

/// How large a root may be.
#[derive(Clone, Copy)]
pub struct Room {
    /// Candidates times blocks. Each takes some 600 bytes while a node is worked on.
    pub rows: usize,
    /// In all circuits together.
    pub edges: usize,
    /// The circuits to try, best first.
    pub details: &'static [Detail],
}

impl Room {
    /// What is built in a moment, and has a fair chance of a proof.
    pub const SMALL: Self = Self {
        rows: 2048,
        edges: 300_000,
        details: &[Detail::Full, Detail::RoundedTimes],
    };
    /// What fits in about a gigabyte.
    pub const LARGE: Self = Self {
        rows: 1 << 20,
        edges: 4 << 20,
        details: &[
            Detail::Full,
            Detail::RoundedTimes,
            Detail::Functions,
            Detail::FewFunctions,
        ],
    };
}

/// Why there is no root node.
pub enum NoRoot {
    /// Some product has no BOM.
    Infeasible,
    /// Time or room ran out.
    OutOfReach,
}

pub fn build(family: &Family, room: Room) -> Result<Node, NoRoot> {
    let (instance, blocks) = (family.problem.instance, family.blocks.len());
    let (mut candidates, mut users) = (Vec::new(), Vec::new());
    for module in instance.module_ids() {
        let Some(sites) = SiteDomain::undecided(&instance[module]) else {
            continue;
        };
        let suited = family.blocks.iter().map(|block| {
            lanes_where(block.products.len(), |lane| {
                family.suits(block.products[lane], module)
            })
        });
        let suited: Vec<Lanes> = suited.collect();
        if suited.iter().any(|&lanes| lanes != 0) {
            candidates.push(Candidate {
                module,
                open: false,
                sites,
                off_path: has_shares(&instance[module]),
                marginal_cost: 0.0,
            });
            users.extend(suited);
        }
        if users.len() > room.rows || family.clock.is_up() {
            return Err(NoRoot::OutOfReach);
        }
    }

    let mut circuits = Vec::new();
    for (index, block) in family.blocks.iter().enumerate() {
        let modules: Vec<_> = candidates
            .iter()
            .zip(users.chunks(blocks))
            .map(|(c, u)| (c.module, u[index]))
            .collect();
        let build = |&detail: &Detail| {
            // The coarsest circuit has a few edges a module, and so always fits.
            let max_edges = if detail == Detail::FewFunctions {
                usize::MAX
            } else {
                room.edges / blocks
            };
            let circuit = circuit::build(
                &family.problem,
                &block.products,
                &modules,
                detail,
                max_edges,
                &family.clock,
            );
            Some((circuit?, detail))
        };
        let (circuit, detail) = room
            .details
            .iter()
            .find_map(build)
            .ok_or(NoRoot::OutOfReach)?;
        candidates
            .iter_mut()
            .for_each(|candidate| candidate.off_path |= detail == Detail::FewFunctions);
        circuits.push(circuit);
    }

    let useful: Vec<_> = circuits
        .iter()
        .map(|circuit| vec![true; circuit.edge_count()])
        .collect();
    let mut root = Node {
        bound: 0.0,
        markups: vec![Floats::default(); users.len()],
        candidates,
        circuits,
        users,
        ticks: vec![Floats([1.0; _]); blocks],
        capacity_prices: CapacityPrices::zero(family.capacities.len()),
    };
    if root.shrink(family, &useful) {
        Ok(root)
    } else {
        Err(NoRoot::Infeasible)
    }
}
