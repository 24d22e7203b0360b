//! The CPLEX LP format.

use std::fmt::{self, Write};

use super::Number;
use crate::external::milp::model::{Column, Model, Relation};

/// Some readers limit the length of a line.
const TERMS_PER_LINE: usize = 5;

pub(super) fn write(text: &mut String, model: &Model) -> fmt::Result {
    text.write_str("Minimize\n cost:")?;
    sum(
        text,
        model.columns.iter().map(|column| (column, column.cost)),
    )?;
    text.write_str("\nSubject To\n")?;
    for row in &model.rows {
        write!(text, " {}:", row.name)?;
        sum(
            text,
            row.terms
                .iter()
                .map(|&(column, factor)| (&model.columns[column.0], factor)),
        )?;
        let relation = match row.relation {
            Relation::AtMost => "<=",
            Relation::Equal => "=",
            Relation::AtLeast => ">=",
        };
        writeln!(text, " {relation} {}", Number(row.limit))?;
    }
    text.write_str("Bounds\n")?;
    for column in &model.columns {
        writeln!(text, " 0 <= {} <= {}", column.name, Number(column.upper))?;
    }
    text.write_str("Generals\n")?;
    for column in model.columns.iter().filter(|column| column.integer) {
        writeln!(text, " {}", column.name)?;
    }
    text.write_str("End\n")
}

fn sum<'a>(text: &mut String, terms: impl Iterator<Item = (&'a Column, f64)>) -> fmt::Result {
    for (at, (column, factor)) in terms.enumerate() {
        if at > 0 && at % TERMS_PER_LINE == 0 {
            text.write_str("\n  ")?;
        }
        let sign = if factor < 0.0 { '-' } else { '+' };
        write!(text, " {sign} {} {}", Number(factor.abs()), column.name)?;
    }
    Ok(())
}
