//! An answer beside its baseline.

use famopt_core::files::Cell;
use famopt_core::{CheckedDesign, Design};
use famopt_display::text::{counted, percent};

use super::design::made_at;
use super::section::{Section, count};
use super::words::number;
use crate::baseline::Fate;
use crate::{Answer, Baseline};

fn both(answer: &Answer) -> Option<(&Baseline, &CheckedDesign)> {
    answer.baseline.as_ref().zip(answer.outcome().design())
}

/// The saving, in sentences.
pub(super) fn verdict(answer: &Answer) -> Option<String> {
    let (baseline, design) = both(answer)?;
    let saving = baseline.cost - design.cost().total();
    let mut amount = number(saving.abs());
    if baseline.cost > 0.0 {
        amount += &format!(" ({})", percent(100.0 * saving.abs() / baseline.cost));
    }
    let (name, cost) = (&baseline.name, number(baseline.cost));
    let mut verdict = if saving >= 0.0 {
        format!("This design saves {amount} against {name}, which costs {cost}.")
    } else {
        format!("This design costs {amount} more than {name}, which costs {cost}.")
    };
    verdict += &match baseline.rebuilt_products(design.design()).len() {
        0 => " Every product keeps its modules.".into(),
        rebuilt => format!(
            " It builds {} from other modules.",
            counted(rebuilt, "product")
        ),
    };
    verdict.extend(
        baseline
            .caveat(&answer.problem())
            .map(|caveat| format!(" Note that {caveat}.")),
    );
    Some(verdict)
}

pub(super) fn changes(answer: &Answer) -> Section {
    let instance = answer.family.instance();
    let mut rows = Vec::new();
    if let Some((baseline, design)) = both(answer) {
        for (fate, module) in baseline.fates(design.design()) {
            let plan = |design: &Design| {
                let plan = design.production.get(&module);
                let units = plan
                    .map(|plan| count(plan.values().map(|&units| u128::from(units)).sum::<u128>()));
                [
                    plan.map(|plan| Cell::Text(made_at(instance, plan))).into(),
                    units.into(),
                ]
            };
            let fate = match fate {
                Fate::New => "new",
                Fate::Dropped => "dropped",
                Fate::Moved => "moved",
            };
            let names = [fate.into(), instance[module].name.as_str().into()];
            rows.push([names, plan(&baseline.design), plan(design.design())].concat());
        }
    }
    let header = [
        "change",
        "module",
        "made_before",
        "units_before",
        "made_now",
        "units_now",
    ];
    Section::new("baseline_changes", "Against the baseline", &header, rows)
        .noting(verdict(answer).unwrap_or_default())
        .optional()
}
