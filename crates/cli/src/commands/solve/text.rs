//! An answer for the terminal.

use super::Answer;
use super::display::{columns, printable, question, verdict};
use crate::columns::aligned;

pub fn render(answer: &Answer) -> String {
    let mut lines = vec![
        format!("{}: {}", printable(&answer.family), question(answer)),
        format!("{}: {}", answer.outcome.status(), verdict(&answer.outcome)),
    ];
    lines.extend(answer.reasons.iter().map(|reason| format!("  - {}", printable(reason))));
    for (title, table) in answer.tables().iter().filter(|(_, table)| !table.rows.is_empty()) {
        lines.push(format!("\n{title}"));
        lines.extend(aligned(&columns(table)));
    }
    lines.join("\n") + "\n"
}
