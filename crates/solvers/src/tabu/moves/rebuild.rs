//! Close several modules, and serve the products that lack a BOM from the whole catalogue.

use famopt_core::ModuleId;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::Memory;
use crate::tabu::site_prices::SitePrices;
use crate::tabu::state::{State, requirements};
use crate::tabu::{Context, any_bom};

const MOST_RUINED: usize = 8;

/// Why the search cannot go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tabu) enum Stuck {
    /// It is proved that there is no design.
    Infeasible,
    OutOfTime,
}

/// Opens the modules of `boms`, and no others.
pub(in crate::tabu) fn restore(
    context: Context,
    state: &mut State,
    sites: &SitePrices,
    boms: &[Vec<ModuleId>],
) {
    let instance = context.problem.instance;
    for module in state.open().to_vec() {
        state.set(module, None);
    }
    for (module, units) in requirements(instance, boms.iter().map(Vec::as_slice)) {
        state.set(module, Some(sites.terms(module, units)));
    }
    for (product, bom) in instance.product_ids().zip(boms) {
        let fitting = bom.iter().copied().filter(|&module| context.fits.contains(product, module));
        state.reroute(product, Some(fitting.collect()));
    }
}

/// Closes some modules at random.
pub(in crate::tabu) fn ruin(state: &mut State, memory: &mut Memory, rng: &mut ChaCha8Rng) {
    let count = rng.random_range(1..=MOST_RUINED);
    let closed: Vec<_> = state.open().sample(rng, count).copied().collect();
    state.change(None, &closed);
    closed.into_iter().for_each(|module| memory.keep_closed(module, rng));
}

/// Gives each unserved product in turn a BOM, and opens the modules that it takes.
pub(in crate::tabu) fn serve(
    context: Context,
    state: &mut State,
    sites: &SitePrices,
    memory: &Memory,
    rng: &mut ChaCha8Rng,
) -> Result<(), Stuck> {
    let mut unserved = state.unserved();
    unserved.shuffle(rng);
    // A module's fixed cost is spread over this power of the number of products that it fits.
    let sharing = rng.random_range(0.3..1.0);
    for product in unserved {
        state.reroute(product, None);
        if !state.route(product).boms.is_empty() {
            continue;
        }
        let demand = state.route(product).demand;
        let units = |module| demand * f64::from(context.fits.reach(module)).powf(sharing);
        let price = |module| match state.terms(module) {
            Some(terms) => (module, terms.unit),
            None => {
                let units = units(module);
                let terms = sites.rough_terms(module, units as u64);
                let dislike = if memory.is_tabu(module) { 100.0 } else { rng.random_range(1.0..1.3) };
                (module, (terms.unit + terms.fixed / units) * dislike)
            }
        };
        let priced: Vec<_> = context.fits.modules(product).map(price).collect();
        let bom = any_bom::find(context, product, &priced)?;
        for &module in &bom {
            let terms = state.terms(module).unwrap_or_else(|| sites.terms(module, units(module) as u64));
            state.set(module, Some(terms));
        }
        state.reroute(product, Some(bom));
    }
    state.reroute_all();
    Ok(())
}
