//! Tables from the sheets of a workbook: .xlsx, .ods or .xls.

mod archive;
mod biff;
mod formulas;
mod ods;
mod ods_styles;
mod rows;
mod style;
mod xls;
mod xlsx;
mod xml;

use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use calamine::{Dimensions, SheetVisible};

use super::lookup::{Entry, Listing};
use super::origin::Origin;
use super::{Flaw, Result, Rows, Schema, Source, Value};
use crate::files::InputError;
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
    fn sheets(&self) -> Vec<Entry>;
    fn sheet<'a>(
        &'a mut self,
        at: usize,
        results: &'a mut FormulaResults,
    ) -> std::result::Result<Sheet<'a>, Damage>;
}

struct Sheet<'a> {
    merged: Vec<Dimensions>,
    hidden_rows: Vec<Range<u32>>,
    /// The cells that are not blank, row by row.
    cells: Box<dyn Iterator<Item = std::result::Result<(Position, Value<'a>), Damage>> + 'a>,
}

/// Why a workbook cannot be read.
enum Damage {
    TooLarge,
    Locked,
    Binary,
    /// It is something else, under a workbook's name.
    Disguised(&'static str),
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
            Self::Disguised(kind) => format!(
                "despite its name, this is {kind} and no workbook; open it in a spreadsheet, and \
                 save it as .xlsx"
            ),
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
        _ if let Some(kind) = disguise(&bytes) => Err(Damage::Disguised(kind)),
        _ => archive::open(bytes),
    };
    let book = book.map_err(|damage| damage.of(path))?;
    Ok(Box::new(Workbook {
        path: path.into(),
        sheets: Listing::new(path, "sheet", book.sheets()),
        book,
        results: FormulaResults::default(),
    }))
}

/// Many programs export a web page, XML or plain text as .xls, since Excel opens them all.
fn disguise(bytes: &[u8]) -> Option<&'static str> {
    const SAMPLE_BYTES: usize = 1024;
    // Without its zeros, UTF-16 reads as ASCII.
    let start = bytes.iter().take(SAMPLE_BYTES).filter(|&&byte| byte != 0);
    let start: String = start
        .map(|&byte| char::from(byte.to_ascii_lowercase()))
        .collect();
    let has = |words: &[&str]| words.iter().any(|word| start.contains(word));
    if bytes.starts_with(ZIP) || start.is_empty() {
        None
    } else if has(&["<workbook", "<office:document", "mso-application"]) {
        Some("XML")
    } else if has(&[
        "<html",
        "<table",
        "<!doctype html",
        "<meta",
        "<style",
        "mime-version:",
    ]) {
        Some("an HTML page")
    } else if has(&["<?xml"]) {
        Some("XML")
    } else {
        let is_text = |c: char| !c.is_ascii_control() || c.is_ascii_whitespace();
        start
            .chars()
            .all(is_text)
            .then_some("plain text, such as CSV,")
    }
}

struct Workbook {
    path: PathBuf,
    sheets: Listing,
    book: Box<dyn Book>,
    results: FormulaResults,
}

impl Source for Workbook {
    fn table(&mut self, schema: &Schema, warnings: &mut Warnings) -> Result<Option<Rows<'_>>> {
        let Some((at, name)) = self.sheets.find(schema, warnings)? else {
            return Ok(None);
        };
        let path = &self.path;
        let sheet = self
            .book
            .sheet(at, &mut self.results)
            .map_err(|damage| damage.of(path))?;
        let mut rows = rows::SheetRows::new(sheet);
        Ok(Some(Rows {
            origin: Origin {
                file: path.into(),
                sheet: Some(name),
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
        self.sheets.review(warnings);
        if let Some(cause) = self.results.doubt() {
            warnings.add(Topic::Formula, InputError::new(&self.path, cause));
        }
    }
}

/// The sheets that calamine has found.
fn sheets_of(sheets: &[calamine::Sheet]) -> Vec<Entry> {
    let entry = |sheet: &calamine::Sheet| Entry {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
    };
    sheets.iter().map(entry).collect()
}
