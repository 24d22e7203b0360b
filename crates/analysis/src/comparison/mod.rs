//! The report of several solvers on the same problems.

mod designs;
mod figures;
mod gaps;
mod paired;
mod progress;
mod quality;
mod ratio;
mod speed;
mod tables;
mod tier;

use famopt_results::{DEFAULT_SOLVER, Threads};

use crate::document::Document;
use crate::results::Results;
use crate::table::Table;
use crate::text::{counted, listed};
use gaps::Side;
use tier::Tier;

pub(crate) fn document(results: &Results) -> Document {
    let tiers = Tier::all(results);
    let mut document = Document {
        findings: tiers.iter().flat_map(findings).collect(),
        caveats: tiers
            .iter()
            .filter_map(contradictions)
            .chain(method(results))
            .collect(),
        tables: tables(&tiers, results),
        ..Document::default()
    };
    for tier in &tiers {
        if is_about_designs(tier) && tier.solves().any(|solve| solve.cost.is_some()) {
            document.figures.push(figures::reached(tier));
        }
        if has_proofs(tier) {
            document
                .figures
                .extend([figures::profile(tier), figures::solved(tier)]);
        } else if has_exact_solver(tier) {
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
        .notes
        .splice(0..0, document.findings.iter().cloned());
    document
}

fn has_proofs(tier: &Tier) -> bool {
    tier.solves().any(|solve| tier::proof_time(solve).is_some())
}

fn has_exact_solver(tier: &Tier) -> bool {
    tier.solvers.iter().any(|solver| !solver.is_heuristic)
}

/// Whether designs say more about these solvers than proofs do.
fn is_about_designs(tier: &Tier) -> bool {
    !has_proofs(tier) || tier.solvers.iter().any(|solver| solver.is_heuristic)
}

fn findings(tier: &Tier) -> Vec<String> {
    let mut findings = Vec::new();
    if is_about_designs(tier) {
        findings.extend(designs::findings(tier));
    }
    findings.extend((has_exact_solver(tier) || has_proofs(tier)).then(|| proved(tier)));
    findings.extend(speed::findings(tier));
    findings
}

fn tables(tiers: &[Tier], results: &Results) -> Vec<Table> {
    let mut groups = [
        vec![tables::solvers(tiers), speed::table(tiers)],
        vec![
            designs::by_solver(tiers),
            designs::by_instance(tiers),
            paired::table(tiers),
        ],
    ];
    if tiers.iter().any(is_about_designs) {
        groups.reverse();
    }
    let mut tables = groups.concat();
    tables.extend(results.records_progress.then(|| progress::table(tiers)));
    tables.push(tables::failures(tiers));
    tables.retain(|table| !table.rows.is_empty());
    tables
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
    let (lead_in, size) = (tier.lead_in(), tier.size_and_limit());
    format!("{lead_in}of {size}, {}.", listed(counts))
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
        method +=
            &format!(" The {DEFAULT_SOLVER} solver was developed on families of this generator.");
    }
    let settings = results.details.options.iter().map(|(solver, options)| {
        let options = options
            .iter()
            .map(|(key, value)| format!("{key} = {value}"));
        format!("{solver} ran with {}", listed(options))
    });
    method.extend(settings.map(|setting| format!(" {setting}.")));
    if (manifest.solvers.iter()).any(|solver| manifest.is_milp_solver(&solver.name)) {
        method += match results.details.options.len() {
            0 => " The general solvers run on their default settings.",
            _ => " Otherwise the general solvers run on their default settings.",
        };
    }
    let absent = manifest
        .absent_solvers
        .iter()
        .map(|solver| format!("{} took no part: {}", solver.name, solver.reason));
    [method].into_iter().chain(absent).collect()
}
