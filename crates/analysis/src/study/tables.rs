//! A study's tables, each with the rows of every variant.

use famopt_core::{Status, Strategy};

use super::summary::Group;
use super::{Measure, Study};
use crate::distinct::distinct;
use crate::statistics::{mean, range};
use crate::table::{Cell, Table};
use crate::text::{number, strategy_label};

pub(super) const INTERVALS: &str = "Means over replicates ± half their 95% Student-t interval.";

/// What a table is called, and the sentence that defines its numbers.
#[derive(Clone, Copy)]
pub(super) struct Heading<'t> {
    pub name: &'t str,
    pub title: &'t str,
    pub definition: &'t str,
}

impl<'t> Heading<'t> {
    pub fn of(name: &'t str, measure: Measure) -> Self {
        Self {
            name,
            title: measure.label(),
            definition: measure.definition(),
        }
    }
}

pub(crate) fn tables(studies: &[Study]) -> Vec<Table> {
    let all = distinct(
        studies
            .iter()
            .flat_map(|study| study.strategies.iter().copied()),
    );
    let alternatives = distinct(studies.iter().flat_map(Study::alternatives));
    let mut tables = vec![overview(studies)];
    let mut add = |name, measure, strategies| {
        tables.push(by_config(
            studies,
            Heading::of(name, measure),
            measure,
            strategies,
        ));
    };
    if all.contains(&Strategy::BASIC) && !alternatives.is_empty() {
        add("gap", Measure::Gap, &alternatives);
    }
    add("solution-size", Measure::Modules, &all);
    add("requirement", Measure::Requirement, &all);
    if studies
        .iter()
        .flat_map(|study| &study.solves)
        .any(|solve| !solve.status.is_proved())
    {
        tables.push(certified_gaps(studies));
    }
    tables
}

/// A row for each strategy and T, over all configurations.
fn overview(studies: &[Study]) -> Table {
    let measures = [Measure::Gap, Measure::Modules, Measure::Requirement];
    let columns = [
        "Variant",
        "Strategy",
        "T",
        "Gap (%)",
        "Solution size",
        "Requirement",
        "Solves",
        "Proved",
    ];
    let mut table = Table::new("overview", "All configurations together", columns);
    let mut long_form = long_form(["variant", "strategy", "max_time", "measure"], "mean");
    for (study, strategy, time, group) in pooled(studies) {
        let mut row = vec![
            Cell::text(study.name),
            Cell::text(strategy_label(strategy)),
            Cell::exact(time),
        ];
        row.extend(measures.map(|measure| cell(Some(group), measure)));
        row.extend([group.solves.len(), proved(group)].map(Cell::count));
        table.rows.push(row);
        for measure in measures {
            let keys = [
                Cell::text(study.name),
                Cell::text(strategy),
                Cell::exact(time),
                Cell::text(measure.column()),
            ];
            long_form.rows.push(long_row(keys, group, measure));
        }
    }
    table.note = format!("Configurations are averaged within each replicate first. {INTERVALS}");
    finish(table, long_form)
}

/// A row for each configuration and T, and a column for each strategy. An excess also has rows for
/// all together.
pub(super) fn by_config(
    studies: &[Study],
    heading: Heading,
    measure: Measure,
    strategies: &[Strategy],
) -> Table {
    let mut table = Table::new(heading.name, heading.title, ["Variant", "Config", "T"]);
    table
        .columns
        .extend(strategies.iter().copied().map(strategy_label));
    let mut long_form = long_form(
        ["variant", "config", "strategy", "max_time"],
        measure.column(),
    );
    for study in studies {
        let together = (measure == Measure::Excess).then_some(None);
        let configs = together.into_iter().chain(
            study
                .configs
                .iter()
                .map(|config| Some(config.name.as_str())),
        );
        for (config, &time) in
            configs.flat_map(|config| study.times.iter().map(move |time| (config, time)))
        {
            let name = config.unwrap_or("all together");
            let mut row = vec![Cell::text(study.name), Cell::text(name), Cell::exact(time)];
            for &strategy in strategies {
                let group = study.summary.group(config, strategy, time);
                row.push(cell(group, measure));
                let keys = [
                    Cell::text(study.name),
                    Cell::text(name),
                    Cell::text(strategy),
                    Cell::exact(time),
                ];
                long_form
                    .rows
                    .extend(group.map(|group| long_row(keys, group, measure)));
            }
            table.rows.push(row);
        }
    }
    table.note = format!("{} {INTERVALS}", heading.definition)
        .trim_start()
        .into();
    finish(table, long_form)
}

/// How far from optimal the unproved designs can be.
fn certified_gaps(studies: &[Study]) -> Table {
    let columns = [
        "Variant",
        "Strategy",
        "T",
        "Solves",
        "Proved",
        "No design",
        "No bound",
        "Mean gap (%)",
        "Worst gap (%)",
    ];
    let mut table = Table::new("certified-gaps", "Certified gaps", columns);
    table.note =
        "A certified gap is (cost − bound) / cost: the optimum is at most that much cheaper than \
         the design found. The mean and the worst are over the solves that have both a design and \
         a bound."
            .into();
    for (study, strategy, time, group) in pooled(studies) {
        let gaps = || {
            group
                .solves
                .iter()
                .filter_map(|solve| Some(100.0 * solve.certified_gap()?))
        };
        let no_design = group.count(|solve| solve.status == Status::Unknown);
        let no_bound = group.count(|solve| solve.cost.is_some() && solve.bound.is_none());
        let mut row = vec![
            Cell::text(study.name),
            Cell::text(strategy_label(strategy)),
            Cell::exact(time),
        ];
        row.extend([group.solves.len(), proved(group), no_design, no_bound].map(Cell::count));
        row.extend(
            [mean(gaps()), range(gaps()).map(|(_, worst)| worst)].map(|gap| Cell::number(gap, 2)),
        );
        table.rows.push(row);
    }
    table.without_if_blank(0)
}

fn pooled<'s, 'a>(studies: &'s [Study<'a>]) -> Vec<(&'s Study<'a>, Strategy, f64, &'s Group<'a>)> {
    let mut groups = Vec::new();
    for study in studies {
        for &strategy in &study.strategies {
            let group = |&time| {
                Some((
                    study,
                    strategy,
                    time,
                    study.summary.group(None, strategy, time)?,
                ))
            };
            groups.extend(study.times.iter().filter_map(group));
        }
    }
    groups
}

fn proved(group: &Group) -> usize {
    group.count(|solve| solve.status.is_proved())
}

pub(super) fn cell(group: Option<&Group>, measure: Measure) -> Cell {
    let Some(group) = group else {
        return Cell::number(None, 0);
    };
    let Some(estimate) = group.estimate(measure) else {
        let shown = if group
            .solves
            .iter()
            .all(|solve| solve.status == Status::Infeasible)
        {
            "infeasible"
        } else if group.solves.iter().all(|solve| solve.cost.is_none()) {
            "unknown"
        } else if measure == Measure::Excess {
            "no reference"
        } else {
            "no Basic"
        };
        return Cell::missing(shown);
    };
    let decimals = usize::from(measure != Measure::Requirement);
    let margin = estimate
        .margin
        .map(|margin| format!(" ± {}", number(margin, decimals)));
    Cell::number(estimate.mean, decimals)
        .marked(&margin.unwrap_or_default())
        .marked(if estimate.unproved { "†" } else { "" })
        .marked(if estimate.incomplete { "‡" } else { "" })
}

pub(super) fn long_form(keys: [&str; 4], value: &str) -> Table {
    let columns = [
        value,
        "ci95_low",
        "ci95_high",
        "replicates",
        "solves",
        "infeasible",
        "unproved",
        "incomplete",
    ];
    Table::new("", "", keys.into_iter().chain(columns))
}

pub(super) fn long_row(keys: [Cell; 4], group: &Group, measure: Measure) -> Vec<Cell> {
    let estimate = group.estimate(measure);
    let bound =
        |sign: f64| estimate.and_then(|estimate| Some(estimate.mean + sign * estimate.margin?));
    let infeasible = group.count(|solve| solve.status == Status::Infeasible);
    let mut row = Vec::from(keys);
    row.extend(
        [
            estimate.map(|estimate| estimate.mean),
            bound(-1.0),
            bound(1.0),
        ]
        .map(|value| Cell::number(value, 0)),
    );
    row.extend(
        [
            estimate.map_or(0, |estimate| estimate.replicates),
            group.solves.len(),
            infeasible,
        ]
        .map(Cell::count),
    );
    row.push(Cell::text(
        estimate.map_or(proved(group) < group.solves.len(), |estimate| {
            estimate.unproved
        }),
    ));
    row.push(Cell::text(
        estimate.is_none_or(|estimate| estimate.incomplete),
    ));
    row
}

/// Explains the marks that occur, and drops the variant where there is none.
pub(super) fn finish(mut table: Table, long_form: Table) -> Table {
    let keys = [
        ("†", " † rests on a solve that is not proved."),
        ("‡", " ‡ leaves out solves that have no design."),
        ("no Basic", " With no design for Basic there is no gap."),
    ];
    for (mark, key) in keys {
        if table
            .rows
            .iter()
            .flatten()
            .any(|cell| matches!(cell, Cell::Number { shown, .. } if shown.contains(mark)))
        {
            table.note += key;
        }
    }
    table.long_form = Some(Box::new(long_form.without_if_blank(0)));
    table.without_if_blank(0)
}
