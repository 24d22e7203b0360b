//! `tidy.csv`: a row for each solve with all that tells it from the others, for a reader's own
//! analysis.

use std::collections::HashMap;

use famopt_core::Strategy;
use serde_json::Value;

use crate::distinct::distinct;
use crate::results::{Kind, Results, Solve, spell};
use crate::statistics::saving;
use crate::table::{Cell, Table};

const BEFORE_KEYS: [&str; 10] = [
    "variant",
    "config",
    "replicate",
    "strategy",
    "max_time",
    "solver",
    "repeat",
    "x",
    "y",
    "z",
];
const AFTER_KEYS: [&str; 11] = [
    "status",
    "cost",
    "bound",
    "saving",
    "saving_proved",
    "modules",
    "requirement",
    "assembly_fixed",
    "assembly_variable",
    "production_fixed",
    "production_variable",
];

pub(crate) fn table(results: &Results) -> Table {
    let solves = || results.solves.iter().chain(&results.later_repeats);
    let mut keys = results.varied_keys();
    // What a variant does to these shows in each row's own ratios.
    keys.retain(|key| !BEFORE_KEYS.contains(key));
    let headings = keys.iter().map(|key| match AFTER_KEYS.contains(key) {
        true => format!("family_{key}"),
        false => key.to_string(),
    });
    let columns = (BEFORE_KEYS.into_iter().map(String::from))
        .chain(headings)
        .chain(AFTER_KEYS.map(String::from));
    let mut table = Table::new("tidy", "", columns);
    // Times would keep a study's file from being the same in every run.
    let is_timed = results.manifest.kind == Kind::Comparison;
    table.columns.extend(is_timed.then(|| "seconds".into()));

    let described = |variant| {
        let settings = results.settings(variant);
        let values: Vec<_> = keys.iter().map(|key| cell(&settings.value(key))).collect();
        (variant, (settings, values))
    };
    let variants = distinct(solves().map(|solve| solve.id.variant.as_str()));
    let variants: HashMap<_, _> = variants.into_iter().map(described).collect();
    let by_id: HashMap<_, _> = solves().map(|solve| (solve.id.key(), solve)).collect();
    for solve in solves() {
        let id = &solve.id;
        let (settings, values) = &variants[id.variant.as_str()];
        let ratios = settings
            .config(&id.config)
            .and_then(|config| config.ratios());
        let problem = (id.instance(), Strategy::BASIC, id.max_time.to_bits());
        let basic = by_id
            .get(&(problem, id.solver.as_str(), id.repeat))
            .copied();

        let mut row = vec![
            Cell::text(&id.variant),
            Cell::text(&id.config),
            Cell::count(id.replicate as usize),
            Cell::text(id.strategy),
            Cell::exact(id.max_time),
            Cell::text(&id.solver),
            Cell::count(id.repeat as usize),
        ];
        row.extend([0, 1, 2].map(|axis| amount(ratios.map(|ratios| ratios[axis]))));
        row.extend(values.iter().cloned().chain(answer(solve, basic)));
        row.extend(is_timed.then(|| amount(solve.seconds())));
        table.rows.push(row);
    }
    table
}

/// The cells under [`AFTER_KEYS`].
fn answer(solve: &Solve, basic: Option<&Solve>) -> [Cell; AFTER_KEYS.len()] {
    let saved = basic.and_then(|basic| {
        let is_proved = basic.status.is_proved() && solve.status.is_proved();
        Some((saving(basic.cost?, solve.cost?)? / 100.0, is_proved))
    });
    let (saved, is_proved) = saved.unzip();
    let measures = solve.measures;
    [
        Cell::text(solve.status),
        amount(solve.cost),
        amount(solve.bound),
        amount(saved),
        is_proved.map_or(Cell::text(""), Cell::text),
        amount(measures.modules.map(|count| count as f64)),
        amount(measures.requirement.map(|count| count as f64)),
        amount(measures.assembly_fixed),
        amount(measures.assembly_variable),
        amount(measures.production_fixed),
        amount(measures.production_variable),
    ]
}

fn cell(value: &Value) -> Cell {
    match value {
        Value::Null | Value::Number(_) => amount(value.as_f64()),
        _ => Cell::text(spell(value)),
    }
}

/// Only its value is ever written.
fn amount(value: Option<f64>) -> Cell {
    Cell::Number {
        value,
        shown: String::new(),
    }
}
