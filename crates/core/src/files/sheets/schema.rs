//! The tables of an instance and their columns, and an instance laid out in them.

use crate::files::{Cell, Table};
use crate::spec::InstanceSpec;
use crate::{Instance, limits};

pub(in crate::files) struct Schema {
    pub name: &'static str,
    pub required: bool,
    pub columns: &'static [&'static str],
    /// How many of the first columns must be there.
    pub required_columns: usize,
    /// How many of the first columns hold names. The others hold numbers.
    pub name_columns: usize,
    pub max_rows: usize,
}

pub(super) const PRODUCTS: Schema = Schema {
    name: "products",
    required: true,
    columns: &[
        "name",
        "functions",
        "demand",
        "max_added",
        "max_extra",
        "max_redundant",
    ],
    required_columns: 3,
    name_columns: 2,
    max_rows: limits::PRODUCTS,
};
pub(super) const MODULES: Schema = Schema {
    name: "modules",
    required: true,
    columns: &[
        "name",
        "functions",
        "fixed_cost",
        "unit_cost",
        "time",
        "min_sites",
        "max_sites",
    ],
    required_columns: 4,
    name_columns: 2,
    max_rows: limits::MODULES,
};
pub(super) const SUPPLY: Schema = Schema {
    name: "supply",
    required: true,
    columns: &[
        "module",
        "site",
        "fixed_cost",
        "unit_cost",
        "workload",
        "min_share",
    ],
    required_columns: 4,
    name_columns: 2,
    max_rows: limits::MODULES * limits::SITES,
};
pub(super) const SITES: Schema = Schema {
    name: "sites",
    required: true,
    columns: &["name", "capacity"],
    required_columns: 1,
    name_columns: 1,
    max_rows: limits::SITES,
};
pub(super) const FUNCTIONS: Schema = Schema {
    name: "functions",
    required: false,
    columns: &["name"],
    required_columns: 1,
    name_columns: 1,
    max_rows: limits::FUNCTIONS,
};
/// Holds the version. Without it, the tables are of the first.
pub(super) const ABOUT: Schema = Schema {
    name: "famopt",
    required: false,
    columns: &["format"],
    required_columns: 1,
    name_columns: 1,
    max_rows: 1,
};

impl Schema {
    pub fn needed(&self) -> &'static [&'static str] {
        &self.columns[..self.required_columns]
    }

    pub fn numbers(&self) -> &'static [&'static str] {
        &self.columns[self.name_columns..]
    }

    fn table<const N: usize>(&self, rows: impl Iterator<Item = [Cell; N]>) -> Table {
        debug_assert_eq!(N, self.columns.len());
        Table::new(self.name, self.columns, rows)
    }
}

/// The instance as tables from which [`read_instance`](crate::files::read_instance) gets it back
/// exactly.
pub fn instance_to_tables(instance: &Instance) -> Vec<Table> {
    let spec = InstanceSpec::from(instance);
    let count = |count: Option<u32>| Cell::from(count.map(f64::from));
    let products = spec.products.into_iter().map(|product| {
        [
            Cell::Text(product.name),
            Cell::List(product.functions),
            Cell::Number(product.demand as f64),
            count(product.max_added),
            count(product.max_extra),
            count(product.max_redundant),
        ]
    });
    let modules = spec.modules.iter().map(|module| {
        [
            module.name.as_str().into(),
            Cell::List(module.functions.clone()),
            module.fixed_cost.into(),
            module.unit_cost.into(),
            module.time.into(),
            count(module.min_sites),
            count(module.max_sites),
        ]
    });
    let supply = spec.modules.iter().flat_map(|module| {
        module.supply.iter().map(|offer| {
            [
                module.name.as_str().into(),
                offer.site.as_str().into(),
                offer.fixed_cost.into(),
                offer.unit_cost.into(),
                offer.workload.into(),
                offer.min_share.into(),
            ]
        })
    });
    vec![
        PRODUCTS.table(products),
        MODULES.table(modules),
        SUPPLY.table(supply),
        SITES.table(
            spec.sites
                .into_iter()
                .map(|site| [Cell::Text(site.name), site.capacity.into()]),
        ),
        FUNCTIONS.table(spec.functions.into_iter().map(|name| [Cell::Text(name)])),
        ABOUT.table([[Cell::Text(spec.format)]].into_iter()),
    ]
}
