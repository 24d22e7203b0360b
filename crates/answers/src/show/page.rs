//! An answer as one HTML page that needs no other file and no script. It opens with the decision.

use famopt_display::html::{self, Decoration, escape};
use famopt_display::table::Cell;
use famopt_display::text::counted;

use super::words::{heading, printable, suppositions, verdict};
use super::{Section, comparison, curve, design, explanation, picture, solve};
use crate::Answer;

/// A table of products with more rows than this is folded, and so is not printed unasked.
pub(super) const MOST_OPEN_ROWS: usize = 40;
/// A table with no more rows than this is printed on one page.
const SHORT_ROWS: usize = 12;

pub(crate) fn page(answer: &Answer) -> String {
    let title = format!("Design of {}", printable(answer.family.name()));
    let mut body = format!("<main>\n<h1>{}</h1>\n", escape(&title)) + &opening(answer);
    let decision = [design::modules(answer), comparison::changes(answer)];
    body.extend(decision.iter().map(|own| section(own, "")));
    body += &picture::picture(answer);
    let money = [
        design::loads(answer),
        design::costs(answer),
        design::given_away(answer),
    ];
    body.extend(money.iter().map(|own| section(own, "")));

    body.extend(explanation::caveat(answer).map(|caveat| html::paragraph("", caveat)));
    for own in explanation::sections(answer) {
        let has_curve = own.sheet.name == "cost_by_modules";
        let figure = answer
            .explanation
            .as_ref()
            .filter(|_| has_curve)
            .and_then(curve::curve);
        body += &section(&own, &figure.unwrap_or_default());
    }
    body += &details(&design::boms(answer), "product");
    body += &details(&design::production(answer), "row");
    body += &section(&solve::statistics(answer), "");
    body += concat!(
        "<footer class=\"quiet\">famopt ",
        env!("CARGO_PKG_VERSION"),
        "</footer>\n</main>\n"
    );
    let style = [include_str!("page.css"), famopt_display::picture::STYLE].concat();
    html::page(&title, &style, &body, &[])
}

/// It has no style, which would leak into the page around it. Its classes keep a notebook from
/// reading the dollar signs of names as mathematics.
pub(crate) fn fragment(answer: &Answer) -> String {
    let plain = |own: &Section| {
        if own.is_empty() {
            return String::new();
        }
        let mut html = format!("<h4>{}</h4>\n", own.title);
        if !own.note.is_empty() {
            html += &html::paragraph("", &printable(&own.note));
        }
        let grid = || html::grid(&own.shown(), "", |_, _| Decoration::default());
        match own.sheet.rows.len() {
            0 => html,
            1..=MOST_OPEN_ROWS => html + &grid(),
            rows => html + &folded(&counted(rows, "row"), &grid()),
        }
    };
    let mut html = opening(answer);
    if answer.outcome().design().is_none() {
        html += &plain(&solve::summary(answer));
    }
    let decision = [
        design::modules(answer),
        design::costs(answer),
        design::boms(answer),
        comparison::changes(answer),
    ];
    html.extend(decision.iter().map(plain));
    html.extend(explanation::caveat(answer).map(|caveat| html::paragraph("", caveat)));
    html.extend(explanation::sections(answer).iter().map(plain));
    html += &plain(&solve::statistics(answer));
    format!("<div class=\"tex2jax_ignore mathjax_ignore\">\n{html}</div>\n")
}

/// The problem, its status, and all that should make a reader doubt them.
fn opening(answer: &Answer) -> String {
    let mut html = html::paragraph("quiet", &heading(answer));
    html += &html::paragraph("quiet", &answer.family.what_was_read());
    html.extend(
        suppositions(answer).map(|words| html::paragraph("", &format!("What if: {words}."))),
    );
    let status = answer.outcome().status();
    html += &format!(
        "<p><strong class=\"status {status}\">{status}</strong> {}</p>\n",
        verdict(answer.outcome())
    );
    if !answer.reasons().is_empty() {
        html += &html::list(answer.reasons());
    }
    let warnings: Vec<_> = answer
        .warnings()
        .map(|warning| printable(warning))
        .collect();
    if !warnings.is_empty() {
        html += &format!(
            "<aside class=\"warnings\">\n<p><strong>{}</strong></p>\n{}</aside>\n",
            counted(warnings.len(), "warning"),
            html::list(&warnings)
        );
    }
    html
}

/// `figure` is markup that goes above the table.
fn section(section: &Section, figure: &str) -> String {
    if section.is_empty() {
        return String::new();
    }
    let class = if section.sheet.rows.len() <= SHORT_ROWS {
        "short"
    } else {
        "long"
    };
    let mut html = format!("<section class=\"{class}\">\n<h2>{}</h2>\n", section.title);
    if !section.note.is_empty() {
        html += &html::paragraph("note", &printable(&section.note));
    }
    html + figure + &grid(section) + "</section>\n"
}

/// A section that is folded if it is long. Each of its rows is one `noun`.
fn details(own: &Section, noun: &str) -> String {
    match own.sheet.rows.len() {
        ..=MOST_OPEN_ROWS => section(own, ""),
        rows => format!(
            "<h2>{}</h2>\n{}",
            own.title,
            folded(&counted(rows, noun), &grid(own))
        ),
    }
}

pub(super) fn folded(summary: &str, markup: &str) -> String {
    format!(
        "<details>\n<summary>{}</summary>\n{markup}</details>\n",
        escape(summary)
    )
}

fn grid(section: &Section) -> String {
    if section.sheet.rows.is_empty() {
        return String::new();
    }
    let mut table = section.shown();
    // A module's number is a badge in its colour, which `decorate` adds.
    for row in table
        .rows
        .iter_mut()
        .filter(|_| section.sheet.header[0] == "no.")
    {
        if let Cell::Number { shown, .. } = &mut row[0] {
            shown.clear();
        }
    }
    format!(
        "<div class=\"frame\">{}</div>\n",
        html::grid(&table, &table.name, decorate)
    )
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
    } = *cell
    {
        decoration.attributes += r#" class="number""#;
        decoration.suffix = match column {
            "percent" | "percent full" | "percent of work" => {
                format!(r#"<span class="bar"><span style="width:{value}%"></span></span>"#)
            }
            "no." => picture::badge(value as usize),
            _ => String::new(),
        };
    }
    decoration
}
