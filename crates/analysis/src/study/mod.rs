//! The report of a study: the paper's figures and claims, on whatever the results hold.

mod axis;
mod data;
mod figures;
mod findings;
mod summary;
mod tables;
mod variants;

pub(crate) use data::{Study, strategy};
pub(crate) use summary::{Estimate, Measure};

use crate::Error;
use crate::claims::{self, Claims};
use crate::distinct::distinct;
use crate::document::Document;
use crate::results::{Designs, Results};

pub(crate) fn document(results: &Results, designs: &Designs) -> Result<Document, Error> {
    let studies = Study::all(results)?;
    let Some(first) = studies.first() else {
        return Ok(Document {
            notes: vec!["There are no solves to report yet.".into()],
            ..Document::default()
        });
    };

    let mut document = Document {
        findings: findings::findings(first),
        caveats: vec![claims::PROVENANCE.into()],
        tables: tables::tables(&studies),
        claims: Some(Claims::judge(&studies, results, designs)),
        ..Document::default()
    };
    if !first.name.is_empty() {
        document.notes.push(format!(
            "Findings, claims in detail and Figures 3 to 11 are of the variant {}.",
            first.name
        ));
    }
    for (number, figure) in figures::paper_figures(first) {
        match figure {
            Ok(drawn) => {
                document.notes.extend(drawn.stand_ins);
                document.figures.push(drawn.figure);
            }
            Err(reason) => document.notes.push(format!("Figure {number} is skipped: {reason}.")),
        }
    }
    document.notes = distinct(document.notes);
    document.figures.extend(variants::figures(&studies));
    Ok(document)
}
