//! What each module of a node may charge.
//!
//! A price is the module's least variable cost plus a markup. The bound never gains from a module
//! that makes a profit, so the markups are held to budgets: on no site choice may they earn more
//! than its fixed costs.

use super::choice_cache::ChoiceCache;
use super::layout::Layout;
use super::node::Node;
use crate::shared::work;

/// The typical fixed cost is taken from at most this many rows.
const MEDIAN_SAMPLE: usize = 48;

#[derive(Clone, Default)]
pub struct ModuleCosts {
    /// One for each candidate.
    pub rows: Vec<Row>,
    pub budgets: Vec<Budget>,
    /// The fixed costs that the open modules pay on any site choice.
    pub paid: f64,
    /// The median of the rows' fixed costs, of those that have any.
    pub typical_fixed: f32,
    pub choices: ChoiceCache,
    /// Working memory.
    fixed_costs: Vec<f32>,
}

#[derive(Clone, Copy)]
pub struct Row {
    /// The least cost of a unit.
    pub unit: f32,
    /// A typical fixed cost.
    pub fixed: f32,
    /// Its budgets are `first..end`, the one with the cheapest units first.
    pub first: usize,
    pub end: usize,
}

/// The limit that one site choice sets: the markups above `dearer` × demand add up to at most
/// `allowance`.
#[derive(Clone, Copy)]
pub struct Budget {
    /// How much more a unit costs than on the cheapest site choice.
    pub dearer: f32,
    /// Positive, so that it can divide.
    pub allowance: f32,
}

impl ModuleCosts {
    pub fn update(&mut self, layout: &Layout, node: &Node) {
        work::spend(25 * node.candidates.len());
        let Self {
            rows,
            budgets,
            paid,
            typical_fixed,
            choices,
            fixed_costs,
        } = self;
        rows.clear();
        budgets.clear();
        *paid = 0.0;
        let mut choices = choices.at(layout, node);
        for (row, candidate) in node.candidates.iter().enumerate() {
            let choices = choices.of(layout, node, row);
            let cheapest_units = choices[0];
            let least_fixed = choices.iter().fold(f64::INFINITY, |least, choice| {
                if choice.fixed < least {
                    choice.fixed
                } else {
                    least
                }
            });
            let sunk = if candidate.open {
                least_fixed
            } else {
                least_fixed.min(0.0)
            };
            *paid += sunk;
            let first = budgets.len();
            // A site choice with dearer units sets a limit only if its fixed costs are lower.
            let mut last_fixed = f64::INFINITY;
            for choice in choices {
                if choice.fixed < last_fixed {
                    last_fixed = choice.fixed;
                    let allowance = ((choice.fixed - sunk) as f32).max(1e-20);
                    budgets.push(Budget {
                        dearer: (choice.unit - cheapest_units.unit) as f32,
                        allowance,
                    });
                }
            }
            let mut fixed = (least_fixed + cheapest_units.fixed) as f32 / 2.0;
            if candidate.marginal_cost > 0.0 {
                let module = &layout.family.problem.instance[candidate.module];
                fixed = (module.fixed_cost
                    + node.limits.module_price
                    + module.supply[cheapest_units.offer].fixed_cost)
                    as f32;
            }
            rows.push(Row {
                unit: cheapest_units.unit as f32,
                fixed,
                first,
                end: budgets.len(),
            });
        }

        fixed_costs.clear();
        fixed_costs.extend(
            rows.iter()
                .step_by(rows.len() / MEDIAN_SAMPLE + 1)
                .map(|row| row.fixed)
                .filter(|&fixed| fixed > 0.0),
        );
        let middle = fixed_costs.len() / 2;
        *typical_fixed = if fixed_costs.is_empty() {
            0.0
        } else {
            *fixed_costs.select_nth_unstable_by(middle, f32::total_cmp).1
        };
    }
}
