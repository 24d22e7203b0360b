//! The tables of a design. Without one they have no rows.

use std::collections::BTreeMap;

use famopt_core::files::Cell;
use famopt_core::{CheckedDesign, FunctionSet, Instance, ModuleId, SiteId};

use super::section::{Section, count, percent};
use super::words::number;
use crate::Answer;
use crate::change::Footprint;
use crate::given_away::Span;
use crate::parts::{Part, chosen, parts, parts_of};

fn rows(
    answer: &Answer,
    rows: impl FnOnce(&Instance, &CheckedDesign) -> Vec<Vec<Cell>>,
) -> Vec<Vec<Cell>> {
    let design = answer.outcome().design();
    design
        .map(|design| rows(answer.family.instance(), design))
        .unwrap_or_default()
}

fn functions(instance: &Instance, set: FunctionSet) -> Cell {
    Cell::List(
        set.iter()
            .map(|function| instance.functions()[function].clone())
            .collect(),
    )
}

/// The sites of a module, and the units of each if there are several.
pub(super) fn made_at(instance: &Instance, plan: &BTreeMap<SiteId, u64>) -> String {
    let sites = plan.iter().map(|(&site, &units)| match plan.len() {
        1 => instance[site].name.clone(),
        _ => format!("{} ({})", instance[site].name, number(units as f64)),
    });
    Vec::from_iter(sites).join(", ")
}

/// The fixed cost that the design pays for each site.
fn site_costs(instance: &Instance, design: &CheckedDesign) -> BTreeMap<SiteId, f64> {
    let sites = Footprint::of(design.design()).sites.into_iter();
    sites
        .map(|site| (site, instance[site].fixed_cost))
        .collect()
}

/// The sites' fixed costs together and the whole cost, if the design pays any.
fn sites_part(answer: &Answer) -> Option<(f64, f64)> {
    let design = answer.outcome().design()?;
    let sites: f64 = site_costs(answer.family.instance(), design).values().sum();
    (sites > 0.0).then_some((sites, design.cost().total()))
}

pub(super) fn costs(answer: &Answer) -> Section {
    let rows = rows(answer, |_, design| {
        let cost = design.cost();
        let terms = [
            ("assembly fixed", cost.assembly_fixed),
            ("assembly variable", cost.assembly_variable),
            ("production fixed", cost.production_fixed),
            ("production variable", cost.production_variable),
            ("total", cost.total()),
        ];
        let row = |(term, value): (&str, f64)| {
            vec![
                term.into(),
                value.into(),
                percent(value, Some(cost.total())),
            ]
        };
        terms.map(row).into()
    });
    let note = sites_part(answer).map(|(sites, _)| {
        format!(
            "Of production fixed, {} is the fixed cost of the sites.",
            number(sites)
        )
    });
    Section::new("costs", "Costs", &["term", "cost", "percent"], rows)
        .noting(note.unwrap_or_default())
}

pub(super) fn modules(answer: &Answer) -> Section {
    let rows = rows(answer, |instance, design| {
        let mut users = BTreeMap::<ModuleId, u64>::new();
        for &module in design.design().boms.iter().flatten() {
            *users.entry(module).or_default() += 1;
        }
        let numbered = (1_u64..).zip(chosen(instance, design.design()));
        let rows = numbered.map(|(number, chosen)| {
            vec![
                count(number),
                instance[chosen.module].name.as_str().into(),
                functions(instance, instance[chosen.module].functions),
                Cell::Text(made_at(instance, chosen.plan)),
                count(users[&chosen.module]),
                count(chosen.units),
                chosen.fixed_cost.into(),
                (chosen.fixed_cost + chosen.variable_cost).into(),
            ]
        });
        rows.collect()
    });
    let note = sites_part(answer).map(|(sites, total)| {
        let [modules, sites, total] = [total - sites, sites, total].map(number);
        format!("The modules cost {modules} and the sites themselves {sites}, which makes {total}.")
    });
    let header = [
        "no.",
        "module",
        "holds",
        "made_at",
        "products",
        "units",
        "fixed_cost",
        "total_cost",
    ];
    Section::new("chosen_modules", "Modules", &header, rows).noting(note.unwrap_or_default())
}

pub(super) fn boms(answer: &Answer) -> Section {
    let rows = rows(answer, |instance, design| {
        let rows = instance.product_ids().map(|product| {
            let parts = parts_of(instance, design.design(), product);
            let modules = parts.iter().map(|part| &instance[part.module]);
            let all = |of: fn(&Part) -> FunctionSet| {
                functions(
                    instance,
                    parts
                        .iter()
                        .fold(FunctionSet::EMPTY, |set, part| set | of(part)),
                )
            };
            vec![
                instance[product].name.as_str().into(),
                count(instance[product].demand),
                Cell::Number(modules.clone().map(|module| module.time).sum()),
                Cell::List(modules.map(|module| module.name.clone()).collect()),
                all(|part| part.extra),
                all(|part| part.redundant),
            ]
        });
        rows.collect()
    });
    let header = ["product", "demand", "time", "modules", "extra", "redundant"];
    Section::new("boms", "Bills of materials", &header, rows)
}

/// A row for each product and module, for a pivot table. A module's costs are shared out by units.
pub(super) fn product_modules(answer: &Answer) -> Section {
    let rows = rows(answer, |instance, design| {
        let chosen = chosen(instance, design.design());
        let chosen: BTreeMap<_, _> = chosen
            .iter()
            .map(|chosen| (chosen.module, chosen))
            .collect();
        let rows = parts(instance, design.design()).into_iter().map(|part| {
            let (product, module) = (&instance[part.product], &instance[part.module]);
            let chosen = chosen[&part.module];
            let share =
                |cost: f64| Cell::Number(cost * product.demand as f64 / chosen.units as f64);
            vec![
                product.name.as_str().into(),
                module.name.as_str().into(),
                count(product.demand),
                functions(instance, module.functions),
                functions(instance, part.extra),
                functions(instance, part.redundant),
                share(chosen.fixed_cost),
                share(chosen.variable_cost),
            ]
        });
        rows.collect()
    });
    let header = [
        "product",
        "module",
        "units",
        "holds",
        "extra",
        "redundant",
        "fixed_cost",
        "variable_cost",
    ];
    Section::new("product_modules", "Products and modules", &header, rows)
}

pub(super) fn production(answer: &Answer) -> Section {
    let rows = rows(answer, |instance, design| {
        let rows = design
            .design()
            .production
            .iter()
            .flat_map(|(&module, plan)| {
                plan.iter().map(move |(&site, &units)| {
                    let offer = instance[module].offer(site);
                    vec![
                        instance[module].name.as_str().into(),
                        instance[site].name.as_str().into(),
                        count(units),
                        offer.map(|offer| offer.workload * units as f64).into(),
                    ]
                })
            });
        rows.collect()
    });
    Section::new(
        "production",
        "Production",
        &["module", "site", "units", "load"],
        rows,
    )
}

/// Where some site has a fixed cost, a last column has what the design pays for each.
pub(super) fn loads(answer: &Answer) -> Section {
    let sites = answer.family.instance().sites();
    let has_costs = sites.iter().any(|site| site.fixed_cost > 0.0);
    let rows = rows(answer, |instance, design| {
        let paid = site_costs(instance, design);
        let rows = instance.site_ids().map(|id| {
            let (site, load) = (&instance[id], design.load(id));
            let mut row = vec![
                site.name.as_str().into(),
                load.into(),
                site.capacity.into(),
                percent(load, site.capacity),
            ];
            row.extend(has_costs.then(|| paid.get(&id).copied().unwrap_or(0.0).into()));
            row
        });
        rows.collect()
    });
    let mut header = vec!["site", "load", "capacity", "percent"];
    header.extend(has_costs.then_some("fixed_cost"));
    Section::new("loads", "Sites", &header, rows)
}

pub(super) fn given_away(answer: &Answer) -> Section {
    let (catalogue, instance) = (&answer.family.as_read, answer.family.instance());
    let design = answer.outcome().design();
    let given =
        design.map(|design| crate::given_away::given_away(catalogue, instance, design.design()));
    let given = given.unwrap_or_default();
    let rows = given.iter().map(|given| {
        let units = |units: u64| (units > 0).then(|| count(units)).into();
        [
            instance.functions()[given.function].as_str().into(),
            units(given.extra_units),
            units(given.redundant_units),
            given.cost.map(|cost| cost.low.round()).into(),
            given.cost.map(|cost| cost.high.round()).into(),
        ]
    });
    let priced = given.iter().filter_map(|given| given.cost);
    let source = "A function's price is the difference in unit cost between two modules of the \
                  catalogue that differ by just that function, at one site.";
    let note = match priced.clone().reduce(|sum, cost| sum.plus(cost, 1.0)) {
        None if given.is_empty() => String::new(),
        None => format!("Their cost is not known. {source} There are no such two."),
        Some(Span { low, high }) => {
            let [low, high] = [low, high].map(|cost| number(cost.round()));
            let total = if low == high {
                low
            } else {
                format!("{low} to {high}")
            };
            let which = if priced.count() < given.len() {
                "Those with a price"
            } else {
                "They"
            };
            format!("{which} cost {total}. {source} A range means that such prices differ.")
        }
    };
    let header = [
        "function",
        "extra_units",
        "redundant_units",
        "cost_low",
        "cost_high",
    ];
    Section::new("given_away", "Functions given away", &header, rows)
        .noting(note)
        .optional()
}
