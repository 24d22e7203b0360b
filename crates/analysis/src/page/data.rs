//! The solves and designs that the page carries for `designs.js`, compressed.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::read::GzEncoder;
use serde::Serialize;

use super::functions;
use crate::html::paragraph;
use crate::results::{Designs, Results};
use crate::text::strategy_label;

/// Beyond these, a browser would stall while it unpacks the data.
const MOST_SOLVES: usize = 200_000;
const MOST_DESIGN_BYTES: usize = 20_000_000;

/// The `Solve` of `designs.js`.
#[derive(Serialize)]
struct Shown<'a> {
    key: [String; 7],
    status: famopt_core::Status,
    reason: &'a str,
    amounts: [Option<f64>; 6],
    line: Option<usize>,
    family: Option<usize>,
}

pub(super) fn design_view(results: &Results, designs: &Designs) -> io::Result<String> {
    if results.solves.is_empty() {
        return Ok(String::new());
    }
    if results.solves.len() > MOST_SOLVES || designs.gzip.len() > MOST_DESIGN_BYTES {
        return Ok(paragraph(
            "note",
            "The designs are too many for this page. They are in designs.jsonl.gz.",
        ));
    }
    let (families, family_of) = functions::of_solves(results, designs);
    let solves = results
        .solves
        .iter()
        .enumerate()
        .map(|(position, solve)| Shown {
            key: [
                solve.id.variant.clone(),
                solve.id.config.clone(),
                solve.id.replicate.to_string(),
                strategy_label(solve.id.strategy),
                solve.id.max_time.to_string(),
                solve.id.solver.clone(),
                solve.id.repeat.to_string(),
            ],
            status: solve.status,
            reason: &solve.reason,
            amounts: [
                solve.cost,
                solve.bound,
                solve.measures.assembly_fixed,
                solve.measures.assembly_variable,
                solve.measures.production_fixed,
                solve.measures.production_variable,
            ],
            line: designs.of_solve.get(&position).map(|design| design.line),
            family: family_of[position],
        });
    let json = serde_json::to_vec(&(solves.collect::<Vec<_>>(), families))?;
    let mut solves = Vec::new();
    io::copy(
        &mut GzEncoder::new(&json[..], Compression::default()),
        &mut solves,
    )?;

    let embedded = [("solves-data", &solves), ("designs-data", &designs.gzip)].map(|(id, gzip)| {
        format!(
            "<script type=\"application/octet-stream\" id=\"{id}\">{}</script>\n",
            STANDARD.encode(gzip)
        )
    });
    Ok(format!(
        "<form id=\"design-choice\"></form>\n\
         <div id=\"design\"><noscript>This view needs JavaScript.</noscript></div>\n\
         {}",
        embedded.concat()
    ))
}
