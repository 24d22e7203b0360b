//! Studies that vary the cap on modules.

use serde_json::json;

use crate::fixture::{Results, Root, assert_has, assert_near, configs, find};

#[test]
fn a_cap_is_measured_against_no_cap_and_infeasible_caps_stay_in_sight() {
    let variants = [
        ("baseline", json!({})),
        ("three", json!({"max_modules": 3})),
        ("nine", json!({"max_modules": 9})),
        ("six", json!({"max_modules": 6})),
    ];
    let grid = Results::grid(configs([14]), 2, &["basic", "red", "st"], &[4.0]);
    let results = grid.in_variants(&variants).edit(|row| {
        match (&*row.variant, row.strategy, row.replicate) {
            ("baseline", ..) | ("nine", "st", _) => {}
            ("three", "basic", _) | ("six", "basic", 1) => row.status = "infeasible",
            ("three", "red", _) => row.status = "unknown",
            ("nine", ..) => row.cost = 1100.0,
            _ => row.cost = 1250.0,
        }
    });
    let root = Root::new();
    let output = root.report(&results);

    assert_has(
        &output.text("tables/cap-cost.md"),
        "| 9 | 4 | 10.0 ± 0.0 | 10.0 ± 0.0 | 0.0 ± 0.0 |\n\
         | 6 | 4 | 25.0‡ (1 of 2) | 25.0 ± 0.0 | 25.0 ± 0.0 |\n\
         | 3 | 4 | infeasible | unknown | 25.0 ± 0.0 |",
    );
    let plotted = |cap| {
        let point = [("series", "Basic"), ("max_modules", cap)];
        find(&output.figure("cap-cost.csv"), &point)
    };
    assert_near(&plotted("9")["extra_cost_percent"], 10.0);
    assert_eq!(plotted("3")["extra_cost_percent"], "");
    assert_eq!(
        ["3", "6", "9"].map(|cap| plotted(cap)["infeasible"].clone()),
        ["2", "1", "0"]
    );
    assert_has(
        &output.words("cap-cost"),
        "No extra cost is known for Red at 3.",
    );
    assert_has(
        &output.text("report.html"),
        "A cap of 9 adds 10.0%, 6 adds 25.0% (infeasible for 1 of 2 instances) and 3 is infeasible.",
    );
}

#[test]
fn where_every_variant_has_a_cap_the_highest_of_its_setting_is_the_reference() {
    let variant = |name, cap, sites| (name, json!({"max_modules": cap, "sites": sites}));
    let variants = [
        variant("a", 5, 2),
        variant("b", 20, 2),
        variant("c", 5, 3),
        variant("d", 20, 3),
    ];
    let results = Results::grid(configs([14]), 1, &["basic"], &[4.0])
        .in_variants(&variants)
        .edit(|row| row.cost = [1200.0, 1000.0, 750.0, 500.0]["abcd".find(&row.variant).unwrap()]);
    let root = Root::new();
    let output = root.report(&results);
    for (table, row) in [
        ("cap-cost-1", "| 5 | 4 | 20.0 |"),
        ("cap-cost-2", "| 5 | 4 | 50.0 |"),
    ] {
        let table = output.text(&format!("tables/{table}.md"));
        assert_has(&table, row);
        assert_has(&table, "with a cap of 20");
    }
}
