//! Words and numbers as the terminal and the page both show them.

use famopt_core::{Outcome, files};
use famopt_display::table::{Cell, Table};
use famopt_display::text;

use super::Answer;

/// The tables of the design, if there is one.
pub fn tables(answer: &Answer) -> Vec<Table> {
    let tables = answer
        .tables()
        .into_iter()
        .filter(|(_, sheet)| !sheet.rows.is_empty());
    tables.map(|(title, sheet)| shown(title, &sheet)).collect()
}

/// The columns of `sheet` that are not empty. The numbers of a column all have as many decimals.
fn shown(title: &str, sheet: &files::Table) -> Table {
    let mut table = Table::new(sheet.name, title, sheet.header.iter().copied());
    table.rows = vec![Vec::new(); sheet.rows.len()];
    for column in 0..sheet.header.len() {
        let cells = sheet.rows.iter().map(|row| &row[column]);
        let places = |cell: &_| {
            if let &files::Cell::Number(value) = cell {
                decimals(value)
            } else {
                0
            }
        };
        let places = cells.clone().map(places).max().unwrap_or(0);
        for (row, cell) in table.rows.iter_mut().zip(cells) {
            row.push(match cell {
                files::Cell::Text(text) => Cell::Text(printable(text)),
                files::Cell::List(names) => Cell::Text(printable(&names.join(", "))),
                files::Cell::Number(value) => Cell::number(*value, places),
                _ => Cell::text(""),
            });
        }
    }
    (0..sheet.header.len())
        .rev()
        .fold(table, Table::without_if_blank)
}

/// The problem and its solver, in one line.
pub fn heading(answer: &Answer) -> String {
    let problem = answer.problem;
    format!(
        "strategy {}, max time {}, solver {}",
        problem.strategy, problem.max_time, answer.solver
    )
}

/// What the status amounts to.
pub fn verdict(outcome: &Outcome) -> String {
    let Some(design) = outcome.design() else {
        return match (outcome, outcome.bound()) {
            (Outcome::Infeasible, _) => "no design exists".into(),
            (_, Some(bound)) => format!(
                "no design was found; none costs less than {}",
                number(bound)
            ),
            (_, None) => "no design was found".into(),
        };
    };
    let cost = design.cost().total();
    let proof = match outcome.bound() {
        Some(bound) if bound >= cost => "no design is cheaper".into(),
        Some(bound) => {
            format!(
                "lower bound {}, gap {}%",
                number(bound),
                number(100.0 * (cost - bound) / cost)
            )
        }
        None => "no lower bound is known".into(),
    };
    let plural = if design.modules() == 1 { "" } else { "s" };
    format!(
        "cost {} with {} module{plural}; {proof}",
        number(cost),
        design.modules()
    )
}

/// With control characters spelt out, so that a name can neither break a line nor drive the
/// terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() {
                c.escape_default().collect()
            } else {
                String::from(c)
            }
        })
        .collect()
}

/// With commas between thousands, and as many decimals as matter.
pub fn number(value: f64) -> String {
    text::number(value, decimals(value))
}

/// Two decimals, or three significant digits of a small number, less any zeros at the end.
fn decimals(value: f64) -> usize {
    let most = (2.0 - value.log10().floor()).clamp(2.0, 9.0) as usize;
    let text = format!("{value:.most$}");
    most - (text.len() - text.trim_end_matches('0').len())
}
