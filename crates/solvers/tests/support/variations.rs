//! Tiny problems in which sourcing is the hard part, and changes that strain one rule of the solver
//! each.

use famopt_core::Instance;
use famopt_core::draft::{Draft, OfferDraft, SiteDraft};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Tiny, cost, pick, sometimes};

pub fn edited(instance: &Instance, edit: impl FnOnce(&mut Draft)) -> Instance {
    let mut draft = Draft::from(instance);
    edit(&mut draft);
    draft.try_into().unwrap()
}

impl Tiny {
    /// Up to four sites that hold a few units each, and many shares and rules on the number of
    /// sites.
    pub fn draw_sourcing(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(!seed);
        Self::draw(seed).edited(|spec| {
            let site = |site| {
                let mut site = SiteDraft::new(format!("s{site}"));
                site.capacity = sometimes(rng, 0.85, &[2.0, 3.0, 4.5, 6.0, 9.0]);
                site
            };
            spec.sites = (0..2 + seed % 3).map(site).collect();
            spec.products.truncate(2);
            spec.products
                .iter_mut()
                .for_each(|product| product.demand = rng.random_range(1..=5));
            spec.modules.truncate(5);
            for module in &mut spec.modules {
                let shares = pick(rng, &[0.0, 0.5, 1.0]);
                let offer = |site: &SiteDraft| {
                    let mut offer = OfferDraft::new(&site.name, cost(rng, 8), cost(rng, 6));
                    offer.workload = sometimes(rng, 0.5, &[0.0, 0.5, 1.5, 2.0]);
                    offer.min_share = sometimes(rng, shares, &[0.1, 0.25, 0.3, 1.0 / 3.0, 0.5]);
                    offer
                };
                module.supply = spec.sites.iter().map(offer).collect();
                module.min_sites = sometimes(rng, 0.4, &[2, 2, 2, 3]);
                module.max_sites = sometimes(rng, 0.3, &[1, 2, 3])
                    .map(|most: u32| most.max(module.min_sites.unwrap_or(0)));
            }
        })
    }

    /// With all fixed costs times `fixed`, and all unit costs times `unit`.
    pub fn with_costs_times(self, fixed: f64, unit: f64) -> Self {
        self.edited(|spec| {
            for site in &mut spec.sites {
                site.fixed_cost = site.fixed_cost.map(|cost| cost * fixed);
            }
            for module in &mut spec.modules {
                (module.fixed_cost, module.unit_cost) =
                    (module.fixed_cost * fixed, module.unit_cost * unit);
                for offer in &mut module.supply {
                    (offer.fixed_cost, offer.unit_cost) =
                        (offer.fixed_cost * fixed, offer.unit_cost * unit);
                }
            }
        })
    }

    /// With costs that are whole, minute, far apart or zero, as `seed` picks.
    pub fn with_scaled_costs(self, seed: u64) -> Self {
        let factors = [
            (4.0, 4.0),
            (1e-9, 1e-9),
            (1e12, 1e-3),
            (1e-4, 1e9),
            (0.0, 0.0),
        ];
        let (fixed, unit) = factors[seed as usize % factors.len()];
        self.with_costs_times(fixed, unit)
    }

    /// Each cost times its own power of ten, from 0.001 to a million.
    pub fn with_scattered_costs(self, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        self.edited(|spec| {
            for module in &mut spec.modules {
                let offers = module
                    .supply
                    .iter_mut()
                    .flat_map(|offer| [&mut offer.fixed_cost, &mut offer.unit_cost]);
                let costs = offers.chain([&mut module.fixed_cost, &mut module.unit_cost]);
                costs.for_each(|cost| *cost *= 10_f64.powi(rng.random_range(-3..=6)));
            }
        })
    }

    /// With copies of two modules, which are the same or differ in one way.
    pub fn with_twins(self, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        self.edited(|spec| {
            for index in 0..2 {
                let mut twin = spec.modules[rng.random_range(0..2)].clone();
                twin.name = format!("twin{index}");
                match rng.random_range(0..7) {
                    0 => twin.fixed_cost += 0.25,
                    1 => twin.time = Some(0.5),
                    2 => _ = twin.supply.pop(),
                    3 => (twin.min_sites, twin.max_sites) = (None, Some(1)),
                    4 => twin.supply[0].workload = Some(0.5),
                    _ => {}
                }
                spec.modules.push(twin);
            }
        })
    }

    /// With every site after the second a copy of the second.
    pub fn with_alike_sites(self) -> Self {
        self.edited(|spec| {
            for site in 2..spec.sites.len() {
                spec.sites[site].capacity = spec.sites[1].capacity;
                for module in &mut spec.modules {
                    module.supply[site] = module.supply[1].clone();
                    module.supply[site].site = spec.sites[site].name.clone();
                }
            }
        })
    }

    pub fn edited(self, edit: impl FnOnce(&mut Draft)) -> Self {
        Self {
            instance: edited(&self.instance, edit),
            ..self
        }
    }
}
