//! Pairs each solve with Basic on the same instance, and averages over replicates.

use std::collections::HashMap;

use famopt_core::Strategy;
use polars_core::frame::group_by::GroupBy;
use polars_core::prelude::{Column, DataFrame, GroupsIndicator, NamedFrom, PolarsResult, Series};

use crate::chart::{Axis, Point};
use crate::results::Solve;
use crate::statistics::{margin, saving};

/// What is averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    /// (basic − strategy) / basic, in per cent.
    Gap,
    Cost,
    /// The paper's solution size.
    Modules,
    /// The paper's solution requirement.
    Requirement,
}

/// A mean over replicates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub mean: f64,
    /// Half the width of its 95% interval.
    pub margin: Option<f64>,
    /// Those that have a value.
    pub replicates: usize,
    /// A solve behind it is not proved; for a gap, that includes Basic's.
    pub unproved: bool,
    /// A solve behind it has no value, and is left out.
    pub incomplete: bool,
}

/// The solves of one strategy and T, in one configuration or in all.
pub(crate) struct Group<'a> {
    pub solves: Vec<&'a Solve>,
    estimates: HashMap<Measure, Estimate>,
}

pub(crate) struct Summary<'a> {
    /// By configuration (`None` for all together), strategy and the bits of T.
    groups: HashMap<(Option<&'a str>, Strategy, u64), Group<'a>>,
}

/// A solve, and Basic's of the same instance and T.
struct Pair<'a> {
    solve: &'a Solve,
    basic: Option<&'a Solve>,
}

impl Measure {
    const ALL: [Self; 4] = [Self::Gap, Self::Cost, Self::Modules, Self::Requirement];

    /// Its name in data frames and CSV files.
    pub fn column(self) -> &'static str {
        match self {
            Self::Gap => "gap_percent",
            Self::Cost => "cost",
            Self::Modules => "modules",
            Self::Requirement => "requirement",
        }
    }

    /// Its name and unit for readers.
    pub fn label(self) -> &'static str {
        match self {
            Self::Gap => "Gap to Basic (% saved)",
            Self::Cost => "Total cost (cost units)",
            Self::Modules => "Solution size (distinct modules)",
            Self::Requirement => "Solution requirement (module units)",
        }
    }

    /// Its name without the unit.
    pub fn quantity(self) -> &'static str {
        self.label().split_once(" (").map_or(self.label(), |(quantity, _)| quantity)
    }

    pub fn axis(self) -> Axis {
        Axis::linear(self.label(), self.column()).including(0.0)
    }

    fn of(self, pair: &Pair) -> Option<f64> {
        match self {
            Self::Gap => saving(pair.basic?.cost?, pair.solve.cost?),
            Self::Cost => pair.solve.cost,
            Self::Modules => pair.solve.modules,
            Self::Requirement => pair.solve.requirement,
        }
    }

    fn is_proved(self, pair: &Pair) -> bool {
        let basic = pair.basic.filter(|_| self == Self::Gap);
        basic.into_iter().chain([pair.solve]).all(|solve| solve.status.is_proved())
    }
}

impl Estimate {
    pub fn at(&self, x: f64) -> Point {
        let Self { mean, margin, replicates, unproved, incomplete } = *self;
        Point { x, y: mean, margin, replicates: Some(replicates), unproved, incomplete }
    }
}

impl Group<'_> {
    pub fn estimate(&self, measure: Measure) -> Option<Estimate> {
        self.estimates.get(&measure).copied()
    }
}

impl<'a> Summary<'a> {
    /// `solves` are those of one variant.
    pub fn new(solves: &[&'a Solve]) -> PolarsResult<Self> {
        let mut frame = DataFrame::new_infer_height(vec![
            column("config", solves, |solve| solve.config.clone()),
            column("replicate", solves, |solve| solve.replicate),
            column("strategy", solves, |solve| solve.strategy.to_string()),
            column("max_time", solves, |solve| solve.max_time.to_bits()),
        ])?;
        let pairs = pair(&frame, solves)?;
        for measure in Measure::ALL {
            frame.with_column(column(measure.column(), &pairs, |pair| measure.of(pair)))?;
        }

        let mut groups = HashMap::new();
        for keys in [&["config", "strategy", "max_time"][..], &["strategy", "max_time"]] {
            for group in average(&frame, keys, &pairs)? {
                let Solve { config, strategy, max_time, .. } = group.solves[0];
                let config = keys.contains(&"config").then_some(config.as_str());
                groups.insert((config, *strategy, max_time.to_bits()), group);
            }
        }
        Ok(Self { groups })
    }

    pub fn group(&self, config: Option<&'a str>, strategy: Strategy, max_time: f64) -> Option<&Group<'a>> {
        self.groups.get(&(config, strategy, max_time.to_bits()))
    }
}

fn pair<'a>(frame: &DataFrame, solves: &[&'a Solve]) -> PolarsResult<Vec<Pair<'a>>> {
    let mut pairs: Vec<_> = solves.iter().map(|&solve| Pair { solve, basic: None }).collect();
    for rows in members(&frame.group_by(["config", "replicate", "max_time"])?) {
        let basic = rows.iter().map(|&row| solves[row]).find(|solve| solve.strategy == Strategy::BASIC);
        rows.iter().for_each(|&row| pairs[row].basic = basic);
    }
    Ok(pairs)
}

/// Averages within each replicate first. Its configurations share one family, so only replicates are independent.
#[expect(deprecated, reason = "the successors are in polars' query engine, which takes minutes to build")]
fn average<'a>(frame: &DataFrame, keys: &[&str], pairs: &[Pair<'a>]) -> PolarsResult<Vec<Group<'a>>> {
    let by_replicate = frame.group_by_stable(keys.iter().copied().chain(["replicate"]))?;
    let replicates = by_replicate.select(Measure::ALL.map(Measure::column)).mean()?;
    let averaged = Measure::ALL.map(|measure| format!("{}_mean", measure.column()));
    let grouped =
        replicates.group_by_stable(keys.iter().copied())?.select(averaged.iter().map(String::as_str));
    let (means, deviations) = (grouped.mean()?, grouped.std(1)?);

    // Both groupings are stable, so they list the groups in the same order.
    let rows = members(&frame.group_by_stable(keys.iter().copied())?);
    let replicate_rows = members(&grouped);
    let solves = |rows: &Vec<usize>| rows.iter().map(|&row| pairs[row].solve).collect();
    let mut groups: Vec<_> =
        rows.iter().map(|rows| Group { solves: solves(rows), estimates: HashMap::new() }).collect();
    for (measure, name) in Measure::ALL.into_iter().zip(&averaged) {
        let values = replicates.column(name)?.f64()?.to_vec();
        let means = means.column(&format!("{name}_mean"))?.f64()?.to_vec();
        let deviations = deviations.column(&format!("{name}_agg_std"))?.f64()?.to_vec();
        for (index, group) in groups.iter_mut().enumerate() {
            let replicates = replicate_rows[index].iter().filter(|&&row| values[row].is_some()).count();
            let behind = || rows[index].iter().map(|&row| &pairs[row]);
            let estimate = means[index].filter(|_| replicates > 0).map(|mean| Estimate {
                mean,
                margin: deviations[index].and_then(|deviation| margin(deviation, replicates)),
                replicates,
                unproved: behind().any(|pair| !measure.is_proved(pair)),
                incomplete: behind().any(|pair| measure.of(pair).is_none()),
            });
            group.estimates.extend(estimate.map(|estimate| (measure, estimate)));
        }
    }
    Ok(groups)
}

/// The rows of each group.
fn members(grouped: &GroupBy) -> Vec<Vec<usize>> {
    let rows = |group| match group {
        GroupsIndicator::Idx((_, rows)) => rows.iter().map(|&row| row as usize).collect(),
        GroupsIndicator::Slice([first, length]) => (first as usize..(first + length) as usize).collect(),
    };
    grouped.get_groups().iter().map(rows).collect()
}

fn column<Row, Value>(name: &str, rows: &[Row], value: impl Fn(&Row) -> Value) -> Column
where
    Series: NamedFrom<Vec<Value>, [Value]>,
{
    Column::new::<_, [Value]>(name.into(), rows.iter().map(value).collect::<Vec<_>>())
}
