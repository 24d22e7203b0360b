//! An answer for the terminal.

use unicode_width::UnicodeWidthStr;

use super::Answer;
use super::display::{Column, columns, printable, question, verdict};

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

/// The lines of a table, indented and in columns.
pub fn aligned(columns: &[Column]) -> Vec<String> {
    // One very long name should not push every row off the screen.
    const WIDEST: usize = 80;
    let mut lines = vec![String::new(); columns.first().map_or(0, |column| column.texts.len() + 1)];
    for column in columns {
        let texts = || std::iter::once(column.heading).chain(column.texts.iter().map(String::as_str));
        let width = texts().map(UnicodeWidthStr::width).max().unwrap_or(0).min(WIDEST);
        for (line, text) in lines.iter_mut().zip(texts()) {
            let padding = " ".repeat(width.saturating_sub(text.width()));
            line.extend(if column.is_numeric { ["  ", &padding, text] } else { ["  ", text, &padding] });
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}
