//! The files that `--out` writes.

use std::io;
use std::path::Path;

use famopt_core::files::{
    Cell, InputError, Table, write_atomically, write_csv_folder, write_workbook,
};

use super::{Answer, page};
use crate::paths::Format;

/// A place for the answer, checked before the solve starts.
pub struct Out<'a> {
    path: &'a Path,
    format: Format,
}

impl<'a> Out<'a> {
    pub fn new(path: &'a Path, instance: &Path) -> Result<Self, InputError> {
        let refuse =
            |cause| InputError::option("--out", format_args!("{}: {cause}", path.display()));
        let format = Format::of(path).ok_or_else(|| {
            refuse("end the name in .xlsx, .html, .csv or .json, or give a folder")
        })?;
        let folder = std::path::absolute(path)
            .ok()
            .and_then(|path| Some(path.parent()?.to_owned()));
        let is_among_tables =
            format == Format::Csv && folder.is_some_and(|folder| is_same_file(&folder, instance));
        if is_among_tables || is_same_file(path, instance) {
            return Err(refuse(
                "the family is read from there; choose another place",
            ));
        }
        Ok(Self { path, format })
    }

    /// Writes even an answer with no design, so that an earlier design is not taken for this one.
    pub fn write(&self, answer: &Answer) -> io::Result<()> {
        let tables = || {
            [
                vec![answer.summary()],
                answer.tables().map(|(_, table)| table).into(),
            ]
            .concat()
        };
        match self.format {
            Format::Json => write_atomically(self.path, answer.to_json()),
            Format::Html => write_atomically(self.path, page::render(answer)),
            Format::Workbook => write_workbook(self.path, &tables()),
            Format::Folder => write_csv_folder(self.path, &tables()),
            Format::Csv => stacked(&tables()).write_csv(self.path),
        }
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
