use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

use crate::{Instance, ModuleId, ProductId, SiteId, Violation};

/// A proposed answer. It means nothing until it has passed [`check`](crate::check).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Design {
    /// The modules of each product, in the order of the instance's products.
    pub boms: Vec<Vec<ModuleId>>,
    /// The chosen sites of each used module, and the units made there.
    pub production: BTreeMap<ModuleId, BTreeMap<SiteId, u64>>,
}

/// A [`Design`] as files hold it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedDesign {
    /// Product to modules.
    pub boms: BTreeMap<String, Vec<String>>,
    /// Module to site to units.
    pub production: BTreeMap<String, BTreeMap<String, u64>>,
}

impl Design {
    /// The same design by name. Its ids must be those of `instance`.
    pub fn named(&self, instance: &Instance) -> NamedDesign {
        let module_name = |&module: &ModuleId| instance[module].name.clone();
        let boms = instance.products().iter().zip(&self.boms);
        let production = self.production.iter().map(|(module, plan)| {
            (
                module_name(module),
                plan.iter()
                    .map(|(&site, &units)| (instance[site].name.clone(), units))
                    .collect(),
            )
        });
        NamedDesign {
            boms: boms
                .map(|(product, bom)| (product.name.clone(), bom.iter().map(module_name).collect()))
                .collect(),
            production: production.collect(),
        }
    }
}

impl NamedDesign {
    /// The same design by id, or the first name that `instance` does not have.
    pub fn resolve(&self, instance: &Instance) -> Result<Design, Violation> {
        let products: HashMap<_, ProductId> = instance
            .product_ids()
            .map(|id| (&instance[id].name, id))
            .collect();
        let modules: HashMap<_, ModuleId> = instance
            .module_ids()
            .map(|id| (&instance[id].name, id))
            .collect();
        let sites: HashMap<_, SiteId> = instance
            .site_ids()
            .map(|id| (&instance[id].name, id))
            .collect();

        let mut design = Design {
            boms: vec![Vec::new(); products.len()],
            ..Design::default()
        };
        for (product, bom) in &self.boms {
            design.boms[find(&products, "product", product)?.0] = bom
                .iter()
                .map(|module| find(&modules, "module", module))
                .collect::<Result<_, _>>()?;
        }
        for (module, plan) in &self.production {
            let plan = plan
                .iter()
                .map(|(site, &units)| Ok((find(&sites, "site", site)?, units)));
            design.production.insert(
                find(&modules, "module", module)?,
                plan.collect::<Result<_, _>>()?,
            );
        }
        Ok(design)
    }
}

fn find<Id: Copy>(ids: &HashMap<&String, Id>, kind: &str, name: &String) -> Result<Id, Violation> {
    ids.get(name)
        .copied()
        .ok_or_else(|| Violation::Foreign(format!("{kind} {name:?}")))
}
