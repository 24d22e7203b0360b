//! Tables to write for a spreadsheet: as CSV, or as the sheets of a workbook.

use std::path::Path;
use std::{fs, io};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::names::{write_list, write_name};
use super::schema::{ABOUT, RULES};
use crate::draft::FORMAT;
use crate::files::{spreadsheet_text, write_atomically};

/// So many rows decide the width of a sheet's columns.
const MEASURED_ROWS: u32 = 200;
const WIDEST_COLUMN_PIXELS: u32 = 480;

/// Rows of exact values under a header, which a program can read back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The name of its sheet or file.
    pub name: &'static str,
    /// The name of each column.
    pub header: Vec<&'static str>,
    /// A cell for each column.
    pub rows: Vec<Vec<Cell>>,
}

/// A value in a [`Table`]. Text is never written so that a spreadsheet would run it as a formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Empty,
    /// A name, or other text.
    Text(String),
    /// Several names.
    List(Vec<String>),
    /// A finite number.
    Number(f64),
}

impl Cell {
    /// The cell as a sheet has it, where a name is in quotes if reading would otherwise change it.
    #[doc(hidden)]
    pub fn as_written(&self) -> Self {
        match self {
            Self::Text(text) => Self::Text(write_name(text).into()),
            other => other.clone(),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Table {
    /// A table of `rows`, each as long as `header`.
    pub fn new(
        name: &'static str,
        header: &[&'static str],
        rows: impl IntoIterator<Item = impl Into<Vec<Cell>>>,
    ) -> Self {
        Self {
            name,
            header: header.to_vec(),
            rows: rows.into_iter().map(Into::into).collect(),
        }
    }

    /// Writes the table as one CSV file.
    pub fn write_csv(&self, path: &Path) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(&self.header)?;
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| match cell {
                Cell::Empty => String::new(),
                Cell::Text(text) => spreadsheet_text(&write_name(text)).into(),
                Cell::List(names) => spreadsheet_text(&write_list(names)).into(),
                Cell::Number(number) => number.to_string(),
            }))?;
        }
        let bytes = writer.into_inner().map_err(|error| error.into_error())?;
        // Excel takes a file with no byte-order mark for the local code page, and other tools trip
        // over one.
        let mark = if bytes.is_ascii() { "" } else { "\u{feff}" };
        write_atomically(path, [mark.as_bytes(), &bytes].concat())
    }

    fn fill(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        sheet.set_name(self.name)?.set_freeze_panes(1, 0)?;
        sheet.write_row_with_format(
            0,
            0,
            self.header.iter().copied(),
            &Format::new().set_bold(),
        )?;
        for (row, cells) in (1..).zip(&self.rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) => sheet.write_string(row, column, write_name(text))?,
                    Cell::List(names) => sheet.write_string(row, column, write_list(names))?,
                    Cell::Number(number) => sheet.write_number(row, column, *number)?,
                };
            }
        }
        sheet
            .set_autofit_max_row(MEASURED_ROWS)
            .set_autofit_max_width(WIDEST_COLUMN_PIXELS)
            .autofit();
        Ok(())
    }
}

/// Writes each table to `NAME.csv` in `folder`.
///
/// Where a family replaces one that had rules and has none itself, their table is emptied.
pub fn write_csv_folder(folder: &Path, tables: &[Table]) -> io::Result<()> {
    let file = |name: &str| folder.join(name).with_extension("csv");
    let has = |name: &str| tables.iter().any(|table| table.name == name);
    let had_rules = file(RULES.name).exists()
        && fs::read_to_string(file(ABOUT.name)).is_ok_and(|about| about.contains(FORMAT));
    if has(ABOUT.name) && !has(RULES.name) && had_rules {
        Table::new(RULES.name, RULES.columns, Vec::<Vec<Cell>>::new())
            .write_csv(&file(RULES.name))?;
    }
    tables
        .iter()
        .try_for_each(|table| table.write_csv(&file(table.name)))
}

/// Writes an .xlsx workbook with a sheet for each table.
pub fn write_workbook(path: &Path, tables: &[Table]) -> io::Result<()> {
    let failed =
        |cause: String| io::Error::other(format!("cannot write {}: {cause}", path.display()));
    let mut workbook = Workbook::new();
    for table in tables {
        table.fill(workbook.add_worksheet()).map_err(|error| {
            failed(format!(
                "sheet {}: {error} CSV and JSON have no such limit.",
                table.name
            ))
        })?;
    }
    write_atomically(
        path,
        workbook
            .save_to_buffer()
            .map_err(|error| failed(error.to_string()))?,
    )
}
