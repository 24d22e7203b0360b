//! A good place for the multipliers to start.

use famopt_core::{ModuleId, ProductId};

use crate::tabu::context::Context;
use crate::tabu::plan::least_fixed_cost;

/// For each product, one price for all its functions and a charge for a unit of time. They are
/// about the best at which no module gains, if each fixed cost is shared evenly by the products
/// that the module fits.
///
/// Under a short assembly time both are large and nearly cancel, which subgradients are slow to
/// find.
pub(super) fn first_prices(context: Context, max_time: f64) -> Vec<(f64, f64)> {
    let Context {
        problem: famopt_core::Problem { instance, .. },
        fits,
        clock,
        ..
    } = context;
    let open_costs = |id: ModuleId| {
        let module = &instance[id];
        let fixed = least_fixed_cost(module) / f64::from(fits.reach(id));
        let least_unit_cost = module
            .supply
            .iter()
            .map(|offer| offer.unit_cost)
            .fold(f64::MAX, f64::min);
        (
            module.functions,
            module.time,
            fixed,
            module.unit_cost + least_unit_cost,
        )
    };
    let open_costs: Vec<_> = instance.module_ids().map(open_costs).collect();
    let prices = |product: ProductId| {
        let (wanted, demand) = (instance[product].functions, instance[product].demand as f64);
        // By the number of ordered functions, the cost and time of the cheapest module.
        let mut cheapest = vec![(f64::INFINITY, 0.0); wanted.len() as usize + 1];
        for (functions, time, fixed, unit) in fits
            .modules(product)
            .map(|module: ModuleId| open_costs[module.0])
        {
            let (cost, best) = (
                fixed + demand * unit,
                &mut cheapest[(functions & wanted).len() as usize],
            );
            if cost < best.0 {
                *best = (cost, time);
            }
        }
        // The time charge takes back this part of what the functions pay.
        let with_rebate = |rebate: f64| {
            let charge = if rebate == 0.0 {
                0.0
            } else {
                rebate * f64::from(wanted.len()) / max_time
            };
            let sizes = (0..)
                .zip(&cheapest)
                .map(|(size, &(cost, time))| (cost, f64::from(size) - charge * time));
            let price = sizes
                .filter(|&(_, net)| net > 0.0)
                .map(|(cost, net)| cost / net)
                .fold(f64::INFINITY, f64::min);
            (price * (1.0 - rebate), (price, price * charge))
        };
        let choices = (0..10)
            .map(|tenths| with_rebate(f64::from(tenths) / 10.0))
            .filter(|(_, prices)| prices.1.is_finite());
        choices
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((0.0, 0.0), |(_, prices)| prices)
    };
    instance
        .product_ids()
        .take_while(|_| !clock.is_up())
        .map(prices)
        .collect()
}
