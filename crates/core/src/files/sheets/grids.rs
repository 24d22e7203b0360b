//! Tables that a program holds in memory, such as data frames.

use std::path::Path;

use super::lookup::{Entry, Listing};
use super::names::{trim, write_list};
use super::origin::{HEADER_OF_GRID, Origin};
use super::{Cell, Result, Row, Rows, Schema, Source, Value, table};
use crate::files::warning::Warnings;

/// A table in memory, which is read as the sheet of that name would be. Messages count its rows
/// from 0, and leave out the header.
#[derive(Clone, Debug)]
pub struct Grid {
    /// Which table it is, such as `products`.
    pub name: String,
    /// The label of each column.
    pub header: Vec<String>,
    /// A cell for each column.
    pub rows: Vec<Vec<table::Cell>>,
}

struct Grids<'a> {
    grids: &'a [Grid],
    listing: Listing,
}

pub(in crate::files) fn open_grids(grids: &[Grid]) -> impl Source {
    let entries = grids.iter().map(|grid| Entry {
        name: grid.name.clone(),
        is_hidden: false,
    });
    let listing = Listing::new(Path::new("tables"), "table", entries.collect());
    Grids { grids, listing }
}

impl Source for Grids<'_> {
    fn table(&mut self, schema: &Schema, warnings: &mut Warnings) -> Result<Option<Rows<'_>>> {
        let Some((found, name)) = self.listing.find(schema, warnings)? else {
            return Ok(None);
        };
        let Grid { header, rows, .. } = &self.grids[found];
        let header = row(HEADER_OF_GRID, header.iter().map(|label| text(label)));
        let rows = (rows.iter().enumerate()).map(|(at, cells)| row(at, cells.iter().map(value)));
        Ok(Some(Rows {
            origin: Origin {
                file: name.into(),
                sheet: None,
                separator: None,
            },
            rows: Box::new(std::iter::once(header).chain(rows).flatten().map(Ok)),
        }))
    }

    fn review(&self, warnings: &mut Warnings) {
        self.listing.review(warnings);
    }
}

/// `None` if it is blank.
fn row<'a>(number: usize, values: impl Iterator<Item = Option<Value<'a>>>) -> Option<Row<'a>> {
    let cells = values.enumerate().filter_map(|(column, value)| {
        Some(Cell {
            column,
            value: value?,
            is_copy: false,
        })
    });
    let cells: Vec<_> = cells.collect();
    (!cells.is_empty()).then_some(Row {
        number,
        cells,
        fields: 0,
        line: "",
        is_hidden: false,
    })
}

fn value<'a>(cell: &table::Cell) -> Option<Value<'a>> {
    match cell {
        table::Cell::Empty => None,
        table::Cell::Text(own) => text(own),
        table::Cell::List(names) => text(&write_list(names)),
        table::Cell::Number(number) if number.is_finite() => Some(Value::Number(*number, None)),
        table::Cell::Number(number) => text(&number.to_string()),
    }
}

fn text<'a>(text: &str) -> Option<Value<'a>> {
    let text = trim(text);
    (!text.is_empty()).then(|| Value::Text(text.to_owned().into()))
}
