//! Tables for the terminal.

use unicode_width::UnicodeWidthStr;

/// A column ready to show: its heading, then a text for each row.
pub struct Column<'a> {
    pub heading: &'a str,
    pub texts: Vec<String>,
    pub is_numeric: bool,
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

/// A Markdown table in aligned columns, and the note that goes with it.
pub fn from_markdown(markdown: &str) -> String {
    let (table, prose): (Vec<_>, Vec<_>) = markdown.lines().partition(|line| line.starts_with('|'));
    let cells = |line: &str| -> Vec<String> {
        let line = line.trim_matches('|').replace("\\|", "/");
        line.split('|').map(|cell| cell.trim().replace('\\', "")).collect()
    };
    let rows: Vec<_> = table.into_iter().map(cells).collect();
    let [header, rule, body @ ..] = rows.as_slice() else { return markdown.into() };
    let columns = header.iter().zip(rule).enumerate().map(|(at, (heading, rule))| Column {
        heading,
        texts: body.iter().map(|row| row.get(at).cloned().unwrap_or_default()).collect(),
        is_numeric: rule.ends_with(':'),
    });
    let mut lines = aligned(&columns.collect::<Vec<_>>());
    lines.extend(prose.into_iter().filter(|line| !line.starts_with('#')).map(|line| line.replace('\\', "")));
    lines.dedup();
    lines.join("\n")
}
