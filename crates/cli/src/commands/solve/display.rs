//! Words and numbers as the terminal and the page both show them.

use famopt_core::Outcome;
use famopt_core::files::{Cell, Table};

use super::Answer;
use crate::columns::Column;

/// The columns of `table` that are not empty. The numbers of a column all have as many decimals.
pub fn columns(table: &Table) -> Vec<Column<'static>> {
    let columns = table.header.iter().enumerate().map(|(index, &heading)| {
        let cells = table.rows.iter().map(|row| &row[index]);
        let numbers =
            cells.clone().filter_map(|cell| if let Cell::Number(n) = cell { Some(*n) } else { None });
        let places = numbers.map(decimals).max();
        let texts = cells.map(|cell| match cell {
            Cell::Text(text) => printable(text),
            Cell::List(names) => printable(&names.join(", ")),
            Cell::Number(value) => grouped(*value, places.unwrap_or(0)),
            _ => String::new(),
        });
        Column { heading, texts: texts.collect(), is_numeric: places.is_some() }
    });
    columns.filter(|column| column.texts.iter().any(|text| !text.is_empty())).collect()
}

/// The question, in one line.
pub fn question(answer: &Answer) -> String {
    let problem = answer.problem;
    format!("strategy {}, max time {}, solver {}", problem.strategy, problem.max_time, answer.solver)
}

/// What the status amounts to.
pub fn verdict(outcome: &Outcome) -> String {
    let Some(design) = outcome.design() else {
        return match (outcome, outcome.bound()) {
            (Outcome::Infeasible, _) => "no design exists".into(),
            (_, Some(bound)) => format!("no design was found; none costs less than {}", number(bound)),
            (_, None) => "no design was found".into(),
        };
    };
    let cost = design.cost().total();
    let proof = match outcome.bound() {
        Some(bound) if bound >= cost => "no design is cheaper".into(),
        Some(bound) => {
            format!("lower bound {}, gap {}%", number(bound), number(100.0 * (cost - bound) / cost))
        }
        None => "no lower bound is known".into(),
    };
    let plural = if design.modules() == 1 { "" } else { "s" };
    format!("cost {} with {} module{plural}; {proof}", number(cost), design.modules())
}

/// With control characters spelt out, so that a name can neither break a line nor drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().collect() } else { String::from(c) })
        .collect()
}

/// With commas between thousands, and as many decimals as matter.
pub fn number(value: f64) -> String {
    grouped(value, decimals(value))
}

/// Two decimals, or three significant digits of a small number, less any zeros at the end.
fn decimals(value: f64) -> usize {
    let most = (2.0 - value.log10().floor()).clamp(2.0, 9.0) as usize;
    let text = format!("{value:.most$}");
    most - (text.len() - text.trim_end_matches('0').len())
}

fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{value:.decimals$}");
    let whole_digits = text.find('.').unwrap_or(text.len());
    for at in (1..whole_digits).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}
