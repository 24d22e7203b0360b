//! An answer as one HTML page that needs no other file and no script.

use famopt_display::html::{self, Decoration, escape};
use famopt_display::table::Cell;

use super::Answer;
use super::display::{heading, printable, tables, verdict};

pub fn render(answer: &Answer) -> String {
    let (title, status) = (
        format!("Design of {}", printable(&answer.family)),
        answer.outcome.status(),
    );
    let mut body = format!("<main>\n<h1>{}</h1>\n", escape(&title));
    body += &html::paragraph("quiet", &heading(answer));
    body += &format!(
        "<p><strong class=\"status {status}\">{status}</strong> {}</p>\n",
        verdict(&answer.outcome)
    );
    if !answer.reasons.is_empty() {
        body += &html::list(&answer.reasons);
    }
    for table in tables(answer) {
        body += &format!(
            "<h2>{}</h2>\n{}\n",
            table.title,
            html::grid(&table, &table.name, decorate)
        );
    }
    body += concat!(
        "<footer class=\"quiet\">famopt ",
        env!("CARGO_PKG_VERSION"),
        "</footer>\n</main>\n"
    );
    html::page(&title, include_str!("page.css"), &body, &[])
}

/// A narrow screen shows the label in place of the header, and a wide one a bar beside each
/// percentage.
fn decorate(column: &str, cell: &Cell) -> Decoration {
    let mut decoration = Decoration {
        attributes: format!(r#" data-label="{column}""#),
        suffix: String::new(),
    };
    if let Cell::Number {
        value: Some(value), ..
    } = cell
    {
        decoration.attributes += r#" class="number""#;
        if column == "percent" {
            decoration.suffix =
                format!(r#"<span class="bar"><span style="width:{value}%"></span></span>"#);
        }
    }
    decoration
}
