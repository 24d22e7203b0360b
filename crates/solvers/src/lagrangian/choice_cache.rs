//! Each module's site choices, kept from node to node for as long as nothing that they rest on
//! changes.

use super::layout::Layout;
use super::node::Node;
use crate::shared::site_choice::SiteChoice;
use crate::shared::sites::SiteDomain;
use crate::shared::work;

#[derive(Clone, Default)]
pub struct ChoiceCache {
    capacity_prices: Vec<f64>,
    module_price: f64,
    /// How often those have changed.
    changes: u64,
    by_module: Vec<Entry>,
}

#[derive(Clone, Default)]
struct Entry {
    /// The changes of the capacity prices, the sites and the marginal cost that the choices are
    /// for.
    key: Option<(u64, SiteDomain, f64)>,
    choices: Vec<SiteChoice>,
}

/// The cache, turned to one node's capacity prices.
pub struct Choices<'a>(&'a mut ChoiceCache);

impl ChoiceCache {
    /// The node's capacity prices must stay as they are while the result lives.
    pub fn at(&mut self, layout: &Layout, node: &Node) -> Choices<'_> {
        self.by_module.resize(
            layout.family.problem.instance.modules().len(),
            Entry::default(),
        );
        if self.capacity_prices != node.limits.capacity_prices.by_site
            || self.module_price != node.limits.module_price
        {
            self.module_price = node.limits.module_price;
            self.capacity_prices
                .clone_from(&node.limits.capacity_prices.by_site);
            self.changes += 1;
        }
        Choices(self)
    }
}

impl Choices<'_> {
    /// Those of the candidate in `row`: cheapest units first, and of equals the least fixed costs.
    #[inline]
    pub fn of(&mut self, layout: &Layout, node: &Node, row: usize) -> &[SiteChoice] {
        let candidate = &node.candidates[row];
        let key = Some((self.0.changes, candidate.sites, candidate.marginal_cost));
        let entry = &mut self.0.by_module[candidate.module.0];
        if entry.key != key {
            entry.key = key;
            find(layout, node, row, &mut entry.choices);
        }
        &entry.choices
    }
}

#[inline(never)]
fn find(layout: &Layout, node: &Node, row: usize, choices: &mut Vec<SiteChoice>) {
    node.offers(layout, row).site_choices(choices);
    choices.sort_by(|a, b| a.unit.total_cmp(&b.unit).then(a.fixed.total_cmp(&b.fixed)));
    work::spend(30 * layout.family.capacities.len());
}
