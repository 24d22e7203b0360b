//! What to branch on: one rule for modules, sites, product-module pairs and quantities.
//!
//! A variable scores the product of what its two sides are expected to add to the bound. The
//! expectation is its pseudo-cost, the mean gain of earlier branches on it. Until there are enough
//! of those, a few pivots try both sides. This is reliability branching (Achterberg, Koch and
//! Martin, *Branching rules revisited*, ZIB-Report 04-13, 2004).

use super::domain::{Domain, Restriction};
use super::relaxation::Relaxation;
use crate::lp::{Checkpoint, Variable};
use crate::tree::pseudo_costs::{Move, PseudoCosts};

/// A value this near to a whole number is whole.
pub const WHOLE: f64 = 1e-6;
/// The branches on each side of a variable after which its pseudo-cost is trusted.
const RELIABLE: f64 = 2.0;
/// Trying ends after this many candidates in a row that were no better.
const LOOKAHEAD: usize = 4;
const PROBE_PIVOTS: usize = 20;
/// A side that gains nothing counts as gaining this part of the gap, so that the other side still
/// matters.
const LEAST_GAIN: f64 = 1e-3;

/// A quantity below this competes with the binary variables. A larger one comes after them.
const FEW_UNITS: u64 = 1000;

/// A dive goes up from a fraction above this, since a 1 decides more than a 0.
const UP_FIRST: f64 = 0.4;

/// Two restrictions that between them leave every design of a node.
#[derive(Clone, Copy)]
pub struct Branch {
    /// Down, then up.
    pub sides: [Side; 2],
    pub up_first: bool,
}

#[derive(Clone, Copy)]
pub struct Side {
    pub restriction: Restriction,
    pub movement: Move<Variable>,
}

#[derive(Clone, Default)]
pub struct Brancher {
    pub pseudo_costs: PseudoCosts<Variable>,
    checkpoint: Checkpoint,
}

impl Brancher {
    /// The best branch of a solved node that needs a bound of `target`. `None` if nothing is left
    /// to decide.
    pub fn choose(
        &mut self,
        relaxation: &mut Relaxation,
        domain: &Domain,
        target: f64,
    ) -> Option<Branch> {
        let is_fractional = |branch: &Branch| {
            branch
                .sides
                .iter()
                .all(|side| side.movement.distance > WHOLE)
        };
        let mut candidates: Vec<Branch> = binary_branches(relaxation, domain)
            .filter(is_fractional)
            .collect();
        // Where a unit matters, many products can stand in for each other, and only a branch on
        // their sum moves the bound.
        let has_binaries = !candidates.is_empty();
        let is_due = |branch: &Branch| !has_binaries || branch.has_few_units();
        candidates.extend(
            quantity_branches(relaxation, domain)
                .filter(is_fractional)
                .filter(is_due),
        );
        if candidates.is_empty() {
            // Rounding errors keep the bound short. Deciding the rest ends the search all the same.
            let fractionality = |branch: &Branch| {
                branch.sides[0]
                    .movement
                    .distance
                    .min(branch.sides[1].movement.distance)
            };
            let binary = binary_branches(relaxation, domain)
                .min_by(|a, b| fractionality(b).total_cmp(&fractionality(a)));
            return binary.or_else(|| quantity_branches(relaxation, domain).next());
        }

        let objective = relaxation.lp.objective();
        // Without a design, the target says nothing about the gap.
        let gap = (target - objective)
            .min(objective.abs() + f64::MIN_POSITIVE)
            .max(f64::MIN_POSITIVE);
        let score = |gains: [f64; 2]| {
            gains
                .map(|gain| (gain / gap).clamp(LEAST_GAIN, 1.0))
                .iter()
                .product::<f64>()
        };
        let mut scored: Vec<_> = candidates
            .into_iter()
            .map(|branch| {
                (
                    score(
                        branch
                            .sides
                            .map(|side| self.pseudo_costs.expected(side.movement).0),
                    ),
                    branch,
                )
            })
            .collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut best, mut no_better, mut is_saved) = ((0.0, scored[0].1), 0, false);
        for (expected, branch) in scored {
            let mut value = expected;
            if relaxation.model.family.options.strong_branching
                && branch
                    .sides
                    .iter()
                    .any(|side| self.pseudo_costs.expected(side.movement).1 < RELIABLE)
            {
                if !std::mem::replace(&mut is_saved, true) {
                    relaxation.lp.save(&mut self.checkpoint);
                }
                value = score(
                    branch
                        .sides
                        .map(|side| self.probe(relaxation, domain, side, gap)),
                );
            }
            (best, no_better) = if value > best.0 {
                ((value, branch), 0)
            } else {
                (best, no_better + 1)
            };
            if no_better >= LOOKAHEAD || relaxation.model.family.clock.is_up() {
                break;
            }
        }
        Some(best.1)
    }

    /// What a few pivots gain on one side, up to `gap`. It only guides the choice, and prunes
    /// nothing.
    fn probe(&mut self, relaxation: &mut Relaxation, domain: &Domain, side: Side, gap: f64) -> f64 {
        let (model, mut child) = (&relaxation.model, domain.clone());
        let mut gain = gap;
        if child.restrict(model, side.restriction).is_ok() {
            let changes = relaxation.changes(side.restriction.variable(), domain, &child);
            let before = relaxation.lp.objective();
            relaxation.lp.probe(&changes, before + gap, PROBE_PIVOTS);
            gain = gap.min(relaxation.lp.objective() - before);
            relaxation.lp.restore(&self.checkpoint);
        }
        self.pseudo_costs.record(side.movement, gain);
        gain
    }
}

impl Branch {
    fn has_few_units(&self) -> bool {
        matches!(self.sides[0].restriction, Restriction::Narrow(_, [_, most]) if most < FEW_UNITS)
    }

    /// `fraction` is how far the value is from the lower side to the upper.
    fn new([down, up]: [Restriction; 2], fraction: f64) -> Self {
        let side = |restriction: Restriction, is_up: bool, distance: f64| Side {
            restriction,
            movement: Move {
                variable: restriction.variable(),
                is_up,
                distance,
            },
        };
        Self {
            sides: [side(down, false, fraction), side(up, true, 1.0 - fraction)],
            up_first: fraction > UP_FIRST,
        }
    }
}

/// A branch on each free Z_l, Y_j, Y_jl and X_ij.
fn binary_branches(relaxation: &Relaxation, domain: &Domain) -> impl Iterator<Item = Branch> {
    let modules = relaxation
        .model
        .modules
        .iter()
        .filter(|module| domain.get(module.open) != Some(false));
    let variables = modules.flat_map(|module| {
        let sites = module.sources.iter().map(|source| source.chosen);
        [module.open]
            .into_iter()
            .chain(sites)
            .chain(module.users.iter().map(|user| user.pair))
    });
    relaxation
        .model
        .site_variables()
        .chain(variables)
        .filter(|&variable| domain.get(variable).is_none())
        .map(|variable: Variable| {
            Branch::new(
                [false, true].map(|value| Restriction::Fix(variable, value)),
                relaxation.values[variable as usize],
            )
        })
}

/// A branch on each Q_jl that has more than one value left.
fn quantity_branches(relaxation: &Relaxation, domain: &Domain) -> impl Iterator<Item = Branch> {
    relaxation.model.modules.iter().flat_map(move |module| {
        let requirement = domain.requirement(module);
        module.sources.iter().filter_map(move |source| {
            let [least, most] =
                Some(domain.units(source, requirement)).filter(|[least, most]| least < most)?;
            let units = relaxation.values[source.units as usize] * module.scale;
            let split = (units as u64).clamp(least, most - 1);
            let halves = [[least, split], [split + 1, most]]
                .map(|half| Restriction::Narrow(source.units, half));
            Some(Branch::new(halves, units - split as f64))
        })
    })
}
