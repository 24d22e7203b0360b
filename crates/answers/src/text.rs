//! An answer for the terminal.

use super::Answer;
use super::display::{heading, printable, tables, verdict};

pub fn render(answer: &Answer) -> String {
    let mut lines = vec![
        format!("{}: {}", printable(&answer.family), heading(answer)),
        format!("{}: {}", answer.outcome.status(), verdict(&answer.outcome)),
    ];
    lines.extend(
        answer
            .reasons
            .iter()
            .map(|reason| format!("  - {}", printable(reason))),
    );
    let tables: String = tables(answer)
        .iter()
        .map(|table| format!("\n{}\n{}", table.title, table.text()))
        .collect();
    lines.join("\n") + "\n" + &tables
}
