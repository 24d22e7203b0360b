use std::collections::HashSet;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use famopt_core::files::{instance_to_json, spreadsheet_text, write_all_atomically};
use famopt_solvers::Failure;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::{DESIGNS, INSTANCE, MANIFEST, Manifest, PROGRESS, Row, SOLVES, SolveId, TIMINGS};
use crate::Plan;
use crate::error::cannot;
use crate::plan::Source;

const ID_COLUMNS: &str = "variant,config,replicate,strategy,max_time,solver";
const SOLVE_COLUMNS: &str = "status,cost,bound,modules,requirement,assembly_fixed,assembly_variable,\
                             production_fixed,production_variable,proof,reason";
const TIMING_COLUMNS: &str = "seconds,nodes,root_bound,peak_memory_bytes,failure";
const PROGRESS_COLUMNS: &str = "repeat,seconds,cost,bound";

/// Writes the result files into `folder`, removes those of earlier results that they outdate, and leaves its
/// other files alone.
///
/// All are on the disk under other names before the first replaces its predecessor, so a full disk changes
/// nothing. The manifest goes last: a new folder that has one is whole.
pub(crate) fn write(folder: &Path, plan: &Plan, manifest: &Manifest, rows: &[&Row]) -> io::Result<()> {
    let has_repeats = plan.repeats() > 1;
    let level = if manifest.provisional { Compression::fast() } else { Compression::default() };
    let mut files: Vec<(PathBuf, Vec<u8>)> = vec![
        (SOLVES.into(), row_table(SOLVE_COLUMNS, rows, solve_fields, has_repeats)?),
        (TIMINGS.into(), row_table(TIMING_COLUMNS, rows, timing_fields, has_repeats)?),
        (DESIGNS.into(), designs(rows, level)?),
    ];
    if plan.keeps_progress() {
        files.push((PROGRESS.into(), progress_table(rows)?));
    }
    match &plan.source {
        Source::Experiment(experiment) => {
            files.extend(experiment.inputs.copies().map(|(path, text)| (path, text.into())));
        }
        Source::Sweep(instance) => files.push((INSTANCE.into(), instance_to_json(instance).into())),
    }
    files.push((MANIFEST.into(), (serde_json::to_string_pretty(manifest)? + "\n").into()));

    // Case is ignored, since on some file systems the copy `A.json` is the very file that `a.json` was.
    let caseless = |path: &Path| path.to_string_lossy().to_lowercase();
    let written: HashSet<_> = files.iter().map(|(path, _)| caseless(path)).collect();
    let old = Manifest::read(folder).map(|old| old.inputs).unwrap_or_default();
    let outdated = old.copies().chain([PROGRESS.into()]).filter(|path| !written.contains(&caseless(path)));

    let files: Vec<_> = files.into_iter().map(|(path, bytes)| (folder.join(path), bytes)).collect();
    fs::create_dir_all(folder).map_err(cannot("make", folder))?;
    write_all_atomically(&files)?;
    // One that stays is not in the manifest, and so does no harm.
    outdated.for_each(|path| drop(fs::remove_file(folder.join(path))));
    Ok(())
}

/// A table with one line a row. The repeat comes last, so that the other columns have their places without it.
fn row_table(
    columns: &str,
    rows: &[&Row],
    fields: fn(&Row) -> Vec<String>,
    has_repeats: bool,
) -> io::Result<Vec<u8>> {
    let lines = rows.iter().map(|row| {
        let mut fields = fields(row);
        fields.extend(has_repeats.then(|| row.id.repeat.to_string()));
        (&row.id, fields)
    });
    table(columns.split(',').chain(has_repeats.then_some("repeat")), lines)
}

fn progress_table(rows: &[&Row]) -> io::Result<Vec<u8>> {
    let lines = rows.iter().flat_map(|Row { id, progress, .. }| {
        progress.iter().map(move |point| {
            (id, vec![id.repeat.to_string(), seconds(point.seconds), field(point.cost), field(point.bound)])
        })
    });
    table(PROGRESS_COLUMNS.split(','), lines)
}

fn table<'a>(
    columns: impl Iterator<Item = &'a str>,
    lines: impl Iterator<Item = (&'a SolveId, Vec<String>)>,
) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(ID_COLUMNS.split(',').chain(columns))?;
    for (id, fields) in lines {
        writer.write_record(id_fields(id).into_iter().chain(fields))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

fn id_fields(id: &SolveId) -> [String; 6] {
    [
        spreadsheet_text(&id.variant).into(),
        spreadsheet_text(&id.config).into(),
        id.replicate.to_string(),
        id.strategy.to_string(),
        id.max_time.to_string(),
        spreadsheet_text(&id.solver).into(),
    ]
}

fn solve_fields(row: &Row) -> Vec<String> {
    vec![
        row.status.to_string(),
        field(row.cost),
        field(row.bound),
        field(row.measures.modules),
        field(row.measures.requirement),
        field(row.measures.assembly_fixed),
        field(row.measures.assembly_variable),
        field(row.measures.production_fixed),
        field(row.measures.production_variable),
        row.proof.clone(),
        spreadsheet_text(&row.reason).into(),
    ]
}

fn timing_fields(Row { timing, failure, .. }: &Row) -> Vec<String> {
    vec![
        seconds(timing.seconds),
        field(timing.nodes),
        field(timing.root_bound),
        field(timing.peak_memory_bytes),
        field(failure.map(|failure| if failure == Failure::Machine { "machine" } else { "solver" })),
    ]
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.6}")
}

/// Numbers get the fewest digits that read back exactly.
fn field(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn designs(rows: &[&Row], level: Compression) -> io::Result<Vec<u8>> {
    let mut lines = BufWriter::new(GzEncoder::new(Vec::new(), level));
    for row in rows {
        if let Some(design) = &row.design {
            let id = serde_json::to_string(&row.id)?;
            writeln!(lines, r#"{},"design":{}}}"#, &id[..id.len() - 1], design.json())?;
        }
    }
    lines.into_inner()?.finish()
}
