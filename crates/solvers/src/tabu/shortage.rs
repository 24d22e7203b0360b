//! A proof that the sites together cannot take the work.

use famopt_core::{CAPACITY_TOLERANCE, ModuleId};

use super::Context;
use super::assembler::{Assembler, Query};
use super::plan::capacities;

/// Whether the lightest BOMs, with each module at its lightest site, already exceed the total
/// capacity.
pub(super) fn is_proved(context: Context) -> bool {
    let Context {
        problem: famopt_core::Problem { instance, .. },
        fits,
        effort,
    } = context;
    let capacity: f64 = capacities(instance)
        .iter()
        .map(|capacity| capacity + CAPACITY_TOLERANCE)
        .sum();
    let lightest = |module: ModuleId| {
        (
            module,
            instance[module]
                .supply
                .iter()
                .map(|offer| offer.workload)
                .fold(f64::MAX, f64::min),
        )
    };
    let mut workload = 0.0;
    for product in instance
        .product_ids()
        .take_while(|_| capacity.is_finite() && !effort.is_up())
    {
        let priced: Vec<_> = fits.modules(product).map(lightest).collect();
        let assembler = Assembler::new(context, product, &priced);
        let answer = assembler.cheapest(Query::ANY, effort);
        let least = answer
            .bom
            .filter(|_| answer.is_exact)
            .map_or(assembler.least_price(), |bom| bom.price);
        workload += least * instance[product].demand as f64;
    }
    // The margin is for rounding.
    workload > capacity * (1.0 + 1e-9)
}
