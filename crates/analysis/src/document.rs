//! What a report shows, and the files that it becomes.

use std::path::Path;

use famopt_core::files::write_atomically;

use crate::chart::Figure;
use crate::claims::Claims;
use crate::results::{Designs, Results};
use crate::table::Table;
use crate::{Error, escape, folder, page};

#[derive(Default)]
pub(crate) struct Document {
    /// The main results, each a sentence or two.
    pub findings: Vec<String>,
    /// What a reader must know before trusting them.
    pub caveats: Vec<String>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
    pub claims: Option<Claims>,
    /// What was skipped or replaced, and why. They are printed as well as shown.
    pub notes: Vec<String>,
}

impl Document {
    /// Writes every file. All are made first, so that a failure to draw leaves the earlier report whole.
    pub fn publish(&self, results: &Results, designs: &Designs, figures_dir: &Path) -> Result<(), Error> {
        let warning = results.manifest.provisional_note();
        let warning = warning.as_deref();

        let (mut figure_files, mut svgs) = (Vec::new(), Vec::new());
        for figure in &self.figures {
            let images = figure.draw(warning)?;
            let formats = [
                ("svg", images.svg.clone().into()),
                ("png", images.png),
                ("csv", figure.data().csv(warning.is_some())),
            ];
            figure_files.extend(named(&figure.name, formats));
            svgs.push(images.svg);
        }
        let table_files: Vec<_> =
            self.tables.iter().flat_map(|table| named(&table.name, table_formats(table, warning))).collect();
        let page = page::html(self, &svgs, results, designs)?;

        folder::replace(figures_dir, &figure_files)?;
        folder::replace(&results.folder.join("tables"), &table_files)?;
        let claims_path = results.folder.join("claims.md");
        match &self.claims {
            Some(claims) => write_atomically(&claims_path, claims.markdown(&results.manifest))?,
            None => folder::remove(&claims_path)?,
        }
        Ok(write_atomically(&results.folder.join("report.html"), page)?)
    }
}

fn table_formats(table: &Table, warning: Option<&str>) -> [(&'static str, Vec<u8>); 3] {
    let note = warning.map_or_else(|| table.note.clone(), |warning| format!("{warning}. {}", table.note));
    let (title, shown_note) = (escape::markdown(&table.title), escape::markdown(&note));
    let markdown = format!("# {title}\n\n{shown_note}\n\n{}", table.markdown());
    [("csv", table.csv(warning.is_some())), ("md", markdown.into()), ("tex", table.latex(&note).into())]
}

fn named(name: &str, formats: [(&str, Vec<u8>); 3]) -> [(String, Vec<u8>); 3] {
    formats.map(|(extension, content)| (format!("{name}.{extension}"), content))
}
