//! `timings.csv` and `progress.csv`: what was measured of each solve, beside its answer.

use std::collections::HashMap;
use std::path::Path;

use famopt_core::Strategy;
use famopt_core::files::InputError;
use serde::Deserialize;

use super::fields::{amount, first_repeat, name, read_rows};
use super::{Key, Solve};

/// The best cost and bound that a solver had reported by some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProgressPoint {
    pub seconds: f64,
    pub cost: Option<f64>,
    pub bound: Option<f64>,
}

/// A row of either file. Each has only some of the columns after `seconds`.
#[derive(Deserialize)]
struct Measurement {
    #[serde(deserialize_with = "name")]
    variant: String,
    #[serde(deserialize_with = "name")]
    config: String,
    replicate: u32,
    strategy: Strategy,
    max_time: f64,
    #[serde(deserialize_with = "name")]
    solver: String,
    #[serde(default = "first_repeat")]
    repeat: u32,
    #[serde(deserialize_with = "amount")]
    seconds: Option<f64>,
    #[serde(default, deserialize_with = "amount")]
    peak_memory_bytes: Option<f64>,
    failure: Option<Failure>,
    #[serde(default, deserialize_with = "amount")]
    cost: Option<f64>,
    bound: Option<f64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Failure {
    Machine,
    Solver,
}

impl Measurement {
    fn key(&self) -> Key<'_> {
        let Self { variant, config, replicate, strategy, max_time, solver, repeat, .. } = self;
        (variant, config, *replicate, *strategy, max_time.to_bits(), solver, *repeat)
    }
}

pub(super) fn add_timings(solves: &mut [Solve], path: &Path) -> Result<(), InputError> {
    for (position, timing) in matched(solves, path)? {
        let Some(position) = position else { continue };
        let solve = &mut solves[position];
        (solve.seconds, solve.peak_memory_bytes) = (timing.seconds, timing.peak_memory_bytes);
        solve.failed = timing.failure.is_some();
    }
    Ok(())
}

pub(super) fn add_progress(solves: &mut [Solve], path: &Path) -> Result<(), InputError> {
    for (row, (position, Measurement { seconds, cost, bound, .. })) in (2..).zip(matched(solves, path)?) {
        let fault = |cause| InputError::at(path, format!("row {row}"), cause);
        let position = position.ok_or_else(|| fault("solves.csv has no such solve"))?;
        let seconds = seconds.ok_or_else(|| fault("seconds must be given"))?;
        solves[position].progress.push(ProgressPoint { seconds, cost, bound });
    }
    solves.iter_mut().for_each(|solve| solve.progress.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
    Ok(())
}

/// The rows of a file that may be absent, each with the position of its solve if that is there.
fn matched(solves: &[Solve], path: &Path) -> Result<Vec<(Option<usize>, Measurement)>, InputError> {
    let rows: Vec<Measurement> = if path.exists() { read_rows(path)? } else { Vec::new() };
    let positions: HashMap<_, _> = solves.iter().map(Solve::key).zip(0..).collect();
    Ok(rows.into_iter().map(|row| (positions.get(&row.key()).copied(), row)).collect())
}
