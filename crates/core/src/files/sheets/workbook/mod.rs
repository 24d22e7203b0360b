//! Tables from the sheets of a workbook: .xlsx, .ods or .xls.

mod archive;
mod formulas;
mod number_format;
mod ods;
mod rows;
mod xls;
mod xlsx;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use calamine::{DataRef, Dimensions};

use super::lookup::find_table;
use super::origin::Origin;
use super::{Flaw, Result, Rows, Schema, Shown, Source, Value};
use crate::files::InputError;
use crate::files::sheets::names::trim;
use crate::files::text::over_the_size_limit;
use crate::files::warning::{Topic, Warnings};
use formulas::FormulaResults;

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of .xls files, and of any workbook with a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// A row and a column, each from 0.
type Position = (u32, u32);

/// A workbook in one of the formats.
trait Book {
    fn sheet_names(&self) -> Vec<String>;
    fn sheet<'a>(
        &'a mut self,
        name: &str,
        results: &'a mut FormulaResults,
    ) -> std::result::Result<Sheet<'a>, Damage>;
}

struct Sheet<'a> {
    merged: Vec<Dimensions>,
    /// The cells that are not blank, row by row.
    cells: Box<dyn Iterator<Item = std::result::Result<(Position, Value<'a>), Damage>> + 'a>,
}

/// Why a workbook cannot be read.
enum Damage {
    TooLarge,
    Locked,
    Binary,
    Other(String),
}

impl<E: std::error::Error> From<E> for Damage {
    fn from(error: E) -> Self {
        Self::Other(error.to_string())
    }
}

impl Damage {
    fn other(cause: impl Display) -> Self {
        Self::Other(cause.to_string())
    }

    fn of(self, path: &Path) -> InputError {
        let cause = match self {
            Self::TooLarge => format!("unpacked, the workbook is {}", over_the_size_limit()),
            Self::Locked => "save this workbook with no password".into(),
            Self::Binary => "save this workbook as .xlsx".into(),
            Self::Other(cause) => {
                format!("cannot be read as an .xlsx, .ods or .xls workbook: {cause}")
            }
        };
        InputError::new(path, cause)
    }
}

/// Whether the file is a workbook, or says that it is.
pub(in crate::files) fn is_workbook(path: &Path, bytes: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    [ZIP, COMPOUND_FILE]
        .iter()
        .any(|start| bytes.starts_with(start))
        || ["xlsx", "xlsm", "xlsb", "xls", "ods", "ods#", "xlsx#"]
            .iter()
            .any(|known| extension == *known)
}

/// Tells the format by the content, since a file's name often does not.
pub(in crate::files) fn open_workbook(path: &Path, bytes: Vec<u8>) -> Result<Box<dyn Source>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let locked = name
        .strip_prefix("~$")
        .or_else(|| name.strip_prefix(".~lock.")?.strip_suffix('#'));
    let book = match locked {
        _ if bytes.starts_with(COMPOUND_FILE) => xls::open(bytes),
        Some(workbook) if !bytes.starts_with(ZIP) => {
            let cause = format!(
                "this is the lock file of an open workbook; give the workbook itself, {workbook:?}"
            );
            return Err(InputError::new(path, cause));
        }
        _ => archive::open(bytes),
    };
    let book = book.map_err(|damage| damage.of(path))?;
    Ok(Box::new(Workbook {
        path: path.into(),
        book,
        results: FormulaResults::default(),
    }))
}

struct Workbook {
    path: PathBuf,
    book: Box<dyn Book>,
    results: FormulaResults,
}

impl Source for Workbook {
    fn table(&mut self, schema: &Schema, warnings: &mut Warnings) -> Result<Option<Rows<'_>>> {
        let (path, names) = (&*self.path, self.book.sheet_names());
        let Some(found) = find_table(path, "sheet", schema, &names, warnings)? else {
            return Ok(None);
        };
        let sheet = self
            .book
            .sheet(&names[found], &mut self.results)
            .map_err(|damage| damage.of(path))?;
        let mut rows = rows::SheetRows::new(sheet);
        Ok(Some(Rows {
            origin: Origin {
                file: path.into(),
                sheet: Some(names[found].clone()),
                separator: None,
            },
            rows: Box::new(std::iter::from_fn(move || {
                rows.next_row()
                    .map_err(|damage| damage.of(path))
                    .transpose()
            })),
        }))
    }

    fn review(&self, warnings: &mut Warnings) {
        if let Some(cause) = self.results.doubt() {
            warnings.add(Topic::Formula, InputError::new(&self.path, cause));
        }
    }
}

/// `None` for a blank cell.
fn value(data: DataRef<'_>, shown: Shown) -> Option<Value<'_>> {
    let value = match data {
        DataRef::Int(number) => Value::Number(number as f64, shown),
        DataRef::Float(number) if number.is_finite() => Value::Number(number, shown),
        DataRef::Float(number) => Value::Text(number.to_string().into()),
        DataRef::SharedString(text) => Value::Text(trim(text).into()),
        DataRef::String(text) => Value::Text(trim(&text).to_owned().into()),
        DataRef::Bool(truth) => Value::Text(if truth { "TRUE" } else { "FALSE" }.into()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            Value::Unusable(Flaw::Date)
        }
        DataRef::Error(error) => Value::Unusable(Flaw::Error(error.to_string().into())),
        DataRef::Empty => return None,
    };
    Some(value).filter(|value| !matches!(value, Value::Text(text) if text.is_empty()))
}
