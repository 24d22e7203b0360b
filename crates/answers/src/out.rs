//! The files that an answer is written to.

use std::io;
use std::path::Path;

use famopt_core::files::{
    Cell, InputError, Table, write_atomically, write_csv_folder, write_workbook,
};

use crate::paths::Format;
use crate::{Answer, show};

/// A place for the answer, checked before the solve starts.
#[derive(Clone, Copy, Debug)]
pub struct Out<'a> {
    path: &'a Path,
    format: Format,
}

impl<'a> Out<'a> {
    /// The name says the format: .xlsx, .html, .csv, .json, or a folder of CSV files. `family` is
    /// the file or folder that the family is read from, if any, which is never replaced.
    pub fn new(path: &'a Path, family: Option<&Path>) -> Result<Self, InputError> {
        let refuse =
            |cause| InputError::option("--out", format_args!("{}: {cause}", path.display()));
        let format = Format::of(path).ok_or_else(|| {
            refuse("end the name in .xlsx, .html, .csv or .json, or give a folder")
        })?;
        let folder = std::path::absolute(path)
            .ok()
            .and_then(|path| Some(path.parent()?.to_owned()));
        let is_family = |path: &Path| family.is_some_and(|family| is_same_file(path, family));
        let is_among_tables =
            format == Format::Csv && folder.is_some_and(|folder| is_family(&folder));
        if is_among_tables || is_family(path) {
            return Err(refuse(
                "the family is read from there; choose another place",
            ));
        }
        Ok(Self { path, format })
    }

    /// Writes even an answer with no design, so that an earlier design is not taken for this one.
    pub fn write(&self, answer: &Answer) -> io::Result<()> {
        match self.format {
            Format::Json => write_atomically(self.path, answer.to_json()),
            Format::Html => write_atomically(self.path, answer.to_page()),
            Format::Workbook => write_workbook(self.path, &answer.tables()),
            Format::Csv => stacked(&answer.tables()).write_csv(self.path),
            Format::Folder => {
                // A table that this answer lacks must not stay behind from an earlier one.
                let is_there = |name| self.path.join(name).with_extension("csv").exists();
                let sections = show::sections(answer).into_iter();
                let wanted = sections
                    .filter(|section| !section.is_left_out() || is_there(section.sheet.name));
                write_csv_folder(
                    self.path,
                    &Vec::from_iter(wanted.map(|section| section.sheet)),
                )
            }
        }
    }

    /// Whether it is a pipe or a device, and so may be where the caller prints too.
    pub fn is_stream(&self) -> bool {
        let is_special = self
            .path
            .metadata()
            .is_ok_and(|found| !found.is_file() && !found.is_dir());
        is_special || self.path.starts_with("/dev")
    }
}

/// One table with the columns of all, after one that says which table a row is from.
fn stacked(tables: &[Table]) -> Table {
    let mut header = vec!["table"];
    for column in tables.iter().flat_map(|table| &table.header) {
        if !header.contains(column) {
            header.push(column);
        }
    }
    let mut rows = Vec::new();
    for table in tables {
        let positions = header[1..]
            .iter()
            .map(|column| table.header.iter().position(|own| own == column));
        rows.extend(table.rows.iter().map(|row| {
            let cells = positions
                .clone()
                .map(|position| position.map_or(Cell::Empty, |at| row[at].clone()));
            std::iter::once(table.name.into())
                .chain(cells)
                .collect::<Vec<_>>()
        }));
    }
    Table::new("design", &header, rows)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize()
        .is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
