//! Variants: each `[[variants]]` table at each point of `[vary]`.

use std::collections::HashSet;
use std::time::Duration;

use famopt_core::{Strategy, did_you_mean, limits};
use famopt_generator::Recipe;
use serde::Serialize;
use toml::Table;

use super::configs::{self, Config};
use super::file::{ExperimentFile, VariantTable, explain};
use super::inputs::{Inputs, Origin};
use super::rules::{Fault, distinct, fault, label, number, required, seconds, within_solve_limit};
use super::vary::{Axes, Point};

/// The most variants in an experiment.
const VARIANTS: f64 = 10_000.0;
/// The most times that a problem is solved by one solver.
const REPEATS: u32 = 1000;

/// A full grid of solves on one kind of family. An experiment that varies nothing has one, with no
/// name.
///
/// Its JSON is part of a plan's fingerprint, so a new field must be left out where it has its
/// default.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Variant {
    pub name: String,
    /// The constants in which it differs from the experiment's own.
    pub values: Table,
    pub recipe: Recipe,
    pub configs: Vec<Config>,
    pub replicates: Vec<u32>,
    pub strategies: Vec<Strategy>,
    pub max_times: Vec<f64>,
    pub solvers: Vec<String>,
    pub time_limit: Option<Duration>,
    #[serde(skip_serializing_if = "is_one")]
    pub repeats: u32,
    /// Solvers that a comparison adds to `solvers` where they are installed.
    #[serde(skip)]
    pub optional_solvers: Vec<String>,
}

fn is_one(number: &u32) -> bool {
    *number == 1
}

impl Variant {
    /// The solves on each instance in each repeat.
    pub fn jobs(&self) -> usize {
        self.strategies.len() * self.max_times.len() * self.solvers.len()
    }

    pub fn solves_per_solver(&self) -> usize {
        let instances = self.configs.len() * self.replicates.len();
        instances * self.repeats as usize * self.strategies.len() * self.max_times.len()
    }

    pub fn solves(&self) -> usize {
        self.solves_per_solver() * self.solvers.len()
    }
}

pub(super) fn variants(
    file: &ExperimentFile,
    inputs: &mut Inputs,
    origin: Origin,
) -> Result<Vec<Variant>, Fault> {
    required("strategies", file.strategies.as_ref())
        .and(required("max_times", file.max_times.as_ref()))?;
    let unnamed = [VariantTable::default()];
    let tables = if file.variants.is_empty() {
        &unnamed[..]
    } else {
        &file.variants
    };
    let axes = Axes::new(&file.vary)?;
    check_size(file, tables, axes.count(), inputs.list.instances.len())?;

    let points = axes.points();
    let mut variants = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        let place = format!("variants[{index}]");
        if !file.variants.is_empty() {
            label(&format!("{place}.name"), &table.name)?;
        }
        for point in &points {
            variants.push(variant(file, table, &place, point, inputs, origin)?);
        }
    }
    distinct(
        "variants.name",
        variants.iter().map(|variant| &variant.name),
    )?;
    Ok(variants)
}

/// Refuses an experiment that is too large before any of it is built.
fn check_size(
    file: &ExperimentFile,
    tables: &[VariantTable],
    points: f64,
    files: usize,
) -> Result<(), Fault> {
    let configs = configs::count(file.cost_grid.as_ref(), &file.costs) + files as f64;
    let solves = |table: &VariantTable| {
        let factors = [
            table
                .configs
                .as_ref()
                .or(file.configs.as_ref())
                .map_or(configs, |names| names.len() as f64),
            f64::from(table.replicates.or(file.replicates).unwrap_or(1)),
            f64::from(table.repeats.or(file.repeats).unwrap_or(1).min(REPEATS)),
            list(&table.strategies, &file.strategies).len() as f64,
            list(&table.max_times, &file.max_times).len() as f64,
            (list(&table.solvers, &file.solvers).len()
                + list(&table.optional_solvers, &file.optional_solvers).len()) as f64,
        ];
        // An empty list is refused later, and must not hide the size of the others until then.
        factors
            .iter()
            .map(|factor| factor.max(1.0))
            .product::<f64>()
            .max(configs)
    };
    let place = "configurations × replicates × strategies × max_times";
    within_solve_limit(place, points * tables.iter().map(solves).sum::<f64>())?;
    match points * tables.len() as f64 {
        count if count > VARIANTS => fault(
            "vary",
            format_args!("this makes {count} variants, and the limit is {VARIANTS}"),
        ),
        _ => Ok(()),
    }
}

/// A variant's own list, or else the experiment's.
fn list<'a, T>(own: &'a Option<Vec<T>>, shared: &'a Option<Vec<T>>) -> &'a [T] {
    own.as_deref().or(shared.as_deref()).unwrap_or_default()
}

fn variant(
    file: &ExperimentFile,
    table: &VariantTable,
    place: &str,
    point: &Point,
    inputs: &mut Inputs,
    origin: Origin,
) -> Result<Variant, Fault> {
    let place_of = |key: &str, own: bool| {
        if own {
            format!("{place}.{key}")
        } else {
            key.into()
        }
    };

    let replicates = table.replicates.or(file.replicates).unwrap_or(1);
    if replicates == 0 {
        return fault(
            place_of("replicates", table.replicates.is_some()),
            "must be at least 1",
        );
    }
    let repeats = table.repeats.or(file.repeats).unwrap_or(1);
    if !(1..=REPEATS).contains(&repeats) {
        let place = place_of("repeats", table.repeats.is_some());
        return fault(
            place,
            format_args!("must be from 1 to {REPEATS}, not {repeats}"),
        );
    }
    let strategies = list(&table.strategies, &file.strategies).to_vec();
    distinct(
        &place_of("strategies", table.strategies.is_some()),
        &strategies,
    )?;

    let times_place = place_of("max_times", table.max_times.is_some());
    let max_times = list(&table.max_times, &file.max_times).iter();
    let max_times: Vec<_> = max_times
        .map(|&time| number(&times_place, time, limits::NUMBER))
        .collect::<Result<_, _>>()?;
    distinct(&times_place, &max_times)?;

    let solvers = table.solvers.as_ref().or(file.solvers.as_ref());
    solvers.map_or(Ok(()), |solvers| {
        distinct(&place_of("solvers", table.solvers.is_some()), solvers)
    })?;
    let optional_solvers = list(&table.optional_solvers, &file.optional_solvers).to_vec();
    if !optional_solvers.is_empty() {
        let place = place_of("optional_solvers", table.optional_solvers.is_some());
        distinct(
            &place,
            optional_solvers.iter().chain(solvers.into_iter().flatten()),
        )?;
    }
    let limit_place = place_of("time_limit", table.time_limit.is_some());
    let time_limit = table
        .time_limit
        .or(file.time_limit)
        .map(|limit| seconds(&limit_place, limit));

    let mut configs = match &inputs.list.instances[..] {
        [] => configs::configs(point.grid(file.cost_grid.as_ref())?.as_ref(), &file.costs)?,
        files => files
            .iter()
            .map(|file| Config {
                name: file.name.clone(),
                ratios: None,
            })
            .collect(),
    };
    if let Some(names) = table.configs.as_ref().or(file.configs.as_ref()) {
        keep_named(
            &mut configs,
            names,
            &place_of("configs", table.configs.is_some()),
        )?;
    }
    let layers = [
        ("family", &file.family),
        (&place_of("family", true), &table.family),
        ("vary", &point.family()),
    ];
    Ok(Variant {
        name: format!("{} {}", table.name.trim(), point.name)
            .trim()
            .into(),
        values: table
            .family
            .clone()
            .into_iter()
            .chain(point.values.clone())
            .collect(),
        recipe: recipe(&layers, inputs, origin)?,
        configs,
        replicates: (1..=replicates).collect(),
        strategies,
        max_times,
        solvers: solvers.cloned().unwrap_or_default(),
        time_limit: time_limit.transpose()?,
        repeats,
        optional_solvers,
    })
}

fn keep_named(configs: &mut Vec<Config>, names: &[String], place: &str) -> Result<(), Fault> {
    distinct(place, names)?;
    let known: HashSet<_> = configs.iter().map(|config| &config.name).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(name)) {
        let hint = did_you_mean(name, configs.iter().map(|config| &config.name));
        return fault(place, format_args!("unknown configuration {name:?}{hint}"));
    }
    let wanted: HashSet<_> = names.iter().collect();
    configs.retain(|config| wanted.contains(&config.name));
    Ok(())
}

/// Lays tables of constants over one another. A fault is reported in the last table that sets its
/// key.
fn recipe(layers: &[(&str, &Table)], inputs: &mut Inputs, origin: Origin) -> Result<Recipe, Fault> {
    for (place, table) in layers {
        for (key, value) in table.iter() {
            let alone = Table::from_iter([(key.clone(), value.clone())]);
            alone
                .try_into::<Recipe>()
                .or_else(|error| fault(format_args!("{place}.{key}"), explain(&error)))?;
        }
    }
    let merged: Table = layers
        .iter()
        .flat_map(|(_, table)| (*table).clone())
        .collect();
    let mut recipe: Recipe = merged
        .try_into()
        .or_else(|error| fault("family", explain(&error)))?;
    let place_of = |key: &str| {
        let layer = layers.iter().rfind(|(_, table)| table.contains_key(key));
        format!("{}.{key}", layer.map_or("family", |(place, _)| place))
    };
    if let Some(path) = &recipe.products_from {
        label(&place_of("products_from"), path)?;
        recipe.listed_products = inputs
            .products(path, origin)
            .or_else(|error| fault(place_of("products_from"), error))?;
    }
    recipe
        .validate()
        .or_else(|error| fault(place_of(error.key), error.cause))?;
    Ok(recipe)
}
