//! What a report makes of the variants of a study together.

use serde_json::{Value, json};

use crate::fixture::{Results, Root, Row, assert_has, assert_near, configs, find};

/// The same grid in each variant, which is named by its position.
fn varied(results: Results, values: impl IntoIterator<Item = Value>) -> Results {
    let values: Vec<_> = values.into_iter().collect();
    let names: Vec<_> = (0..values.len())
        .map(|position| position.to_string())
        .collect();
    results.in_variants(
        &names
            .iter()
            .map(String::as_str)
            .zip(values)
            .collect::<Vec<_>>(),
    )
}

fn position(row: &Row) -> usize {
    row.variant.parse().unwrap()
}

/// St saves 40, 20, 5 and 2 per cent in the four variants, less and more by 0.1 in the two
/// replicates.
fn shapes() -> Results {
    let exponents = [(0, 0), (0, 1), (1, 0), (1, 1)];
    let values = exponents
        .map(|(f, u)| json!({"production_fixed_exponent": f, "production_unit_exponent": u}));
    varied(
        Results::grid(configs([14]), 2, &["basic", "st"], &[4.0]),
        values,
    )
    .edit(|row| {
        if row.strategy == "st" {
            row.cost =
                [600.0, 800.0, 950.0, 980.0][position(row)] + 2.0 * f64::from(row.replicate) - 3.0;
        }
    })
}

#[test]
fn two_crossed_numbers_get_a_map_that_says_where_a_strategy_pays() {
    let root = Root::new();
    let output = root.report(&shapes());

    let map = output.figure("gap-map-st.csv");
    for (fixed, unit, gap, pays) in [
        ("0", "1", 20.0, "yes"),
        ("1", "0", 5.0, "unclear"),
        ("1", "1", 2.0, "no"),
    ] {
        let cell = find(
            &map,
            &[
                ("production_fixed_exponent", fixed),
                ("production_unit_exponent", unit),
            ],
        );
        assert_near(&cell["gap_percent"], gap);
        assert_near(&cell["ci95_high"], gap + 1.2706);
        assert_eq!(cell["pays"], pays);
    }
    assert_has(&output.words("gap-map-st"), "20.0 ± 1.3");
    assert_has(
        &output.text("report.html"),
        "in 2 of the 4 cells of its map. It does not in 1, and 1 cannot be told.",
    );

    // The other number is averaged within each replicate, so there are still two of those.
    let flat = find(
        &output.figure("gap-by-production-unit-exponent.csv"),
        &[("value", "0")],
    );
    assert_near(&flat["gap_percent"], 22.5);
    assert_near(&flat["ci95_high"], 22.5 + 1.2706);
    assert_eq!(flat["replicates"], "2");

    let claims = output.text("claims.md");
    assert_has(&claims, "St saves 40.0% with these costs, and 2.0% where");
    assert_has(&claims, "so the finding rests on this choice");
}

#[test]
fn one_number_at_a_time_is_drawn_through_the_baseline_and_gets_no_map() {
    let values = [
        json!({}),
        json!({"assembly_exponent": 1}),
        json!({"capacity": 9}),
        json!({"ratios": [2, 1, 0.5]}),
    ];
    let results = varied(
        Results::grid(configs([14]), 1, &["basic", "red"], &[4.0]),
        values,
    )
    .edit(|row| {
        row.cost -= if row.strategy == "red" {
            10.0 * (1 + position(row)) as f64
        } else {
            0.0
        }
    });
    let root = Root::new();
    let output = root.report(&results);

    for (key, value, gap) in [
        ("assembly-exponent", "0.5", 1.0),
        ("assembly-exponent", "1", 2.0),
        ("capacity", "12", 1.0),
    ] {
        assert_near(
            &find(
                &output.figure(&format!("gap-by-{key}.csv")),
                &[("value", value)],
            )["gap_percent"],
            gap,
        );
    }
    assert!(
        !output.figures.join("gap-map-red.svg").exists()
            && !output.figures.join("gap-by-ratios.svg").exists()
    );
}

#[test]
fn numbers_that_change_together_are_said_to() {
    let values =
        [0, 1].map(|level| json!({"demand_skew": level, "production_unit_exponent": level}));
    let root = Root::new();
    let output = root.report(&varied(
        Results::grid(configs([14]), 1, &["basic", "red"], &[4.0]),
        values,
    ));
    assert_has(
        &output.words("gap-by-demand-skew"),
        "also differ in production_unit_exponent",
    );
}

/// St saves 10% in the first variant, 20% in the second, and so on.
fn rising(values: impl IntoIterator<Item = Value>) -> Results {
    let results = Results::grid(configs([14]), 2, &["basic", "st"], &[4.0]);
    varied(results, values).edit(|row| {
        if row.strategy == "st" {
            row.cost = 900.0 - 100.0 * position(row) as f64;
        }
    })
}

#[test]
fn a_number_that_is_confounded_with_size_gets_no_figure() {
    for size in [
        json!({"functions": 13}),
        json!({"products": 200}),
        json!({"modules": 200}),
        json!({"sites": 4}),
        json!({"product_functions": [5, 8]}),
        json!({"products_from": "orders.csv"}),
    ] {
        let mut large = size.clone();
        large["demand_skew"] = json!(1);
        let root = Root::new();
        let output = root.report(&rising([json!({}), large]));
        assert!(
            !output.figures.join("gap-by-demand-skew.svg").exists(),
            "{size}"
        );
        assert!(output.figures.join("variants-gap.svg").exists());
        assert_has(
            &output.text("report.html"),
            "No figure shows the gap against demand_skew",
        );
    }
}

#[test]
fn a_number_is_drawn_over_the_sizes_and_replicates_that_it_is_crossed_with() {
    let values = [
        (8, 30, 0),
        (8, 30, 1),
        (13, 200, 0),
        (13, 200, 1),
        (24, 1000, 1),
    ]
    .map(|(q, n, skew)| json!({"functions": q, "products": n, "demand_skew": skew}));
    // The second replicate of even demand has the small family alone, and must not count.
    let mut results = rising(values);
    results
        .rows
        .retain(|row| position(row) != 2 || row.replicate == 1);
    let root = Root::new();
    let output = root.report(&results);

    let figure = output.figure("gap-by-demand-skew.csv");
    for (skew, gap) in [("0", 20.0), ("1", 30.0)] {
        assert_near(&find(&figure, &[("value", skew)])["gap_percent"], gap);
    }
    assert!(!output.figures.join("gap-by-functions.svg").exists());
    assert_has(
        &output.text("report.html"),
        "the gap against functions and products:",
    );
}

#[test]
fn sourcing_rules_are_measured_against_the_variant_without_them() {
    // Two sites at most bind nothing where there are two.
    let values = [
        json!({"max_sites": 2}),
        json!({"max_sites": 1}),
        json!({"max_sites": 1, "capacity": 9}),
    ];
    let results = varied(
        Results::grid(configs([14]), 2, &["basic", "red", "stred"], &[4.0]),
        values,
    )
    .edit(|row| {
        row.cost = match (position(row), row.strategy, row.replicate) {
            (0, "basic", _) => 1000.0,
            (0, ..) => 800.0,
            (_, "basic", _) => 1100.0,
            (_, "red", 1) => 1008.0,
            _ => 840.0,
        };
    });
    let root = Root::new();
    let output = root.report(&results);

    let costs = output.text("tables/sourcing-cost.csv");
    for (strategy, extra) in [("basic", 10.0), ("red", 15.5), ("stred", 5.0)] {
        assert_near(
            &find(
                &costs,
                &[("config", "all together"), ("strategy", strategy)],
            )["extra_cost_percent"],
            extra,
        );
    }
    assert_near(
        &find(&output.figure("sourcing-cost.csv"), &[("strategy", "Red")])["extra_cost_percent"],
        15.5,
    );
    assert_has(
        &output.text("tables/sourcing-strategy.md"),
        "| 1 | 4 | 2 | Red in 2 | Red in 1 and StRed in 1 | 1 | 20.0 |",
    );
    assert_has(
        &output.text("report.html"),
        "They change the best strategy in 1 of 2 instances.",
    );
}

#[test]
fn a_study_quotes_the_experiments_that_vary_its_premises() {
    let gaining = || {
        Results::grid(configs([14]), 2, &["st", "stred"], &[4.0])
            .edit(|row| row.cost -= if row.strategy == "stred" { 10.0 } else { 0.0 })
    };
    let root = Root::new();
    let alone = root.report(&gaining()).text("claims.md");
    assert_has(&alone, "costs no more to produce than a module of one");
    assert_has(
        &alone,
        "These results do not measure that; the sensitivity experiment does",
    );

    root.store("cost-shapes", &shapes());
    let noises = || {
        varied(
            gaining(),
            [
                json!({}),
                json!({"production_noise": 0.1}),
                json!({"production_noise": 0.8}),
            ],
        )
    };
    root.store(
        "sensitivity",
        &noises().edit(|row| row.cost = if position(row) == 1 { 1000.0 } else { row.cost }),
    );
    let output = root.report(&gaining());
    for text in [output.text("claims.md"), output.text("report.html")] {
        assert_has(
            &text,
            "In the cost-shapes experiment, over C14 at T = 4, St saves 40.0%",
        );
        assert_has(
            &text,
            "in 2 of 2 cases with this noise, and in 0 of 2 with ±10%. Half or more goes",
        );
    }

    root.store(
        "cost-shapes",
        &shapes().with("experiment", json!("seed = 1")),
    );
    root.store("sensitivity", &noises());
    let claims = root.report(&gaining()).text("claims.md");
    assert_has(
        &claims,
        "These results do not measure that; the cost-shapes experiment does",
    );
    assert_has(&claims, "in 2 of 2 with ±10%. More than half stays");
}
