use serde_json::json;

use crate::fixture::{Output, Results, Root, Row, assert_has, configs};

const STRATEGIES: [&str; 6] = ["basic", "red", "st1", "st2", "st", "stred"];

/// Results that bear out claims 1 to 10, on the paper's grid.
fn agreeing() -> Results {
    Results::grid(configs(1..=27), 1, &STRATEGIES, &[4.0, 6.0, 7.0]).edit(|row| {
        let basic = if row.time == 4.0 { 1000.0 } else { 900.0 };
        let number: usize = row.config[1..].parse().unwrap();
        let (zone, is_listed) = ((number - 1) / 9, [9, 17, 18, 21, 22, 27].contains(&number));
        (row.cost, row.modules, row.boms) = match row.strategy {
            "basic" => (basic, 10, vec![3]),
            "red" => (basic * [0.999, 0.98, 0.94][zone], 10, vec![3]),
            "st1" => (800.0, 6, vec![1, 2, 2]),
            "st2" => (700.0, 4, vec![1, 2, 2]),
            _ => (500.0, if is_listed { 2 } else { 1 }, vec![1]),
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
        "| mixed | partly | partly | partly | partly | partly | partly | yes | yes | partly | partly \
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

#[test]
fn claims_are_judged_only_on_the_papers_grid_and_at_its_time() {
    let root = Root::new();
    let mut partial = agreeing();
    partial
        .rows
        .retain(|row| row.config != "C5" && row.time == 4.0);
    let output = root.report(&partial);
    assert_has(
        &section(&output, 2),
        "all of the paper's 27 cost configurations",
    );
    assert_has(&output.text("claims.md"), "12 are not tested");
    let page = output.text("report.html");
    assert!(!page.contains("id=\"claims\"") && !page.contains("12 claims"));
    assert_has(&page, "St saves 50.0%");

    let mut later = agreeing().edit(|row| row.status = "feasible");
    later.rows.retain(|row| row.time != 4.0);
    let output = root.report(&later);
    assert_has(&section(&output, 7), "it is about T = 4");
    assert_has(
        &section(&output, 10),
        "**Verdict:** holds, on solves that are not all proved",
    );
}

#[test]
fn cautions_stand_beside_the_verdicts_and_change_none() {
    let mut results = agreeing();
    let second = agreeing().edit(|row| {
        row.replicate = 2;
        if (&*row.config, row.strategy, row.time) == ("C27", "red", 4.0) {
            row.cost = 880.0;
        }
    });
    results.rows.extend(second.rows);
    let results = results.edit(|row| match (&*row.config, row.strategy) {
        ("C1", "basic") => row.cost = 1000.0,
        ("C2", "basic") if row.time == 7.0 => row.cost = 1001.0,
        _ => {}
    });
    let varied = |key: &str, value: f64| {
        let variants = [("own", json!({})), ("other", json!({key: value}))];
        agreeing().in_variants(&variants)
    };
    let root = Root::new();
    let steep = varied("production_unit_exponent", 1.0).edit(|row| {
        if (&*row.variant, row.strategy) == ("other", "red") {
            row.cost = if row.config == "C1" { 910.0 } else { 1000.0 };
        }
    });
    root.store("cost-shapes", &steep);
    let roomy = varied("capacity", 24.0).edit(|row| {
        row.modules -= u32::from(row.variant == "other" && row.config == "C22");
    });
    root.store("sensitivity", &roomy);
    let output = root.report(&results);

    for (claim, verdict, caution) in [
        (
            1,
            "holds",
            "more than 10% on 1 of 54 instances at T = 4, and up to 12.0%",
        ),
        (2, "holds", "It saves 1.0%, 0.0% and 0.0% where"),
        (2, "holds", "zone A then saves more than C"),
        (6, "partly", "Of the 6 cases that fail, 3 are ties"),
        (
            8,
            "holds",
            "in 5 with a capacity of 24: one module is then enough in C22",
        ),
    ] {
        assert_has(
            &section(&output, claim),
            &format!("**Verdict:** {verdict}\n"),
        );
        assert_has(&section(&output, claim), caution);
        assert_has(&output.text("report.html"), caution);
    }
}

#[test]
fn a_report_says_what_it_is_about_and_defines_the_strategies_first() {
    let root = Root::new();
    let untitled = root.report(&agreeing());
    let page = untitled.text("report.html");
    assert_has(
        &page,
        "<h1>What standardization and redundancy save in product families</h1>",
    );
    assert_has(
        &page,
        "8 functions, 30 products and 2 sites, with 1 replicate and 27 cost",
    );
    let claims = untitled.text("claims.md");
    for (text, before) in [
        (&page[page.find("<body>").unwrap()..], "<dt>"),
        (&claims, "- **"),
    ] {
        let first_use = text.find("Basic").unwrap();
        assert!(text[..first_use].ends_with(before), "{text}");
    }

    let titled = agreeing()
        .with("title", json!("Tariffs & <tolls>"))
        .with("about", json!("First.\n\nSecond."));
    let page = root.report(&titled).text("report.html");
    assert_has(&page, "<h1>Tariffs &amp; &lt;tolls&gt;</h1>");
    assert_has(&page, ">First.</p>");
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
