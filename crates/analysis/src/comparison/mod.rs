//! The report of several solvers on the same problems.

mod figures;
mod speed;
mod tables;
mod tier;

use crate::document::Document;
use crate::results::Results;
use crate::text::{counted, listed};
use tier::Tier;

const METHOD: &str = "Every solver had the same problems, time limit and gap, and one thread. Times are wall \
                      times of single runs, and for a general solver include starting its process and \
                      writing its model. The native solver was developed on families of this generator, \
                      and the others run on their default settings.";

pub(crate) fn document(results: &Results) -> Document {
    let tiers = Tier::all(results);
    let mut document = Document {
        findings: tiers
            .iter()
            .flat_map(|tier| [Some(proved(tier)), speed::finding(tier)])
            .flatten()
            .collect(),
        caveats: tiers.iter().filter_map(contradictions).chain([METHOD.into()]).collect(),
        tables: vec![tables::solvers(&tiers), speed::table(&tiers), tables::failures(&tiers)],
        ..Document::default()
    };
    document.tables.retain(|table| !table.rows.is_empty());
    for tier in &tiers {
        if tier.solves().any(|solve| tier::proof_time(solve).is_some()) {
            document.figures.extend([figures::profile(tier), figures::solved(tier)]);
        } else {
            document
                .notes
                .push(format!("{}no solver proved anything, so there is no figure.", tier.lead_in()));
        }
    }
    document.notes.extend(document.findings.iter().cloned());
    document
}

fn proved(tier: &Tier) -> String {
    let counts = tier.solvers.iter().map(|solver| {
        format!("{} proved {}", solver.name, tier.solves_of(solver).filter(|s| s.status.is_proved()).count())
    });
    let limit = tier.time_limit.map(|limit| format!(" with {limit} s each")).unwrap_or_default();
    format!("{}of {}{limit}, {}.", tier.lead_in(), counted(tier.problems.len(), "problem"), listed(counts))
}

fn contradictions(tier: &Tier) -> Option<String> {
    let count = tier.problems.iter().filter(|problem| problem.is_disputed()).count();
    (count > 0).then(|| {
        format!(
            "{}the solvers CONTRADICT each other on {}: one's proof rules out another's design. Do not trust \
             these figures before that is explained.",
            tier.lead_in(),
            counted(count, "problem")
        )
    })
}
