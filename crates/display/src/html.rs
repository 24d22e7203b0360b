//! Writes HTML, for reports and for the page of one design.

use crate::table::{Cell, Table};

/// `text` as element content or a quoted attribute. Line breaks stay, for `<pre>`.
pub fn escape(text: &str) -> String {
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
        ('\'', "&#39;"),
    ];
    entities
        .iter()
        .fold(text.into(), |text: String, (c, entity)| {
            text.replace(*c, entity)
        })
}

/// A whole page that fetches nothing, whatever ends up in it. Only `body` is markup already.
pub fn page(title: &str, style: &str, body: &str, scripts: &[&str]) -> String {
    let title = escape(title);
    let script_policy = if scripts.is_empty() {
        ""
    } else {
        "script-src 'unsafe-inline'; "
    };
    let scripts: String = scripts
        .iter()
        .map(|script| format!("<script type=\"module\">\n{script}</script>\n"))
        .collect();
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; {script_policy}img-src data:">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
</head>
<body>
{body}{scripts}</body>
</html>
"#
    )
}

/// A paragraph of `text`.
pub fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", escape(text))
}

/// A list of texts.
pub fn list<'a>(items: impl IntoIterator<Item = &'a String>) -> String {
    let items: String = items
        .into_iter()
        .map(|item| format!("<li>{}</li>\n", escape(item)))
        .collect();
    format!("<ul>\n{items}</ul>\n")
}

/// The markup that a page adds to a cell of a table.
#[derive(Default)]
pub struct Decoration {
    /// Each after a space.
    pub attributes: String,
    /// What follows the cell's text.
    pub suffix: String,
}

/// The grid of `table`. `decorate` gets each cell with the heading of its column.
pub fn grid(table: &Table, class: &str, decorate: impl Fn(&str, &Cell) -> Decoration) -> String {
    let mut html = format!("<table class=\"{class}\">\n<thead><tr>");
    for (column, class) in table
        .columns
        .iter()
        .zip(table.alignments("", " class=\"number\""))
    {
        html += &format!("<th scope=\"col\"{class}>{}</th>", escape(column));
    }
    html += "</tr></thead>\n<tbody>\n";
    for row in &table.rows {
        html += "<tr>";
        for (column, cell) in table.columns.iter().zip(row) {
            let Decoration { attributes, suffix } = decorate(column, cell);
            html += &format!("<td{attributes}>{}{suffix}</td>", escape(cell.shown()));
        }
        html += "</tr>\n";
    }
    html + "</tbody>\n</table>"
}
