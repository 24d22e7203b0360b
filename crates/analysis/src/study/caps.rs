//! What a cap on the number of modules costs under each strategy, and where it cannot be met.

use famopt_core::{Status, Strategy};

use super::summary::Group;
use super::{Measure, Study, axis, tables};
use crate::Error;
use crate::chart::{Axis, Chart, Figure, Infeasible, Series};
use crate::distinct::distinct;
use crate::table::{Cell, Table};
use crate::text::{counted, listed, number, percent, strategy_label};

/// The key of `[family]` that sets a cap.
pub(super) const KEY: &str = "max_modules";
const LABEL: &str = "Extra cost of the cap (%)";

/// Variants that differ in their cap alone.
pub(crate) struct Caps<'s, 'a> {
    /// The one without a cap, or else with the highest.
    reference: &'s Study<'a>,
    /// The others from the highest cap down, each measured against the reference.
    capped: Vec<Study<'a>>,
}

/// Infinite where there is none.
fn cap(study: &Study) -> f64 {
    study.settings.value(KEY).as_f64().unwrap_or(f64::INFINITY)
}

fn infeasible(group: &Group) -> usize {
    group.count(|solve| solve.status == Status::Infeasible)
}

impl<'s, 'a> Caps<'s, 'a> {
    /// One for each setting of whatever else the study varies.
    pub fn all(studies: &'s [Study<'a>]) -> Result<Vec<Self>, Error> {
        let mut rest: Vec<_> = studies.iter().collect();
        rest.sort_by(|a, b| cap(b).total_cmp(&cap(a)));
        let mut all = Vec::new();
        while let Some(&reference) = rest.first() {
            rest.remove(0);
            let is_capped_twin = |study: &mut &Study| {
                cap(study) < cap(reference)
                    && study.is_twin_of(reference, |recipe| recipe.max_modules = None)
            };
            let twins = rest.extract_if(.., is_capped_twin);
            let capped: Vec<_> = twins
                .map(|study| study.against(reference))
                .collect::<Result<_, _>>()?;
            all.extend((!capped.is_empty()).then_some(Self { reference, capped }));
        }
        Ok(all)
    }

    /// "without a cap" or "with a cap of 20".
    fn yardstick(&self) -> String {
        match cap(self.reference) {
            f64::INFINITY => "without a cap".into(),
            highest => format!("with a cap of {highest}"),
        }
    }

    fn definition(&self) -> String {
        format!(
            "A cap is the most different modules that a design may use. Its extra cost is against \
             the same instance, strategy and T {}.",
            self.yardstick()
        )
    }

    /// Each cap, with its solves of `strategy` in all configurations.
    fn groups(&self, strategy: Strategy, time: f64) -> impl Iterator<Item = (f64, &Group<'a>)> {
        let group = move |study| Some((cap(study), Study::group(study, None, strategy, time)?));
        self.capped.iter().filter_map(group)
    }

    pub fn findings(&self) -> Vec<String> {
        let (reference, time) = (self.reference, self.reference.reference_time());
        let finding = |&strategy: &Strategy| {
            let size = reference.overall(Measure::Modules, strategy, time)?.mean;
            let outcomes = self
                .groups(strategy, time)
                .map(|(cap, group)| outcome(cap, group));
            Some(format!(
                "At T = {time}, {} uses {} modules {} ({}). A cap of {}.",
                strategy_label(strategy),
                number(size, 1),
                self.yardstick(),
                reference.name,
                listed(outcomes)
            ))
        };
        reference.strategies.iter().filter_map(finding).collect()
    }

    /// Of all configurations together, and of each. `suffix` ends their names.
    pub fn tables(&self, suffix: &str) -> [Table; 2] {
        let (reference, strategies) = (self.reference, &self.reference.strategies);
        let by_config = tables::Heading {
            name: &format!("cap-cost-by-config{suffix}"),
            title: "Extra cost of a cap on modules (%), by configuration",
            definition: &self.definition(),
        };
        let by_config = tables::by_config(&self.capped, by_config, Measure::Excess, strategies);

        let title = "Extra cost of a cap on modules (%)";
        let mut table = Table::new(&format!("cap-cost{suffix}"), title, ["Cap", "T"]);
        table
            .columns
            .extend(strategies.iter().copied().map(strategy_label));
        let keys = ["variant", KEY, "strategy", "max_time"];
        let mut long_form = tables::long_form(keys, Measure::Excess.column());
        for time in distinct(self.capped.iter().flat_map(|study| study.times.clone())) {
            for study in &self.capped {
                let (cap, at) = (Cell::exact(cap(study)), Cell::exact(time));
                let mut row = vec![cap.clone(), at.clone()];
                for &strategy in strategies {
                    let group = study.group(None, strategy, time);
                    row.push(cell(group));
                    let keys = [
                        Cell::text(study.name),
                        cap.clone(),
                        Cell::text(strategy),
                        at.clone(),
                    ];
                    let long = group.map(|group| tables::long_row(keys, group, Measure::Excess));
                    long_form.rows.extend(long);
                }
                table.rows.push(row);
            }
        }
        table.note = format!(
            "{} That is the variant {}. In brackets are the instances that are infeasible, where \
             others are not. {} {}",
            self.definition(),
            reference.name,
            axis::POOLED,
            tables::INTERVALS
        );
        [tables::finish(table, long_form), by_config]
    }

    pub fn figure(&self, suffix: &str) -> Figure {
        let time = self.reference.reference_time();
        let series = self.reference.strategies.iter().map(|&strategy| {
            let mut series = Series::of_strategy(strategy, []);
            for (x, group) in self.groups(strategy, time) {
                series
                    .points
                    .extend(group.estimate(Measure::Excess).map(|cost| cost.at(x)));
                let count = infeasible(group);
                series.infeasible.extend((count > 0).then_some(Infeasible {
                    x,
                    count,
                    is_every_instance: count == group.solves.len(),
                }));
            }
            series.points.reverse();
            series.infeasible.reverse();
            series
        });
        let series: Vec<_> = series.collect();
        let unsettled = self.reference.strategies.iter().flat_map(|&strategy| {
            let groups = self.groups(strategy, time).filter(|(_, group)| {
                group.estimate(Measure::Excess).is_none() && infeasible(group) < group.solves.len()
            });
            groups.map(move |(cap, _)| format!("{} at {cap}", strategy_label(strategy)))
        });
        let unsettled: Vec<_> = unsettled.collect();
        let mut notes = vec![
            self.definition(),
            axis::interval_note(&series),
            axis::POOLED.into(),
        ];
        notes.extend(
            (!unsettled.is_empty())
                .then(|| format!("No extra cost is known for {}.", listed(unsettled))),
        );
        notes.extend((!suffix.is_empty()).then(|| format!("Reference: {}.", self.reference.name)));
        notes.push(Chart::DODGE_NOTE.into());
        Figure {
            name: format!("cap-cost{suffix}"),
            title: format!("What a cap on modules costs under each strategy, T = {time}"),
            notes,
            chart: Chart::Lines(Axis::linear("Cap (distinct modules)", KEY)),
            y: Axis::linear(LABEL, Measure::Excess.column()).including(0.0),
            series,
        }
    }
}

/// "10 adds 4.2%", or "6 is infeasible".
fn outcome(cap: f64, group: &Group) -> String {
    let (infeasible, all) = (infeasible(group), group.solves.len());
    let unknown = group.count(|solve| solve.status == Status::Unknown);
    let cost = group.estimate(Measure::Excess);
    let mut cautions = Vec::new();
    for (count, state) in [(infeasible, "infeasible"), (unknown, "no design found")] {
        cautions.extend(
            (count > 0).then(|| format!("{state} for {count} of {}", counted(all, "instance"))),
        );
    }
    cautions.extend(
        cost.filter(|cost| cost.unproved)
            .map(|_| "not all proved".into()),
    );
    let cautions = match cautions.len() {
        0 => String::new(),
        _ => format!(" ({})", cautions.join("; ")),
    };
    match cost {
        Some(cost) => format!("{cap} adds {}{cautions}", percent(cost.mean)),
        None if infeasible == all => format!("{cap} is infeasible"),
        None => format!("{cap} has no known cost{cautions}"),
    }
}

fn cell(group: Option<&Group>) -> Cell {
    let cell = tables::cell(group, Measure::Excess);
    match group.map(|group| (infeasible(group), group.solves.len())) {
        Some((count, all)) if (1..all).contains(&count) => {
            cell.marked(&format!(" ({count} of {all})"))
        }
        _ => cell,
    }
}
