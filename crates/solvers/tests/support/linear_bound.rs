//! The linear program whose optimum the bound of large families climbs to, written out in full.
//!
//! It has a column for each BOM, and ties each product's use of a module at a site to that site
//! choice. The family must have no sourcing rules, and the strategy no redundancy and at most one
//! extra function, unless a BOM has one module.

use std::collections::BTreeMap;

use famopt_core::bom_rules::{Partial, Rules};
use famopt_core::{Instance, ModuleId, Problem};
use famopt_generator::{CostRatios, Family, Recipe};
use good_lp::{Expression, ProblemVariables, Solution, Solver, SolverModel, variable};

/// A family of trims with skewed demand. `tooling` is both ratios of fixed to variable costs.
pub fn trims(
    products: usize,
    tooling: f64,
    seed: u64,
    change: impl FnOnce(&mut Recipe),
) -> Instance {
    let mut recipe = Recipe::default();
    (recipe.products, recipe.trims, recipe.demand_skew) = (products, 3, 1.0);
    (recipe.assembly_exponent, recipe.production_unit_exponent) = (1.0, 1.0);
    change(&mut recipe);
    let ratios = CostRatios {
        x: 1.0,
        y: tooling,
        z: tooling,
    };
    Family::draw(&recipe, seed, 1)
        .unwrap()
        .instance(ratios)
        .unwrap()
}

pub fn optimum(problem: &Problem, solver: impl Solver) -> f64 {
    let (instance, mut variables) = (problem.instance, ProblemVariables::new());
    let (mut cost, mut rows) = (Expression::default(), Vec::new());
    let mut loads = vec![Expression::default(); instance.sites().len()];
    let mut choices = BTreeMap::new();
    for product in instance.product_ids() {
        let (rules, demand) = (
            Rules::new(problem, product),
            instance[product].demand as f64,
        );
        let modules: Vec<_> = instance
            .module_ids()
            .filter(|&id| rules.fits(&instance[id]))
            .collect();
        let (mut whole, mut uses) = (Expression::default(), BTreeMap::<_, Expression>::new());
        for bom in boms(instance, &rules, &modules, Partial::default()) {
            let part = variables.add(variable().min(0));
            whole += part;
            bom.into_iter()
                .for_each(|module| *uses.entry(module).or_default() += part);
        }
        rows.push(whole.eq(1));
        for (id, mut unserved) in uses {
            let module = &instance[id];
            for offer in &module.supply {
                let open = *choices.entry((id, offer.site)).or_insert_with(|| {
                    let open = variables.add(variable().min(0));
                    cost += (module.fixed_cost + offer.fixed_cost) * open;
                    open
                });
                let served = variables.add(variable().min(0));
                rows.push((served - open).leq(0));
                cost += demand * (module.unit_cost + offer.unit_cost) * served;
                loads[offer.site.0] += demand * offer.workload * served;
                unserved -= served;
            }
            rows.push(unserved.eq(0));
        }
    }
    for (site, load) in instance.sites().iter().zip(loads) {
        rows.extend(site.capacity.map(|capacity| (load / capacity).leq(1)));
    }
    let program = variables.minimise(&cost).using(solver).with_all(rows);
    program.solve().unwrap().eval(cost)
}

/// Every way to complete `partial`.
fn boms(
    instance: &Instance,
    rules: &Rules,
    modules: &[ModuleId],
    partial: Partial,
) -> Vec<Vec<ModuleId>> {
    let Some(missing) = (rules.wanted - partial.held).first() else {
        return vec![Vec::new()];
    };
    let mut all = Vec::new();
    for &id in modules
        .iter()
        .filter(|&&id| instance[id].functions.contains(missing))
    {
        if let Some(next) = rules.extend(&partial, &rules.addition_of(&instance[id])) {
            let rests = boms(instance, rules, modules, next).into_iter();
            all.extend(rests.map(|rest| [rest, vec![id]].concat()));
        }
    }
    all
}
