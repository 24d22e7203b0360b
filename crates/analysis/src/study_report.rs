//! The report of a study: its own findings, and the paper's figures and claims where it has the
//! results for them.

use crate::Error;
use crate::claims::{Claims, PROVENANCE};
use crate::distinct::distinct;
use crate::document::Document;
use crate::results::{Designs, Results};
use crate::study::{
    Caps, Sourcing, Study, figures, findings, maps, ratios, tables, trends, variants,
};

pub(crate) fn document(results: &Results, designs: &Designs) -> Result<Document, Error> {
    let studies = Study::all(results)?;
    let Some(first) = studies.first() else {
        return Ok(Document {
            notes: vec!["There are no solves to report yet.".into()],
            ..Document::default()
        });
    };

    // What the variants show together comes first, since that is what a study has them for.
    let mut document = Document::default();
    (document.maps, document.findings) = maps::maps(&studies)?.into_iter().unzip();
    let sourcing = Sourcing::new(&studies)?;
    document.findings.extend(sourcing.findings());
    document.tables = sourcing.tables();
    document.figures.extend(sourcing.figure());
    let caps = Caps::all(&studies)?;
    for (number, of_setting) in (1..).zip(&caps) {
        let suffix = match caps.len() {
            1 => String::new(),
            _ => format!("-{number}"),
        };
        document.findings.extend(of_setting.findings());
        document.tables.extend(of_setting.tables(&suffix));
        document.figures.push(of_setting.figure(&suffix));
    }
    let (trends, confounded) = trends::figures(&studies)?;
    document.figures.extend(trends);
    document.notes.extend(confounded);
    document.figures.extend(variants::figures(&studies));

    document.findings.extend(findings::findings(first));
    document.tables.extend(tables::tables(&studies));
    document.tables.extend(ratios::table(first));
    document.figures.extend(ratios::figures(first)?);
    let claims = Claims::judge(&studies, results, designs);
    if !first.name.is_empty() {
        let also = if claims.any_tested() {
            "Claims in detail and "
        } else {
            ""
        };
        document.notes.push(format!(
            "{also}Figures 3 to 11 are of the variant {}.",
            first.name
        ));
    }
    for (number, figure) in figures::paper_figures(first) {
        match figure {
            Ok(drawn) => {
                document.notes.extend(drawn.stand_ins);
                document.figures.push(drawn.figure);
            }
            Err(reason) => document
                .notes
                .push(format!("Figure {number} is skipped: {reason}.")),
        }
    }
    document.notes = distinct(document.notes);

    document.caveats = claims
        .premises
        .iter()
        .cloned()
        .chain(ratios::caveat(first))
        .chain([PROVENANCE.into()])
        .collect();
    document.claims = Some(claims);
    Ok(document)
}
