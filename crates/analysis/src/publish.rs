//! The files that a report becomes.

use std::path::Path;

use famopt_core::files::write_atomically;

use crate::chart::Drawing;
use crate::distinct::distinct;
use crate::document::Document;
use crate::results::{Designs, Results};
use crate::table::Table;
use crate::text::listed;
use crate::{Error, escape, folder, page};

/// Writes every file, and adds its notes to the document. All files are made first, so that a
/// failure to draw leaves the earlier report whole.
pub(crate) fn publish(
    document: &mut Document,
    results: &Results,
    designs: &Designs,
    figures_dir: &Path,
) -> Result<(), Error> {
    let warning = results.manifest.provisional_note();
    let warning = warning.as_deref();

    let maps = document.maps.iter().map(|map| map.draw(warning));
    let figures = document.figures.iter().map(|figure| figure.draw(warning));
    let drawings: Vec<_> = maps.chain(figures).collect::<Result<_, _>>()?;
    document.notes.extend(font_warning(&drawings));
    let page = page::html(document, &drawings, results, designs)?;
    let figure_files = drawings.into_iter().flat_map(
        |Drawing {
             name,
             svg,
             png,
             csv,
             ..
         }| { named(&name, [("svg", svg.into()), ("png", png), ("csv", csv)]) },
    );
    let table_files = document
        .tables
        .iter()
        .flat_map(|table| named(&table.name, table_formats(table, warning)));

    folder::replace(figures_dir, &figure_files.collect::<Vec<_>>())?;
    folder::replace(
        &results.folder.join("tables"),
        &table_files.collect::<Vec<_>>(),
    )?;
    let claims_path = results.folder.join("claims.md");
    match &document.claims {
        Some(claims) => write_atomically(&claims_path, claims.markdown(&results.manifest))?,
        None => folder::remove(&claims_path)?,
    }
    write_atomically(&results.folder.join("report.html"), page)?;
    Ok(())
}

fn font_warning(drawings: &[Drawing]) -> Option<String> {
    let words = distinct(drawings.iter().flat_map(|drawing| &drawing.undrawable));
    (!words.is_empty()).then(|| {
        format!(
            "Warning: the embedded font cannot draw {}, so the PNG figures show boxes there. The \
             SVG figures and report.html use your system's fonts. For PNG figures, use names in \
             Latin, Greek or Cyrillic letters.",
            listed(words.iter().map(|word| format!("“{word}”"))),
        )
    })
}

fn table_formats(table: &Table, warning: Option<&str>) -> [(&'static str, Vec<u8>); 3] {
    let note = warning.map_or_else(
        || table.note.clone(),
        |warning| format!("{warning}. {}", table.note),
    );
    let (title, shown_note) = (escape::markdown(&table.title), escape::markdown(&note));
    let markdown = format!("# {title}\n\n{shown_note}\n\n{}", table.markdown());
    [
        ("csv", table.csv(warning.is_some())),
        ("md", markdown.into()),
        ("tex", table.latex(&note).into()),
    ]
}

fn named(name: &str, formats: [(&str, Vec<u8>); 3]) -> [(String, Vec<u8>); 3] {
    formats.map(|(extension, content)| (format!("{name}.{extension}"), content))
}
