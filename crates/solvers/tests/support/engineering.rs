//! Families shaped like an engineer's: parts whose costs add up, skewed demand, a short catalogue,
//! and one kind of difficulty each. The tests count nodes on them, and `./justw bench` times them.

use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use famopt_core::{Instance, Problem, Strategy};
use rand::seq::{IndexedRandom, index};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What sets a kind of family apart.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// A family has twice as many products, and four times as many modules.
    functions: usize,
    sites: usize,
    /// The largest demand. The product of rank r has about this divided by r to the power of
    /// `skew`.
    demand: f64,
    skew: f64,
    /// Fixed costs in proportion to this, as a part of the largest demand.
    fixed_scale: f64,
    /// All capacity, as a multiple of the load of an average design.
    capacity: Option<f64>,
    /// The part of the modules that need two sites, each with [`SHARE`].
    dual: f64,
    max_sites: Option<u32>,
    /// Whether the last site has no limit, and is dear.
    has_overflow: bool,
    has_alike_sites: bool,
    has_fractional_times: bool,
    twins: usize,
}

const SHARE: f64 = 0.25;
const OVERFLOW_COST: f64 = 10_000.0;

const PLAIN: Kind = Kind {
    name: "plain",
    functions: 10,
    sites: 4,
    demand: 20_000.0,
    skew: 1.0,
    fixed_scale: 1.0,
    capacity: None,
    dual: 0.0,
    max_sites: None,
    has_overflow: false,
    has_alike_sites: false,
    has_fractional_times: false,
    twins: 0,
};

pub const KINDS: [Kind; 15] = [
    PLAIN,
    Kind {
        name: "capacity",
        capacity: Some(1.4),
        ..PLAIN
    },
    Kind {
        name: "tight",
        functions: 8,
        capacity: Some(0.97),
        ..PLAIN
    },
    Kind {
        name: "single",
        functions: 8,
        capacity: Some(1.2),
        max_sites: Some(1),
        ..PLAIN
    },
    Kind {
        name: "dual",
        dual: 1.0,
        ..PLAIN
    },
    Kind {
        name: "dual with capacity",
        dual: 1.0,
        capacity: Some(1.4),
        ..PLAIN
    },
    Kind {
        name: "partly dual",
        dual: 0.3,
        capacity: Some(1.4),
        ..PLAIN
    },
    Kind {
        name: "high volume",
        functions: 14,
        sites: 5,
        demand: 1e6,
        fixed_scale: 0.02,
        ..PLAIN
    },
    Kind {
        name: "lumpy",
        demand: 1e6,
        skew: 3.0,
        fixed_scale: 0.02,
        capacity: Some(1.4),
        ..PLAIN
    },
    Kind {
        name: "few units",
        functions: 6,
        demand: 20.0,
        dual: 1.0,
        ..PLAIN
    },
    Kind {
        name: "many sites",
        functions: 8,
        sites: 10,
        capacity: Some(1.4),
        ..PLAIN
    },
    Kind {
        name: "overflow",
        functions: 6,
        capacity: Some(1.1),
        has_overflow: true,
        ..PLAIN
    },
    Kind {
        name: "alike sites",
        functions: 6,
        capacity: Some(1.05),
        has_alike_sites: true,
        ..PLAIN
    },
    Kind {
        name: "fractional times",
        functions: 16,
        sites: 3,
        has_fractional_times: true,
        ..PLAIN
    },
    Kind {
        name: "twins",
        capacity: Some(1.4),
        twins: 10,
        ..PLAIN
    },
];

pub struct Engineering {
    pub instance: Instance,
    pub strategy: Strategy,
    pub max_time: f64,
}

/// What one function costs to make, and the work that it takes.
struct Part {
    unit_cost: f64,
    workload: f64,
}

impl Engineering {
    pub fn draw(kind: Kind, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let part = |_| Part {
            unit_cost: rng.random_range(3.0..30.0),
            workload: rng.random_range(1.0..4.5),
        };
        let parts: Vec<Part> = (0..kind.functions).map(part).collect();
        let order = |_| {
            let count = rng.random_range(2..=(kind.functions * 2 / 3).min(8));
            index::sample(rng, kind.functions, count).into_vec()
        };
        let orders: Vec<Vec<usize>> = (0..2 * kind.functions).map(order).collect();
        let product = |(index, functions): (usize, &Vec<usize>)| ProductSpec {
            name: format!("p{index}"),
            functions: names(functions),
            demand: (kind.demand * rng.random_range(0.85..1.15)
                / (index as f64 + 1.0).powf(kind.skew))
            .max(2.0) as u64,
            max_added: None,
            max_extra: None,
            max_redundant: None,
        };
        let products: Vec<ProductSpec> = orders.iter().enumerate().map(product).collect();

        let mut modules = Vec::new();
        for index in 0..4 * kind.functions {
            let order = orders.choose(rng).unwrap();
            let count = rng.random_range(1..=order.len().min(4));
            let functions = if index < kind.functions {
                vec![index]
            } else {
                order.sample(rng, count).copied().collect()
            };
            modules.push(module(kind, index, &functions, &parts, rng));
        }
        for index in 0..kind.twins {
            modules.push(ModuleSpec {
                name: format!("twin{index}"),
                ..modules.choose(rng).unwrap().clone()
            });
        }

        let load_of = |(order, product): (&Vec<usize>, &ProductSpec)| {
            product.demand as f64
                * order
                    .iter()
                    .map(|&function| parts[function].workload)
                    .sum::<f64>()
        };
        let load = orders.iter().zip(&products).map(load_of).sum::<f64>() / kind.sites as f64;
        let site = |index: usize| {
            let size = if kind.has_alike_sites {
                1.0
            } else {
                rng.random_range(0.8..1.2)
            };
            let capacity = kind
                .capacity
                .filter(|_| !(kind.has_overflow && index + 1 == kind.sites));
            SiteSpec {
                name: format!("s{index}"),
                capacity: capacity.map(|multiple| (multiple * size * load).round()),
            }
        };
        let sites = (0..kind.sites).map(site).collect();
        let functions = names(&Vec::from_iter(0..kind.functions));
        let spec = InstanceSpec {
            format: FORMAT.into(),
            functions,
            sites,
            products,
            modules,
        };
        Self {
            instance: spec.try_into().unwrap(),
            strategy: ["basic", "red", "st1", "st2", "st", "stred"][seed as usize % 6]
                .parse()
                .unwrap(),
            max_time: if kind.has_fractional_times {
                8.5
            } else {
                (kind.functions / 2 + 1).min(7) as f64
            },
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

fn names(functions: &[usize]) -> Vec<String> {
    functions
        .iter()
        .map(|function| format!("f{function}"))
        .collect()
}

fn module(
    kind: Kind,
    index: usize,
    functions: &[usize],
    parts: &[Part],
    rng: &mut ChaCha8Rng,
) -> ModuleSpec {
    let cents = |cost: f64| (100.0 * cost).round() / 100.0;
    let fixed_cost = kind.demand * kind.fixed_scale * 0.4 * (functions.len() as f64).powf(0.7);
    let unit_cost: f64 = functions
        .iter()
        .map(|&function| parts[function].unit_cost)
        .sum();
    let workload: f64 = functions
        .iter()
        .map(|&function| parts[function].workload)
        .sum();
    let is_dual = rng.random_bool(kind.dual);
    let offered = if kind.has_alike_sites || kind.has_overflow {
        kind.sites
    } else {
        rng.random_range(kind.sites.div_ceil(2).max(2)..=kind.sites)
    };
    let mut supply: Vec<OfferSpec> = Vec::new();
    for site in index::sample(rng, kind.sites, offered) {
        let unit_cost = if kind.has_overflow && site + 1 == kind.sites {
            OVERFLOW_COST
        } else {
            unit_cost
        };
        let own = OfferSpec {
            site: String::new(),
            fixed_cost: cents(fixed_cost * rng.random_range(0.5..1.5)),
            unit_cost: cents(unit_cost * rng.random_range(0.8..1.2)),
            workload: Some((workload * rng.random_range(0.85..1.15)).round().max(1.0)),
            min_share: is_dual.then_some(SHARE),
        };
        let terms = supply
            .first()
            .filter(|_| kind.has_alike_sites)
            .cloned()
            .unwrap_or(own);
        supply.push(OfferSpec {
            site: format!("s{site}"),
            ..terms
        });
    }
    ModuleSpec {
        name: format!("m{index}"),
        functions: names(functions),
        fixed_cost: cents(kind.demand * kind.fixed_scale * rng.random_range(0.2..0.6)),
        unit_cost: cents(rng.random_range(0.7..1.6)),
        time: kind
            .has_fractional_times
            .then(|| cents(rng.random_range(0.6..1.6))),
        min_sites: is_dual.then_some(2),
        max_sites: kind.max_sites,
        supply,
    }
}
