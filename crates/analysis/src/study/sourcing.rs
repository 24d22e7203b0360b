//! What the sourcing rules (20)-(22) cost, and whether they change the best strategy.
//!
//! The best strategy of an instance is the strictest that reaches the least cost. That rule was
//! fixed before any study of sourcing was solved.

use famopt_core::Strategy;
use famopt_generator::Recipe;

use super::{Measure, Study, axis, tables};
use crate::Error;
use crate::best::{cheapest, least_cost, strictest};
use crate::chart::{Categories, Chart, Figure, Series, Style};
use crate::distinct::distinct;
use crate::results::Solve;
use crate::statistics::{range, saving};
use crate::table::{Cell, Table};
use crate::text::{counted, listed, percent, strategy_label};

/// The variants that have sourcing rules and a twin without any.
pub(crate) struct Sourcing<'s, 'a> {
    /// Each measured against its twin.
    ruled: Vec<Study<'a>>,
    twins: Vec<&'s Study<'a>>,
}

/// The best strategies of one instance and T, without the rules and with them.
struct Choice {
    free: Vec<Strategy>,
    ruled: Vec<Strategy>,
    /// What it costs under the rules to keep to `free`, in per cent. `None` where those have no
    /// design.
    loss: Option<f64>,
    is_proved: bool,
}

impl<'s, 'a> Sourcing<'s, 'a> {
    pub fn new(studies: &'s [Study<'a>]) -> Result<Self, Error> {
        let binds = |study: &Study| study.settings.recipe.as_ref().is_some_and(has_rules);
        let (mut ruled, mut twins) = (Vec::new(), Vec::new());
        for study in studies.iter().filter(|study| binds(study)) {
            if let Some(twin) = studies
                .iter()
                .find(|other| !binds(other) && study.is_twin_of(other, lift_rules))
            {
                ruled.push(study.against(twin)?);
                twins.push(twin);
            }
        }
        Ok(Self { ruled, twins })
    }

    pub fn findings(&self) -> Vec<String> {
        let finding = |(study, twin): (&Study<'a>, &&Study<'a>)| {
            let time = study.reference_time();
            let costs: Vec<_> = (study.strategies.iter())
                .filter_map(|&strategy| {
                    Some((strategy, study.overall(Measure::Excess, strategy, time)?))
                })
                .collect();
            let each = costs
                .iter()
                .map(|(s, cost)| format!("{} to {}", percent(cost.mean), strategy_label(*s)));
            let choices = choices(study, twin, time);
            let mut text = format!(
                "At T = {time}, the sourcing rules of {} add {}. They change the best strategy in \
                 {} of {}.",
                study.name,
                listed(each),
                changes(&choices),
                counted(choices.len(), "instance"),
            );
            if costs.iter().any(|(_, cost)| cost.unproved) {
                text += " This rests on solves that are not proved.";
            }
            if study
                .solves
                .iter()
                .any(|solve| solve.id.max_time == time && solve.cost.is_none())
            {
                text += " Solves without a design are left out.";
            }
            (!costs.is_empty()).then_some(text)
        };
        self.ruled
            .iter()
            .zip(&self.twins)
            .filter_map(finding)
            .collect()
    }

    pub fn tables(&self) -> Vec<Table> {
        if self.ruled.is_empty() {
            return Vec::new();
        }
        vec![
            tables::by_config(
                &self.ruled,
                tables::Heading::of("sourcing-cost", Measure::Excess),
                Measure::Excess,
                &self.strategies(),
            ),
            self.best(),
        ]
    }

    pub fn figure(&self) -> Option<Figure> {
        let (strategies, time) = (self.strategies(), self.ruled.first()?.reference_time());
        let series = self.ruled.iter().zip(1..).map(|(study, style)| {
            let point =
                |(x, &strategy)| Some(study.overall(Measure::Excess, strategy, time)?.at(x as f64));
            let points = strategies.iter().enumerate().filter_map(point);
            Series::new(study.name, Style(style), points)
        });
        let series: Vec<_> = series.filter(|series| !series.points.is_empty()).collect();
        (!series.is_empty()).then(|| Figure {
            name: "sourcing-cost".into(),
            title: format!("What the sourcing rules cost under each strategy, T = {time}"),
            notes: vec![
                axis::interval_note(&series),
                axis::POOLED.into(),
                Measure::Excess.definition().into(),
            ],
            chart: Chart::Dots(Categories {
                label: "Strategy".into(),
                column: "strategy",
                names: strategies.iter().copied().map(strategy_label).collect(),
                ..Categories::default()
            }),
            y: Measure::Excess.axis(),
            series,
        })
    }

    fn strategies(&self) -> Vec<Strategy> {
        distinct(
            self.ruled
                .iter()
                .flat_map(|study| study.strategies.iter().copied()),
        )
    }

    fn best(&self) -> Table {
        let columns = [
            "Variant",
            "T",
            "Instances",
            "Best without the rules",
            "Best with them",
            "Changed",
            "Largest loss (%)",
        ];
        let mut table = Table::new(
            "sourcing-strategy",
            "The best strategy under sourcing rules",
            columns,
        );
        table.note = "The best strategy of an instance is the strictest that reaches the least \
                      cost. The loss is what it costs under the rules to keep the strategy that \
                      is best without them. † rests on a solve that is not proved, and ‡ leaves \
                      out instances where that strategy has no design."
            .into();
        for (study, twin) in self.ruled.iter().zip(&self.twins) {
            for &time in &study.times {
                let choices = choices(study, twin, time);
                let unproved = if choices.iter().all(|choice| choice.is_proved) {
                    ""
                } else {
                    "†"
                };
                let incomplete = if choices.iter().all(|choice| choice.loss.is_some()) {
                    ""
                } else {
                    "‡"
                };
                let loss = range(choices.iter().filter_map(|choice| choice.loss))
                    .map(|(_, largest)| largest);
                table.rows.push(vec![
                    Cell::text(study.name),
                    Cell::exact(time),
                    Cell::count(choices.len()),
                    tally(study, choices.iter().flat_map(|choice| &choice.free)),
                    tally(study, choices.iter().flat_map(|choice| &choice.ruled)),
                    Cell::count(changes(&choices)).marked(unproved),
                    Cell::number(loss, 1).marked(unproved).marked(incomplete),
                ]);
            }
        }
        table
    }
}

fn lift_rules(recipe: &mut Recipe) {
    (recipe.min_sites, recipe.max_sites, recipe.min_share) = (None, None, None);
}

fn has_rules(recipe: &Recipe) -> bool {
    recipe.min_sites.is_some_and(|least| least > 1)
        || recipe
            .max_sites
            .is_some_and(|most| (most as usize) < recipe.sites)
        || recipe.min_share.is_some_and(|share| share > 0.0)
}

/// One for each instance that has a design both with the rules and without, over the strategies
/// that both have.
fn choices(ruled: &Study, free: &Study, time: f64) -> Vec<Choice> {
    let mut choices = Vec::new();
    for config in &ruled.configs {
        let groups = ruled.strategies.iter().filter_map(|&strategy| {
            let [ruled, free] =
                [ruled, free].map(|study| study.summary.group(Some(&config.name), strategy, time));
            ruled.zip(free)
        });
        let pairs: Vec<(&Solve, &Solve)> = groups
            .flat_map(|(ruled, free)| {
                let twin = |solve: &Solve| {
                    free.solves
                        .iter()
                        .find(|twin| twin.id.replicate == solve.id.replicate)
                };
                ruled
                    .solves
                    .iter()
                    .filter_map(move |&solve| Some((solve, *twin(solve)?)))
            })
            .collect();
        for replicate in distinct(pairs.iter().map(|(solve, _)| solve.id.replicate)) {
            let (with, without): (Vec<_>, Vec<_>) = pairs
                .iter()
                .copied()
                .filter(|(solve, _)| solve.id.replicate == replicate)
                .unzip();
            choices.extend(Choice::new(&with, &without, ruled));
        }
    }
    choices
}

impl Choice {
    fn new(with: &[&Solve], without: &[&Solve], study: &Study) -> Option<Self> {
        let least = least_cost(without).and(least_cost(with))?;
        let [ruled, free] = [with, without].map(|solves| {
            strictest(&cheapest(solves, study.manifest))
                .iter()
                .map(|solve| solve.id.strategy)
                .collect::<Vec<_>>()
        });
        let kept: Vec<_> = with
            .iter()
            .copied()
            .filter(|solve| free.contains(&solve.id.strategy))
            .collect();
        Some(Self {
            loss: least_cost(&kept).and_then(|cost| Some(-saving(least, cost)?)),
            is_proved: with
                .iter()
                .chain(without)
                .all(|solve| solve.status.is_proved()),
            free,
            ruled,
        })
    }
}

fn changes(choices: &[Choice]) -> usize {
    choices
        .iter()
        .filter(|choice| choice.free != choice.ruled)
        .count()
}

/// "St in 18 and StRed in 2".
fn tally<'c>(study: &Study, best: impl Iterator<Item = &'c Strategy> + Clone) -> Cell {
    let counts = study.strategies.iter().filter_map(|&strategy| {
        let count = best.clone().filter(|&&other| other == strategy).count();
        (count > 0).then(|| format!("{} in {count}", strategy_label(strategy)))
    });
    Cell::text(listed(counts))
}
