//! Workbooks in the format of Excel 97 to 2003.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::panic::catch_unwind;

use calamine::{Data, DataRef, Reader, Xls, XlsError, XlsOptions};

use super::{
    Book, Damage, Flaw, FormulaResults, Position, Sheet, Shown, Value, number_format, value,
};

/// calamine holds each sheet as a grid. This is one full sheet of the format, and takes 512 MB.
const MOST_CELLS: usize = 1 << 24;

struct Workbook {
    xls: Xls<Cursor<Vec<u8>>>,
    /// By sheet: the cells whose format adds something.
    formats: Vec<HashMap<Position, Shown>>,
    /// A library that cannot calculate stores empty text for each formula. Unlike a spreadsheet, it
    /// writes no summary of the document.
    is_from_library: bool,
}

pub(super) fn open(bytes: Vec<u8>) -> Result<Box<dyn Book>, Damage> {
    let mut container = cfb::CompoundFile::open(Cursor::new(&bytes))?;
    if container.is_stream("EncryptedPackage") {
        return Err(Damage::Locked);
    }
    let is_from_library = !container.is_stream("\u{5}SummaryInformation");
    let mut stream = Vec::new();
    if container.is_stream("Workbook") {
        container
            .open_stream("Workbook")?
            .take(bytes.len() as u64)
            .read_to_end(&mut stream)?;
    }
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    // The format has no checksums, so damage reaches calamine's parser, which panics on some of it.
    let parsed = catch_unwind(|| Xls::new_with_options(Cursor::new(bytes), options));
    let xls = parsed
        .map_err(|_| Damage::other("a record is damaged"))?
        .map_err(|error| match error {
            XlsError::Password => Damage::Locked,
            other => other.into(),
        })?;
    Ok(Box::new(Workbook {
        xls,
        formats: formats(&stream),
        is_from_library,
    }))
}

impl Book for Workbook {
    fn sheet_names(&self) -> Vec<String> {
        self.xls.sheet_names()
    }

    fn sheet<'a>(
        &'a mut self,
        name: &str,
        results: &'a mut FormulaResults,
    ) -> Result<Sheet<'a>, Damage> {
        let (values, formulas) = (
            self.xls.worksheet_range(name)?,
            self.xls.worksheet_formula(name)?,
        );
        let formats = self
            .xls
            .sheet_names()
            .iter()
            .position(|other| other == name)
            .and_then(|at| self.formats.get(at));
        let (top, left) = values.start().unwrap_or_default();
        let cells = values.used_cells().filter_map(|(row, column, data)| {
            let position = (top + row as u32, left + column as u32);
            let is_formula = formulas
                .get_value(position)
                .is_some_and(|formula| !formula.is_empty());
            let data = match data {
                Data::String(text) if text.is_empty() && is_formula && self.is_from_library => {
                    return Some(Ok((position, Value::Unusable(Flaw::Uncalculated))));
                }
                Data::String(text) => DataRef::String(text.clone()),
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::Bool(truth) => DataRef::Bool(*truth),
                Data::Error(error) => DataRef::Error(error.clone()),
                Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                    DataRef::DateTimeIso(String::new())
                }
                Data::Empty => DataRef::Empty,
            };
            let shown = formats
                .and_then(|formats| formats.get(&position))
                .cloned()
                .unwrap_or_default();
            let value = value(data, shown)?;
            if is_formula {
                results.note(&value);
            }
            Some(Ok((position, value)))
        });
        let cells = Box::new(cells.collect::<Vec<_>>().into_iter());
        Ok(Sheet {
            merged: self.xls.merge_cells_by_sheet_name(name)?,
            cells,
        })
    }
}

// The types of the records that lead from a number to its format, which calamine does not give.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const CELL_STYLE: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
/// The built-in formats `0%` and `0.00%`.
const PERCENT_FORMATS: [u16; 2] = [9, 10];

fn formats(stream: &[u8]) -> Vec<HashMap<Position, Shown>> {
    let mut formats: HashMap<_, _> = PERCENT_FORMATS.map(|id| (id, Shown::Percent)).into();
    let (mut styles, mut starts) = (Vec::new(), Vec::new());
    for (kind, data) in records(stream) {
        match kind {
            FORMAT => formats.extend(
                word(data, 0).zip(format_code(data).map(|code| number_format::shown(&code))),
            ),
            CELL_STYLE => styles.push(word(data, 2)),
            SHEET => starts.push(
                data.first_chunk()
                    .map_or(usize::MAX, |&start| u32::from_le_bytes(start) as usize),
            ),
            _ => {}
        }
    }
    let shown = |style: u16| {
        formats
            .get(&(*styles.get(usize::from(style))?)?)
            .filter(|&shown| *shown != Shown::Plain)
            .cloned()
    };
    let sheet = |start: usize| {
        let mut cells = HashMap::new();
        for (kind, data) in records(stream.get(start..).unwrap_or_default()) {
            // Each starts with a row and a column. Then comes a style, or a style and four bytes
            // for each cell.
            let count = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
                _ => 0,
            };
            cells.extend((0..count).filter_map(|at| {
                let position = (word(data, 0)?.into(), u32::from(word(data, 2)?) + at as u32);
                Some((position, shown(word(data, 4 + 6 * at)?)?))
            }));
        }
        cells
    };
    starts.into_iter().map(sheet).collect()
}

/// The type and the data of each record, up to the end of the workbook's head or of a sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (
            word(stream, 0).filter(|&kind| kind != END)?,
            word(stream, 2)?,
        );
        let (data, rest) = stream[4..].split_at_checked(length.into())?;
        stream = rest;
        Some((kind, data))
    })
}

/// After its id and its length, a format has a flag that says whether a character takes two bytes
/// or one.
fn format_code(data: &[u8]) -> Option<String> {
    let (flags, text) = data.get(4..)?.split_first()?;
    Some(match flags & 1 {
        0 => text.iter().copied().map(char::from).collect(),
        _ => encoding_rs::UTF_16LE
            .decode_without_bom_handling(text)
            .0
            .into(),
    })
}

fn word(data: &[u8], at: usize) -> Option<u16> {
    data.get(at..)?
        .first_chunk()
        .copied()
        .map(u16::from_le_bytes)
}
