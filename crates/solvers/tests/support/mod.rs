//! Tiny random problems that use every optional field, and their optimum by trying everything.

#[allow(
    dead_code,
    reason = "not every test crate that shares this module needs them"
)]
pub mod rules;
#[allow(
    dead_code,
    reason = "not every test crate that shares this module needs them"
)]
pub mod variations;

use std::collections::HashMap;

use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use famopt_core::{Instance, Module, Problem, Product, Site, Strategy};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub struct Tiny {
    pub instance: Instance,
    pub strategy: Strategy,
    pub max_time: f64,
}

impl Tiny {
    pub fn draw(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let functions: Vec<String> = (0..rng.random_range(2..=4))
            .map(|f| format!("f{f}"))
            .collect();
        let sites: Vec<SiteSpec> = (0..rng.random_range(1..=3))
            .map(|s| SiteSpec {
                name: format!("s{s}"),
                capacity: sometimes(rng, 0.7, &[2.0, 3.5, 5.0, 8.0, 12.0, 20.0]),
            })
            .collect();
        let products = (0..rng.random_range(1..=3))
            .map(|p| ProductSpec {
                name: format!("p{p}"),
                functions: subset(rng, &functions),
                demand: rng.random_range(1..=3),
                max_added: sometimes(rng, 0.15, &[0, 1, 2]),
                max_extra: sometimes(rng, 0.15, &[0, 1]),
                max_redundant: sometimes(rng, 0.15, &[0, 1]),
            })
            .collect();
        let modules = (0..rng.random_range(4..=8))
            .map(|m| module(rng, m, &functions, &sites))
            .collect();
        let spec = InstanceSpec {
            format: FORMAT.into(),
            functions,
            sites,
            products,
            modules,
        };
        let strategies = [
            "basic", "red", "red1", "st", "st1", "st2", "stred", "stred", "stred1", "stred2",
        ];
        Self {
            instance: spec.try_into().unwrap(),
            strategy: pick(rng, &strategies).parse().unwrap(),
            max_time: pick(rng, &[1.0, 2.0, 2.0, 2.3, 3.0, 3.0, 5.0]),
        }
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            instance: &self.instance,
            strategy: self.strategy,
            max_time: self.max_time,
        }
    }
}

fn pick<T: Copy>(rng: &mut ChaCha8Rng, values: &[T]) -> T {
    *values.choose(rng).unwrap()
}

fn sometimes<T: Copy>(rng: &mut ChaCha8Rng, chance: f64, values: &[T]) -> Option<T> {
    rng.random_bool(chance).then(|| pick(rng, values))
}

fn subset(rng: &mut ChaCha8Rng, functions: &[String]) -> Vec<String> {
    let bits = rng.random_range(1..1_u32 << functions.len());
    functions
        .iter()
        .enumerate()
        .filter(|(f, _)| bits >> f & 1 == 1)
        .map(|(_, name)| name.clone())
        .collect()
}

fn cost(rng: &mut ChaCha8Rng, most: u32) -> f64 {
    if rng.random_bool(0.15) {
        0.0
    } else {
        f64::from(rng.random_range(1..=most * 4)) / 4.0
    }
}

fn module(
    rng: &mut ChaCha8Rng,
    index: usize,
    functions: &[String],
    sites: &[SiteSpec],
) -> ModuleSpec {
    let mut supply = Vec::new();
    for site in sites {
        if rng.random_bool(0.85) {
            supply.push(OfferSpec {
                site: site.name.clone(),
                fixed_cost: cost(rng, 8),
                unit_cost: cost(rng, 6),
                workload: sometimes(rng, 0.6, &[0.0, 0.5, 1.5, 2.0, 3.0]),
                min_share: sometimes(rng, 0.25, &[0.1, 0.3, 0.4, 0.5, 1.0]),
            });
        }
    }
    let min_sites = sometimes(rng, 0.2, &[0, 1, 2, 2]);
    // Most families should have a design, so most have the modules of one function.
    let single = functions.get(index).filter(|_| rng.random_bool(0.7));
    ModuleSpec {
        name: format!("m{index}"),
        functions: single.map_or_else(|| subset(rng, functions), |function| vec![function.clone()]),
        fixed_cost: cost(rng, 12),
        unit_cost: cost(rng, 4),
        time: sometimes(rng, 0.3, &[0.0, 0.1, 0.5, 1.2, 2.0]),
        min_sites,
        max_sites: sometimes(rng, 0.2, &[1, 1, 2])
            .map(|most: u32| most.max(min_sites.unwrap_or(0))),
        supply,
    }
}

/// The least cost of any design, or `None` if there is none. Only for instances as small as
/// [`Tiny`]'s.
pub fn brute_force(problem: &Problem) -> Option<f64> {
    let instance = problem.instance;
    let modules = instance.modules();
    let mut requirements = vec![vec![0; modules.len()]];
    for product in instance.products() {
        let boms: Vec<u32> = (1..1 << modules.len())
            .filter(|&bom| is_bom(problem, product, bom))
            .collect();
        let with = |units: &Vec<u64>, bom: u32| {
            units
                .iter()
                .enumerate()
                .map(|(m, units)| units + u64::from(bom >> m & 1) * product.demand)
                .collect()
        };
        requirements = requirements
            .iter()
            .flat_map(|units| boms.iter().map(|&bom| with(units, bom)))
            .collect();
    }
    let most_modules = instance.max_modules().unwrap_or(u32::MAX) as usize;
    requirements.retain(|units| units.iter().filter(|&&units| units > 0).count() <= most_modules);

    let (sites, mut best) = (instance.sites(), f64::INFINITY);
    for open in 0..1_u64 << sites.len() {
        let is_open = |site: usize| open >> site & 1 == 1;
        if (0..sites.len()).any(|site| !is_open(site) && sites[site].fixed_cost == 0.0) {
            continue;
        }
        let open_sites = (0..sites.len()).filter(|&site| is_open(site));
        let paid = open_sites.map(|site| sites[site].fixed_cost).sum();
        let mut known = HashMap::new();
        for units in &requirements {
            let used = (0..modules.len()).filter(|&m| units[m] > 0);
            for m in used.clone() {
                let list = || plans(sites, open, &modules[m], units[m]);
                known.entry((m, units[m])).or_insert_with(list);
            }
            let options: Vec<&[Plan]> = used.map(|m| &known[&(m, units[m])][..]).collect();
            let (loads, seen) = (vec![0.0; sites.len()], &mut HashMap::new());
            combine(sites, &options, (paid, &loads), seen, &mut best);
        }
    }
    best.is_finite().then_some(best)
}

fn is_bom(problem: &Problem, product: &Product, bom: u32) -> bool {
    let modules = problem.instance.modules();
    let held = || {
        (0..modules.len())
            .filter(|m| bom >> m & 1 == 1)
            .map(|m| &modules[m])
    };
    let (mut extra, mut redundant) = (0, 0);
    for function in 0..problem.instance.functions().len() {
        match (
            product.functions.contains(function),
            held().filter(|m| m.functions.contains(function)).count(),
        ) {
            (true, 1) | (false, 0) => {}
            (true, 2) => redundant += 1,
            (false, 1) if !problem.instance.never_extra().contains(function) => extra += 1,
            _ => return false,
        }
    }
    let limits = problem.strategy.limits(product);
    let is_held = |&function: &usize| held().any(|module| module.functions.contains(function));
    let mut groups = problem.instance.exclusive().iter();
    groups.all(|group| group.iter().filter(is_held).count() <= 1)
        && extra <= limits.extra
        && redundant <= limits.redundant
        && extra + redundant <= limits.added
        && held().map(|module| module.time).sum::<f64>() <= problem.max_time + 1e-9
}

/// A way to make a module's units.
#[derive(Clone)]
struct Plan {
    /// Without the sites' own fixed costs.
    cost: f64,
    sites: u32,
    loads: Vec<f64>,
}

fn is_overloaded(sites: &[Site], loads: &[f64]) -> bool {
    let mut pairs = sites.iter().zip(loads);
    pairs.any(|(site, &load)| site.capacity.is_some_and(|capacity| load > capacity + 1e-6))
}

/// Lowers `best` to the cheapest way to add one plan of each of `options` to `cost` and `loads`.
/// `seen` has the least cost met so far for each number of options left and list of loads.
fn combine(
    sites: &[Site],
    options: &[&[Plan]],
    (cost, loads): (f64, &[f64]),
    seen: &mut HashMap<(usize, Vec<u64>), f64>,
    best: &mut f64,
) {
    let Some((plans, others)) = options.split_first() else {
        *best = best.min(cost);
        return;
    };
    let limited = sites
        .iter()
        .zip(loads)
        .filter(|(site, _)| site.capacity.is_some());
    let state = (
        others.len(),
        limited.map(|(_, load)| load.to_bits()).collect(),
    );
    let least = seen.entry(state).or_insert(f64::INFINITY);
    if cost >= *least {
        return;
    }
    *least = cost;
    let cheapest = |plans: &&[Plan]| plans.first().map_or(f64::INFINITY, |plan| plan.cost);
    let to_come: f64 = others.iter().map(cheapest).sum();
    for plan in *plans {
        if cost + plan.cost + to_come >= *best {
            return;
        }
        let loads: Vec<f64> = loads.iter().zip(&plan.loads).map(|(a, b)| a + b).collect();
        if !is_overloaded(sites, &loads) {
            combine(sites, others, (cost + plan.cost, &loads), seen, best);
        }
    }
}

/// Every way to make `units` of `module` at the `open` sites, the cheapest first.
fn plans(sites: &[Site], open: u64, module: &Module, units: u64) -> Vec<Plan> {
    let start = Plan {
        cost: module.fixed_cost + module.unit_cost * units as f64,
        sites: 0,
        loads: vec![0.0; sites.len()],
    };
    // Each partial plan, with the units still to place.
    let mut partial = vec![(units, start)];
    for offer in module
        .supply
        .iter()
        .filter(|offer| open >> offer.site.0 & 1 == 1)
    {
        for (left, plan) in partial.clone() {
            let most = left.min(offer.max_units.unwrap_or(left));
            for made in
                (0..=most).filter(|&made| made as f64 >= offer.min_share * units as f64 - 1e-6)
            {
                let mut plan = plan.clone();
                plan.cost = plan.cost + offer.fixed_cost + offer.unit_cost * made as f64;
                plan.sites += 1;
                plan.loads[offer.site.0] += offer.workload * made as f64;
                partial.push((left - made, plan));
            }
        }
    }
    let allowed = module.min_sites.unwrap_or(0)..=module.max_sites.unwrap_or(u32::MAX);
    let mut plans: Vec<Plan> = partial
        .into_iter()
        .filter(|(left, plan)| *left == 0 && allowed.contains(&plan.sites))
        .map(|(_, plan)| plan)
        .filter(|plan| !is_overloaded(sites, &plan.loads))
        .collect();
    plans.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    plans
}
