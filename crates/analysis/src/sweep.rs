//! The report of one family, solved for every strategy and T.

use famopt_core::Strategy;

use crate::best::{cheapest, least_cost, strictest};
use crate::chart::{Axis, Chart, Figure, Point, Series};
use crate::distinct::distinct;
use crate::document::Document;
use crate::results::{Results, Solve};
use crate::statistics::saving;
use crate::study::Measure;
use crate::table::{Cell, Table};
use crate::text::{counted, listed, number, percent, strategy_label};

/// The solves of one family.
pub(crate) struct Sweep<'a> {
    results: &'a Results,
    /// By rising T, and within one T in the order of the results.
    solves: Vec<&'a Solve>,
}

pub(crate) fn document(results: &Results) -> Document {
    let sweep = Sweep::new(results, results.solves.iter().collect());

    let mut document = Document {
        findings: sweep
            .solves
            .chunk_by(|a, b| a.id.max_time == b.id.max_time)
            .map(|solves| sweep.finding(solves))
            .collect(),
        tables: vec![savings_table(&[], vec![(Vec::new(), &sweep)])],
        ..Document::default()
    };
    let figures = [
        (
            "savings",
            Measure::Gap,
            "no T has a design for both Basic and another strategy",
        ),
        ("cost", Measure::Cost, "no solve has a design"),
        ("solution-size", Measure::Modules, "no solve has a design"),
    ];
    for (name, measure, lack) in figures {
        match sweep.figure(name, measure) {
            figure if figure.series.is_empty() => document
                .notes
                .push(format!("The {name} figure is skipped: {lack}.")),
            figure => document.figures.push(figure),
        }
    }
    document
}

/// The savings of some sweeps, each with its cells for the columns `headings`, which come first.
pub(crate) fn savings_table(headings: &[&str], sweeps: Vec<(Vec<Cell>, &Sweep)>) -> Table {
    let own = [
        "T",
        "Strategy",
        "Status",
        "Cost",
        "Saving (%)",
        "Above least (%)",
        "Modules",
        "Units",
        "Reason",
    ];
    let columns = [headings, &own].concat();
    let last = columns.len() - 1;
    let mut table = Table::new("savings", "Savings by strategy and assembly time", columns);
    table.note = format!(
        "The saving is against Basic at the same T, and is empty where Basic has no design. Above \
         least compares with the cheapest design of the {}.",
        if sweeps.len() > 1 {
            "same instance"
        } else {
            "whole table"
        }
    );
    let mut savings = sweeps
        .iter()
        .flat_map(|(_, sweep)| sweep.solves.iter().filter_map(|solve| sweep.saving(solve)));
    if savings.any(|(_, is_proved)| !is_proved) {
        table.note += " † rests on a solve that is not proved.";
    }
    for (cells, sweep) in &sweeps {
        table.rows.extend(
            sweep
                .rows()
                .into_iter()
                .map(|row| [cells.clone(), row].concat()),
        );
    }
    table.without_if_blank(last)
}

impl<'a> Sweep<'a> {
    pub fn new(results: &'a Results, mut solves: Vec<&'a Solve>) -> Self {
        solves.sort_by(|a, b| a.id.max_time.total_cmp(&b.id.max_time));
        Self { results, solves }
    }

    pub fn solve(&self, strategy: Strategy, time: f64) -> Option<&'a Solve> {
        self.solves
            .iter()
            .copied()
            .find(|solve| solve.id.strategy == strategy && solve.id.max_time == time)
    }

    fn basic(&self, time: f64) -> Option<&Solve> {
        self.solve(Strategy::BASIC, time)
    }

    /// The solve's saving on Basic, and whether both are proved.
    fn saving(&self, solve: &Solve) -> Option<(f64, bool)> {
        let basic = self.basic(solve.id.max_time)?;
        Some((
            saving(basic.cost?, solve.cost?)?,
            basic.status.is_proved() && solve.status.is_proved(),
        ))
    }

    /// How far to standardize at one T: the least cost, and the strictest strategies that reach it.
    fn finding(&self, solves: &[&Solve]) -> String {
        let time = solves[0].id.max_time;
        let is_proved = solves.iter().all(|solve| solve.status.is_proved());
        let Some(least) = least_cost(solves) else {
            return format!(
                "At T = {time} {}.",
                if is_proved {
                    "no strategy is feasible"
                } else {
                    "no design was found"
                }
            );
        };
        let cheapest = cheapest(solves, &self.results.manifest);
        let strictest = strictest(&cheapest);

        let best = strictest[0];
        let mut text = format!(
            "At T = {time} the least cost is {}, with {}, under {}.",
            number(least, 2),
            counted(best.measures.modules.unwrap_or_default() as usize, "module"),
            listed(
                strictest
                    .iter()
                    .map(|solve| strategy_label(solve.id.strategy))
            ),
        );
        match (self.saving(best), self.basic(time)) {
            _ if best.id.strategy == Strategy::BASIC => {}
            (Some((saving, _)), _) => {
                text += &format!(" That saves {} of Basic's cost.", percent(saving))
            }
            (None, Some(basic)) if basic.status.is_proved() => {
                text += " Basic is infeasible there."
            }
            (None, _) => text += " There is no design for Basic to compare it with.",
        }
        if cheapest.len() > strictest.len() {
            text += " Looser strategies save no more.";
        }
        text + if is_proved {
            ""
        } else {
            " Not all of these solves are proved."
        }
    }

    fn rows(&self) -> Vec<Vec<Cell>> {
        let least = least_cost(&self.solves);
        let row = |solve: &&Solve| {
            let saved = self.saving(solve);
            let above = least
                .zip(solve.cost)
                .and_then(|(least, cost)| Some(-saving(least, cost)?));
            vec![
                Cell::exact(solve.id.max_time),
                Cell::text(strategy_label(solve.id.strategy)),
                Cell::text(solve.status),
                Cell::number(solve.cost, 2),
                Cell::number(saved.map(|(saving, _)| saving), 1).marked(
                    if matches!(saved, Some((_, false))) {
                        "†"
                    } else {
                        ""
                    },
                ),
                Cell::number(above, 1),
                Cell::number(solve.measures.modules.map(|count| count as f64), 0),
                Cell::number(solve.measures.requirement.map(|count| count as f64), 0),
                Cell::text(&solve.reason),
            ]
        };
        self.solves.iter().map(row).collect()
    }

    /// The solve's measure against its T.
    pub fn point(&self, solve: &Solve, measure: Measure) -> Option<Point> {
        let (y, is_proved) = match measure {
            Measure::Gap => self
                .saving(solve)
                .filter(|_| solve.id.strategy != Strategy::BASIC)?,
            Measure::Cost => (solve.cost?, solve.status.is_proved()),
            Measure::Modules => (solve.measures.modules? as f64, solve.status.is_proved()),
            Measure::Requirement => (solve.measures.requirement? as f64, solve.status.is_proved()),
            Measure::Excess => return None,
        };
        Some(Point {
            unproved: !is_proved,
            ..Point::at(solve.id.max_time, y)
        })
    }

    fn figure(&self, name: &str, measure: Measure) -> Figure {
        let strategies = distinct(self.solves.iter().map(|solve| solve.id.strategy));
        let series = Series::of_each(&strategies, |strategy| {
            let solves = (self.solves.iter()).filter(|solve| solve.id.strategy == strategy);
            solves
                .filter_map(|solve| self.point(solve, measure))
                .collect()
        });
        let mut notes = vec![Chart::DODGE_NOTE.into()];
        if self.solves.iter().any(|solve| solve.cost.is_none()) {
            let whose = if measure == Measure::Gap {
                "Basic or that strategy"
            } else {
                "that strategy"
            };
            notes.push(format!("Where a marker is missing, {whose} has no design."));
        }
        Figure {
            name: name.into(),
            title: format!(
                "{} against T for {}",
                measure.quantity(),
                self.results.manifest.name
            ),
            notes,
            chart: Chart::Lines(Axis::assembly_time()),
            // One family's costs are often within a few per cent, which an axis from zero would
            // hide.
            y: if measure == Measure::Cost {
                Axis::linear(measure.label(), measure.column())
            } else {
                measure.axis()
            },
            series,
        }
    }
}
