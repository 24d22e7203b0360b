//! Tables, claims, figures and reports from famopt results.
//!
//! [`report`] reads a results folder and knows no solver. Each kind of results (a study, instance files, a
//! sweep, a comparison)
//! describes what it has to show as a `Document`, which is then written in every format.

mod chart;
mod claims;
mod comparison;
mod distinct;
mod document;
mod error;
mod escape;
mod folder;
mod instances;
mod page;
mod results;
mod statistics;
mod study;
mod sweep;
mod table;
mod text;

use std::path::Path;

pub use error::Error;
use results::{Designs, Kind, Results};

/// What [`report`] has to say about its work.
#[derive(Clone, Debug, Default)]
pub struct Report {
    notes: Vec<String>,
}

impl Report {
    /// Lines for the user, such as which figures were skipped and why.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads the result files in `results_dir`, writes `tables/`, `claims.md` and `report.html` beside them, and
/// draws the figures into `figures_dir`.
///
/// Tables and figures that an earlier report wrote there and this one does not are removed. Other files stay.
pub fn report(results_dir: &Path, figures_dir: &Path) -> Result<Report, Error> {
    let results = Results::read(results_dir)?;
    let designs = Designs::read(&results)?;
    let mut document = match results.manifest.kind {
        Kind::Study if !results.manifest.instances.is_empty() => instances::document(&results),
        Kind::Study => study::document(&results, &designs)?,
        Kind::Sweep => sweep::document(&results),
        Kind::Comparison => comparison::document(&results),
    };
    if results.manifest.kind != Kind::Comparison && results.manifest.repeats > Some(1) {
        document.notes.push("This report is of the first repeat. solves.csv has them all.".into());
    }
    document.publish(&results, &designs, figures_dir)?;
    Ok(Report { notes: document.notes })
}
