//! Two results folders side by side.

mod display;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use famopt_core::files::InputError;
use famopt_results::{Kind, Manifest, Row, SOLVES, SolveId, TIMINGS, read_solves, read_timings};

use super::agreement::within_gap;

/// How to compare two folders. Take the default and set what differs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// A solve that only one folder has is no difference.
    pub common_only: bool,
    /// The text lists every solve, and not only the first few that differ.
    pub lists_all: bool,
}

/// What [`diff`] found. Its `Display` is the text for the user.
#[derive(Clone, Debug)]
pub struct Diff {
    folders: [PathBuf; 2],
    /// The solves that both have.
    pairs: Vec<[Row; 2]>,
    /// The solves that each has alone.
    alone: [Vec<Row>; 2],
    gap: f64,
    options: DiffOptions,
}

impl Diff {
    /// Whether a status differs, or a cost or a bound by more than the gap, or a solve is in one
    /// folder only. Times never count. Folders with no solve in common always differ.
    pub fn differs(&self) -> bool {
        let has_extras = !self.options.common_only && self.unpaired().next().is_some();
        has_extras || self.pairs.is_empty() || self.differing().next().is_some()
    }

    /// The solves whose answers differ, as the first and the second folder have them.
    pub fn differing(&self) -> impl Iterator<Item = &[Row; 2]> {
        self.pairs
            .iter()
            .filter(|pair| !self.differences(pair).is_empty())
    }

    /// The solves that only one folder has.
    pub fn unpaired(&self) -> impl Iterator<Item = &Row> {
        self.alone.iter().flatten()
    }

    /// The columns in which two rows differ.
    fn differences(&self, [a, b]: &[Row; 2]) -> Vec<&'static str> {
        let same = |a: Option<f64>, b: Option<f64>| match (a, b) {
            (Some(a), Some(b)) => within_gap(a, b, self.gap),
            _ => a == b,
        };
        let columns = [
            ("status", a.status == b.status),
            ("cost", same(a.cost, b.cost)),
            ("bound", same(a.bound, b.bound)),
        ];
        columns
            .into_iter()
            .filter(|(_, is_same)| !is_same)
            .map(|(name, _)| name)
            .collect()
    }
}

/// Pairs the solves of two results folders, and compares them within the wider of their gaps.
///
/// Solves pair by their names. Where each folder has one solver, those may differ, and so may the
/// names of two sweeps.
pub fn diff(a: &Path, b: &Path, options: DiffOptions) -> Result<Diff, InputError> {
    let manifests = [Manifest::read(a)?, Manifest::read(b)?];
    let (rows_a, rows_b) = (timed_rows(a)?, timed_rows(b)?);
    let has_one_solver = |rows: &[Row]| rows.iter().all(|row| row.id.solver == rows[0].id.solver);
    let any_solver = has_one_solver(&rows_a) && has_one_solver(&rows_b);
    let any_config = manifests
        .iter()
        .all(|manifest| manifest.kind == Kind::Sweep);
    let pairing = |row: &Row| {
        let name_unless = |any: bool, name: &str| if any { "" } else { name }.to_owned();
        SolveId {
            solver: name_unless(any_solver, &row.id.solver),
            config: name_unless(any_config, &row.id.config),
            ..row.id.clone()
        }
    };

    let ids_b: Vec<_> = rows_b.iter().map(pairing).collect();
    let places: HashMap<_, _> = ids_b.iter().map(SolveId::key).zip(0..).collect();
    let mut rows_b: Vec<_> = rows_b.into_iter().map(Some).collect();
    let (mut pairs, mut only_a) = (Vec::new(), Vec::new());
    for row in rows_a {
        let place: Option<usize> = places.get(&pairing(&row).key()).copied();
        match place.and_then(|place| rows_b[place].take()) {
            Some(other) => pairs.push([row, other]),
            None => only_a.push(row),
        }
    }
    Ok(Diff {
        folders: [a.into(), b.into()],
        pairs,
        alone: [only_a, rows_b.into_iter().flatten().collect()],
        gap: manifests[0].gap.max(manifests[1].gap),
        options,
    })
}

/// The rows, with the timings that the folder has.
fn timed_rows(folder: &Path) -> Result<Vec<Row>, InputError> {
    let mut rows = read_solves(folder)?;
    let mut seen = HashSet::new();
    if let Some(twice) = rows.iter().find(|row| !seen.insert(row.id.key())) {
        return Err(InputError::at(
            &folder.join(SOLVES),
            &twice.id,
            "this solve comes twice",
        ));
    }
    if folder.join(TIMINGS).exists() {
        let lines = read_timings(folder)?;
        let timings: HashMap<_, _> = lines
            .iter()
            .map(|(id, (timing, _))| (id.key(), *timing))
            .collect();
        for row in &mut rows {
            row.timing = timings.get(&row.id.key()).copied();
        }
    }
    Ok(rows)
}
