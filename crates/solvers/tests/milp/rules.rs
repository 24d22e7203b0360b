//! The rules of `famopt-instance/2` in every formulation.

use famopt_solvers::{Settings, SolverOptions, solver};
use serde_json::{Value, json};

use crate::backends::names;
use crate::support::Tiny;
use crate::{agrees_on, basic, instance, pair_spec, program};

/// [`pair_spec`] with each rule.
#[cfg(unix)]
pub fn every_rule() -> Value {
    let mut spec = pair_spec();
    spec["format"] = json!("famopt-instance/2");
    spec["functions"] = json!(["a", "b", "c"]);
    spec["max_modules"] = json!(2);
    spec["never_extra"] = json!(["b"]);
    spec["exclusive"] = json!([["a", "c"]]);
    spec["sites"][0]["fixed_cost"] = json!(5);
    spec["modules"][0]["supply"][0]["max_units"] = json!(40);
    spec
}

#[test]
fn every_back_end_and_formulation_agrees_with_brute_force() {
    for name in names() {
        agrees_on(Tiny::draw_rules, &name, &SolverOptions::default(), 0..72);
    }
}

/// A solver leaves module "ab" seven units short, at the site's `max_units`. Of the two other
/// sites, the one with the lower unit cost has a fixed cost.
#[test]
fn the_repair_keeps_max_units_and_counts_the_cost_of_a_site() {
    let offer = |site, unit_cost| json!({"site": site, "fixed_cost": 0, "unit_cost": unit_cost});
    let mut spec = pair_spec();
    spec["format"] = json!("famopt-instance/2");
    spec["products"][0]["demand"] = json!(1_000_000);
    spec["sites"] = json!([{"name": "here"}, {"name": "new", "fixed_cost": 500}, {"name": "old"}]);
    spec["modules"][2]["supply"] = json!([offer("here", 3), offer("new", 4), offer("old", 5)]);
    spec["modules"][2]["supply"][0]["max_units"] = json!(999_993);
    let file = "X_1_3 0.999993\nY_3 1\nY_3_1 1\nQ_3_1 999993\n";
    let command = json!([program("replay"), "{model}", "{solution}", file, ""]);
    let table: Value = json!({"name": "short", "command": command, "solution": "scip"});
    let mut options = SolverOptions::default();
    options.external = vec![serde_json::from_value(table).unwrap()];
    let solution = solver("short:paper", &options)
        .unwrap()
        .solve(&basic(&instance(spec)), &Settings::default());
    assert_eq!(
        solution.outcome.cost(),
        Some(1.0 + 3.0 * 999_993.0 + 5.0 * 7.0)
    );
}
