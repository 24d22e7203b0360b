//! What is known about the cost of every design, before any search.

use famopt_core::Instance;

/// Well above the cost of any design, so that a bound which reaches it proves that there is none.
///
/// The dearest design has every module at every site. A BOM holds each module once at most, and
/// each function twice at most.
pub fn cost_ceiling(instance: &Instance) -> f64 {
    let (mut fixed, mut unit) = (0.0, 0.0_f64);
    for module in instance.modules() {
        fixed += module.fixed_cost
            + module
                .supply
                .iter()
                .map(|offer| offer.fixed_cost)
                .sum::<f64>();
        unit = module.supply.iter().fold(unit, |most, offer| {
            most.max(module.unit_cost + offer.unit_cost)
        });
    }
    let demand: f64 = instance
        .products()
        .iter()
        .map(|product| product.demand as f64)
        .sum();
    let longest_bom = instance.modules().len().min(2 * instance.functions().len());
    2.0 * (fixed + unit * demand * longest_bom as f64) + 1.0
}

/// Whether every design costs a whole number.
pub fn has_whole_costs(instance: &Instance) -> bool {
    instance.modules().iter().all(|module| {
        let offers = module
            .supply
            .iter()
            .flat_map(|offer| [offer.fixed_cost, offer.unit_cost]);
        offers
            .chain([module.fixed_cost, module.unit_cost])
            .all(|cost| cost.fract() == 0.0)
    })
}
