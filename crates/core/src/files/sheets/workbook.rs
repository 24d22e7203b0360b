//! Tables from the sheets of an .xlsx workbook.

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx, XlsxCellReader};
use zip::ZipArchive;

use super::header::Origin;
use super::{Result, Row, Rows, Schema, Source, Value, find_table};
use crate::files::InputError;
use crate::files::names::trim;
use crate::files::text::over_the_size_limit;
use crate::limits;

pub(super) struct Workbook<'a> {
    path: &'a Path,
    xlsx: Xlsx<Cursor<&'a [u8]>>,
}

impl<'a> Workbook<'a> {
    pub fn open(path: &'a Path, bytes: &'a [u8]) -> Result<Self> {
        if !fits_unpacked(bytes).map_err(|error| damaged(path, error))? {
            return Err(too_large(path));
        }
        Ok(Self { path, xlsx: Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(path, error))? })
    }
}

fn damaged(path: &Path, error: impl Display) -> InputError {
    InputError::new(path, format!("cannot be read as an .xlsx workbook: {error}"))
}

fn too_large(path: &Path) -> InputError {
    InputError::new(path, format!("unpacked, the workbook is {}", over_the_size_limit()))
}

/// The sizes that the archive declares give a quick no. They may be wrong, so a yes takes unpacking, which
/// also checks each part against its checksum.
fn fits_unpacked(bytes: &[u8]) -> io::Result<bool> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    if archive.decompressed_size().is_some_and(|size| size > limits::FILE_BYTES.into()) {
        return Ok(false);
    }
    let mut left = limits::FILE_BYTES;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index)?.take(left + 1), &mut io::sink())?;
        let Some(rest) = left.checked_sub(size) else { return Ok(false) };
        left = rest;
    }
    Ok(true)
}

impl Source for Workbook<'_> {
    fn table(&mut self, schema: &Schema) -> Result<Option<Rows<'_>>> {
        let path = self.path;
        let sheets: Vec<_> = self.xlsx.sheet_names().into_iter().map(|name| (name.clone(), name)).collect();
        let Some(name) = find_table(path, "sheet", schema, &sheets)? else { return Ok(None) };
        let reader = self.xlsx.worksheet_cells_reader(name).map_err(|error| damaged(path, error))?;
        let mut sheet = Sheet { path, reader, row: None, ended: false, text_bytes: 0 };
        Ok(Some(Rows {
            origin: Origin { file: path.into(), sheet: Some(name.clone()) },
            // A number that is stored as text is one that the spreadsheet itself could not read.
            point_is_decimal: false,
            rows: Box::new(std::iter::from_fn(move || sheet.next_row().transpose())),
        }))
    }
}

/// Gathers a stream of cells into rows.
struct Sheet<'a, 'b> {
    path: &'a Path,
    reader: XlsxCellReader<'a, Cursor<&'b [u8]>>,
    /// The row being gathered.
    row: Option<Row<'a>>,
    ended: bool,
    /// A workbook stores equal texts once, so its size does not limit what its cells add up to.
    text_bytes: u64,
}

impl<'a> Sheet<'a, '_> {
    fn next_row(&mut self) -> Result<Option<Row<'a>>> {
        while !self.ended {
            let cell =
                self.reader.next_cell_with_formula_metadata().map_err(|error| damaged(self.path, error))?;
            let Some(cell) = cell else { break };
            let Some(value) = value(cell.value, cell.formula.is_some()) else { continue };
            if let Value::Text(text) = &value {
                self.text_bytes += text.len() as u64;
                if self.text_bytes > limits::FILE_BYTES {
                    return Err(too_large(self.path));
                }
            }
            let number = cell.pos.0 as usize + 1;
            let finished = self.row.take_if(|row| row.number != number);
            let row = self.row.get_or_insert_with(|| Row { number, cells: Vec::new(), fields: None });
            row.cells.push((cell.pos.1 as usize, value));
            if finished.is_some() {
                return Ok(finished);
            }
        }
        self.ended = true;
        Ok(self.row.take())
    }
}

/// `None` for a blank cell.
fn value(data: DataRef<'_>, is_formula: bool) -> Option<Value<'_>> {
    let value = match data {
        DataRef::Int(number) => Value::Number(number as f64),
        DataRef::Float(number) => Value::Number(number),
        DataRef::SharedString(text) => Value::Text(trim(text).into()),
        DataRef::String(text) => Value::Text(trim(&text).to_owned().into()),
        DataRef::Bool(truth) => Value::Text(if truth { "TRUE" } else { "FALSE" }.into()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Value::Unusable(
            "holds a date or a clock time; format it as a number or as text, and retype it".into(),
        ),
        DataRef::Error(error) => Value::Unusable(format!("holds the error {error}")),
        DataRef::Empty if is_formula => {
            Value::Unusable("holds a formula with no result; open the workbook, and save it again".into())
        }
        DataRef::Empty => return None,
    };
    Some(value).filter(|value| !matches!(value, Value::Text(text) if text.is_empty()))
}
