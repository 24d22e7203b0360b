//! An answer as JSON.

use std::collections::BTreeMap;

use famopt_core::{NamedDesign, Status};
use serde::Serialize;

use crate::Answer;
use crate::baseline::Fate;
use crate::explain::Explanation;
use crate::family::Totals;

#[derive(Serialize)]
struct Json<'a> {
    status: Status,
    cost: Option<f64>,
    bound: Option<f64>,
    design: Option<NamedDesign>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    read: Totals,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<&'a String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    what_if: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: Option<Comparison<'a>>,
    #[serde(flatten)]
    explanation: Option<&'a Explanation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    statistics: Option<Statistics>,
}

/// Without a design there is no saving, and the lists are empty.
#[derive(Serialize)]
struct Comparison<'a> {
    cost: f64,
    saving: Option<f64>,
    new: Vec<&'a str>,
    dropped: Vec<&'a str>,
    moved: Vec<&'a str>,
    rebuilt_products: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caveat: Option<String>,
}

#[derive(Serialize)]
struct Statistics {
    nodes: Option<u64>,
    root_bound: Option<f64>,
    searches: BTreeMap<&'static str, Search>,
}

#[derive(Serialize)]
struct Search {
    work_share: f64,
    nodes: u64,
    designs: u64,
    bound: Option<f64>,
}

pub(crate) fn json(answer: &Answer) -> String {
    let outcome = answer.outcome();
    let json = Json {
        status: outcome.status(),
        cost: outcome.cost(),
        bound: outcome.bound(),
        design: outcome
            .design()
            .map(|checked| checked.design().named(answer.family.instance())),
        reason: answer.reason(),
        read: answer.family.totals(),
        warnings: answer.warnings().collect(),
        what_if: &answer.family.suppositions,
        baseline: comparison(answer),
        explanation: answer.explanation.as_ref(),
        statistics: answer.shows_statistics.then(|| statistics(answer)),
    };
    serde_json::to_string(&json).expect("an answer has only text keys") + "\n"
}

fn comparison(answer: &Answer) -> Option<Comparison<'_>> {
    let (baseline, instance) = (answer.baseline.as_ref()?, answer.family.instance());
    let design = answer
        .outcome()
        .design()
        .map_or(&baseline.design, |found| found.design());
    let fates = baseline.fates(design);
    let modules = |wanted: Fate| {
        let modules = fates.iter().filter(|&&(fate, _)| fate == wanted);
        modules
            .map(|&(_, module)| instance[module].name.as_str())
            .collect()
    };
    let rebuilt = baseline.rebuilt_products(design).into_iter();
    Some(Comparison {
        cost: baseline.cost,
        saving: answer.outcome().cost().map(|cost| baseline.cost - cost),
        new: modules(Fate::New),
        dropped: modules(Fate::Dropped),
        moved: modules(Fate::Moved),
        rebuilt_products: rebuilt
            .map(|product| instance[product].name.as_str())
            .collect(),
        caveat: baseline.caveat(&answer.problem()),
    })
}

fn statistics(answer: &Answer) -> Statistics {
    let searches = answer.solution.searches.iter().map(|search| {
        let figures = Search {
            work_share: search.work_share,
            nodes: search.nodes,
            designs: search.designs,
            bound: search.bound,
        };
        (search.name, figures)
    });
    Statistics {
        nodes: answer.solution.statistics.nodes,
        root_bound: answer.solution.statistics.root_bound,
        searches: searches.collect(),
    }
}
