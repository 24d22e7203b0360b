//! The tables of an explanation. Without one they have no rows and no notes.

use famopt_core::Status;
use famopt_core::files::Cell;
use famopt_display::text::{counted, listed};

use super::section::{Section, count, percent};
use crate::Answer;
use crate::explain::{Estimate, Explanation, Finding, Loss};

/// A range of amounts that are at least this large is shown in whole numbers.
const SMALL: f64 = 1000.0;

pub(super) fn sections(answer: &Answer) -> Vec<Section> {
    let nothing = Explanation::default();
    let explanation = answer.explanation.as_ref().unwrap_or(&nothing);
    let sections = [
        losses(
            "without_module",
            "Doing without a module",
            "module",
            &explanation.without_module,
        ),
        losses(
            "without_site",
            "Doing without a site",
            "site",
            &explanation.without_site,
        ),
        near_misses(explanation),
        more_capacity(explanation),
        demand(explanation),
        curve(explanation),
    ];
    sections.map(Section::optional).into()
}

/// The two ends, without the digits that are noise. A range is only ever widened.
fn range(estimate: Option<Estimate>) -> Vec<Cell> {
    let Some(Estimate { low, high, .. }) = estimate else {
        return vec![Cell::Empty; 2];
    };
    let size = high.unwrap_or(low);
    let scale = if high == Some(low) || size < SMALL {
        1e6
    } else {
        1.0
    };
    match high {
        Some(high) if high == low => vec![((low * scale).round() / scale).into(); 2],
        _ => vec![
            ((low * scale).floor() / scale).into(),
            high.map(|high| (high * scale).ceil() / scale).into(),
        ],
    }
}

/// The range of a difference, and the best guess within it unless it is proved.
fn difference(estimate: Option<Estimate>) -> Vec<Cell> {
    let open = estimate.filter(|estimate| estimate.high != Some(estimate.low));
    let found = open.and_then(|estimate| estimate.found);
    let found = found.map(|found| if found < SMALL { found } else { found.round() });
    [range(estimate), vec![found.into()]].concat()
}

fn status(finding: Finding) -> Cell {
    Cell::Text(finding.status.to_string())
}

fn losses(
    name: &'static str,
    title: &'static str,
    kind: &'static str,
    losses: &[(String, Loss)],
) -> Section {
    let rows = losses.iter().map(|(name, loss)| {
        [
            vec![name.as_str().into(), status(loss.finding)],
            range(loss.finding.estimate()),
            difference(loss.extra_cost),
            vec![Cell::List(loss.new_modules.clone())],
        ]
        .concat()
    });
    let header = [
        kind,
        "status",
        "cost_low",
        "cost_high",
        "extra_cost_low",
        "extra_cost_high",
        "as_found",
        "new_modules",
    ];
    Section::new(name, title, &header, rows)
}

fn near_misses(explanation: &Explanation) -> Section {
    let (near, far): (Vec<_>, Vec<_>) = explanation
        .near_misses
        .iter()
        .partition(|(_, miss)| miss.reduction.is_some());
    let rows = near.iter().map(|(name, miss)| {
        [
            vec![name.as_str().into(), miss.fixed_cost.into()],
            difference(miss.reduction),
        ]
        .concat()
    });
    let mut note = String::new();
    if !near.is_empty() {
        note += "Each would be in a best design if its fixed cost at assembly were lower by this much. ";
    }
    if !far.is_empty() {
        let names = listed(far.iter().map(|(name, _)| name.as_str()));
        note += &format!("Even with no fixed cost, nothing would be saved by {names}. ");
    }
    if explanation.untried_modules > 0 {
        note += &format!(
            "The catalogue has {} besides, not tried.",
            counted(explanation.untried_modules, "unused module")
        );
    }
    let header = [
        "module",
        "fixed_cost",
        "lower_by_low",
        "lower_by_high",
        "as_found",
    ];
    Section::new("near_misses", "Modules that nearly made it", &header, rows)
        .noting(note.trim_end())
}

fn more_capacity(explanation: &Explanation) -> Section {
    let rows = explanation.more_capacity.iter().map(|(name, more)| {
        let (load, capacity) = more.today;
        [
            vec![
                name.as_str().into(),
                percent(load, capacity),
                more.capacity.into(),
            ],
            difference(more.saving),
        ]
        .concat()
    });
    let header = [
        "site",
        "percent_full",
        "new_capacity",
        "saving_low",
        "saving_high",
        "as_found",
    ];
    Section::new("more_capacity", "A tenth more capacity", &header, rows)
}

fn demand(explanation: &Explanation) -> Section {
    let rows = explanation.demand.iter().map(|other| {
        let survives = match (other.survives, other.new.status) {
            (_, Status::Infeasible) => "no, and no design does",
            (Some(true), _) => "yes",
            (Some(false), _) => "no",
            (None, _) => "not known",
        };
        [
            vec![
                count((100.0 * other.factor).round() as u64),
                survives.into(),
            ],
            range(other.kept.estimate()),
            range(other.new.estimate()),
            difference(other.saving),
        ]
        .concat()
    });
    let header = [
        "percent_of_demand",
        "survives",
        "this_design_low",
        "this_design_high",
        "new_design_low",
        "new_design_high",
        "saving_low",
        "saving_high",
        "as_found",
    ];
    let section = Section::new("other_demand", "More or less demand", &header, rows);
    if explanation.demand.is_empty() {
        return section;
    }
    section.noting("This design keeps its modules and its sites, and may change its BOMs and what is made where.")
}

fn curve(explanation: &Explanation) -> Section {
    let rows = explanation.cost_by_modules.iter().map(|point| {
        [
            vec![count(point.max_modules), status(point.finding)],
            range(point.finding.estimate()),
        ]
        .concat()
    });
    let header = ["max_modules", "status", "cost_low", "cost_high"];
    Section::new(
        "cost_by_modules",
        "Cost against the number of modules",
        &header,
        rows,
    )
}

/// How to read the ranges, if there are any.
pub(super) fn caveat(answer: &Answer) -> Option<&'static str> {
    let is_proved =
        answer.explanation.as_ref()?.is_proved() && answer.outcome().status().is_proved();
    (!is_proved).then_some(
        "Not every solve below ended with a proof. Where one did not, the true figure lies in the \
         range, and \"as found\" compares the best designs so far. More time narrows the ranges.",
    )
}
