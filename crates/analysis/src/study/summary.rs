//! Pairs each solve with a reference, which is mostly Basic on the same instance, and averages over
//! replicates.

use std::collections::HashMap;

use famopt_core::Strategy;
use polars_core::frame::group_by::GroupBy;
use polars_core::prelude::{Column, DataFrame, GroupsIndicator, NamedFrom, PolarsResult, Series};

use crate::Error;
use crate::chart::{Axis, Point};
use crate::results::{Solve, SolveId};
use crate::statistics::{margin, saving};

/// What is averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    /// (basic − strategy) / basic, in per cent.
    Gap,
    /// (ruled − free) / free, in per cent, where a variant with some rule is set against one
    /// without.
    Excess,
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
    /// A solve behind it is not proved; for a gap or an excess, that includes the reference.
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

/// A solve, and the one that it is measured against.
struct Pair<'a> {
    solve: &'a Solve,
    reference: Option<&'a Solve>,
}

impl Measure {
    const ALL: [Self; 5] = [
        Self::Gap,
        Self::Excess,
        Self::Cost,
        Self::Modules,
        Self::Requirement,
    ];

    /// Its name in data frames and CSV files.
    pub fn column(self) -> &'static str {
        match self {
            Self::Gap => "gap_percent",
            Self::Excess => "extra_cost_percent",
            Self::Cost => "cost",
            Self::Modules => "modules",
            Self::Requirement => "requirement",
        }
    }

    /// Its name and unit for readers.
    pub fn label(self) -> &'static str {
        match self {
            Self::Gap => "Gap to Basic (% saved)",
            Self::Excess => "Extra cost of the sourcing rules (%)",
            Self::Cost => "Total cost (cost units)",
            Self::Modules => "Solution size (distinct modules)",
            Self::Requirement => "Solution requirement (module units)",
        }
    }

    /// Its name without the unit.
    pub fn quantity(self) -> &'static str {
        self.label()
            .split_once(" (")
            .map_or(self.label(), |(quantity, _)| quantity)
    }

    /// A sentence that defines it, where its label does not.
    pub fn definition(self) -> &'static str {
        match self {
            Self::Gap => "A gap is (Basic − strategy) / Basic, on one instance and T.",
            Self::Excess => {
                "The extra cost is against the same instance, strategy and T without sourcing \
                 rules."
            }
            Self::Cost | Self::Modules | Self::Requirement => "",
        }
    }

    pub fn axis(self) -> Axis {
        Axis::linear(self.label(), self.column()).including(0.0)
    }

    fn of(self, pair: &Pair) -> Option<f64> {
        match self {
            Self::Gap => saving(pair.reference?.cost?, pair.solve.cost?),
            Self::Excess => Self::Gap.of(pair).map(|saving| -saving),
            Self::Cost => pair.solve.cost,
            Self::Modules => pair.solve.measures.modules.map(|count| count as f64),
            Self::Requirement => pair.solve.measures.requirement.map(|count| count as f64),
        }
    }

    fn is_proved(self, pair: &Pair) -> bool {
        let reference = pair
            .reference
            .filter(|_| matches!(self, Self::Gap | Self::Excess));
        reference
            .into_iter()
            .chain([pair.solve])
            .all(|solve| solve.status.is_proved())
    }
}

impl Estimate {
    pub fn at(&self, x: f64) -> Point {
        let Self {
            mean,
            margin,
            replicates,
            unproved,
            incomplete,
        } = *self;
        Point {
            x,
            y: mean,
            margin,
            replicates: Some(replicates),
            unproved,
            incomplete,
        }
    }
}

impl Group<'_> {
    pub fn count(&self, counts: impl Fn(&Solve) -> bool) -> usize {
        self.solves.iter().filter(|solve| counts(solve)).count()
    }

    pub fn estimate(&self, measure: Measure) -> Option<Estimate> {
        self.estimates.get(&measure).copied()
    }
}

impl<'a> Summary<'a> {
    /// Measures each solve against Basic's of the same instance and T. Solves of several variants
    /// are pooled.
    pub fn new(solves: &[&'a Solve]) -> Result<Self, Error> {
        Self::of_pairs(&pair(solves, solves, |solve| {
            (solve.id.variant.as_str(), Strategy::BASIC)
        }))
    }

    /// Measures each solve against that of the same strategy among `references`, which are of one
    /// variant.
    pub fn against(solves: &[&'a Solve], references: &[&'a Solve]) -> Result<Self, Error> {
        let variant = references
            .first()
            .map_or("", |&solve| solve.id.variant.as_str());
        Self::of_pairs(&pair(solves, references, |solve| {
            (variant, solve.id.strategy)
        }))
    }

    fn of_pairs(pairs: &[Pair<'a>]) -> Result<Self, Error> {
        Self::summarize(pairs).map_err(|error| Error::Summary(error.to_string()))
    }

    fn summarize(pairs: &[Pair<'a>]) -> PolarsResult<Self> {
        let mut frame = DataFrame::new_infer_height(vec![
            column("config", pairs, |pair| pair.solve.id.config.clone()),
            column("replicate", pairs, |pair| pair.solve.id.replicate),
            column("strategy", pairs, |pair| pair.solve.id.strategy.to_string()),
            column("max_time", pairs, |pair| pair.solve.id.max_time.to_bits()),
        ])?;
        for measure in Measure::ALL {
            frame.with_column(column(measure.column(), pairs, |pair| measure.of(pair)))?;
        }

        let mut groups = HashMap::new();
        for keys in [
            &["config", "strategy", "max_time"][..],
            &["strategy", "max_time"],
        ] {
            for group in average(&frame, keys, pairs)? {
                let SolveId {
                    config,
                    strategy,
                    max_time,
                    ..
                } = &group.solves[0].id;
                let config = keys.contains(&"config").then_some(config.as_str());
                groups.insert((config, *strategy, max_time.to_bits()), group);
            }
        }
        Ok(Self { groups })
    }

    pub fn group(
        &self,
        config: Option<&'a str>,
        strategy: Strategy,
        max_time: f64,
    ) -> Option<&Group<'a>> {
        self.groups.get(&(config, strategy, max_time.to_bits()))
    }
}

/// `partner` names the variant and strategy of a solve's reference, which has its configuration,
/// replicate and T.
fn pair<'a>(
    solves: &[&'a Solve],
    references: &[&'a Solve],
    partner: impl Fn(&'a Solve) -> (&'a str, Strategy),
) -> Vec<Pair<'a>> {
    let key = |solve: &'a Solve, named: (&'a str, Strategy)| {
        (
            named,
            &solve.id.config,
            solve.id.replicate,
            solve.id.max_time.to_bits(),
        )
    };
    let index: HashMap<_, _> = references
        .iter()
        .map(|&solve| (key(solve, (&solve.id.variant, solve.id.strategy)), solve))
        .collect();
    solves
        .iter()
        .map(|&solve| Pair {
            solve,
            reference: index.get(&key(solve, partner(solve))).copied(),
        })
        .collect()
}

/// Averages within each replicate first. Its configurations share one family, so only replicates
/// are independent.
#[expect(
    deprecated,
    reason = "the successors are in polars' query engine, which takes minutes to build"
)]
fn average<'a>(
    frame: &DataFrame,
    keys: &[&str],
    pairs: &[Pair<'a>],
) -> PolarsResult<Vec<Group<'a>>> {
    let by_replicate = frame.group_by_stable(keys.iter().copied().chain(["replicate"]))?;
    let replicates = by_replicate
        .select(Measure::ALL.map(Measure::column))
        .mean()?;
    let averaged = Measure::ALL.map(|measure| format!("{}_mean", measure.column()));
    let grouped = replicates
        .group_by_stable(keys.iter().copied())?
        .select(averaged.iter().map(String::as_str));
    let (means, deviations) = (grouped.mean()?, grouped.std(1)?);

    // Both groupings are stable, so they list the groups in the same order.
    let rows = members(&frame.group_by_stable(keys.iter().copied())?);
    let replicate_rows = members(&grouped);
    let solves = |rows: &Vec<usize>| rows.iter().map(|&row| pairs[row].solve).collect();
    let mut groups: Vec<_> = rows
        .iter()
        .map(|rows| Group {
            solves: solves(rows),
            estimates: HashMap::new(),
        })
        .collect();
    for (measure, name) in Measure::ALL.into_iter().zip(&averaged) {
        let values = replicates.column(name)?.f64()?.to_vec();
        let means = means.column(&format!("{name}_mean"))?.f64()?.to_vec();
        let deviations = deviations
            .column(&format!("{name}_agg_std"))?
            .f64()?
            .to_vec();
        for (index, group) in groups.iter_mut().enumerate() {
            let replicates = replicate_rows[index]
                .iter()
                .filter(|&&row| values[row].is_some())
                .count();
            let behind = || rows[index].iter().map(|&row| &pairs[row]);
            let estimate = means[index]
                .filter(|_| replicates > 0)
                .map(|mean| Estimate {
                    mean,
                    margin: deviations[index].and_then(|deviation| margin(deviation, replicates)),
                    replicates,
                    unproved: behind().any(|pair| !measure.is_proved(pair)),
                    incomplete: behind().any(|pair| measure.of(pair).is_none()),
                });
            group
                .estimates
                .extend(estimate.map(|estimate| (measure, estimate)));
        }
    }
    Ok(groups)
}

/// The rows of each group.
fn members(grouped: &GroupBy) -> Vec<Vec<usize>> {
    let rows = |group| match group {
        GroupsIndicator::Idx((_, rows)) => rows.iter().map(|&row| row as usize).collect(),
        GroupsIndicator::Slice([first, length]) => {
            (first as usize..(first + length) as usize).collect()
        }
    };
    grouped.get_groups().iter().map(rows).collect()
}

fn column<Row, Value>(name: &str, rows: &[Row], value: impl Fn(&Row) -> Value) -> Column
where
    Series: NamedFrom<Vec<Value>, [Value]>,
{
    Column::new::<_, [Value]>(name.into(), rows.iter().map(value).collect::<Vec<_>>())
}
