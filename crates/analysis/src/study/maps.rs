//! Maps of the gap over two numbers that a study varies, which show where a strategy stops paying.
//!
//! The rule for "pays" was fixed before any study of cost shapes was solved. It is not to be moved
//! to suit a result.

use std::cmp::Reverse;

use famopt_core::Strategy;

use super::factors::{Factors, Grid, Slice, label};
use super::summary::Summary;
use super::{Estimate, Measure, Study, axis};
use crate::Error;
use crate::chart::{Map, MapAxis, Shade, Tile};
use crate::distinct::distinct;
use crate::results::Config;
use crate::table::{Cell, Table};
use crate::text::{counted, number, percent, strategy_label};

/// The least saving that pays, in per cent. Claims 3 and 12 call the same difference a clear one.
const PAYS_FROM: f64 = 5.0;
/// The savings at which the colour deepens.
const DEEPER_FROM: [f64; 3] = [10.0, 20.0, 40.0];

/// With more configurations than this, a panel is a zone.
const MOST_COLUMNS: usize = 4;
const MOST_ROWS: usize = 6;

/// The panels over a grid: a row for each slice, and a column for each configuration or zone.
struct MapPanels<'s, 'a> {
    grid: Grid<'s, 'a, 2>,
    time: f64,
    columns: Vec<Column<'a>>,
    places: Vec<(Place, Summary<'a>)>,
}

struct Column<'a> {
    name: String,
    detail: String,
    configs: Vec<&'a Config>,
}

/// Where a tile is: its panel, and the positions of its levels.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    column: usize,
    x: usize,
    y: usize,
}

/// A map and a finding for each strategy, those with extra functions first and loosest first.
pub(crate) fn maps(studies: &[Study]) -> Result<Vec<(Map, String)>, Error> {
    let factors = Factors::new(studies);
    let count = factors.keys.len();
    let pairs = (0..count).flat_map(|y| (y + 1..count).map(move |x| [x, y]));
    let largest = pairs
        .filter_map(|axes| factors.grid(axes))
        .max_by_key(Grid::size);
    let Some(grid) = largest else {
        return Ok(Vec::new());
    };
    let map_panels = MapPanels::new(grid, factors.time)?;

    let mut strategies = distinct(studies.iter().flat_map(Study::alternatives));
    strategies.sort_by_key(|strategy| {
        (
            !strategy.allows_extra(),
            strategy.allows_redundant(),
            Reverse(strategy.max_added().unwrap_or(u32::MAX)),
        )
    });
    let described = |strategy| Some((map_panels.map(strategy), map_panels.finding(strategy)?));
    Ok(strategies.into_iter().filter_map(described).collect())
}

fn shade(gap: &Estimate) -> Shade {
    let margin = gap.margin.unwrap_or(0.0);
    if gap.mean - margin >= PAYS_FROM {
        Shade::Above(DEEPER_FROM.iter().filter(|&&from| gap.mean >= from).count())
    } else if gap.mean + margin < PAYS_FROM {
        Shade::Below
    } else {
        Shade::Unclear
    }
}

fn legend() -> Vec<(Shade, String)> {
    let [second, third, fourth] = DEEPER_FROM;
    vec![
        (Shade::Below, format!("does not pay: under {PAYS_FROM}%")),
        (Shade::Unclear, "unclear".into()),
        (Shade::Above(0), format!("pays: {PAYS_FROM}–{second}%")),
        (Shade::Above(1), format!("{second}–{third}%")),
        (Shade::Above(2), format!("{third}–{fourth}%")),
        (Shade::Above(3), format!("{fourth}% or more")),
    ]
}

fn columns<'a>(configs: &[&'a Config]) -> Vec<Column<'a>> {
    let in_zone = |zone: Option<usize>| {
        zone.map_or("no zone".into(), |zone| {
            format!("zone {}", ["A", "B", "C"][zone])
        })
    };
    if configs.len() <= MOST_COLUMNS {
        let column = |&config: &&'a Config| Column {
            name: config.name.clone(),
            detail: config.ratios().map_or_else(String::new, |[x, y, z]| {
                format!("{}: X {x}, Y {y}, Z {z}", in_zone(config.zone()))
            }),
            configs: vec![config],
        };
        return configs.iter().map(column).collect();
    }
    let mut zones = distinct(configs.iter().map(|config| config.zone()));
    zones.sort();
    let column = |zone| {
        let configs: Vec<_> = configs
            .iter()
            .copied()
            .filter(|config| config.zone() == zone)
            .collect();
        Column {
            name: in_zone(zone),
            detail: format!("mean of {}", counted(configs.len(), "configuration")),
            configs,
        }
    };
    zones.into_iter().map(column).collect()
}

impl<'s, 'a> MapPanels<'s, 'a> {
    fn new(grid: Grid<'s, 'a, 2>, time: f64) -> Result<Self, Error> {
        let (columns, mut places) = (columns(&grid.configs), Vec::new());
        let [across, up] = &grid.levels;
        for row in 0..grid.slices.len().min(MOST_ROWS) {
            for (column, Column { configs, .. }) in columns.iter().enumerate() {
                for (y, x) in (0..up.len()).flat_map(|y| (0..across.len()).map(move |x| (y, x))) {
                    let summary =
                        Slice::pool(&grid.slices[row..=row], [across[x], up[y]], configs)?;
                    places.push((Place { row, column, x, y }, summary));
                }
            }
        }
        Ok(Self {
            grid,
            time,
            columns,
            places,
        })
    }

    fn gaps(&self, strategy: Strategy) -> impl Iterator<Item = (Place, Estimate)> {
        self.places.iter().filter_map(move |(place, summary)| {
            Some((
                *place,
                summary
                    .group(None, strategy, self.time)?
                    .estimate(Measure::Gap)?,
            ))
        })
    }

    fn map(&self, strategy: Strategy) -> Map {
        let Grid {
            keys,
            levels,
            slices,
            ..
        } = &self.grid;
        let [x, y] = [0, 1].map(|axis| MapAxis {
            label: label(keys[axis]),
            levels: levels[axis].clone(),
        });
        let tile = |(Place { row, column, x, y }, gap): (Place, Estimate)| Tile {
            panel: (column, row),
            at: (x, y),
            shade: shade(&gap),
            value: number(gap.mean, 1)
                + if gap.unproved { "†" } else { "" }
                + if gap.incomplete { "‡" } else { "" },
            detail: gap
                .margin
                .map(|margin| format!("± {}", number(margin, 1)))
                .unwrap_or_default(),
        };
        let name = strategy_label(strategy);
        Map {
            name: format!("gap-map-{strategy}"),
            title: format!(
                "Where {name} pays: its gap to Basic (% saved), T = {}",
                self.time
            ),
            notes: self.notes(strategy),
            legend: legend(),
            x,
            y,
            columns: self
                .columns
                .iter()
                .map(|column| [column.name.clone(), column.detail.clone()])
                .collect(),
            rows: slices
                .iter()
                .take(MOST_ROWS)
                .map(|slice| slice.setting.clone())
                .collect(),
            tiles: self.gaps(strategy).map(tile).collect(),
            data: self.data(strategy),
        }
    }

    fn notes(&self, strategy: Strategy) -> Vec<String> {
        let gaps = || self.gaps(strategy).map(|(_, gap)| gap);
        let slices = self.grid.slices.len();
        let notes = [
            Some(axis::replicates_note(gaps().map(|gap| gap.replicates))),
            Some(format!(
                "A strategy pays where the whole interval is at {PAYS_FROM}% or above, and does \
                 not where all of it is below."
            )),
            Some(axis::RATIOS.into()),
            gaps()
                .any(|gap| gap.unproved)
                .then(|| "† rests on a solve that is not proved.".into()),
            gaps()
                .any(|gap| gap.incomplete)
                .then(|| "‡ leaves out solves that have no design.".into()),
            (gaps().count() < self.places.len()).then(|| "An empty cell has no gap.".into()),
            (slices > MOST_ROWS).then(|| {
                format!(
                    "The rows are the first {MOST_ROWS} of {slices} settings; \
                     the table gap has all."
                )
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    fn data(&self, strategy: Strategy) -> Table {
        let Grid {
            keys: [across, up],
            levels,
            slices,
            ..
        } = &self.grid;
        let measured = [
            "gap_percent",
            "ci95_low",
            "ci95_high",
            "replicates",
            "unproved",
            "incomplete",
            "pays",
        ];
        let mut table = Table::new(
            "",
            "",
            ["setting", "panel", across, up].into_iter().chain(measured),
        );
        for (place, gap) in self.gaps(strategy) {
            let end =
                |sign: f64| Cell::number(gap.margin.map(|margin| gap.mean + sign * margin), 0);
            table.rows.push(vec![
                Cell::text(&slices[place.row].setting),
                Cell::text(&self.columns[place.column].name),
                Cell::exact(levels[0][place.x]),
                Cell::exact(levels[1][place.y]),
                Cell::exact(gap.mean),
                end(-1.0),
                end(1.0),
                Cell::count(gap.replicates),
                Cell::text(gap.unproved),
                Cell::text(gap.incomplete),
                Cell::text(match shade(&gap) {
                    Shade::Below => "no",
                    Shade::Unclear => "unclear",
                    Shade::Above(_) => "yes",
                }),
            ]);
        }
        table
    }

    /// `None` if the strategy has no gap anywhere.
    fn finding(&self, strategy: Strategy) -> Option<String> {
        let mut gaps: Vec<_> = self.gaps(strategy).collect();
        gaps.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
        let [least, most] = [gaps.first()?, gaps.last()?]
            .map(|(place, gap)| format!("{} ({})", percent(gap.mean), self.locate(*place)));
        let count = |wanted| gaps.iter().filter(|(_, gap)| shade(gap) == wanted).count();
        let (below, unclear) = (count(Shade::Below), count(Shade::Unclear));
        let unproved = gaps.iter().any(|(_, gap)| gap.unproved);
        Some(format!(
            "{} pays, which is to save {PAYS_FROM}% or more, in {} of the {} of its map. It does \
             not in {below}, and {unclear} cannot be told. It saves from {least} to {most}.{}",
            strategy_label(strategy),
            gaps.len() - below - unclear,
            counted(gaps.len(), "cell"),
            if unproved {
                " This rests on solves that are not proved."
            } else {
                ""
            },
        ))
    }

    fn locate(&self, Place { row, column, x, y }: Place) -> String {
        let Grid {
            keys,
            levels,
            slices,
            ..
        } = &self.grid;
        let parts = [
            self.columns[column].name.clone(),
            format!("{} = {}", keys[1], levels[1][y]),
            format!("{} = {}", keys[0], levels[0][x]),
            slices[row].setting.clone(),
        ];
        parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    }
}
