//! A design taken apart: what each module costs, and what it brings to each product.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use famopt_core::{Design, FunctionSet, Instance, ModuleId, ProductId, SiteId};

/// One module in one product.
pub(crate) struct Part {
    pub product: ProductId,
    pub module: ModuleId,
    /// Its functions that the product did not order.
    pub extra: FunctionSet,
    /// Its functions that an earlier module of the BOM has brought already.
    pub redundant: FunctionSet,
}

/// A module that a design uses.
pub(crate) struct Chosen<'a> {
    pub module: ModuleId,
    pub plan: &'a BTreeMap<SiteId, u64>,
    pub units: u64,
    /// At assembly and at its sites. The sites' own fixed costs are no module's.
    pub fixed_cost: f64,
    pub variable_cost: f64,
}

pub(crate) fn parts_of(instance: &Instance, design: &Design, product: ProductId) -> Vec<Part> {
    let mut held = FunctionSet::EMPTY;
    let part = |&module: &ModuleId| {
        let functions = instance[module].functions;
        let redundant = functions & held;
        held = held | functions;
        Part {
            product,
            module,
            extra: functions - instance[product].functions,
            redundant,
        }
    };
    design.boms[product.0].iter().map(part).collect()
}

pub(crate) fn parts(instance: &Instance, design: &Design) -> Vec<Part> {
    let products = instance.product_ids();
    products
        .flat_map(|product| parts_of(instance, design, product))
        .collect()
}

/// The modules of a checked design, those with the most units first. Tables and the picture number
/// them in this order, from 1.
pub(crate) fn chosen<'a>(instance: &Instance, design: &'a Design) -> Vec<Chosen<'a>> {
    let mut chosen = Vec::new();
    for (&id, plan) in &design.production {
        let module = &instance[id];
        let units = plan.values().sum();
        let (mut fixed_cost, mut variable_cost) =
            (module.fixed_cost, module.unit_cost * units as f64);
        for offer in &module.supply {
            if let Some(&made) = plan.get(&offer.site) {
                fixed_cost += offer.fixed_cost;
                variable_cost += offer.unit_cost * made as f64;
            }
        }
        chosen.push(Chosen {
            module: id,
            plan,
            units,
            fixed_cost,
            variable_cost,
        });
    }
    chosen.sort_by_key(|chosen| Reverse(chosen.units));
    chosen
}
