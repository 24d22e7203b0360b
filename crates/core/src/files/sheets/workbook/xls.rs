//! Workbooks in the format of Excel 97 to 2003.

use std::io::{Cursor, Read};
use std::panic::catch_unwind;

use calamine::{Data, DataRef, Reader, Xls, XlsError, XlsOptions};

use super::style::Looks;
use super::{Book, Damage, Flaw, FormulaResults, Sheet, Value, biff, sheets_of};
use crate::files::sheets::lookup::Entry;

/// calamine holds each sheet as a grid. This is one full sheet of the format, and takes 512 MB.
const MOST_CELLS: usize = 1 << 24;

struct Workbook {
    xls: Xls<Cursor<Vec<u8>>>,
    /// By sheet.
    looks: Vec<Looks>,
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
        looks: biff::looks(&stream),
        is_from_library,
    }))
}

impl Book for Workbook {
    fn sheets(&self) -> Vec<Entry> {
        sheets_of(self.xls.sheets_metadata())
    }

    fn sheet<'a>(
        &'a mut self,
        at: usize,
        results: &'a mut FormulaResults,
    ) -> Result<Sheet<'a>, Damage> {
        let name = &self.xls.sheet_names().swap_remove(at);
        let (values, formulas) = (
            self.xls.worksheet_range(name)?,
            self.xls.worksheet_formula(name)?,
        );
        let plain = Looks::default();
        let looks = self.looks.get(at).unwrap_or(&plain);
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
            let value = looks.value(position, data)?;
            if is_formula {
                results.note(&value);
            }
            Some(Ok((position, value)))
        });
        let cells = Box::new(cells.collect::<Vec<_>>().into_iter());
        Ok(Sheet {
            merged: self.xls.merge_cells_by_sheet_name(name)?,
            hidden_rows: looks.hidden_rows.clone(),
            cells,
        })
    }
}
