use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use famopt_core::files::{instance_to_json, write_all_atomically};
use famopt_results::{
    CERTIFIED, DESIGNS, Details, INSTANCE, MANIFEST, Manifest, PROGRESS, Row, SOLVES, TIMINGS,
    Threads, designs_file, progress_file, solves_file, timings_file_with_cpu,
};
use serde::Serialize;

use super::TimedRow;
use crate::Plan;
use crate::error::cannot;
use crate::plan::Source;

#[derive(Serialize)]
struct ManifestFile<'a> {
    #[serde(flatten)]
    manifest: &'a Manifest,
    #[serde(flatten)]
    details: Details,
    #[serde(skip_serializing_if = "Option::is_none")]
    threads: Option<Threads>,
}

/// Writes the result files into `folder`, removes those of earlier results that they outdate, and
/// leaves its other files alone.
///
/// All are on the disk under other names before the first replaces its predecessor, so a full disk
/// changes nothing. The manifest goes last: a new folder that has one is whole.
pub(crate) fn write(
    folder: &Path,
    plan: &Plan,
    manifest: &Manifest,
    timed_rows: &[&TimedRow],
) -> io::Result<()> {
    let has_repeats = plan.repeats() > 1;
    let rows: &[&Row] = &Vec::from_iter(timed_rows.iter().map(|timed| &timed.row));
    let timings = timed_rows
        .iter()
        .map(|timed| (&timed.row, timed.cpu_seconds));
    let mut files: Vec<(PathBuf, Vec<u8>)> = vec![
        (SOLVES.into(), solves_file(rows, has_repeats)?),
        (TIMINGS.into(), timings_file_with_cpu(timings, has_repeats)?),
        (DESIGNS.into(), designs_file(rows, manifest.provisional)?),
    ];
    if plan.keeps_progress() {
        files.push((PROGRESS.into(), progress_file(rows)?));
    }
    match &plan.source {
        Source::Experiment(experiment) => {
            files.extend(
                experiment
                    .inputs
                    .copies()
                    .map(|(path, text)| (path, text.into())),
            );
        }
        Source::Sweep(instance) => files.push((INSTANCE.into(), instance_to_json(instance).into())),
    }
    let serial = plan
        .solvers
        .iter()
        .filter(|(_, solver)| !solver.of_repeat(1).is_parallel());
    let threads = Threads::new(plan.threads, serial.map(|(name, _)| name.clone()).collect());
    let whole = ManifestFile {
        manifest,
        details: plan.details(),
        threads,
    };
    files.push((
        MANIFEST.into(),
        (serde_json::to_string_pretty(&whole)? + "\n").into(),
    ));

    // Case is ignored, since on some file systems the copy `A.json` is the very file that `a.json`
    // was.
    let caseless = |path: &Path| path.to_string_lossy().to_lowercase();
    let written: HashSet<_> = files.iter().map(|(path, _)| caseless(path)).collect();
    let old = Manifest::read(folder).ok();
    // A checked bound stays true for as long as the problems are the same.
    let certified = old
        .as_ref()
        .is_none_or(|old| old.plan != manifest.plan)
        .then(|| CERTIFIED.into());
    let old = old.map(|old| old.inputs).unwrap_or_default();
    let outdated = old
        .copies()
        .chain([PROGRESS.into()])
        .chain(certified)
        .filter(|path| !written.contains(&caseless(path)));

    let files: Vec<_> = files
        .into_iter()
        .map(|(path, bytes)| (folder.join(path), bytes))
        .collect();
    fs::create_dir_all(folder).map_err(cannot("make", folder))?;
    write_all_atomically(&files)?;
    // One that stays is not in the manifest, and so does no harm.
    outdated.for_each(|path| drop(fs::remove_file(folder.join(path))));
    Ok(())
}
