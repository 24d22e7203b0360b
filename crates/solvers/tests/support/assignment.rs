//! Families in which each product is one module of one unit: generalized assignment, and with sites'
//! fixed costs single-source facility location.

use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use famopt_core::{Instance, Problem, Strategy};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The mean workload of a module.
const WORKLOAD: f64 = 15.0;

/// Without `site_costs`, workloads differ by site, and an even spread would not fit. With them they
/// do not differ, and some sites can stay closed.
pub fn draw(modules: usize, sites: usize, site_costs: bool, seed: u64) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut draft = Draft::default();
    let even_load = WORKLOAD * modules as f64 / sites as f64;
    for index in 0..sites {
        let mut site = SiteDraft::new(format!("s{index}"));
        let size = if site_costs {
            rng.random_range(1.0..2.2)
        } else {
            0.8
        };
        site.capacity = Some((size * even_load).round());
        site.fixed_cost =
            site_costs.then(|| (size * even_load * rng.random_range(2.0..3.0)).round());
        draft.sites.push(site);
    }
    for index in 0..modules {
        let function = [format!("f{index}")];
        let mut module = ModuleDraft::new(format!("m{index}"), &function, 0.0, 0.0);
        let everywhere = rng.random_range(5..=25);
        for site in &draft.sites {
            let mut offer = OfferDraft::new(&site.name, 0.0, f64::from(rng.random_range(10..=50)));
            offer.workload = Some(f64::from(if site_costs {
                everywhere
            } else {
                rng.random_range(5..=25)
            }));
            module.supply.push(offer);
        }
        draft
            .products
            .push(ProductDraft::new(format!("p{index}"), &function, 1));
        draft.modules.push(module);
        draft.functions.extend(function);
    }
    draft.try_into().unwrap()
}

pub fn problem(instance: &Instance) -> Problem<'_> {
    Problem {
        instance,
        strategy: "basic".parse::<Strategy>().unwrap(),
        max_time: 1.0,
    }
}
