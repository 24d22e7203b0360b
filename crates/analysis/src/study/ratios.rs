//! The cost ratios X, Y and Z: how they come out in designs, and how the gap follows each.

use famopt_core::Strategy;
use famopt_results::Measures;

use super::summary::Summary;
use super::{Study, axis, trends};
use crate::Error;
use crate::chart::{Axis, Figure};
use crate::distinct::distinct;
use crate::results::Config;
use crate::statistics::range;
use crate::table::{Cell, Table};
use crate::text::{listed, number};

const LETTERS: [&str; 3] = ["X", "Y", "Z"];
const MEANINGS: [&str; 3] = [
    "assembly over production costs",
    "fixed over variable assembly costs",
    "fixed over variable production costs",
];

/// A configuration's ratios as they were set, and as they come out in Basic's designs.
struct Ratios<'a> {
    config: &'a Config,
    set: [f64; 3],
    /// `None` without a design, or where the costs below the line are 0.
    found: [Option<f64>; 3],
    is_proved: bool,
}

impl<'a> Ratios<'a> {
    fn all(study: &Study<'a>) -> Vec<Self> {
        let of = |&config: &&'a Config| {
            let time = study.reference_time();
            let group = study
                .summary
                .group(Some(&config.name), Strategy::BASIC, time);
            let solves = || group.into_iter().flat_map(|group| &group.solves);
            let total = |term: fn(&Measures) -> Option<f64>| -> f64 {
                solves().filter_map(|solve| term(&solve.measures)).sum()
            };
            let assembly = (total(|m| m.assembly_fixed), total(|m| m.assembly_variable));
            let production = (
                total(|m| m.production_fixed),
                total(|m| m.production_variable),
            );
            let stages = (assembly.0 + assembly.1, production.0 + production.1);
            Some(Self {
                config,
                set: config.ratios()?,
                found: [stages, assembly, production]
                    .map(|(above, below)| (below > 0.0).then(|| above / below)),
                is_proved: solves().all(|solve| solve.status.is_proved()),
            })
        };
        study.configs.iter().filter_map(of).collect()
    }
}

/// The paper's Table 1, with the ratios that the designs have.
pub(crate) fn table(study: &Study) -> Option<Table> {
    let all = Ratios::all(study);
    let columns = [
        "Config", "Zone", "X", "Y", "Z", "X found", "Y found", "Z found",
    ];
    let mut table = Table::new("configurations", "Cost configurations", columns);
    table.note = format!(
        "{}. The generator sets them on a reference plan. Found is the ratio of those costs in \
         Basic's designs at T = {}, summed over the replicates.",
        listed([0, 1, 2].map(|axis| format!("{} is {}", LETTERS[axis], MEANINGS[axis]))),
        study.reference_time()
    );
    if all.iter().any(|ratios| !ratios.is_proved) {
        table.note += " † rests on a solve that is not proved.";
    }
    table
        .note
        .extend(study.variant_note().map(|note| format!(" {note}")));
    for ratios in &all {
        let zone = ["A", "B", "C"][ratios.config.zone()?];
        let mark = if ratios.is_proved { "" } else { "†" };
        let mut row = vec![Cell::text(&ratios.config.name), Cell::text(zone)];
        row.extend(ratios.set.map(Cell::exact));
        row.extend(
            ratios
                .found
                .map(|found| Cell::number(found, 2).marked(mark)),
        );
        table.rows.push(row);
    }
    (!all.is_empty()).then_some(table)
}

/// How far the ratios that the paper's grid sets to 1 are from that in the designs.
pub(crate) fn caveat(study: &Study) -> Option<String> {
    let all = Ratios::all(study);
    let span = |axis: usize| {
        let balanced = all.iter().filter(|ratios| ratios.set[axis] == 1.0);
        let (least, most) = range(balanced.filter_map(|ratios| ratios.found[axis]))?;
        let [least, most] = [least, most].map(|ratio| number(ratio, 2));
        Some(format!("{} = 1 runs from {least} to {most}", LETTERS[axis]))
    };
    let spans: Vec<_> = (0..3).filter_map(span).collect();
    (study.has_paper_grid() && !spans.is_empty()).then(|| {
        format!(
            "The cost ratios are set on a reference plan, and designs depart from them. In Basic's \
             designs at T = {}, {}. The table of cost configurations has each.",
            study.reference_time(),
            listed(spans)
        )
    })
}

/// The gap against each ratio that takes several values while the others stay as they are. The
/// paper's grid has its own figures for that.
pub(crate) fn figures(study: &Study) -> Result<Vec<Figure>, Error> {
    let ratios: Option<Vec<_>> = study.configs.iter().map(|config| config.ratios()).collect();
    let Some(ratios) = ratios.filter(|_| !study.has_paper_grid()) else {
        return Ok(Vec::new());
    };
    let mut figures = Vec::new();
    for (axis, letter) in LETTERS.into_iter().enumerate() {
        let mut levels = distinct(ratios.iter().map(|ratios| ratios[axis]));
        levels.sort_by(f64::total_cmp);
        let others = distinct(
            ratios
                .iter()
                .map(|r| [r[(axis + 1) % 3], r[(axis + 2) % 3]]),
        );
        if levels.len() < 2 || levels.len() * others.len() != distinct(&ratios).len() {
            continue;
        }
        let pool = |&level: &f64| {
            let configs = study.configs.iter().zip(&ratios);
            let names: Vec<_> = (configs.filter(|(_, ratios)| ratios[axis] == level))
                .map(|(config, _)| &config.name)
                .collect();
            let solves = study
                .solves
                .iter()
                .filter(|solve| names.contains(&&solve.id.config));
            Ok((level, Summary::new(&solves.copied().collect::<Vec<_>>())?))
        };
        let summaries: Vec<_> = levels.iter().map(pool).collect::<Result<_, Error>>()?;
        let x = Axis {
            log: levels[0] > 0.0,
            ..Axis::linear(&format!("{letter}: {}", MEANINGS[axis]), "value")
        };
        let notes = (others.len() > 1).then(|| axis::POOLED.into());
        let notes = notes.into_iter().chain(study.variant_note()).collect();
        let (strategies, time) = (study.alternatives(), study.reference_time());
        figures.extend(trends::gap_against(
            letter,
            x,
            &summaries,
            &strategies,
            time,
            notes,
        ));
    }
    Ok(figures)
}
