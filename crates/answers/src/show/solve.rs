//! The tables that are about the solve, and not about its design.

use famopt_core::files::Cell;

use super::section::{Section, count, percent};
use crate::Answer;

pub(super) fn summary(answer: &Answer) -> Section {
    let (problem, outcome) = (answer.problem(), answer.outcome());
    let design = outcome.design();
    let (header, row): (Vec<_>, Vec<_>) = [
        ("family", answer.family.name().into()),
        ("strategy", Cell::Text(problem.strategy.to_string())),
        ("max_time", problem.max_time.into()),
        ("solver", answer.solver.as_str().into()),
        ("status", Cell::Text(outcome.status().to_string())),
        ("cost", outcome.cost().into()),
        ("bound", outcome.bound().into()),
        (
            "modules_used",
            design.map(|design| count(design.modules())).into(),
        ),
        (
            "requirement",
            design.map(|design| count(design.requirement())).into(),
        ),
        ("reason", answer.reason().as_deref().into()),
    ]
    .into_iter()
    .unzip();
    Section::new("summary", "Summary", &header, [row])
}

/// All that is said in sentences.
pub(super) fn notes(answer: &Answer) -> Section {
    let family = &answer.family;
    let notes = [("read", family.what_was_read())]
        .into_iter()
        .chain(
            answer
                .warnings()
                .map(|warning| ("warning", warning.clone())),
        )
        .chain(
            family
                .suppositions
                .iter()
                .map(|words| ("what if", words.clone())),
        )
        .chain(super::comparison::verdict(answer).map(|verdict| ("baseline", verdict)));
    let rows = notes.map(|(kind, note)| [kind.into(), Cell::Text(note)]);
    Section::new("solve_notes", "Notes", &["kind", "note"], rows)
}

pub(super) fn statistics(answer: &Answer) -> Section {
    let searches = answer
        .solution
        .searches
        .iter()
        .filter(|_| answer.shows_statistics);
    let rows = searches.map(|search| {
        [
            search.name.into(),
            percent(search.work_share, Some(1.0)),
            count(search.nodes),
            count(search.designs),
            search.bound.filter(|bound| bound.is_finite()).into(),
        ]
    });
    let header = ["search", "percent_of_work", "nodes", "designs", "bound"];
    let section = Section::new("statistics", "Statistics", &header, rows).optional();
    if answer.shows_statistics && section.sheet.rows.is_empty() {
        let nodes = answer.solution.statistics.nodes;
        let nodes = nodes.map_or_else(String::new, |nodes| {
            format!(" Its count of nodes is {nodes}.")
        });
        return section.noting(format!(
            "This solve has no figures for single searches.{nodes}"
        ));
    }
    section
}
