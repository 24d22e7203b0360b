//! Each answer of `explain`, against a separate solve of a family that is edited by hand.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{Desk, entries, keep_offers, named, scale_demand};

const PROBLEM: &str = "--strategy st2 --max-time 4 --gap 1e-9";

/// The least cost after `edit`, and the design.
fn solved(desk: &Desk, edit: impl FnOnce(&mut Value)) -> (Option<f64>, Value) {
    desk.edit(edit);
    let run = desk.run(&format!("solve edited.json {PROBLEM} --json"));
    let mut answer: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    assert!(answer["status"] == "optimal" || answer["status"] == "infeasible");
    (answer["cost"].as_f64(), answer["design"].take())
}

/// How an explanation is held against the truth.
#[derive(Clone, Copy, PartialEq)]
enum Standard {
    Exact,
    WithinItsRanges,
}

impl Standard {
    #[track_caller]
    fn finding(self, finding: &Value, truth: Option<f64>) {
        if self == Self::Exact || finding["status"] == "infeasible" {
            assert_eq!(
                finding["status"],
                if truth.is_some() {
                    "optimal"
                } else {
                    "infeasible"
                }
            );
        }
        assert!(truth.is_some() || finding["cost"].is_null(), "{finding}");
        self.range(
            &json!({"low": finding["bound"], "high": finding["cost"]}),
            truth,
        );
    }

    #[track_caller]
    fn range(self, range: &Value, truth: Option<f64>) {
        let Some(truth) = truth else { return };
        let low = range["low"].as_f64().unwrap_or(0.0);
        let high = range["high"].as_f64().unwrap_or(f64::INFINITY);
        assert!(
            (low - 0.01..=high + 0.01).contains(&truth),
            "{truth} is not in {range}"
        );
        assert!(self != Self::Exact || high - low < 0.01, "{range}");
    }
}

fn hold_against_solves(desk: &Desk, options: &str, standard: Standard) -> Value {
    let explained = desk.json(&format!("explain family.json {PROBLEM} {options}"), 0);
    let each = |field: &str| explained[field].as_object().unwrap();
    let best = solved(desk, |_| {}).0.unwrap();
    standard.finding(&explained, Some(best));
    let production = explained["design"]["production"].as_object().unwrap();
    let sites: BTreeSet<_> = production
        .values()
        .flat_map(|plan| plan.as_object().unwrap().keys().cloned())
        .collect();

    assert!(each("without_module").keys().eq(production.keys()));
    for (name, loss) in each("without_module") {
        let (cost, _) = solved(desk, |family| {
            entries(family, "modules").retain(|module| module["name"] != *name)
        });
        standard.finding(loss, cost);
        standard.range(&loss["extra_cost"], cost.map(|cost| cost - best));
    }
    assert_eq!(each("without_site").len(), 3);
    for (name, loss) in each("without_site") {
        let (cost, _) = solved(desk, |family| keep_offers(family, |_, site| site != name));
        standard.finding(loss, cost);
        standard.range(&loss["extra_cost"], cost.map(|cost| cost - best));
    }
    assert_eq!(each("more_capacity").len(), 3);
    for (name, more) in each("more_capacity") {
        let (cost, _) = solved(desk, |family| {
            let capacity = &mut named(family, "sites", name)["capacity"];
            *capacity = (capacity.as_f64().unwrap() * 11.0 / 10.0).into();
        });
        standard.finding(more, cost);
        standard.range(&more["saving"], cost.map(|cost| best - cost));
    }
    assert_eq!(each("near_misses").len() + production.len(), 15);
    for (name, miss) in each("near_misses") {
        let fixed_cost = miss["fixed_cost"].as_f64().unwrap();
        let is_chosen_if_lower_by = |reduction: f64| {
            let (_, design) = solved(desk, |family| {
                named(family, "modules", name)["fixed_cost"] =
                    (fixed_cost - reduction).max(0.0).into();
            });
            design["production"].get(name).is_some()
        };
        let low = miss["reduction"]["low"].as_f64().unwrap_or(f64::INFINITY);
        assert!(
            low < 1.0 || !is_chosen_if_lower_by(low - 1.0),
            "{name}: {miss}"
        );
        if let Some(high) = miss["reduction"]["high"].as_f64() {
            assert!(is_chosen_if_lower_by(high + 1.0), "{name}: {miss}");
            assert!(standard != Standard::Exact || high == low);
        }
    }
    for (other, factor) in explained["demand"]
        .as_array()
        .unwrap()
        .iter()
        .zip([0.7, 1.3])
    {
        let (new, _) = solved(desk, |family| scale_demand(family, factor));
        let (kept, _) = solved(desk, |family| {
            scale_demand(family, factor);
            keep_offers(family, |module, site| {
                production.contains_key(module) && sites.contains(site)
            });
        });
        standard.finding(&other["new"], new);
        standard.finding(&other["kept"], kept);
        standard.range(
            &other["saving"],
            kept.zip(new).map(|(kept, new)| kept - new),
        );
        assert!(other["survives"] == kept.is_some() || other["kept"]["status"] == "unknown");
    }
    for point in explained["cost_by_modules"].as_array().unwrap() {
        standard.finding(
            point,
            solved(desk, |family| {
                family["max_modules"] = point["max_modules"].clone()
            })
            .0,
        );
    }
    explained
}

#[test]
fn every_figure_for_the_e_bikes_is_that_of_a_separate_solve() {
    let explained = hold_against_solves(&Desk::with_bikes(), "--time-limit 120", Standard::Exact);
    let curve = explained["cost_by_modules"].as_array().unwrap();
    assert_eq!(curve[0]["status"], "infeasible");
    assert_eq!(curve.last().unwrap()["cost"], 561_700.0);
    let misses = explained["near_misses"].as_object().unwrap();
    assert!(
        misses
            .values()
            .any(|miss| miss["reduction"]["high"].is_number())
    );
}

#[test]
fn so_it_is_under_a_cap_with_costly_sites_and_little_capacity() {
    let desk = Desk::with_bikes();
    desk.edit(|family| {
        family["max_modules"] = 4.into();
        family["never_extra"] = json!(["lights"]);
        named(family, "sites", "Izmir")["fixed_cost"] = 90_000.into();
        named(family, "sites", "Brno")["capacity"] = 36_000.into();
    });
    desk.write("family.json", desk.read("edited.json"));
    let explained = hold_against_solves(&desk, "--time-limit 120 --threads 3", Standard::Exact);
    assert_eq!(
        explained["cost_by_modules"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()["max_modules"],
        7
    );
}

#[test]
fn what_is_not_proved_is_a_range_that_holds_the_truth() {
    let desk = Desk::with_bikes();
    let options = "--solver sequential";
    let explained = hold_against_solves(&desk, options, Standard::WithinItsRanges);
    assert_eq!(explained["status"], "feasible");
    let text = desk
        .run(&format!("explain family.json {PROBLEM} {options}"))
        .exits(0);
    assert!(
        text.contains("Not every solve") && text.contains(" to "),
        "{text}"
    );
}

#[test]
fn with_no_design_it_answers_as_solve_does() {
    let desk = Desk::with_bikes();
    let problem = "family.json --strategy basic --max-time 3";
    assert_eq!(
        desk.json(&format!("explain {problem}"), 3),
        desk.json(&format!("solve {problem}"), 3)
    );
}

#[test]
fn a_folder_keeps_no_table_of_an_earlier_explanation() {
    let desk = Desk::with_bikes();
    desk.run(&format!(
        "explain family.json {PROBLEM} --out d --out d.html"
    ))
    .exits(0);
    assert_eq!(desk.rows("d/without_site.csv").len(), 3);
    assert!(desk.read("d.html").contains("<svg class=\"curve\""));
    desk.run(&format!("solve family.json {PROBLEM} --out d"))
        .exits(0);
    assert_eq!(desk.rows("d/without_site.csv").len(), 0);
}
