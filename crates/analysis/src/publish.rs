//! The files that a report becomes.

use std::path::Path;

use famopt_core::files::write_atomically;

use crate::chart::{Drawing, Plate};
use crate::distinct::distinct;
use crate::document::Document;
use crate::results::{Designs, Results};
use crate::table::Table;
use crate::text::listed;
use crate::{Error, Options, escape, folder, latex, page, tidy};

/// A file's name and its content.
type File = (String, Vec<u8>);

/// Writes every file, and adds its notes to the document. All files are made first, so that a
/// failure to draw leaves the earlier report whole.
pub(crate) fn publish(
    document: &mut Document,
    results: &Results,
    designs: &Designs,
    figures_dir: &Path,
    options: &Options,
) -> Result<(), Error> {
    let warning = results.manifest.provisional_note();
    let warning = warning.as_deref();

    let (mut drawings, mut figure_files) = (Vec::new(), Vec::new());
    for figure in document.drawables() {
        let drawing = Drawing::new(figure, warning)?;
        figure_files.extend(drawing_files(&drawing));
        drawings.push(drawing);
        if options.journal {
            figure_files.extend(plate_files(figure.name(), Plate::new(figure, warning)));
        }
    }
    document.notes.extend(font_warning(&drawings, options));
    let page = page::html(document, &drawings, results, designs)?;
    let tables = document.tables.iter();
    let mut table_files: Vec<_> = tables
        .flat_map(|table| table_files(table, warning, options))
        .collect();
    table_files.push((
        "tidy.csv".into(),
        tidy::table(results).csv(warning.is_some()),
    ));

    folder::replace(figures_dir, &figure_files)?;
    folder::replace(&results.folder.join("tables"), &table_files)?;
    let claims_path = results.folder.join("claims.md");
    match &document.claims {
        Some(claims) => write_atomically(&claims_path, claims.markdown(results))?,
        None => folder::remove(&claims_path)?,
    }
    write_atomically(&results.folder.join("report.html"), page)?;
    Ok(())
}

fn font_warning(drawings: &[Drawing], options: &Options) -> Option<String> {
    let words = distinct(drawings.iter().flat_map(|drawing| &drawing.undrawable));
    let formats = if options.journal {
        "PNG and PDF"
    } else {
        "PNG"
    };
    (!words.is_empty()).then(|| {
        format!(
            "Warning: the embedded font cannot draw {}, so the {formats} figures show boxes there. \
             The SVG figures and report.html use your system's fonts. For {formats} figures, use \
             names in Latin, Greek or Cyrillic letters.",
            listed(words.iter().map(|word| format!("“{word}”"))),
        )
    })
}

fn drawing_files(drawing: &Drawing) -> [File; 3] {
    let formats = [
        ("svg", drawing.svg.as_bytes()),
        ("png", &drawing.png),
        ("csv", &drawing.csv),
    ];
    named(&drawing.name, formats)
}

fn plate_files(name: &str, plate: Plate) -> [File; 3] {
    let (float, caption) = (latex::figure(name, &plate), plate.caption + "\n");
    let formats = [
        ("pdf", plate.pdf),
        ("tex", float.into()),
        ("txt", caption.into()),
    ];
    named(name, formats)
}

fn table_files(table: &Table, warning: Option<&str>, options: &Options) -> [File; 3] {
    let note = warning.map_or_else(
        || table.note.clone(),
        |warning| format!("{warning}. {}", table.note),
    );
    let (title, shown_note) = (escape::markdown(&table.title), escape::markdown(&note));
    let markdown = format!("# {title}\n\n{shown_note}\n\n{}", table.markdown());
    let latex = if options.journal {
        latex::table(table, &note)
    } else {
        table.latex(&note)
    };
    let formats = [
        ("csv", table.csv(warning.is_some())),
        ("md", markdown.into()),
        ("tex", latex.into()),
    ];
    named(&table.name, formats)
}

fn named(name: &str, formats: [(&str, impl Into<Vec<u8>>); 3]) -> [File; 3] {
    formats.map(|(extension, content)| (format!("{name}.{extension}"), content.into()))
}
