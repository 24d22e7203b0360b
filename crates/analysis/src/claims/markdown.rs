//! `claims.md`.

use super::{Claims, PROVENANCE, SHARED_RULE};
use crate::about;
use crate::escape::markdown as escape;
use crate::results::Results;
use crate::table::{Cell, Table};

impl Claims {
    pub fn markdown(&self, results: &Results) -> String {
        let mut blocks = vec![format!(
            "# The paper's claims, judged on “{}”",
            escape(&about::title(results))
        )];
        let warning = results.manifest.provisional_note();
        blocks.extend(warning.map(|note| format!("**{note}.**")));
        blocks.push(format!(
            "The paper is El Hadj Khalaf, Agard and Penz, CIRRELT-2009-32. {PROVENANCE}"
        ));
        let terms = about::terms(results).into_iter();
        blocks.push(terms.map(|(term, meaning)| item(&term, &meaning)).collect());
        blocks.push(escape(&self.tally()));

        let mut overview = Table::new("", "", ["No.", "Claim", "Verdict", "Caution"]);
        for (number, claim, ruling) in self.rulings() {
            overview.rows.push(vec![
                Cell::count(number),
                Cell::text(claim.title),
                Cell::text(ruling.summary(claim)),
                Cell::text(ruling.caution.as_deref().unwrap_or_default()),
            ]);
        }
        blocks.push(overview.without_if_blank(3).markdown());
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
                .chain([("Verdict", verdict.as_str())])
                .chain(ruling.caution.as_deref().map(|text| ("Caution", text)));
            blocks.push(items.map(|(name, text)| item(name, text)).collect());
        }
        blocks
            .iter()
            .map(|block| block.trim_end())
            .collect::<Vec<_>>()
            .join("\n\n")
            + "\n"
    }
}

fn item(name: &str, text: &str) -> String {
    format!("- **{name}:** {}\n", escape(text))
}
