//! The report of several solvers on the same problems.

mod figures;
mod gaps;
mod progress;
mod ratio;
mod speed;
mod tables;
mod tier;

use famopt_results::{DEFAULT_SOLVER, Threads};

use crate::document::Document;
use crate::results::Results;
use crate::text::{counted, listed};
use gaps::Side;
use tier::Tier;

pub(crate) fn document(results: &Results) -> Document {
    let tiers = Tier::all(results);
    let mut document = Document {
        findings: tiers
            .iter()
            .flat_map(|tier| [vec![proved(tier)], speed::findings(tier)])
            .flatten()
            .collect(),
        caveats: tiers
            .iter()
            .filter_map(contradictions)
            .chain(method(results))
            .collect(),
        tables: vec![tables::solvers(&tiers), speed::table(&tiers)],
        ..Document::default()
    };
    for tier in &tiers {
        if tier.solves().any(|solve| tier::proof_time(solve).is_some()) {
            document
                .figures
                .extend([figures::profile(tier), figures::solved(tier)]);
        } else {
            let note = format!(
                "{}no solver proved anything, so there is no figure of proofs.",
                tier.lead_in()
            );
            document.notes.push(note);
        }
        if results.records_progress {
            document.figures.extend(
                [Side::Primal, Side::Dual]
                    .into_iter()
                    .filter_map(|side| progress::figure(tier, side)),
            );
            document.notes.extend(progress::warning(tier));
        }
    }
    document
        .tables
        .extend(results.records_progress.then(|| progress::table(&tiers)));
    document.tables.push(tables::failures(&tiers));
    document.tables.retain(|table| !table.rows.is_empty());
    document
        .notes
        .splice(0..0, document.findings.iter().cloned());
    document
}

fn proved(tier: &Tier) -> String {
    let counts = tier.solvers.iter().map(|solver| {
        format!(
            "{} proved {}",
            solver.name,
            tier.solves_of(solver)
                .filter(|s| s.status.is_proved())
                .count()
        )
    });
    let limit = tier
        .time_limit
        .map(|limit| format!(" with {limit} s each"))
        .unwrap_or_default();
    format!(
        "{}of {}{limit}, {}.",
        tier.lead_in(),
        tier.size(),
        listed(counts)
    )
}

fn contradictions(tier: &Tier) -> Option<String> {
    let count = tier
        .problems
        .iter()
        .filter(|problem| problem.is_disputed())
        .count();
    (count > 0).then(|| {
        format!(
            "{}the solvers CONTRADICT each other on {}: one's proof rules out another's design. \
             Do not trust these figures before that is explained.",
            tier.lead_in(),
            counted(count, "problem")
        )
    })
}

fn threads(threads: Option<&Threads>) -> String {
    const EXCEPTION: &str = "on one thread, unless a program's own command asks for more.";
    let Some(Threads {
        count, unused_by, ..
    }) = threads
    else {
        return format!("famopt runs each {EXCEPTION}");
    };
    let given = format!("Each was given {count} threads.");
    match unused_by.len() {
        0 => given,
        _ => format!(
            "{given} These cannot be given a number of threads: {}. They ran {EXCEPTION}",
            listed(unused_by)
        ),
    }
}

fn method(results: &Results) -> Vec<String> {
    let manifest = &results.manifest;
    let mut method = format!(
        "Every solver had the same problems, time limit and gap. {} Times are wall times, and for \
         another program or a general solver include starting its process and writing its input.",
        threads(results.threads.as_ref())
    );
    if manifest.repeats.is_none_or(|repeats| repeats <= 1) {
        method += " Each problem was solved once, so the ratios have no intervals.";
    }
    if manifest.inputs.instances.is_empty() && manifest.solver(DEFAULT_SOLVER).is_some() {
        method += &format!(
            " The {DEFAULT_SOLVER} solver was developed on families of this generator, and the \
             general solvers run on their default settings."
        );
    }
    let absent = manifest
        .absent_solvers
        .iter()
        .map(|solver| format!("{} took no part: {}", solver.name, solver.reason));
    [method].into_iter().chain(absent).collect()
}
