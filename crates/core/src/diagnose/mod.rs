//! Why a problem has no design, where a short proof exists.
//!
//! Each argument relaxes the problem, so what it rules out is ruled out for good. The work is
//! capped by a count of steps, not by a clock: a large family may get fewer reasons, but always the
//! same ones.

mod obstacle;
mod search;

pub use obstacle::Obstacle;
use search::{Budget, Found, Part, Search};

use crate::bom_rules::Rules;
use crate::sourcing_rules::can_be_made;
use crate::{
    CAPACITY_TOLERANCE, FunctionSet, Instance, Module, Problem, ProductId, SiteId, Strategy,
    TIME_TOLERANCE,
};

/// Shrinks a bound by more than rounding can have added to it.
const SAFETY: f64 = 1.0 - 1e-11;

/// What stands in the way of any design. Each obstacle alone proves `problem` infeasible.
///
/// An empty list proves nothing: products may also rule each other out in ways that only a solver
/// sees.
pub fn diagnose(problem: &Problem) -> Vec<Obstacle> {
    let catalogue = Catalogue::of(problem.instance);
    let mut obstacles = catalogue.missing_functions();
    let mut budget = Budget::new();
    let buildable = problem
        .instance
        .product_ids()
        .filter(|&id| problem.instance[id].functions.is_subset(catalogue.made));
    obstacles.extend(
        buildable.filter_map(|product| catalogue.bom_obstacle(problem, product, &mut budget)),
    );
    if obstacles.is_empty() {
        obstacles.extend(catalogue.capacity_obstacle(problem));
    }
    obstacles
}

/// An assembly time within which every product has a BOM: the least, unless the family is too large
/// to search. `None` if no such time was found.
pub fn sufficient_time(instance: &Instance, strategy: Strategy) -> Option<f64> {
    let (catalogue, mut budget) = (Catalogue::of(instance), Budget::new());
    let problem = Problem {
        instance,
        strategy,
        max_time: f64::INFINITY,
    };
    instance.product_ids().try_fold(0.0, |time: f64, product| {
        let search = catalogue.search(&problem, product, |_, module| module.time, &mut budget)?;
        Some(time.max(search.minimize(time, &mut budget).best?))
    })
}

/// The modules that can be made at all.
struct Catalogue<'a> {
    instance: &'a Instance,
    modules: Vec<&'a Module>,
    /// The functions of those modules.
    made: FunctionSet,
}

impl<'a> Catalogue<'a> {
    fn of(instance: &'a Instance) -> Self {
        let modules: Vec<_> = instance
            .modules()
            .iter()
            .filter(|module| can_be_made(module))
            .collect();
        Self {
            instance,
            made: functions_of(modules.iter().copied()),
            modules,
        }
    }

    fn missing_functions(&self) -> Vec<Obstacle> {
        let instance = self.instance;
        let missing =
            (0..instance.functions().len()).filter(|&function| !self.made.contains(function));
        missing
            .filter_map(|index| {
                let product = instance
                    .products()
                    .iter()
                    .find(|product| product.functions.contains(index))?;
                let (product, function) =
                    (product.name.clone(), instance.functions()[index].clone());
                Some(
                    match instance
                        .modules()
                        .iter()
                        .find(|module| module.functions.contains(index))
                    {
                        None => Obstacle::NoModule { product, function },
                        Some(module) => Obstacle::NoSupply {
                            product,
                            function,
                            module: module.name.clone(),
                        },
                    },
                )
            })
            .collect()
    }

    fn bom_obstacle(
        &self,
        problem: &Problem,
        id: ProductId,
        budget: &mut Budget,
    ) -> Option<Obstacle> {
        let untimed = Problem {
            max_time: f64::INFINITY,
            ..*problem
        };
        let search = self.search(&untimed, id, |_, module| module.time, budget)?;
        let (product, strategy, max_time) = (
            self.instance[id].name.clone(),
            problem.strategy,
            problem.max_time,
        );
        if let Some(function) = search.uncovered_function() {
            let function = self.instance.functions()[function].clone();
            return Some(Obstacle::TooManyExtras {
                product,
                function,
                strategy,
            });
        }
        let allowed = max_time + TIME_TOLERANCE;
        let Found { bound, best } = search.minimize(allowed, budget);
        if bound.is_infinite() {
            Some(Obstacle::NoBom { product, strategy })
        } else {
            let exact = best == Some(bound);
            (bound * SAFETY > allowed).then_some(Obstacle::Time {
                product,
                max_time,
                needed: bound,
                exact,
            })
        }
    }

    /// Looks at all sites with a capacity together, then at each alone, and keeps the largest
    /// shortfall.
    fn capacity_obstacle(&self, problem: &Problem) -> Option<Obstacle> {
        let instance = self.instance;
        let limited: Vec<_> = instance
            .site_ids()
            .filter(|&site| instance[site].capacity.is_some())
            .collect();
        let alone = limited.chunks(1).filter(|_| limited.len() > 1);
        let mut budget = Budget::new();
        let groups = std::iter::once(&limited[..])
            .chain(alone)
            .filter(|sites| !sites.is_empty());
        let shortfalls = groups.filter_map(|sites| {
            let capacity: f64 = sites
                .iter()
                .filter_map(|&site| instance[site].capacity)
                .sum();
            let load = self.least_load(problem, sites, &mut budget);
            let allowed = capacity + sites.len() as f64 * CAPACITY_TOLERANCE;
            (load * SAFETY > allowed).then_some((sites, load, capacity))
        });
        // `min_by` keeps the first of equals, and all sites together are the plainer story.
        let (sites, load, capacity) =
            shortfalls.min_by(|a, b| (a.2 - a.1).total_cmp(&(b.2 - b.1)))?;
        let sites = sites
            .iter()
            .map(|&site| instance[site].name.clone())
            .collect();
        Some(Obstacle::Capacity {
            sites,
            load,
            capacity,
        })
    }

    /// A load that `sites` must take between them: each product's lightest BOM, with each module
    /// made elsewhere if it can be, and otherwise where it takes least.
    fn least_load(&self, problem: &Problem, sites: &[SiteId], budget: &mut Budget) -> f64 {
        let group = sites.iter().fold(0_u64, |group, site| group | 1 << site.0);
        let mut workloads = Vec::with_capacity(self.modules.len());
        for module in &self.modules {
            if !budget.spend(module.supply.len()) {
                return 0.0;
            }
            let offers = module.supply.iter();
            let loads = offers.map(|offer| {
                if group >> offer.site.0 & 1 == 1 {
                    offer.workload
                } else {
                    0.0
                }
            });
            workloads.push(loads.fold(f64::INFINITY, f64::min));
        }
        let loads = self.instance.product_ids().map_while(|product| {
            let search = self.search(problem, product, |index, _| workloads[index], budget)?;
            Some(search.minimize(0.0, budget).bound * self.instance[product].demand as f64)
        });
        // A product with no BOM is not the fault of a capacity.
        loads.filter(|load| load.is_finite()).sum()
    }

    /// The search for the lightest BOM of `product`, or `None` once the budget is spent.
    fn search(
        &self,
        problem: &Problem,
        product: ProductId,
        weight: impl Fn(usize, &Module) -> f64,
        budget: &mut Budget,
    ) -> Option<Search> {
        let max_time = (problem.max_time + TIME_TOLERANCE) / SAFETY;
        let rules = Rules {
            max_time,
            ..Rules::new(problem, product)
        };
        let parts = self.modules.iter().enumerate().map(|(index, module)| Part {
            addition: rules.addition_of(module),
            weight: weight(index, module),
        });
        Search::new(rules, parts, budget)
    }
}

fn functions_of<'a>(modules: impl Iterator<Item = &'a Module>) -> FunctionSet {
    modules.fold(FunctionSet::EMPTY, |set, module| set | module.functions)
}
