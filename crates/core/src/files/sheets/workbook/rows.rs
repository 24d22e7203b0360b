//! Gathers a sheet's cells into rows, and gives a merged cell's value to each cell that it covers.

use std::collections::HashMap;
use std::iter::{Fuse, Peekable};
use std::ops::Range;

use calamine::Dimensions;

use super::{Damage, Position, Sheet, Value};
use crate::files::sheets::{Cell, Row};
use crate::limits;

/// A workbook stores equal texts once and merged cells as two corners, so its size does not limit
/// what its cells add up to. This does.
#[derive(Default)]
pub(super) struct BytesRead {
    total: u64,
}

impl BytesRead {
    /// About the least that a cell takes in a sheet's XML.
    const CELL_BYTES: u64 = 16;

    pub fn add(&mut self, value: &Value) -> Result<(), Damage> {
        self.total += Self::CELL_BYTES
            + if let Value::Text(text) = value {
                text.len() as u64
            } else {
                0
            };
        if self.total > limits::FILE_BYTES {
            Err(Damage::TooLarge)
        } else {
            Ok(())
        }
    }
}

type Cells<'a> = Box<dyn Iterator<Item = Result<(Position, Value<'a>), Damage>> + 'a>;

pub(super) struct SheetRows<'a> {
    cells: Peekable<Fuse<Cells<'a>>>,
    /// The last corner of each merged cell that is still to come, by its first corner.
    ahead: HashMap<Position, Position>,
    /// The merged cells that have started, and may reach the next row.
    open: Vec<(Dimensions, Value<'a>)>,
    /// From the top down.
    hidden_rows: Vec<Range<u32>>,
    bytes_read: BytesRead,
}

impl<'a> SheetRows<'a> {
    pub fn new(
        Sheet {
            merged,
            hidden_rows,
            cells,
        }: Sheet<'a>,
    ) -> Self {
        let ahead = merged
            .into_iter()
            .map(|area| (area.start, area.end))
            .collect();
        Self {
            cells: cells.fuse().peekable(),
            ahead,
            open: Vec::new(),
            hidden_rows,
            bytes_read: BytesRead::default(),
        }
    }

    /// A row with nothing of its own only makes the one above it taller, and is left out.
    pub fn next_row(&mut self) -> Result<Option<Row<'a>>, Damage> {
        while let Some(((row, column), value)) = self.cells.next().transpose()? {
            let mut own = vec![(column, value)];
            while let Some(cell) = self
                .cells
                .next_if(|cell| !matches!(cell, Ok(((next, _), _)) if *next != row))
            {
                let ((_, column), value) = cell?;
                own.push((column, value));
            }
            let cells = self.with_merged(row, own)?;
            if cells.iter().any(|cell| !cell.is_copy) {
                let hidden = self.hidden_rows.partition_point(|rows| rows.end <= row);
                return Ok(Some(Row {
                    number: row as usize + 1,
                    cells,
                    fields: 0,
                    line: "",
                    is_hidden: self
                        .hidden_rows
                        .get(hidden)
                        .is_some_and(|rows| rows.contains(&row)),
                }));
            }
        }
        Ok(None)
    }

    fn with_merged(
        &mut self,
        row: u32,
        own: Vec<(u32, Value<'a>)>,
    ) -> Result<Vec<Cell<'a>>, Damage> {
        self.open.retain(|(area, _)| area.end.0 >= row);
        let mut cells = Vec::with_capacity(own.len());
        for (column, value) in own {
            self.bytes_read.add(&value)?;
            if let Some(end) = self.ahead.remove(&(row, column)) {
                self.open.push((
                    Dimensions {
                        start: (row, column),
                        end,
                    },
                    value.clone(),
                ));
            }
            cells.push(Cell {
                column: column as usize,
                value,
                is_copy: false,
            });
        }
        for (area, value) in &self.open {
            for column in (area.start.1..=area.end.1).filter(|&column| (row, column) != area.start)
            {
                self.bytes_read.add(value)?;
                cells.push(Cell {
                    column: column as usize,
                    value: value.clone(),
                    is_copy: true,
                });
            }
        }
        // A covered cell may keep a value that nobody sees. The one that shows wins.
        cells.sort_by_key(|cell| (cell.column, !cell.is_copy));
        cells.dedup_by_key(|cell| cell.column);
        Ok(cells)
    }
}
