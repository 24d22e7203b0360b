//! Tables as lists of Python's values.

use famopt_core::files::{Cell, Grid, Table};
use pyo3::prelude::*;

/// A cell. An empty one is NaN, as in a data frame.
#[derive(FromPyObject, IntoPyObject)]
pub enum Value {
    Text(String),
    Number(f64),
    List(Vec<String>),
}

/// The name, the header and the rows.
pub type Rows = (String, Vec<String>, Vec<Vec<Value>>);

pub fn rows(table: Table) -> Rows {
    let value = |cell| match cell {
        Cell::Text(text) => Value::Text(text),
        Cell::List(names) => Value::List(names),
        Cell::Number(number) => Value::Number(number),
        _ => Value::Number(f64::NAN),
    };
    let header = table.header.into_iter().map(String::from).collect();
    (table.name.into(), header, map_cells(table.rows, value))
}

pub fn grids(tables: Vec<Rows>) -> Vec<Grid> {
    let cell = |value| match value {
        Value::Text(text) => Cell::Text(text),
        Value::List(names) => Cell::List(names),
        Value::Number(number) if number.is_nan() => Cell::Empty,
        Value::Number(number) => Cell::Number(number),
    };
    let grid = |(name, header, rows)| Grid {
        name,
        header,
        rows: map_cells(rows, cell),
    };
    tables.into_iter().map(grid).collect()
}

pub fn map_cells<A, B>(rows: Vec<Vec<A>>, map: impl Fn(A) -> B) -> Vec<Vec<B>> {
    let row = |cells: Vec<A>| cells.into_iter().map(&map).collect();
    rows.into_iter().map(row).collect()
}
