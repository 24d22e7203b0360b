//! Turns rows into the bytes of their files.

use std::io::{self, BufWriter, Write};

use famopt_core::files::spreadsheet_text;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::{Certification, Failure, Row, SolveId};

const ID_COLUMNS: &str = "variant,config,replicate,strategy,max_time,solver";
const SOLVE_COLUMNS: &str = "status,cost,bound,modules,requirement,assembly_fixed,assembly_variable,\
                             production_fixed,production_variable,proof,reason,repeat";
const TIMING_COLUMNS: &str =
    "seconds,nodes,root_bound,peak_memory_bytes,failure,repeat,cpu_seconds";
const PROGRESS_COLUMNS: &str = "repeat,seconds,cost,bound";

/// The bytes of `solves.csv`.
pub fn solves_file(rows: &[&Row], has_repeats: bool) -> io::Result<Vec<u8>> {
    let lines = rows.iter().map(|row| (&row.id, solve_fields(row)));
    row_table(SOLVE_COLUMNS, lines, has_repeats)
}

/// The bytes of `timings.csv`, where no processor time is known.
pub fn timings_file(rows: &[&Row], has_repeats: bool) -> io::Result<Vec<u8>> {
    timings_file_with_cpu(rows.iter().map(|&row| (row, None)), has_repeats)
}

/// The bytes of `timings.csv`, from each row and its processor time in seconds.
pub fn timings_file_with_cpu<'a>(
    rows: impl Iterator<Item = (&'a Row, Option<f64>)>,
    has_repeats: bool,
) -> io::Result<Vec<u8>> {
    let lines = rows.map(|(row, cpu_seconds)| (&row.id, timing_fields(row, cpu_seconds)));
    row_table(TIMING_COLUMNS, lines, has_repeats)
}

/// A table with one line a row. `columns` names the repeat, which is written only if there are
/// repeats, and `lines` have the other fields. A new column goes last, so that none moves.
fn row_table<'a>(
    columns: &'a str,
    lines: impl Iterator<Item = (&'a SolveId, Vec<String>)>,
    has_repeats: bool,
) -> io::Result<Vec<u8>> {
    let columns = columns
        .split(',')
        .filter(|&column| has_repeats || column != "repeat");
    let repeat_at = columns.clone().position(|column| column == "repeat");
    let lines = lines.map(|(id, mut fields)| {
        if let Some(at) = repeat_at {
            fields.insert(at, id.repeat.to_string());
        }
        (id, fields)
    });
    table(columns, lines)
}

/// The bytes of `progress.csv`.
pub fn progress_file(rows: &[&Row]) -> io::Result<Vec<u8>> {
    let lines = rows.iter().flat_map(|Row { id, progress, .. }| {
        progress.iter().map(move |point| {
            (
                id,
                vec![
                    id.repeat.to_string(),
                    seconds(point.seconds),
                    field(point.cost),
                    field(point.bound),
                ],
            )
        })
    });
    table(PROGRESS_COLUMNS.split(','), lines)
}

/// The bytes of `certified.csv`.
pub fn certified_file<'a>(
    lines: impl Iterator<Item = (&'a SolveId, Certification)>,
    has_repeats: bool,
) -> io::Result<Vec<u8>> {
    let lines = lines.map(|(id, line)| (id, vec![field(line.bound), line.certified.to_string()]));
    row_table("bound,certified,repeat", lines, has_repeats)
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

fn timing_fields(
    Row {
        timing, failure, ..
    }: &Row,
    cpu_seconds: Option<f64>,
) -> Vec<String> {
    let timing = timing.unwrap_or_default();
    vec![
        seconds(timing.seconds),
        field(timing.nodes),
        field(timing.root_bound),
        field(timing.peak_memory_bytes),
        field(failure.map(|failure| {
            if failure == Failure::Machine {
                "machine"
            } else {
                "solver"
            }
        })),
        field(cpu_seconds.map(seconds)),
    ]
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.6}")
}

/// Numbers get the fewest digits that read back exactly.
fn field(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// The bytes of `designs.jsonl.gz`. Provisional results are soon replaced, and so are compressed in
/// haste.
pub fn designs_file(rows: &[&Row], is_provisional: bool) -> io::Result<Vec<u8>> {
    let level = if is_provisional {
        Compression::fast()
    } else {
        Compression::default()
    };
    let mut lines = BufWriter::new(GzEncoder::new(Vec::new(), level));
    for row in rows {
        if let Some(design) = &row.design {
            let id = serde_json::to_string(&row.id)?;
            writeln!(
                lines,
                r#"{},"design":{}}}"#,
                &id[..id.len() - 1],
                design.json()
            )?;
        }
    }
    lines.into_inner()?.finish()
}
