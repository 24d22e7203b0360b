//! Close several modules, and serve the products that lack a BOM from the whole catalogue.

use famopt_core::ModuleId;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::Memory;
use crate::tabu::any_bom;
use crate::tabu::capacity_prices::CapacityPrices;
use crate::tabu::context::{Context, Stuck};
use crate::tabu::state::{State, requirements};

const MOST_RUINED: usize = 8;

/// Opens these modules, each for about so many units, and no others. The products are out of date
/// until they are reassembled.
pub(in crate::tabu) fn open_only(
    state: &mut State,
    sites: &CapacityPrices,
    modules: impl Iterator<Item = (ModuleId, u64)>,
) {
    for module in state.open().to_vec() {
        state.set(module, None);
    }
    for (module, units) in modules {
        state.set(module, Some(sites.open_costs(module, units)));
    }
}

/// Opens the modules of `boms`, and no others.
pub(in crate::tabu) fn restore(
    context: Context,
    state: &mut State,
    sites: &CapacityPrices,
    boms: &[Vec<ModuleId>],
) {
    let instance = context.problem.instance;
    let required = requirements(instance, boms.iter().map(Vec::as_slice));
    open_only(state, sites, required.into_iter());
    for (product, bom) in instance.product_ids().zip(boms) {
        let fitting = bom
            .iter()
            .copied()
            .filter(|&module| context.fits.contains(product, module));
        state.reassemble(product, Some(fitting.collect()));
    }
}

/// Closes some modules at random.
pub(in crate::tabu) fn ruin(state: &mut State, memory: &mut Memory, rng: &mut ChaCha8Rng) {
    let count = rng.random_range(1..=MOST_RUINED);
    let closed: Vec<_> = state.open().sample(rng, count).copied().collect();
    state.change(None, &closed);
    closed
        .into_iter()
        .for_each(|module| memory.keep_closed(module, rng));
}

/// Gives each unserved product in turn a BOM, and opens the modules that it takes.
pub(in crate::tabu) fn serve(
    context: Context,
    state: &mut State,
    sites: &CapacityPrices,
    memory: &Memory,
    rng: &mut ChaCha8Rng,
) -> Result<(), Stuck> {
    let mut unserved = state.unserved();
    unserved.shuffle(rng);
    // A module's fixed cost is spread over this power of the number of products that it fits.
    let sharing = rng.random_range(0.3..1.0);
    for product in unserved {
        state.reassemble(product, None);
        if !state.product_bom(product).boms.is_empty() {
            continue;
        }
        let demand = state.product_bom(product).demand;
        let units = |module| demand * f64::from(context.fits.reach(module)).powf(sharing);
        let price = |module| match state.open_costs(module) {
            Some(open_costs) => (module, open_costs.unit),
            None => {
                let units = units(module);
                let open_costs = sites.rough_terms(module, units as u64);
                let dislike = if memory.is_tabu(module) {
                    100.0
                } else {
                    rng.random_range(1.0..1.3)
                };
                (
                    module,
                    (open_costs.unit + open_costs.fixed / units) * dislike,
                )
            }
        };
        let priced: Vec<_> = context.fits.modules(product).map(price).collect();
        let bom = any_bom::find(context, product, &priced)?;
        for &module in &bom {
            let open_costs = state
                .open_costs(module)
                .unwrap_or_else(|| sites.open_costs(module, units(module) as u64));
            state.set(module, Some(open_costs));
        }
        state.reassemble(product, Some(bom));
    }
    state.reassemble_all();
    Ok(())
}
