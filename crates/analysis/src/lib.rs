//! Tables, claims, figures and reports from famopt results.
//!
//! [`report`] reads a results folder and calls no solver. It chooses what to show by the kind of
//! results: a study, instance files, a sweep or a comparison.
//!
//! ```
//! # let scratch = tempfile::tempdir()?;
//! # let (results, figures) = (scratch.path().join("results"), scratch.path().join("figures"));
//! # std::fs::create_dir(&results)?;
//! # std::fs::write(results.join("manifest.json"), include_str!("../tests/tiny/manifest.json"))?;
//! # std::fs::write(results.join("solves.csv"), include_str!("../tests/tiny/solves.csv"))?;
//! // `results` is a folder that `famopt run` wrote. Here Basic costs 1,000 and St 750.
//! let report = famopt_analysis::report(&results, &figures)?;
//! for note in report.notes() {
//!     println!("{note}");
//! }
//!
//! let gaps = std::fs::read_to_string(results.join("tables/gap.md"))?;
//! assert!(gaps.contains("| C14 | 4 | 25.0 |"));
//! assert!(figures.join("fig05-st-gap.svg").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod about;
mod best;
mod certified;
mod chart;
mod claims;
mod comparison;
mod distinct;
mod document;
mod error;
mod folder;
mod instances;
mod latex;
mod page;
mod publish;
mod results;
mod significance;
mod statistics;
mod study;
mod study_report;
mod sweep;
mod tidy;

use std::path::Path;

pub use error::Error;
use famopt_display::escape;
#[doc(hidden)]
pub use famopt_display::{html, table, text};
use results::{Designs, Kind, Results};
use table::Table;

/// How [`report_with`] writes its files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Also writes each figure as a PDF file for a journal's column, with its caption beside it, and
    /// writes the LaTeX tables as floats of a two-column article.
    pub journal: bool,
}

/// What [`report`] has to say about its work.
#[derive(Clone, Debug, Default)]
pub struct Report {
    notes: Vec<String>,
    tables: Vec<Table>,
}

impl Report {
    /// Lines for the user, such as which figures were skipped and why.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The table that was written as `tables/NAME.md`.
    #[doc(hidden)]
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }
}

/// Reads the result files in `results_dir`, writes `tables/`, `claims.md` and `report.html` beside
/// them, and draws the figures into `figures_dir`.
///
/// Tables and figures that an earlier report wrote there and this one does not are removed. Other
/// files stay.
pub fn report(results_dir: &Path, figures_dir: &Path) -> Result<Report, Error> {
    report_with(results_dir, figures_dir, &Options::default())
}

/// [`report`], with `options`.
pub fn report_with(
    results_dir: &Path,
    figures_dir: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let results = Results::read(results_dir)?;
    let designs = Designs::read(&results)?;
    let mut document = match results.manifest.kind {
        Kind::Study if !results.manifest.inputs.instances.is_empty() => {
            instances::document(&results)
        }
        Kind::Study => study_report::document(&results, &designs)?,
        Kind::Sweep => sweep::document(&results),
        Kind::Comparison => comparison::document(&results),
    };
    document.findings.extend(certified::finding(&results)?);
    if results.manifest.kind != Kind::Comparison && results.manifest.repeats > Some(1) {
        document
            .notes
            .push("This report is of the first repeat. solves.csv has them all.".into());
    }
    publish::publish(&mut document, &results, &designs, figures_dir, options)?;
    Ok(Report {
        notes: document.notes,
        tables: document.tables,
    })
}
