//! The problem as every search sees it: what never changes from node to node.

use famopt_core::bom_rules::Rules;
use famopt_core::sourcing_rules::{has_shares, usable_capacities};
use famopt_core::{ModuleId, Problem, ProductId};

use super::clock::Clock;
use super::fits::Fits;
use super::twins::{self, Dominance};
use super::work;
use crate::options::Options;

pub struct Family<'a> {
    pub problem: Problem<'a>,
    /// If given, the only modules that each product may use.
    pub boms: Option<&'a [Vec<ModuleId>]>,
    /// By product.
    pub rules: Vec<Rules>,
    pub fits: Fits,
    /// By site, the largest load that it takes.
    pub capacities: Vec<Option<f64>>,
    /// The demand of all products.
    pub total_demand: f64,
    /// By module.
    pub dominance: Vec<Dominance>,
    /// For each site, the first one that is alike in every respect.
    pub site_classes: Vec<usize>,
    pub clock: Clock,
    pub options: Options,
}

impl<'a> Family<'a> {
    pub fn new(
        problem: Problem<'a>,
        boms: Option<&'a [Vec<ModuleId>]>,
        clock: Clock,
        options: Options,
    ) -> Self {
        let instance = problem.instance;
        let capacities = usable_capacities(instance);
        let rules = |product| Rules::new(&problem, product);
        let rules: Vec<_> = instance.product_ids().map(rules).collect();
        Self {
            total_demand: instance
                .products()
                .iter()
                .map(|product| product.demand as f64)
                .sum(),
            problem,
            boms,
            fits: Fits::new(instance, &rules, &clock),
            rules,
            capacities,
            dominance: match boms {
                None if options.twins => twins::dominance(instance),
                _ => vec![Dominance::Undominated; instance.modules().len()],
            },
            site_classes: twins::site_classes(instance),
            clock,
            options,
        }
    }

    /// The cap on modules, or more than any design has.
    pub fn most_modules(&self) -> usize {
        let cap = self.problem.instance.max_modules();
        cap.map_or(usize::MAX, |most| most as usize)
    }

    /// What all capacity is worth at these capacity prices.
    pub fn capacity_value(&self, capacity_prices: &[f64]) -> f64 {
        let prices = capacity_prices.iter().zip(&self.capacities);
        prices
            .map(|(price, capacity)| price * capacity.unwrap_or(0.0))
            .sum()
    }

    /// The products that `module` [suits](Self::suits), in order.
    pub fn users(&self, module: ModuleId) -> Vec<ProductId> {
        let instance = self.problem.instance;
        let mut users: Vec<_> = match has_shares(&instance[module]) {
            true => instance.product_ids().collect(),
            false => self.fits.products(module).collect(),
        };
        work::spend(5 * users.len());
        users.retain(|&product| self.suits(product, module));
        users
    }

    /// Whether `module` could be in a BOM of `product` that is worth having.
    #[inline]
    pub fn suits(&self, product: ProductId, module: ModuleId) -> bool {
        let (rules, own) = (&self.rules[product.0], &self.problem.instance[module]);
        let pads = || !own.functions.intersects(rules.wanted) && rules.suits(own);
        (self.fits.contains(product, module) || pads())
            && self.dominance[module.0] != Dominance::Replaced
            && self
                .boms
                .is_none_or(|boms| boms[product.0].contains(&module))
    }
}
