//! What is known about the cost of every design, before any search.

use famopt_core::{Instance, Module};

/// Well above the cost of any design, so that a bound which reaches it proves that there is none.
///
/// The dearest design has as many modules as it may, each at every site. A BOM holds each module once
/// at most, and each function twice at most.
pub fn cost_ceiling(instance: &Instance) -> f64 {
    let of_module = |module: &Module| {
        module.fixed_cost
            + module
                .supply
                .iter()
                .map(|offer| offer.fixed_cost)
                .sum::<f64>()
    };
    let mut fixed_costs: Vec<f64> = instance.modules().iter().map(of_module).collect();
    if let Some(most) = instance.max_modules() {
        fixed_costs.sort_by(|a, b| b.total_cmp(a));
        fixed_costs.truncate(most as usize);
    }
    let site_costs = instance.sites().iter().map(|site| site.fixed_cost);
    let fixed: f64 = site_costs.chain(fixed_costs.iter().copied()).sum();

    let unit_costs = instance.modules().iter().flat_map(|module| {
        module
            .supply
            .iter()
            .map(|offer| module.unit_cost + offer.unit_cost)
    });
    let unit = unit_costs.fold(0.0, f64::max);
    let demand: f64 = instance
        .products()
        .iter()
        .map(|product| product.demand as f64)
        .sum();
    let longest_bom = fixed_costs.len().min(2 * instance.functions().len());
    2.0 * (fixed + unit * demand * longest_bom as f64) + 1.0
}

/// Whether every design costs a whole number.
pub fn has_whole_costs(instance: &Instance) -> bool {
    instance
        .sites()
        .iter()
        .all(|site| site.fixed_cost.fract() == 0.0)
        && instance.modules().iter().all(|module| {
            let offers = module
                .supply
                .iter()
                .flat_map(|offer| [offer.fixed_cost, offer.unit_cost]);
            offers
                .chain([module.fixed_cost, module.unit_cost])
                .all(|cost| cost.fract() == 0.0)
        })
}

/// `sum` less a margin for rounding, so that it is a true lower bound.
///
/// It must have at most `terms` terms whose sizes add up to at most `size`, each within 256
/// operations of the data. No operation then errs by more than half an epsilon of the sizes.
pub fn rounded_down(sum: f64, size: f64, terms: usize) -> f64 {
    sum - (terms + 256) as f64 * f64::EPSILON * size
}
