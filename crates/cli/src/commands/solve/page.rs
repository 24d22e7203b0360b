//! An answer as one HTML page that needs no other file and no script.

use famopt_core::files::{Cell, Table};

use super::Answer;
use super::display::{columns, printable, question, verdict};

pub fn render(answer: &Answer) -> String {
    let (family, status) = (escape(&printable(&answer.family)), answer.outcome.status());
    let reasons: String =
        answer.reasons.iter().map(|reason| format!("<li>{}</li>\n", escape(reason))).collect();
    let reasons = if reasons.is_empty() { reasons } else { format!("<ul>\n{reasons}</ul>\n") };
    let tables = answer.tables();
    let sections = tables.iter().filter(|(_, table)| !table.rows.is_empty());
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Design of {family}</title>
<style>
{style}</style>
<main>
<h1>Design of {family}</h1>
<p class="quiet">{question}</p>
<p><strong class="status {status}">{status}</strong> {verdict}</p>
{reasons}{sections}<footer class="quiet">famopt {version}</footer>
</main>
</html>
"#,
        style = include_str!("page.css"),
        question = escape(&question(answer)),
        verdict = verdict(&answer.outcome),
        sections = sections.map(|(title, table)| section(title, table)).collect::<String>(),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn section(title: &str, table: &Table) -> String {
    let columns = columns(table);
    let class = |is_numeric| if is_numeric { r#" class="number""# } else { "" };
    let mut html = format!("<h2>{title}</h2>\n<table class=\"{}\">\n<thead><tr>", table.name);
    html.extend(
        columns.iter().map(|c| format!(r#"<th scope="col"{}>{}</th>"#, class(c.is_numeric), c.heading)),
    );
    html += "</tr></thead>\n<tbody>\n";
    for (index, row) in table.rows.iter().enumerate() {
        html += "<tr>";
        for column in &columns {
            let bar = match row.last() {
                Some(Cell::Number(percent)) if column.heading == "percent" => {
                    format!(r#"<span class="bar"><span style="width:{percent}%"></span></span>"#)
                }
                _ => String::new(),
            };
            let (class, text) = (class(column.is_numeric), escape(&column.texts[index]));
            html += &format!(r#"<td data-label="{}"{class}>{text}{bar}</td>"#, column.heading);
        }
        html += "</tr>\n";
    }
    html + "</tbody>\n</table>\n"
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
