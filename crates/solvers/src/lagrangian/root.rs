//! The first node: every module that some product could use, and the circuits of their BOMs.

use famopt_core::ModuleId;
use famopt_core::sourcing_rules::has_shares;

use super::circuit::{self, Detail};
use super::layout::Layout;
use super::limits::Limits;
use super::node::{Candidate, Node};
use super::simd::{Floats, Lanes};
use crate::shared::sites::SiteDomain;

/// How large a root may be.
#[derive(Clone, Copy)]
pub struct RootLimits {
    /// Candidates times blocks. Each takes some 600 bytes while a node is worked on.
    pub rows: usize,
    /// In all circuits together.
    pub edges: usize,
    /// The circuits to try, best first.
    pub details: &'static [Detail],
}

impl RootLimits {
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

    /// Whether the rows fit even if every usable module is a candidate.
    pub fn may_hold(&self, layout: &Layout) -> bool {
        layout.family.fits.usable().len() * layout.blocks.len() <= self.rows
    }
}

/// Why there is no root node.
pub enum NoRoot {
    /// Some product has no BOM.
    Infeasible,
    /// Time or room ran out.
    OutOfReach,
}

/// Of the designs that have only these `modules`.
pub fn build(layout: &Layout, modules: &[ModuleId], limits: RootLimits) -> Result<Node, NoRoot> {
    let (instance, blocks) = (layout.family.problem.instance, layout.blocks.len());
    let (mut candidates, mut users) = (Vec::new(), Vec::<Lanes>::new());
    for &module in modules {
        let Some(sites) = SiteDomain::undecided(instance, &instance[module]) else {
            continue;
        };
        let suited = layout.family.users(module);
        if !suited.is_empty() {
            candidates.push(Candidate {
                module,
                open: false,
                sites,
                off_path: has_shares(&instance[module]),
                marginal_cost: 0.0,
            });
            let first = users.len();
            users.resize(first + blocks, 0);
            for (block, lane) in suited.iter().map(|product| layout.places[product.0]) {
                users[first + block] |= 1 << lane;
            }
        }
        if users.len() > limits.rows || layout.family.clock.is_up() {
            return Err(NoRoot::OutOfReach);
        }
    }

    let mut circuits = Vec::new();
    for (index, block) in layout.blocks.iter().enumerate() {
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
                limits.edges / blocks
            };
            let circuit = circuit::build(
                &layout.family.problem,
                &block.products,
                &modules,
                detail,
                max_edges,
                &layout.family.clock,
            );
            Some((circuit?, detail))
        };
        let (circuit, detail) = limits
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
        limits: Limits::undecided(layout.family),
    };
    if root.shrink(layout, &useful) {
        Ok(root)
    } else {
        Err(NoRoot::Infeasible)
    }
}
