//! Reads the rows.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use famopt_core::files::{InputError, from_spreadsheet_text};
use famopt_core::{NamedDesign, Status};
use flate2::read::MultiGzDecoder;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::{
    CERTIFIED, Certification, DESIGNS, Failure, PROGRESS, Point, Row, SOLVES, SolveId,
    StoredDesign, TIMINGS, Timing,
};

/// What each line of a file says of its solve.
type Lines<T> = Vec<(SolveId, T)>;

#[derive(Deserialize)]
struct Answer {
    status: Status,
    cost: Option<f64>,
    bound: Option<f64>,
    proof: String,
    reason: String,
}

/// The column that release 0.1.0 did not write.
#[derive(Deserialize)]
struct FailureColumn {
    failure: Option<Failure>,
}

/// The column that release 0.2.0 did not write.
#[derive(Deserialize)]
struct CpuColumn {
    cpu_seconds: Option<f64>,
}

/// A line of `designs.jsonl.gz`, for a reader that takes as much of the design as `D` has fields
/// for.
#[derive(Deserialize)]
pub struct DesignLine<D> {
    /// The solve that found it.
    #[serde(flatten)]
    pub id: SolveId,
    /// In the form of a [`NamedDesign`].
    pub design: D,
}

/// The rows of `solves.csv`, without their designs and timings.
pub fn read_solves(folder: &Path) -> Result<Vec<Row>, InputError> {
    read_table(&folder.join(SOLVES), |id, line| {
        let Answer {
            status,
            cost,
            bound,
            proof,
            reason,
        } = line.parse()?;
        if let Some(number) = cost
            .into_iter()
            .chain(bound)
            .find(|number| !number.is_finite())
        {
            return Err(format!(
                "{number} is not a number: the cost and the bound must be finite"
            ));
        }
        let (measures, reason) = (line.parse()?, from_spreadsheet_text(&reason).into());
        Ok(Row {
            id,
            status,
            cost,
            bound,
            measures,
            proof,
            reason,
            design: None,
            timing: None,
            failure: None,
            progress: Vec::new(),
        })
    })
}

/// The lines of `timings.csv`.
pub fn read_timings(folder: &Path) -> Result<Lines<(Timing, Option<Failure>)>, InputError> {
    read_table(&folder.join(TIMINGS), |id, line| {
        Ok((id, (line.parse()?, line.parse::<FailureColumn>()?.failure)))
    })
}

/// The processor time on each line of `timings.csv`, where it is known.
pub fn read_cpu_seconds(folder: &Path) -> Result<Lines<Option<f64>>, InputError> {
    read_table(&folder.join(TIMINGS), |id, line| {
        Ok((id, line.parse::<CpuColumn>()?.cpu_seconds))
    })
}

/// The lines of `progress.csv`.
pub fn read_progress(folder: &Path) -> Result<Lines<Point>, InputError> {
    read_table(&folder.join(PROGRESS), |id, line| Ok((id, line.parse()?)))
}

/// The lines of `certified.csv`.
pub fn read_certified(folder: &Path) -> Result<Lines<Certification>, InputError> {
    read_table(&folder.join(CERTIFIED), |id, line| Ok((id, line.parse()?)))
}

/// The rows with their designs and timings, but not their progress. The three files must match line
/// for line.
pub fn read_rows(folder: &Path) -> Result<Vec<Row>, InputError> {
    let mut rows = read_solves(folder)?;
    let timings = align(&folder.join(TIMINGS), &rows, read_timings(folder)?)?;
    let designs = align(
        &folder.join(DESIGNS),
        &rows,
        read_designs(&folder.join(DESIGNS))?,
    )?;
    for ((row, timing), design) in rows.iter_mut().zip(timings).zip(designs) {
        let missing = || InputError::at(&folder.join(TIMINGS), &row.id, "this solve has no line");
        let (timing, failure) = timing.ok_or_else(missing)?;
        (row.timing, row.failure, row.design) = (Some(timing), failure, design);
    }
    Ok(rows)
}

/// For each row, the item of `file` that has its id.
fn align<T>(file: &Path, rows: &[Row], items: Lines<T>) -> Result<Vec<Option<T>>, InputError> {
    let mut positions = HashMap::new();
    for (at, row) in rows.iter().enumerate() {
        if positions.insert(row.id.key(), at).is_some() {
            return Err(InputError::at(
                &file.with_file_name(SOLVES),
                &row.id,
                "this solve comes twice",
            ));
        }
    }
    let mut aligned: Vec<_> = rows.iter().map(|_| None).collect();
    for (id, item) in items {
        match positions.get(&id.key()) {
            Some(&at) if aligned[at].is_none() => aligned[at] = Some(item),
            Some(_) => return Err(InputError::at(file, &id, "this solve comes twice")),
            None => {
                return Err(InputError::at(
                    file,
                    &id,
                    format_args!("this solve is not in {SOLVES}"),
                ));
            }
        }
    }
    Ok(aligned)
}

struct Line<'a> {
    header: &'a csv::StringRecord,
    record: csv::StringRecord,
}

impl Line<'_> {
    /// Reads the columns that `T` has fields for.
    fn parse<T: DeserializeOwned>(&self) -> Result<T, String> {
        self.record
            .deserialize(Some(self.header))
            .map_err(|error| match error.kind() {
                csv::ErrorKind::Deserialize { err, .. } => {
                    let column = err.field().and_then(|at| self.header.get(at as usize));
                    column.map_or_else(
                        || err.kind().to_string(),
                        |column| format!("{column}: {}", err.kind()),
                    )
                }
                _ => error.to_string(),
            })
    }
}

fn read_table<T>(
    file: &Path,
    item: impl Fn(SolveId, &Line) -> Result<T, String>,
) -> Result<Vec<T>, InputError> {
    let unreadable = |error| InputError::new(file, error);
    let mut reader = csv::Reader::from_path(file).map_err(unreadable)?;
    let header = reader.headers().map_err(unreadable)?.clone();
    let items = reader.into_records().map(|record| {
        let line = Line {
            header: &header,
            record: record.map_err(unreadable)?,
        };
        let parsed = line.parse().and_then(|mut id: SolveId| {
            for name in [&mut id.variant, &mut id.config, &mut id.solver] {
                *name = from_spreadsheet_text(name).into();
            }
            item(id, &line)
        });
        let number = line.record.position().map_or(0, csv::Position::line);
        parsed.map_err(|cause| InputError::at(file, format_args!("line {number}"), cause))
    });
    items.collect()
}

fn read_designs(file: &Path) -> Result<Lines<StoredDesign>, InputError> {
    let unreadable = |error| InputError::new(file, error);
    let lines = BufReader::new(MultiGzDecoder::new(File::open(file).map_err(unreadable)?)).lines();
    let designs = lines.zip(1..).map(|(line, number)| {
        let DesignLine::<NamedDesign> { id, design } =
            serde_json::from_str(&line.map_err(unreadable)?)
                .map_err(|error| InputError::at(file, format_args!("line {number}"), error))?;
        Ok((id, StoredDesign::new(&design)))
    });
    designs.collect()
}
