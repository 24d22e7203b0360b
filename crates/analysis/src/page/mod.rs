//! `report.html`: one file that works offline.

mod data;
mod functions;

use std::io;

use famopt_core::Status;
use famopt_display::picture;

use crate::about;
use crate::chart::Drawing;
use crate::claims::{Claims, SHARED_RULE};
use crate::document::Document;
use crate::html::{Decoration, escape, grid, list, page, paragraph};
use crate::results::{Designs, Results};
use crate::table::{Cell, Table};
use crate::text::{counted, duration, listed, number};

const STYLE: &str = include_str!("report.css");
const SCRIPTS: [&str; 2] = [include_str!("sorting.js"), include_str!("designs.js")];

/// `drawings` are the document's maps and figures.
pub(crate) fn html(
    document: &Document,
    drawings: &[Drawing],
    results: &Results,
    designs: &Designs,
) -> io::Result<String> {
    let tested = document
        .claims
        .as_ref()
        .filter(|claims| claims.any_tested());
    let sections = [
        ("about", "About", introduction(results)),
        ("findings", "Findings", findings(document, tested, results)),
        ("figures", "Figures", figures(drawings)),
        ("claims", "Claims", tested.map(claims).unwrap_or_default()),
        (
            "tables",
            "Tables",
            document
                .tables
                .iter()
                .enumerate()
                .map(|(index, shown)| table(shown, index == 0))
                .collect(),
        ),
        ("designs", "Designs", data::design_view(results, designs)?),
        ("reproduce", "Reproduce", reproduction(results)),
    ];
    let (mut links, mut body) = (String::new(), String::new());
    for (id, heading, content) in sections.iter().filter(|(.., content)| !content.is_empty()) {
        links += &format!("<a href=\"#{id}\">{heading}</a>\n");
        body += &format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n");
    }
    let (name, title) = (&results.manifest.name, about::title(results));
    let warning = results
        .manifest
        .provisional_note()
        .map(|note| paragraph("warning", &note))
        .unwrap_or_default();
    let header = format!(
        "{}<h1>{}</h1>\n{warning}",
        paragraph("note", &format!("famopt report: {name}")),
        escape(&title)
    );
    let body =
        format!("<header>\n{header}</header>\n<nav>\n{links}</nav>\n<main>\n{body}</main>\n");
    Ok(page(
        &format!("{title} ({name}: famopt report)"),
        &[STYLE, picture::STYLE].concat(),
        &body,
        &SCRIPTS,
    ))
}

fn introduction(results: &Results) -> String {
    let (paragraphs, terms) = (about::paragraphs(results), about::terms(results));
    let paragraphs = paragraphs.iter().map(|text| paragraph("", text));
    let terms = terms.iter().map(|(term, meaning)| (&**term, &**meaning));
    paragraphs.chain([definitions(terms)]).collect()
}

fn findings(document: &Document, claims: Option<&Claims>, results: &Results) -> String {
    let statuses = [
        (Status::Optimal, "proved optimal"),
        (Status::Infeasible, "proved infeasible"),
        (Status::Feasible, "with a design that is not proved optimal"),
        (Status::Unknown, "with no design and no proof"),
    ];
    let counts = statuses.into_iter().filter_map(|(status, meaning)| {
        let count = results
            .solves
            .iter()
            .filter(|solve| solve.status == status)
            .count();
        (count > 0).then(|| format!("{} {meaning}", number(count as f64, 0)))
    });
    let solves = format!(
        "{}: {}.",
        counted(results.solves.len(), "solve"),
        listed(counts)
    );
    let tally = claims.map(Claims::tally);
    let mut html = paragraph("lead", &solves) + &list(document.findings.iter().chain(&tally));
    html.extend(
        document
            .caveats
            .iter()
            .map(|caveat| paragraph("caveat", caveat)),
    );
    let notes = document
        .notes
        .iter()
        .filter(|note| !document.findings.contains(note));
    html.extend(notes.map(|note| paragraph("note", note)));
    html
}

fn figures(drawings: &[Drawing]) -> String {
    let figures = drawings.iter().map(|Drawing { title, svg, .. }| {
        format!(
            "<figure class=\"scroll\" tabindex=\"0\" role=\"img\" aria-label=\"{}\">\n\
             {svg}</figure>\n",
            escape(title)
        )
    });
    figures.collect()
}

fn claims(claims: &Claims) -> String {
    let mut html = paragraph("note", SHARED_RULE);
    for (number, claim, ruling) in claims.rulings() {
        let class = ruling.verdict.to_string().replace(' ', "-");
        let caution = (ruling.caution.iter())
            .map(|text| format!("<span class=\"note\">{}</span>", escape(text)))
            .collect::<String>();
        html += &format!(
            "<details class=\"claim\">\n<summary><span>{number}. {}</span> <span class=\"verdict \
             {class}\">{}</span>{caution}</summary>\n\
             {}</details>\n",
            escape(claim.title),
            escape(&ruling.summary(claim)),
            definitions(claim.explained(ruling)),
        );
    }
    html + &claims
        .by_variant()
        .map(|shown| table(&shown, true))
        .unwrap_or_default()
}

fn table(table: &Table, is_open: bool) -> String {
    format!(
        "<details id=\"table-{}\"{}>\n<summary>{}</summary>\n\
         {}<div class=\"scroll\" tabindex=\"0\">\n\
         {}\n</div>\n</details>\n",
        escape(&table.name),
        if is_open { " open" } else { "" },
        escape(&table.title),
        paragraph("note", &table.note),
        grid(table, "sortable", sort_key),
    )
}

fn reproduction(results: &Results) -> String {
    let manifest = &results.manifest;
    let solvers = manifest
        .solvers
        .iter()
        .map(|solver| format!("{} {}", solver.name, solver.version));
    let hardware = &manifest.hardware;
    let cores = hardware.cores.map(|cores| counted(cores, "core"));
    let machine: Vec<_> = [&hardware.cpu, &cores, &hardware.os]
        .into_iter()
        .flatten()
        .map(String::as_str)
        .collect();
    let facts = [
        ("Program", Some(manifest.program.clone())),
        ("Solvers", Some(listed(solvers))),
        ("Optimality gap", Some(manifest.gap.to_string())),
        (
            "Time limit",
            manifest
                .time_limit
                .map(|limit| format!("{} a solve", duration(limit))),
        ),
        (
            "Threads",
            results
                .threads
                .as_ref()
                .map(|threads| format!("{} a solve", threads.count)),
        ),
        ("Machine", Some(machine.join(", "))),
        ("Wall time", manifest.wall_seconds.map(duration)),
        (
            "Peak memory",
            manifest
                .peak_memory_bytes
                .map(|bytes| format!("{} MB", number(bytes as f64 / 1e6, 0))),
        ),
    ];
    let mut html = format!("<pre>{}</pre>\n", escape(&manifest.command));
    html += &definitions(
        facts
            .iter()
            .filter_map(|(name, value)| Some((*name, value.as_deref()?))),
    );
    if let Some(experiment) = &manifest.experiment {
        html += &format!(
            "<details>\n<summary>The experiment file</summary>\n<pre>{}</pre>\n</details>\n",
            escape(experiment)
        );
    }
    html
}

fn definitions<'a>(items: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let items = items
        .into_iter()
        .map(|(term, text)| format!("<dt>{term}</dt><dd>{}</dd>\n", escape(text)));
    format!("<dl>\n{}</dl>\n", items.collect::<String>())
}

/// The number that the report's script sorts by.
fn sort_key(_column: &str, cell: &Cell) -> Decoration {
    match cell {
        Cell::Text(_) => Decoration::default(),
        Cell::Number { .. } => Decoration {
            attributes: format!(" data-value=\"{}\"", cell.csv_field()),
            suffix: String::new(),
        },
    }
}
