//! The tables of an instance and their columns, and an instance laid out in them.

use super::rules;
use crate::draft::Draft;
use crate::files::{Cell, Table};
use crate::{Instance, limits};

pub(in crate::files) struct Schema {
    pub name: &'static str,
    pub required: bool,
    pub columns: &'static [&'static str],
    /// How many of the first columns must be there.
    pub required_columns: usize,
    /// How many of the first columns hold names. The others hold numbers.
    pub name_columns: usize,
    /// How many of the last columns came with version 2. They are written only where they are used.
    pub rule_columns: usize,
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
    rule_columns: 0,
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
    rule_columns: 0,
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
        "max_units",
    ],
    required_columns: 4,
    name_columns: 2,
    rule_columns: 1,
    max_rows: limits::MODULES * limits::SITES,
};
pub(super) const SITES: Schema = Schema {
    name: "sites",
    required: true,
    columns: &["name", "capacity", "fixed_cost"],
    required_columns: 1,
    name_columns: 1,
    rule_columns: 1,
    max_rows: limits::SITES,
};
pub(super) const FUNCTIONS: Schema = Schema {
    name: "functions",
    required: false,
    columns: &["name"],
    required_columns: 1,
    name_columns: 1,
    rule_columns: 0,
    max_rows: limits::FUNCTIONS,
};
/// The rules of the whole family.
pub(super) const RULES: Schema = Schema {
    name: "rules",
    required: false,
    columns: &["rule", "value"],
    required_columns: 2,
    name_columns: 2,
    rule_columns: 0,
    max_rows: 1 + limits::FUNCTIONS + limits::EXCLUSIVE_GROUPS,
};
/// Holds the version. The tables may use the rules of a later one, as people add them by hand.
pub(super) const ABOUT: Schema = Schema {
    name: "famopt",
    required: false,
    columns: &["format"],
    required_columns: 1,
    name_columns: 1,
    rule_columns: 0,
    max_rows: 1,
};

/// The forms of the tables that differ between a family and the orders for one.
pub(super) struct Form {
    pub modules: Schema,
    pub supply: Schema,
    pub sites: Schema,
    pub functions: Schema,
}

pub(super) const FAMILY: Form = Form {
    modules: MODULES,
    supply: SUPPLY,
    sites: SITES,
    functions: FUNCTIONS,
};
pub(super) const ORDERS: Form = Form {
    modules: Schema {
        required: false,
        ..MODULES
    },
    supply: Schema {
        required: false,
        ..SUPPLY
    },
    sites: Schema {
        columns: &[
            "name",
            "capacity",
            "module_cost",
            "unit_cost",
            "workload_cost",
            "fixed_cost",
        ],
        ..SITES
    },
    functions: Schema {
        columns: &["name", "zones", "unit_cost", "fixed_cost", "workload"],
        name_columns: 2,
        ..FUNCTIONS
    },
};

pub(super) const TABLES: [&Schema; 7] = [
    &PRODUCTS, &MODULES, &SUPPLY, &SITES, &FUNCTIONS, &RULES, &ABOUT,
];

impl Schema {
    pub fn needed(&self) -> &'static [&'static str] {
        &self.columns[..self.required_columns]
    }

    pub fn numbers(&self) -> &'static [&'static str] {
        &self.columns[self.name_columns..]
    }

    pub fn needed_numbers(&self) -> &'static [&'static str] {
        self.needed().get(self.name_columns..).unwrap_or_default()
    }

    /// The columns of version 1.
    pub fn first_columns(&self) -> &'static [&'static str] {
        &self.columns[..self.columns.len() - self.rule_columns]
    }

    pub fn rule_columns(&self) -> &'static [&'static str] {
        &self.columns[self.first_columns().len()..]
    }

    fn table<const N: usize>(&self, rows: impl IntoIterator<Item = [Cell; N]>) -> Table {
        debug_assert_eq!(N, self.columns.len());
        let mut table = Table::new(self.name, self.columns, rows);
        let first = self.first_columns().len();
        if table
            .rows
            .iter()
            .flat_map(|row| &row[first..])
            .all(|cell| *cell == Cell::Empty)
        {
            table.header.truncate(first);
            table.rows.iter_mut().for_each(|row| row.truncate(first));
        }
        table
    }
}

/// The instance as tables from which [`read_instance`](crate::files::read_instance) gets it back
/// exactly.
pub fn instance_to_tables(instance: &Instance) -> Vec<Table> {
    let draft = Draft::from(instance);
    let (format, rules) = (draft.format(), rules::rows(&draft));
    let count = |count: Option<u32>| Cell::from(count.map(f64::from));
    let products = draft.products.into_iter().map(|product| {
        [
            Cell::Text(product.name),
            Cell::List(product.functions),
            Cell::Number(product.demand as f64),
            count(product.max_added),
            count(product.max_extra),
            count(product.max_redundant),
        ]
    });
    let modules = draft.modules.iter().map(|module| {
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
    let supply = draft.modules.iter().flat_map(|module| {
        module.supply.iter().map(|offer| {
            [
                module.name.as_str().into(),
                offer.site.as_str().into(),
                offer.fixed_cost.into(),
                offer.unit_cost.into(),
                offer.workload.into(),
                offer.min_share.into(),
                offer.max_units.map(|units| units as f64).into(),
            ]
        })
    });
    let mut tables = vec![
        PRODUCTS.table(products),
        MODULES.table(modules),
        SUPPLY.table(supply),
        SITES.table(draft.sites.into_iter().map(|site| {
            [
                Cell::Text(site.name),
                site.capacity.into(),
                site.fixed_cost.into(),
            ]
        })),
        FUNCTIONS.table(draft.functions.into_iter().map(|name| [Cell::Text(name)])),
    ];
    tables.extend((!rules.is_empty()).then(|| RULES.table(rules)));
    tables.push(ABOUT.table([[format.into()]]));
    tables
}
