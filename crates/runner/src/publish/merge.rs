//! Joins the parts that shards wrote.

use std::collections::{BTreeSet, HashMap};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use famopt_core::files::InputError;
use famopt_results::read_cpu_seconds;

use super::Publisher;
use crate::checks::{Agreement, row_faults};
use crate::results::{self, MANIFEST, Manifest, Row, TimedRow};
use crate::text::count;
use crate::work_folder::{WorkFolder, entries};
use crate::{Plan, Reporter, RunError, Shard, Summary};

/// What one shard wrote: a results folder with some of the rows.
pub(crate) struct Part {
    folder: PathBuf,
    manifest: Manifest,
    shard: Shard,
    rows: Vec<Row>,
}

impl Part {
    /// Whether running its shard again would give nothing better than the part in `folder`.
    pub fn is_done(plan: &Plan, folder: &Path) -> bool {
        Self::read(plan, folder).is_ok_and(|part| part.is_final(plan))
    }

    fn is_final(&self, plan: &Plan) -> bool {
        plan.has_revisions_of(&self.manifest) && !self.rows.iter().any(Row::is_machine_failure)
    }

    /// Reads a part, and refuses it unless it is a whole and sound shard of `plan`.
    fn read(plan: &Plan, folder: &Path) -> Result<Self, InputError> {
        let refuse = |cause: String| Err(InputError::new(folder, cause));
        let manifest = Manifest::read(folder)?;
        let Some(shard) = shard_of(&manifest, folder)? else {
            return refuse("these results are no part: `famopt run --shard` writes parts".into());
        };
        if manifest.name != plan.name {
            return refuse(format!(
                "this is a part of another experiment, {:?}",
                manifest.name
            ));
        }
        if !plan.is_answered_by(&manifest) {
            return refuse(format!(
                "this is a part of another experiment of the same name: the file, its inputs or \
                 the options differ. Run shard {shard} again, or leave the part out"
            ));
        }
        let rows = results::read_rows(folder)?;
        let planned = plan
            .groups_of(Some(shard))
            .flat_map(|group| group.ids().collect::<Vec<_>>());
        if !planned.eq(rows.iter().map(|row| row.id.clone())) {
            return refuse(format!("its rows are not those of shard {shard}"));
        }
        match row_faults(&plan.source, &rows, plan.gap).into_iter().next() {
            Some(fault) => refuse(fault),
            None => Ok(Self {
                folder: folder.into(),
                manifest,
                shard,
                rows,
            }),
        }
    }
}

/// Writes the results that one machine would have, from the parts at `places` or else those under
/// `out`.
///
/// A place is a part, a folder of parts, or the folder that a shard was given as `--out`. With
/// `shards`, only the parts of a split into that many count.
pub fn merge(
    plan: &Plan,
    out: &Path,
    places: &[PathBuf],
    shards: Option<NonZeroUsize>,
    reporter: Reporter,
) -> Result<Summary, RunError> {
    let folder = WorkFolder::new(out, &plan.name);
    let publisher = Publisher::new(plan, &folder, reporter)?;
    let mut parts = Vec::new();
    let own = [folder.parts()];
    for place in if places.is_empty() { &own } else { places } {
        for part in find_parts(plan, place)? {
            let split = shard_of(&Manifest::read(&part)?, &part)?.map(|shard| shard.count);
            if shards.is_none_or(|shards| split == Some(shards.get())) {
                parts.push(Part::read(plan, &part)?);
            }
        }
    }
    // Where parts overlap, the first gives the rows.
    parts.sort_by_key(|part| !part.is_final(plan));
    let finest = parts.iter().map(|part| part.shard.count).max();
    let rows = join(
        plan,
        &parts,
        shards.map(NonZeroUsize::get).or(finest).unwrap_or(1),
    )?;

    let mut manifest = plan.manifest(&rows.iter().collect::<Vec<_>>());
    // Shards run side by side, so the study took as long as the slowest.
    let seconds = |manifest: &Manifest| manifest.wall_seconds.unwrap_or_default();
    if let Some(slowest) = parts
        .iter()
        .map(|part| &part.manifest)
        .max_by(|a, b| seconds(a).total_cmp(&seconds(b)))
    {
        manifest.wall_seconds = slowest.wall_seconds;
        manifest.hardware = slowest.hardware.clone();
    }
    record_solvers(&mut manifest, &parts);
    let mut origin = format!("Merged from {}", count(parts.len(), "part"));
    let outdated = parts
        .iter()
        .filter(|part| !plan.has_revisions_of(&part.manifest))
        .count();
    if outdated > 0 {
        origin += &format!(", of which another revision of the solver made {outdated}");
    }
    let lock = folder.lock_results()?;
    let mut summary = publisher.publish(rows, &manifest, origin)?;
    summary.warnings.extend(lock.warning);
    Ok(summary)
}

fn shard_of(manifest: &Manifest, folder: &Path) -> Result<Option<Shard>, InputError> {
    let shard = manifest.shard.as_deref().map(str::parse).transpose();
    shard.map_err(|cause: String| InputError::at(&folder.join(MANIFEST), "shard", cause))
}

/// Names in `manifest` the versions and revisions that solved the parts, which need not be this
/// program's.
fn record_solvers(manifest: &mut Manifest, parts: &[Part]) {
    let list = |items: BTreeSet<&str>| Vec::from_iter(items).join(", ");
    for solver in &mut manifest.solvers {
        let makers: Vec<_> = parts
            .iter()
            .filter_map(|part| part.manifest.solver(&solver.name))
            .collect();
        solver.version = list(makers.iter().map(|maker| &*maker.version).collect());
        // A solver of release 0.1.0 is known by its version alone.
        let revisions = makers.iter().map(|maker| {
            if maker.revision.is_empty() {
                &maker.version
            } else {
                &maker.revision
            }
        });
        solver.revision = list(revisions.map(String::as_str).collect());
    }
}

fn find_parts(plan: &Plan, place: &Path) -> Result<Vec<PathBuf>, RunError> {
    let is_part = |folder: &Path| folder.join(MANIFEST).exists();
    if is_part(place) {
        return Ok(vec![place.into()]);
    }
    let mut parts = Vec::new();
    if place.is_dir() {
        parts = [
            entries(place)?,
            entries(&WorkFolder::new(place, &plan.name).parts())?,
        ]
        .concat();
        parts.retain(|folder| is_part(folder));
    }
    if parts.is_empty() {
        let cause = format!(
            "no part of {:?} is here: `famopt run --shard I/N` writes them",
            plan.name
        );
        return Err(InputError::new(place, cause).into());
    }
    Ok(parts)
}

/// The plan's rows in their order. Each group comes whole from the first part that has it. Missing
/// rows are named by their shard, of `shards`.
fn join(plan: &Plan, parts: &[Part], shards: usize) -> Result<Vec<TimedRow>, InputError> {
    let mut found = HashMap::new();
    for part in parts {
        let lines = read_cpu_seconds(&part.folder)?;
        let cpu_seconds: HashMap<_, _> = lines.iter().map(|(id, time)| (id.key(), *time)).collect();
        for row in &part.rows {
            let own = (
                row,
                cpu_seconds.get(&row.id.key()).copied().flatten(),
                &part.folder,
            );
            let &mut (first, _, home) = found.entry(row.id.key()).or_insert(own);
            if Agreement::of(first, row, plan.gap) == Agreement::Conflict {
                let cause = format!(
                    "{} here, and {} in {}",
                    row.answer(),
                    first.answer(),
                    home.display()
                );
                return Err(InputError::at(&part.folder, &row.id, cause));
            }
        }
    }

    let (mut rows, mut missing) = (Vec::new(), BTreeSet::new());
    for (position, group) in plan.groups().enumerate() {
        for id in group.ids() {
            match found.get(&id.key()) {
                Some(&(row, cpu_seconds, _)) => rows.push(TimedRow {
                    row: row.clone(),
                    cpu_seconds,
                }),
                None => drop(missing.insert(Shard::of(position, shards).index)),
            }
        }
    }
    if !missing.is_empty() {
        let names: Vec<_> = missing
            .iter()
            .map(|&index| {
                Shard {
                    index,
                    count: shards,
                }
                .to_string()
            })
            .collect();
        let cause = format!(
            "{} missing: {}",
            count(names.len(), "part"),
            names.join(", ")
        );
        return Err(InputError::option(&plan.name, cause));
    }
    Ok(rows)
}
