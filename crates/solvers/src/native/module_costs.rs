//! What each module of a node may charge.
//!
//! A price is the module's least variable cost plus a markup. The bound never gains from a module that makes a
//! profit, so the markups are held to budgets: on no site choice may they earn more than its fixed costs.

use super::family::Family;
use super::node::Node;
use super::site_choice::SiteChoice;

#[derive(Clone, Default)]
pub struct ModuleCosts {
    /// One for each candidate.
    pub rows: Vec<Row>,
    pub budgets: Vec<Budget>,
    /// The fixed costs that the open modules pay on any site choice.
    pub paid: f64,
    site_choices: Vec<SiteChoice>,
}

#[derive(Clone, Copy)]
pub struct Row {
    /// The least cost of a unit.
    pub unit: f32,
    /// A typical fixed cost.
    pub fixed: f32,
    /// What the steps of its markups are in proportion to.
    pub stride: f32,
    /// Its budgets are `first..end`, the one with the cheapest units first.
    pub first: usize,
    pub end: usize,
}

/// The limit that one site choice sets: the markups above `dearer` × demand add up to at most `allowance`.
#[derive(Clone, Copy)]
pub struct Budget {
    /// How much more a unit costs than on the cheapest site choice.
    pub dearer: f32,
    /// Positive, so that it can divide.
    pub allowance: f32,
}

impl ModuleCosts {
    pub fn update(&mut self, family: &Family, node: &Node) {
        family.spend(30 * node.candidates.len() * family.capacities.len());
        let Self { rows, budgets, paid, site_choices } = self;
        rows.clear();
        budgets.clear();
        *paid = 0.0;
        for (row, candidate) in node.candidates.iter().enumerate() {
            node.offers(family, row).site_choices(site_choices);
            site_choices.sort_by(|a, b| a.unit.total_cmp(&b.unit).then(a.fixed.total_cmp(&b.fixed)));
            site_choices.dedup_by(|dearer, cheaper| dearer.fixed >= cheaper.fixed);
            let (cheapest_units, least_fixed) = (site_choices[0], site_choices[site_choices.len() - 1].fixed);
            let sunk = if candidate.open { least_fixed } else { least_fixed.min(0.0) };
            *paid += sunk;
            let first = budgets.len();
            budgets.extend(site_choices.iter().map(|choice| Budget {
                dearer: (choice.unit - cheapest_units.unit) as f32,
                allowance: ((choice.fixed - sunk) as f32).max(1e-20),
            }));
            let mut fixed = (least_fixed + cheapest_units.fixed) as f32 / 2.0;
            if candidate.marginal_cost > 0.0 {
                let module = &family.problem.instance[candidate.module];
                fixed = (module.fixed_cost + module.supply[cheapest_units.offer].fixed_cost) as f32;
            }
            // An open module has only the differences between its sites left to share out.
            let stride = if candidate.open { 0.4 * fixed } else { fixed };
            rows.push(Row { unit: cheapest_units.unit as f32, fixed, stride, first, end: budgets.len() });
        }
    }
}
