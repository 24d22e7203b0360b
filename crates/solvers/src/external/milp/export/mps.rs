//! The free MPS format. The fixed one has no room for all the digits of a cost.

use std::fmt::{self, Write};

use super::Number;
use crate::external::milp::model::{Model, Relation};

pub(super) fn write(text: &mut String, model: &Model) -> fmt::Result {
    // CBC needs the word FREE, and other readers pass over it.
    text.write_str("NAME famopt FREE\nROWS\n N cost\n")?;
    for row in &model.rows {
        let kind = match row.relation {
            Relation::AtMost => 'L',
            Relation::Equal => 'E',
            Relation::AtLeast => 'G',
        };
        writeln!(text, " {kind} {}", row.name)?;
    }
    text.write_str("COLUMNS\n")?;
    columns(text, model)?;
    text.write_str("RHS\n")?;
    for row in model.rows.iter().filter(|row| row.limit != 0.0) {
        writeln!(text, " RHS {} {}", row.name, Number(row.limit))?;
    }
    text.write_str("BOUNDS\n")?;
    for column in &model.columns {
        let kind = if column.upper == 0.0 { "FX" } else { "UP" };
        writeln!(
            text,
            " {kind} BOUND {} {}",
            column.name,
            Number(column.upper)
        )?;
    }
    text.write_str("ENDATA\n")
}

fn columns(text: &mut String, model: &Model) -> fmt::Result {
    let mut entries = vec![Vec::new(); model.columns.len()];
    for row in &model.rows {
        row.terms
            .iter()
            .for_each(|&(column, factor)| entries[column.0].push((&row.name, factor)));
    }
    let marker = |integer| {
        if integer {
            " MARKER 'MARKER' 'INTORG'\n"
        } else {
            " MARKER 'MARKER' 'INTEND'\n"
        }
    };
    let mut integer = false;
    for (column, entries) in model.columns.iter().zip(entries) {
        if column.integer != integer {
            integer = column.integer;
            text.write_str(marker(integer))?;
        }
        writeln!(text, " {} cost {}", column.name, Number(column.cost))?;
        for (row, factor) in entries {
            writeln!(text, " {} {row} {}", column.name, Number(factor))?;
        }
    }
    if integer {
        text.write_str(marker(false))
    } else {
        Ok(())
    }
}
