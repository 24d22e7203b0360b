use serde_json::json;

use crate::fixture::{Output, Results, Root, Row, assert_has, configs};

const STRATEGIES: [&str; 6] = ["basic", "red", "st1", "st2", "st", "stred"];

/// Results that bear out claims 1 to 10, with a configuration from each zone.
fn agreeing() -> Results {
    Results::grid(configs([1, 17, 27]), 1, &STRATEGIES, &[4.0, 6.0, 7.0]).edit(|row| {
        let basic = if row.time == 4.0 { 1000.0 } else { 900.0 };
        let zone = ["C1", "C17", "C27"]
            .iter()
            .position(|&name| name == row.config)
            .unwrap();
        (row.cost, row.modules, row.boms) = match row.strategy {
            "basic" => (basic, 10, vec![3]),
            "red" => (basic * [0.999, 0.98, 0.94][zone], 10, vec![3]),
            "st1" => (800.0, 6, vec![1, 2, 2]),
            "st2" => (700.0, 4, vec![1, 2, 2]),
            _ => (500.0, if zone == 0 { 1 } else { 2 }, vec![1]),
        };
    })
}

/// Changes a row so that it no longer bears out claims 1 and 3 to 10.
fn contradict(row: &mut Row) {
    row.cost = match (row.strategy, row.time) {
        ("basic", 4.0) => 1000.0,
        ("stred", 4.0) => 700.0,
        (_, 4.0) => 800.0,
        ("basic", time) => 1000.0 - time,
        ("stred", time) => 600.0 - time,
        (_, time) => 700.0 - time,
    };
    (row.modules, row.boms) = (1, vec![3]);
}

fn section(output: &Output, claim: usize) -> String {
    output
        .text("claims.md")
        .split("\n## ")
        .find(|section| section.starts_with(&format!("{claim}. ")))
        .unwrap()
        .into()
}

#[test]
fn each_variant_gets_its_verdicts() {
    let variants = ["agrees", "contradicts", "mixed"].map(|name| (name, json!({})));
    let results = agreeing().in_variants(&variants).edit(|row| {
        if row.variant == "contradicts" || (row.variant == "mixed" && row.config == "C1") {
            contradict(row);
        }
    });
    let root = Root::new();
    let output = root.report(&results);

    let claims = output.text("claims.md");
    assert_has(
        &claims,
        "| agrees | yes | yes | yes | yes | yes | yes | yes | yes | yes | yes | – | – |",
    );
    assert_has(
        &claims,
        "| contradicts | no | no | no | no | no | no | no | no | no | no | – | – |",
    );
    assert_has(
        &claims,
        "| mixed | partly | no | partly | partly | partly | partly | yes | yes | partly | partly \
         | – | – |",
    );
    assert_has(
        &section(&output, 2),
        "0.1% in zone A, 2.0% in B and 6.0% in C",
    );
    assert_has(&section(&output, 4), "**Verdict:** holds (by construction)");
    assert_has(&section(&output, 7), "St1 66.7% and 33.3%");
    assert_has(&output.text("report.html"), "The claims in each variant");
    for text in [claims, output.text("report.html")] {
        assert_has(&text, "recipe is ours");
        assert_has(&text, "no independent confirmation");
    }
}

/// A study of Basic alone, which has no figure to draw.
fn basic_study() -> Results {
    Results::grid(configs([1, 27]), 2, &["basic"], &[4.0])
}

fn two_step(cost: f64) -> Results {
    basic_study().edit(|row| (row.solver, row.status, row.cost) = ("sequential", "feasible", cost))
}

#[test]
fn two_steps_are_paired_with_the_studys_rows() {
    let root = Root::new();
    let judged = |sibling: Results| {
        root.store("two-step", &sibling);
        section(&root.report(&basic_study()), 12)
    };
    let clear = judged(two_step(1080.0));
    assert_has(&clear, "8.0% more on average");
    assert_has(&clear, "**Verdict:** holds");
    assert_has(&judged(two_step(1020.0)), "**Verdict:** partly");
    assert_has(&judged(two_step(1005.0)), "**Verdict:** does not hold");
    let unsourced = judged(two_step(1000.0).edit(|row| row.status = "unknown"));
    assert_has(&unsourced, "no design in 4 of 4 cases (T is too short)");
    assert_has(&unsourced, "**Verdict:** holds");
}

#[test]
fn a_sibling_of_another_study_is_not_used() {
    let root = Root::new();
    assert_has(
        &section(&root.report(&basic_study()), 12),
        "needs the results of the two-step experiment",
    );
    let strangers = [
        ("experiment", json!("seed = 1"), "another seed or family"),
        (
            "experiment",
            json!("seed = 2009\n[family]\ncapacity = 9"),
            "another seed or family",
        ),
        (
            "configs",
            json!(configs([1, 14, 27])),
            "configurations that this study lacks",
        ),
        ("provisional", json!(true), "not complete"),
        ("format", json!("famopt-results/2"), "cannot be read"),
    ];
    for (key, value, reason) in strangers {
        root.store("two-step", &two_step(1080.0).with(key, value));
        let section = section(&root.report(&basic_study()), 12);
        assert_has(&section, reason);
        assert_has(&section, "**Verdict:** not tested");
    }
    // Defaults that are spelt out change nothing.
    root.store(
        "two-step",
        &two_step(1080.0).with("experiment", json!("seed = 2009\n[family]\nsites = 2")),
    );
    assert_has(
        &section(&root.report(&basic_study()), 12),
        "**Verdict:** holds",
    );
}

#[test]
fn long_times_are_equal_within_the_gap() {
    let root = Root::new();
    for (cost, verdict) in [
        (999.95, "holds (by construction)"),
        (999.0, "does not hold"),
    ] {
        let sibling = Results::grid(configs([27]), 1, &["basic", "st"], &[6.0, 7.0]);
        root.store(
            "long-times",
            &sibling.edit(|row| row.cost = if row.time == 7.0 { cost } else { 1000.0 }),
        );
        assert_has(
            &section(&root.report(&basic_study()), 9),
            &format!("**Verdict:** {verdict}"),
        );
    }
}

#[test]
fn milp_times_are_judged_on_the_milp_solver() {
    let root = Root::new();
    for (slow, verdict) in [(6.5, "holds"), (5.5, "does not hold")] {
        let mut sibling = Results::grid(configs([1]), 1, &STRATEGIES, &[4.0])
            .with("kind", json!("comparison"))
            .with(
                "experiment",
                json!("seed = 2009\n[family]\nfunctions = 5\nproduct_functions = [2, 4]"),
            );
        let milp = sibling.clone().edit(|row| {
            row.solver = "highs";
            row.seconds = match row.strategy {
                "basic" | "st" => 1.0,
                "red" => 2.0,
                _ => slow,
            };
        });
        sibling.rows.extend(milp.rows);
        root.store("milp-times", &sibling);
        let section = section(&root.report(&basic_study()), 11);
        assert_has(&section, &format!("**Verdict:** {verdict}"));
        assert_has(&section, "times of native: Basic 1.0 s");
    }
    let smaller = basic_study().with("experiment", json!("seed = 2009\n[family]\nproducts = 12"));
    assert_has(
        &section(&root.report(&smaller), 11),
        "**Verdict:** not tested",
    );
}
