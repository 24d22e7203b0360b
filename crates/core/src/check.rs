//! The judge of every design. It shares no code with any solver, and favours plainness over speed.

use std::collections::BTreeMap;

use crate::{
    CAPACITY_TOLERANCE, Design, FunctionSet, Instance, Module, ModuleId, Problem, ProductId,
    SHARE_TOLERANCE, SiteId, TIME_TOLERANCE, Violation,
};

/// A design that breaks no rule, with its cost. Only [`check`] makes one.
#[derive(Clone, Debug, PartialEq)]
pub struct CheckedDesign {
    design: Design,
    cost: Cost,
    loads: Vec<f64>,
}

/// The four terms of (1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cost {
    /// Of the modules used, at assembly.
    pub assembly_fixed: f64,
    /// Of the units assembled.
    pub assembly_variable: f64,
    /// Of the sites chosen for each module, and of the sites themselves.
    pub production_fixed: f64,
    /// Of the units made.
    pub production_variable: f64,
}

impl Cost {
    /// The objective (1).
    pub fn total(&self) -> f64 {
        self.assembly_fixed
            + self.assembly_variable
            + self.production_fixed
            + self.production_variable
    }
}

impl CheckedDesign {
    /// The BOMs and the production.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The cost, as the checker computed it.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The workload of a site.
    pub fn load(&self, site: SiteId) -> f64 {
        self.loads[site.0]
    }

    /// The number of modules used: the paper's solution size.
    pub fn modules(&self) -> usize {
        self.design.production.len()
    }

    /// The units of all modules together: the paper's solution requirement.
    pub fn requirement(&self) -> u64 {
        self.design
            .production
            .values()
            .flat_map(BTreeMap::values)
            .sum()
    }
}

/// Checks `design` against every rule of `problem`, and computes its cost.
pub fn check(problem: &Problem, design: Design) -> Result<CheckedDesign, Violation> {
    let instance = problem.instance;
    check_ids(instance, &design)?;

    let mut required: BTreeMap<ModuleId, u64> = BTreeMap::new();
    for (product, bom) in instance.product_ids().zip(&design.boms) {
        check_bom(problem, product, bom)?;
        check_functions(instance, product, bom)?;
        for &module in bom {
            *required.entry(module).or_default() += instance[product].demand;
        }
    }
    if let Some(&module) = design
        .production
        .keys()
        .find(|module| !required.contains_key(module))
    {
        return Err(Violation::UnusedModule {
            module: instance[module].name.clone(),
        });
    }
    if let Some(limit) = instance.max_modules()
        && required.len() > limit as usize
    {
        return Err(Violation::TooManyModules {
            count: required.len(),
            limit,
        });
    }

    let mut cost = Cost::default();
    let mut loads = vec![0.0; instance.sites().len()];
    let nothing = BTreeMap::new();
    for (&id, &units) in &required {
        let (module, plan) = (
            &instance[id],
            design.production.get(&id).unwrap_or(&nothing),
        );
        check_plan(instance, module, plan, units)?;
        cost.assembly_fixed += module.fixed_cost;
        cost.assembly_variable += module.unit_cost * units as f64;
        for offer in &module.supply {
            if let Some(&made) = plan.get(&offer.site) {
                cost.production_fixed += offer.fixed_cost;
                cost.production_variable += offer.unit_cost * made as f64;
                loads[offer.site.0] += offer.workload * made as f64;
            }
        }
    }
    for site in instance.site_ids() {
        if design
            .production
            .values()
            .any(|plan| plan.contains_key(&site))
        {
            cost.production_fixed += instance[site].fixed_cost;
        }
    }

    for (site, &load) in instance.sites().iter().zip(&loads) {
        if let Some(capacity) = site
            .capacity
            .filter(|capacity| load > capacity + CAPACITY_TOLERANCE)
        {
            return Err(Violation::Capacity {
                site: site.name.clone(),
                load,
                capacity,
            });
        }
    }
    Ok(CheckedDesign {
        design,
        cost,
        loads,
    })
}

fn check_ids(instance: &Instance, design: &Design) -> Result<(), Violation> {
    let mut modules = design.boms.iter().flatten().chain(design.production.keys());
    let mut sites = design.production.values().flat_map(BTreeMap::keys);
    if design.boms.len() != instance.products().len() {
        Err(Violation::Foreign(format!(
            "{} BOMs for {} products",
            design.boms.len(),
            instance.products().len()
        )))
    } else if let Some(module) = modules.find(|module| module.0 >= instance.modules().len()) {
        Err(Violation::Foreign(format!("module number {}", module.0)))
    } else if let Some(site) = sites.find(|site| site.0 >= instance.sites().len()) {
        Err(Violation::Foreign(format!("site number {}", site.0)))
    } else {
        Ok(())
    }
}

fn check_bom(problem: &Problem, id: ProductId, bom: &[ModuleId]) -> Result<(), Violation> {
    let instance = problem.instance;
    let product = instance[id].name.clone();
    if let Some((_, &module)) = bom
        .iter()
        .enumerate()
        .find(|&(at, module)| bom[..at].contains(module))
    {
        return Err(Violation::RepeatedModule {
            product,
            module: instance[module].name.clone(),
        });
    }

    let (mut extra, mut redundant) = (0, 0);
    for (function, name) in instance.functions().iter().enumerate() {
        let copies = bom
            .iter()
            .filter(|&&module| instance[module].functions.contains(function))
            .count() as u32;
        match (instance[id].functions.contains(function), copies) {
            (true, 0) => {
                return Err(Violation::MissingFunction {
                    product,
                    function: name.clone(),
                });
            }
            (true, 1) | (false, 0) => {}
            (true, 2) => redundant += 1,
            (false, 1) => extra += 1,
            _ => {
                return Err(Violation::Copies {
                    product,
                    function: name.clone(),
                    copies,
                });
            }
        }
    }

    let limits = problem.limits(id);
    let time: f64 = bom.iter().map(|&module| instance[module].time).sum();
    if extra > limits.extra {
        Err(Violation::Extra {
            product,
            count: extra,
            limit: limits.extra,
        })
    } else if redundant > limits.redundant {
        Err(Violation::Redundant {
            product,
            count: redundant,
            limit: limits.redundant,
        })
    } else if extra + redundant > limits.added {
        Err(Violation::Added {
            product,
            count: extra + redundant,
            limit: limits.added,
        })
    } else if time <= problem.max_time + TIME_TOLERANCE {
        Ok(())
    } else {
        Err(Violation::Time {
            product,
            time,
            limit: problem.max_time,
        })
    }
}

/// The family's rules on which functions a product may hold.
fn check_functions(instance: &Instance, id: ProductId, bom: &[ModuleId]) -> Result<(), Violation> {
    let product = &instance[id];
    let name = |function: usize| instance.functions()[function].clone();
    let held = bom.iter().fold(FunctionSet::EMPTY, |held, &module| {
        held | instance[module].functions
    });
    if let Some(function) = ((held - product.functions) & instance.never_extra()).first() {
        return Err(Violation::NeverExtra {
            product: product.name.clone(),
            function: name(function),
        });
    }
    for &group in instance.exclusive() {
        let mut members = (held & group).iter();
        if let (Some(first), Some(second)) = (members.next(), members.next()) {
            return Err(Violation::Exclusive {
                product: product.name.clone(),
                first: name(first),
                second: name(second),
            });
        }
    }
    Ok(())
}

fn check_plan(
    instance: &Instance,
    rules: &Module,
    plan: &BTreeMap<SiteId, u64>,
    required: u64,
) -> Result<(), Violation> {
    let module = rules.name.clone();
    let made: u128 = plan.values().map(|&units| u128::from(units)).sum();
    if made != u128::from(required) {
        return Err(Violation::Quantity {
            module,
            made,
            required,
        });
    }

    let (count, min_sites) = (plan.len(), rules.min_sites.unwrap_or(0));
    if let Some(limit) = rules.max_sites.filter(|&limit| count > limit as usize) {
        return Err(Violation::TooManySites {
            module,
            count,
            limit,
        });
    }
    if count < min_sites as usize {
        return Err(Violation::TooFewSites {
            module,
            count,
            limit: min_sites,
        });
    }

    for (&id, &units) in plan {
        let site = instance[id].name.clone();
        let Some(offer) = rules.offer(id) else {
            return Err(Violation::NotOffered { module, site });
        };
        let least = offer.min_share * required as f64;
        if (units as f64) < least - SHARE_TOLERANCE {
            return Err(Violation::Share {
                module,
                site,
                units,
                least,
            });
        }
        if let Some(limit) = offer.max_units.filter(|&limit| units > limit) {
            return Err(Violation::TooManyUnits {
                module,
                site,
                units,
                limit,
            });
        }
        if units == 0 && count > min_sites as usize {
            return Err(Violation::IdleSite { module, site });
        }
    }
    Ok(())
}
