use serde_json::json;

use crate::fixture::{Results, Root, assert_has, find};

fn sweep() -> Results {
    let family = json!({"name": "bikes", "x": null, "y": null, "z": null});
    Results::grid(vec![family], 1, &["basic", "st1", "st"], &[1.0, 2.0])
        .with("kind", json!("sweep"))
        .with("experiment", json!(null))
        .edit(|row| {
            row.cost = if row.strategy == "basic" {
                1000.0
            } else {
                1050.0 - 150.0 * row.time
            }
        })
}

#[test]
fn a_sweep_names_the_strictest_of_the_cheapest_strategies() {
    let root = Root::new();
    let output = root.report(&sweep().edit(|row| {
        if row.strategy == "basic" && row.time == 1.0 {
            row.status = "infeasible";
        }
    }));

    let savings = output.text("tables/savings.csv");
    assert_eq!(
        find(&savings, &[("T", "2"), ("Strategy", "St")])["Saving (%)"],
        "25"
    );
    let without_basic = find(&savings, &[("T", "1"), ("Strategy", "St")]);
    assert_eq!(
        (
            &*without_basic["Saving (%)"],
            &*without_basic["Above least (%)"]
        ),
        ("", "20")
    );
    assert_eq!(
        find(&savings, &[("Status", "infeasible")])["Reason"],
        "T is too short"
    );

    let page = output.text("report.html");
    assert_has(
        &page,
        "At T = 1 the least cost is 900.00, with 10 modules, under St1. Basic is infeasible there.",
    );
    assert_has(&page, "under St1. That saves 25.0%");
    assert!(!page.contains("id=\"claims\"") && !output.results.join("claims.md").exists());
}

#[test]
fn without_basic_there_are_costs_but_no_savings() {
    let root = Root::new();
    let output = root.report(&sweep().edit(|row| {
        row.status = if row.strategy == "basic" {
            "infeasible"
        } else {
            "optimal"
        }
    }));
    assert!(output.has_note("The savings figure is skipped"));
    assert_eq!(
        find(
            &output.figure("cost.csv"),
            &[("series", "St"), ("max_time", "2")]
        )["cost"],
        "750"
    );
}

#[test]
fn instance_files_are_reported_side_by_side_without_the_papers_claims() {
    let files =
        ["bikes", "pumps"].map(|name| json!({"name": name, "x": null, "y": null, "z": null}));
    let results = Results::grid(files.to_vec(), 1, &["basic", "st"], &[2.0])
        .with(
            "instances",
            json!(["bikes", "pumps"].map(|name| json!({"name": name, "path": name, "digest": ""}))),
        )
        .edit(|row| match (row.strategy, &*row.config) {
            ("st", "bikes") => row.cost = 900.0,
            ("st", _) => row.cost = 700.0,
            _ => {}
        });
    let root = Root::new();
    let output = root.report(&results);

    let savings = output.text("tables/savings.csv");
    assert_eq!(
        find(&savings, &[("Instance", "pumps"), ("Strategy", "St")])["Saving (%)"],
        "30"
    );
    assert_eq!(
        find(&savings, &[("Instance", "bikes"), ("Strategy", "St")])["Above least (%)"],
        "0"
    );
    assert_eq!(
        find(
            &output.figure("cost.csv"),
            &[("instance", "bikes"), ("series", "St")]
        )["cost"],
        "900"
    );
    assert_has(
        &output.text("report.html"),
        "20.0% for St (10.0% to 30.0% on 2 instances)",
    );
    assert!(!output.results.join("claims.md").exists());
}

#[test]
fn instance_files_are_in_the_order_in_which_people_count() {
    let names = ["Gap10", "gap1", "gap2"];
    let files = names.map(|name| json!({"name": name}));
    let instances = names.map(|name| json!({"name": name, "path": name, "digest": ""}));
    let results = Results::grid(files.into(), 1, &["basic"], &[2.0]);
    let root = Root::new();
    let output = root.report(&results.with("instances", json!(instances)));
    assert_has(&output.words("cost"), "gap1 gap2 Gap10");
}
