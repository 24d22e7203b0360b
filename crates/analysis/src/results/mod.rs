//! Reads a results folder, and refuses one that no report can be made from.

mod designs;
mod families;
mod settings;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use famopt_core::Status;
use famopt_core::files::InputError;
// In a report, a row is a line of a table.
pub(crate) use famopt_results::{Config, Kind, Manifest, Row as Solve, SolveId, Variant};
use famopt_results::{
    Details, PROGRESS, SOLVES, TIMINGS, Threads, read_progress, read_solves, read_timings,
};

pub(crate) use self::designs::Designs;
pub(crate) use self::families::Families;
pub(crate) use self::settings::{Settings, spell};
use crate::distinct::distinct;
use crate::text::counting_key;

/// Far above any real cost or time, and low enough that squares stay finite.
const LARGEST_AMOUNT: f64 = 1e100;

/// A manifest and its solves, in the order of `solves.csv`, except that instance files are in the
/// order in which people count.
pub(crate) struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    pub details: Details,
    /// `None` where each solve had one.
    pub threads: Option<Threads>,
    /// Only a comparison has other repeats than the first here.
    pub solves: Vec<Solve>,
    /// The other repeats, where it is no comparison.
    pub later_repeats: Vec<Solve>,
    /// Whether the run kept the solvers' progress, so that a solve without any gave none.
    pub records_progress: bool,
}

impl Results {
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let (manifest, mut solves) = (Manifest::read(folder)?, read_solves(folder)?);
        validate(&solves, &manifest, &folder.join(SOLVES))?;
        if !manifest.inputs.instances.is_empty() {
            let variants = distinct(solves.iter().map(|solve| solve.id.variant.clone()));
            solves.sort_by_cached_key(|Solve { id, .. }| {
                let variant = variants.iter().position(|name| *name == id.variant);
                (variant, counting_key(&id.config), id.config.clone())
            });
        }
        let (mut solves, later_repeats): (Vec<_>, _) = (solves.into_iter())
            .partition(|solve| solve.id.repeat == 1 || manifest.kind == Kind::Comparison);
        if folder.join(TIMINGS).exists() {
            add_timings(&mut solves, folder)?;
        }
        let records_progress = manifest.kind == Kind::Comparison && folder.join(PROGRESS).exists();
        if records_progress {
            add_progress(&mut solves, folder)?;
        }
        Ok(Self {
            folder: folder.into(),
            manifest,
            details: Details::read(folder)?,
            threads: Threads::read(folder)?,
            solves,
            later_repeats,
            records_progress,
        })
    }
}

fn add_timings(solves: &mut [Solve], folder: &Path) -> Result<(), InputError> {
    each_line(
        &folder.join(TIMINGS),
        matched(solves, read_timings(folder)?),
        |(position, (timing, failure))| {
            check_amounts([timing.seconds])?;
            if let Some(position) = position {
                (solves[position].timing, solves[position].failure) = (Some(timing), failure);
            }
            Ok(())
        },
    )
}

fn add_progress(solves: &mut [Solve], folder: &Path) -> Result<(), InputError> {
    each_line(
        &folder.join(PROGRESS),
        matched(solves, read_progress(folder)?),
        |(position, point)| {
            check_amounts(point.cost.into_iter().chain([point.seconds]))?;
            solves[position.ok_or("solves.csv has no such solve")?]
                .progress
                .push(point);
            Ok(())
        },
    )?;
    solves.iter_mut().for_each(|solve| {
        solve
            .progress
            .sort_by(|a, b| a.seconds.total_cmp(&b.seconds))
    });
    Ok(())
}

/// The lines of a file, each with the position of its solve if that is there.
fn matched<T>(solves: &[Solve], lines: Vec<(SolveId, T)>) -> Vec<(Option<usize>, T)> {
    let positions: HashMap<_, _> = solves.iter().map(|solve| solve.id.key()).zip(0..).collect();
    lines
        .into_iter()
        .map(|(id, line)| (positions.get(&id.key()).copied(), line))
        .collect()
}

fn validate(solves: &[Solve], manifest: &Manifest, file: &Path) -> Result<(), InputError> {
    let of_variants = manifest
        .variants
        .iter()
        .flat_map(|variant| &variant.configs);
    let configs: HashSet<_> = manifest
        .configs
        .iter()
        .chain(of_variants)
        .map(|config| &config.name)
        .collect();
    let mut seen = HashSet::new();
    each_line(
        file,
        solves,
        |Solve {
             id, status, cost, ..
         }| {
            // Only a comparison solves a problem once for each solver.
            let solver = (manifest.kind == Kind::Comparison).then_some(&id.solver);
            let has_design = matches!(status, Status::Optimal | Status::Feasible);
            if !configs.contains(&id.config) {
                Err(format!("the manifest has no configuration {:?}", id.config))
            } else if !(id.max_time.is_finite() && id.max_time >= 0.0) {
                Err(format!(
                    "max_time must be a number of at least 0, not {}",
                    id.max_time
                ))
            } else if has_design != cost.is_some() {
                let state = if has_design { "given" } else { "empty" };
                Err(format!(
                    "the status is {status}, so the cost must be {state}"
                ))
            } else if !seen.insert((id.problem(), solver, id.repeat)) {
                Err("an earlier row is of the same solve".into())
            } else {
                check_amounts(*cost)
            }
        },
    )
}

/// Visits the lines of `file` until one has a fault, whose place counts the header as row 1.
fn each_line<T>(
    file: &Path,
    lines: impl IntoIterator<Item = T>,
    mut visit: impl FnMut(T) -> Result<(), String>,
) -> Result<(), InputError> {
    (2..).zip(lines).try_for_each(|(row, line)| {
        visit(line).map_err(|cause| InputError::at(file, format!("row {row}"), cause))
    })
}

fn check_amounts(amounts: impl IntoIterator<Item = f64>) -> Result<(), String> {
    match amounts
        .into_iter()
        .find(|amount| !(0.0..=LARGEST_AMOUNT).contains(amount))
    {
        Some(amount) => Err(format!(
            "{amount:?} is not a number from 0 to {LARGEST_AMOUNT:?}"
        )),
        None => Ok(()),
    }
}
