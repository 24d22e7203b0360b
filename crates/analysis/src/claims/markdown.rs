//! `claims.md`.

use super::{Claims, PROVENANCE, SHARED_RULE};
use crate::escape::markdown as escape;
use crate::results::Manifest;
use crate::table::{Cell, Table};

impl Claims {
    pub fn markdown(&self, manifest: &Manifest) -> String {
        let mut blocks = vec![format!(
            "# The paper's claims, judged on the study {}",
            escape(&manifest.name)
        )];
        blocks.extend(
            manifest
                .provisional_note()
                .map(|note| format!("**{note}.**")),
        );
        blocks.push(format!(
            "The paper is El Hadj Khalaf, Agard and Penz, CIRRELT-2009-32. {PROVENANCE}"
        ));
        blocks.push(escape(&self.tally()));

        let mut overview = Table::new("", "", ["No.", "Claim", "Verdict"]);
        for (number, claim, ruling) in self.rulings() {
            overview.rows.push(vec![
                Cell::count(number),
                Cell::text(claim.title),
                Cell::text(ruling.summary(claim)),
            ]);
        }
        blocks.push(overview.markdown());
        blocks.push(SHARED_RULE.into());
        if !self.premises.is_empty() {
            blocks.push("## What the findings rest on".into());
            blocks.extend(self.premises.iter().map(|premise| escape(premise)));
        }
        if let Some(table) = self.by_variant() {
            blocks.extend([
                format!("## {}", table.title),
                escape(&table.note),
                table.markdown(),
            ]);
        }

        for (number, claim, ruling) in self.rulings() {
            blocks.push(format!("## {number}. {}", claim.title));
            let verdict = ruling.summary(claim);
            let items = claim
                .explained(ruling)
                .chain([("Verdict", verdict.as_str())]);
            blocks.push(
                items
                    .map(|(name, text)| format!("- **{name}:** {}\n", escape(text)))
                    .collect(),
            );
        }
        blocks
            .iter()
            .map(|block| block.trim_end())
            .collect::<Vec<_>>()
            .join("\n\n")
            + "\n"
    }
}
