use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use famopt_core::files::{instance_to_json, spreadsheet_text};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::{DESIGNS, INSTANCE, MANIFEST, Manifest, Row, SOLVES, SolveId, TIMINGS};
use crate::Plan;
use crate::error::cannot;
use crate::plan::Source;

const ID_COLUMNS: &str = "variant,config,replicate,strategy,max_time,solver";
const SOLVE_COLUMNS: &str = "status,cost,bound,modules,requirement,assembly_fixed,assembly_variable,\
                             production_fixed,production_variable,proof,reason";
const TIMING_COLUMNS: &str = "seconds,nodes,root_bound,peak_memory_bytes";

/// Writes the result files into `folder`, and leaves its other files alone.
///
/// All are on the disk under other names before the first replaces its predecessor, so a full disk changes
/// nothing. The manifest goes last: a new folder that has one is whole.
pub(crate) fn write(folder: &Path, plan: &Plan, manifest: &Manifest, rows: &[&Row]) -> io::Result<()> {
    let mut files = vec![
        (SOLVES, table(SOLVE_COLUMNS, rows, solve_fields)?),
        (TIMINGS, table(TIMING_COLUMNS, rows, timing_fields)?),
        (
            DESIGNS,
            designs(rows, if manifest.provisional { Compression::fast() } else { Compression::default() })?,
        ),
    ];
    if let Source::Given(instance) = &plan.source {
        files.push((INSTANCE, instance_to_json(instance).into()));
    }
    files.push((MANIFEST, (serde_json::to_string_pretty(manifest)? + "\n").into()));

    fs::create_dir_all(folder).map_err(cannot("make", folder))?;
    let draft = |name: &str| folder.join(format!(".{name}.new"));
    let drafted = files.iter().try_for_each(|(name, bytes)| {
        let written =
            File::create(draft(name)).and_then(|mut file| file.write_all(bytes).and(file.sync_all()));
        written.map_err(cannot("write", &folder.join(name)))
    });
    if drafted.is_err() {
        // The error to report is the first one. A draft that stays is overwritten by the next run.
        files.iter().for_each(|(name, _)| drop(fs::remove_file(draft(name))));
        return drafted;
    }
    files.iter().try_for_each(|(name, _)| {
        let path = folder.join(name);
        fs::rename(draft(name), &path).map_err(cannot("write", &path))
    })
}

fn table(columns: &str, rows: &[&Row], fields: fn(&Row) -> Vec<String>) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(ID_COLUMNS.split(',').chain(columns.split(',')))?;
    for row in rows {
        writer.write_record(id_fields(&row.id).into_iter().chain(fields(row)))?;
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

fn timing_fields(Row { timing, .. }: &Row) -> Vec<String> {
    let seconds = format!("{:.6}", timing.seconds);
    vec![seconds, field(timing.nodes), field(timing.root_bound), field(timing.peak_memory_bytes)]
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
