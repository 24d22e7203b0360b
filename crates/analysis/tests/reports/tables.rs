use serde_json::json;

use crate::fixture::{Results, Root, assert_has, assert_near, configs, find};

#[test]
fn a_gap_is_the_mean_of_paired_gaps() {
    // Gaps of 10%, 20% and 30%. The gap between the mean costs would be 24.3%.
    let mut results = Results::grid(configs([1, 2]), 3, &["red", "basic"], &[4.0]).edit(|row| {
        let index = row.replicate as usize - 1;
        let is_saving = row.strategy == "red" && row.config == "C1";
        row.cost = if is_saving {
            [90.0, 160.0, 280.0]
        } else {
            [100.0, 200.0, 400.0]
        }[index];
    });
    results.rows.swap(0, 3);
    let root = Root::new();
    let output = root.report(&results);

    let row = find(
        &output.text("tables/gap.csv"),
        &[("config", "C1"), ("strategy", "red")],
    );
    assert_near(&row["gap_percent"], 20.0);
    assert_near(&row["ci95_high"], 20.0 + 4.302_653 * 10.0 / 3_f64.sqrt());
    assert_has(&output.text("tables/gap.md"), "| C1 | 4 | 20.0 ± 24.8 |");
    assert_has(
        &output.text("tables/gap.tex"),
        r"C1 & 4 & 20.0 $\pm$ 24.8 \\",
    );
    let plotted = find(&output.figure("fig03-red-gap.csv"), &[("config", "C1")]);
    assert_eq!(
        (&plotted["gap_percent"], &plotted["ci95_low"]),
        (&row["gap_percent"], &row["ci95_low"])
    );

    // Over both configurations there are still three independent values: 5%, 10% and 15%.
    let overall = find(
        &output.text("tables/overview.csv"),
        &[("strategy", "red"), ("measure", "gap_percent")],
    );
    assert_eq!(overall["replicates"], "3");
    assert_near(&overall["ci95_high"], 10.0 + 4.302_653 * 5.0 / 3_f64.sqrt());
}

#[test]
fn intervals_follow_students_t() {
    let quantiles = [
        (2, 12.706_205),
        (3, 4.302_653),
        (4, 3.182_446),
        (5, 2.776_445),
        (10, 2.262_157),
        (101, 1.983_972),
    ];
    let mut results = Results::grid(configs(1..=7), 101, &["basic"], &[4.0])
        .edit(|row| row.modules = row.replicate);
    let count = |config: &str| {
        quantiles
            .get(config[1..].parse::<usize>().unwrap() - 1)
            .map_or(1, |(count, _)| *count)
    };
    results
        .rows
        .retain(|row| row.replicate <= count(&row.config));
    let root = Root::new();
    let sizes = root.report(&results).text("tables/solution-size.csv");

    for (number, (count, quantile)) in (1..).zip(quantiles) {
        // The numbers 1 to n have the mean (n + 1) / 2 and the variance n (n + 1) / 12.
        let after = f64::from(count + 1);
        let row = find(&sizes, &[("config", &format!("C{number}"))]);
        assert_near(
            &row["ci95_high"],
            after / 2.0 + quantile * (after / 12.0).sqrt(),
        );
    }
    assert_eq!(find(&sizes, &[("config", "C7")])["ci95_high"], "");
}

#[test]
fn unproved_and_missing_solves_are_marked() {
    let results = Results::grid(configs(1..=5), 2, &["basic", "red"], &[4.0]).edit(|row| {
        row.cost = if row.strategy == "red" { 900.0 } else { 1000.0 };
        match (row.config.as_str(), row.strategy, row.replicate) {
            ("C1", "basic", 1) => (row.status, row.bound) = ("feasible", 0.8),
            ("C2", "red", 1) => row.status = "unknown",
            ("C3", "basic", _) | ("C4", _, _) => row.status = "infeasible",
            _ => {}
        }
    });
    let root = Root::new();
    let output = root.report(
        &results
            .with("provisional", json!(true))
            .with("solves_total", json!(40)),
    );

    let gaps = output.text("tables/gap.md");
    for line in [
        "C1 | 4 | 10.0 ± 0.0† |",
        "C2 | 4 | 10.0†‡ |",
        "C3 | 4 | no Basic |",
        "C4 | 4 | infeasible |",
        "C5 | 4 | 10.0 ± 0.0 |",
    ] {
        assert_has(&gaps, line);
    }
    // Red's own size does not rest on Basic's solve.
    assert_has(
        &output.text("tables/solution-size.md"),
        "| C1 | 4 | 10.0 ± 0.0† | 10.0 ± 0.0 |",
    );
    assert_has(
        &output.words("fig03-red-gap"),
        "Hollow markers rest on solves that are not proved",
    );
    let row = [("config", "C1"), ("replicate", "1"), ("strategy", "red")];
    assert_eq!(
        find(&output.text("tables/tidy.csv"), &row)["saving_proved"],
        "false"
    );

    let certified = output.text("tables/certified-gaps.csv");
    let basic = find(&certified, &[("Strategy", "Basic")]);
    assert_near(&basic["Worst gap (%)"], 20.0);
    assert_near(&basic["Mean gap (%)"], 20.0 / 6.0);
    assert_eq!(find(&certified, &[("Strategy", "Red")])["No design"], "1");

    for text in [
        "tables/gap.md",
        "tables/gap.tex",
        "claims.md",
        "report.html",
    ]
    .map(|name| output.text(name))
    {
        assert_has(&text, "Provisional: 20 of 40 solves");
    }
    assert_has(
        &output.words("fig03-red-gap"),
        "Provisional: 20 of 40 solves",
    );
    assert_eq!(
        find(&output.text("tables/gap.csv"), &[("config", "C5")])["provisional"],
        "true"
    );
}

#[test]
fn the_tidy_table_has_each_solve_with_its_settings_and_its_saving() {
    let variants = [
        ("baseline", json!({})),
        (
            "roomy",
            json!({"capacity": 24, "modules": 99, "product_functions": [2, 4]}),
        ),
    ];
    let results = Results::grid(configs([3, 14]), 2, &["basic", "st"], &[4.0])
        .in_variants(&variants)
        .edit(|row| match (&*row.variant, row.strategy, row.replicate) {
            ("roomy", "basic", 2) => row.status = "infeasible",
            ("roomy", "basic", _) => row.cost = 800.0,
            (_, "st", _) => row.cost = 600.0,
            _ => {}
        });
    let root = Root::new();
    let tidy = root.report(&results).text("tables/tidy.csv");

    assert_eq!(tidy.lines().count(), 1 + results.rows.len());
    let columns = "x y z capacity family_modules product_functions modules saving";
    for (variant, replicate, expected) in [
        ("baseline", "1", "5 5 0.2 12 20000 3/6 10 0.4"),
        ("roomy", "1", "5 5 0.2 24 99 2/4 10 0.25"),
        ("roomy", "2", "5 5 0.2 24 99 2/4 10 "),
    ] {
        let id = [
            ("variant", variant),
            ("replicate", replicate),
            ("config", "C3"),
            ("strategy", "st"),
        ];
        let row = find(&tidy, &id);
        let fields: Vec<_> = columns.split(' ').map(|column| &*row[column]).collect();
        assert_eq!(fields.join(" "), expected);
    }
}

#[test]
fn the_ratios_are_given_as_they_come_out_in_basics_designs() {
    let results = Results::grid(configs(1..=27), 2, &["basic"], &[4.0]).edit(|row| {
        row.shares = match (&*row.config, row.replicate) {
            ("C14", 1) => [0.5, 0.1, 0.3, 0.1],
            _ => [0.25; 4],
        };
    });
    let root = Root::new();
    let output = root.report(&results);
    assert_has(
        &output.text("tables/configurations.md"),
        "| C14 | B | 1 | 1 | 1 | 1.22 | 2.14 | 1.57 |",
    );
    assert_has(&output.text("report.html"), "Y = 1 runs from 1.00 to 2.14");
}

#[test]
fn names_stay_text_in_every_format() {
    let name = "=<b>&\"|_%\\[$\n\u{1}";
    let config = json!({"name": name, "x": 5, "y": 5, "z": 5});
    let results = Results::grid(vec![config], 1, &["basic", "red"], &[4.0]);
    let root = Root::new();
    let output = root.report(
        &results
            .with("name", json!("</title><b>"))
            .with("command", json!("<b>")),
    );

    find(
        &output.text("tables/gap.csv"),
        &[("config", &format!("'{name}"))],
    );
    find(
        &output.figure("fig03-red-gap.csv"),
        &[("config", &format!("'{name}"))],
    );
    assert_has(
        &output.text("tables/gap.md"),
        r#"| =\<b\>\&"\|\_%\\\[\$   | 4 |"#,
    );
    assert_has(
        &output.text("tables/gap.tex"),
        r#"=\textless{}b\textgreater{}\&"\textbar{}\_\%\textbackslash{}{[}\$   & 4"#,
    );
    let greek = json!({"name": "β=Δ", "x": 5, "y": 5, "z": 5});
    let other = Root::new();
    let greek = other.report(&Results::grid(vec![greek], 1, &["basic"], &[4.0]));
    assert_has(
        &greek.text("tables/requirement.tex"),
        r"$\beta$=$\Delta$ & 4",
    );
    assert_has(
        &output.figure("fig03-red-gap.svg"),
        "=&lt;b&gt;&amp;&quot;|_%\\[$  \n",
    );
    assert_has(&output.text("report.html"), "<td>=&lt;b&gt;&amp;&quot;|");
    for text in [output.text("report.html"), output.text("claims.md")] {
        assert!(!text.contains("<b>"));
    }
}
