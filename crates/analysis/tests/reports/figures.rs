use std::fs;

use serde_json::json;

use crate::fixture::{Output, Results, Root, assert_has, assert_near, configs, find};

fn numbers_drawn(output: &Output) -> Vec<u8> {
    let names = fs::read_dir(&output.figures)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut numbers: Vec<u8> = names
        .filter_map(|name| name.strip_prefix("fig")?[..2].parse().ok())
        .collect();
    numbers.sort();
    numbers
}

#[test]
fn the_papers_grid_gives_nine_figures_and_a_later_report_removes_the_stale() {
    let strategies = ["basic", "red", "st1", "st2", "st3", "st4", "st"];
    let results = Results::grid(configs(1..=27), 2, &strategies, &[3.0, 4.0]).edit(|row| {
        let looseness = strategies
            .iter()
            .position(|&strategy| strategy == row.strategy)
            .unwrap() as f64;
        row.cost -= looseness
            * (row.config[1..].parse::<f64>().unwrap()
                + 100.0 / row.time
                + f64::from(row.replicate));
    });
    let root = Root::new();
    let output = root.report(&results);

    assert_eq!(output.notes, [""; 0]);
    assert_eq!(
        numbers_drawn(&output),
        (3..=11).flat_map(|number| [number; 3]).collect::<Vec<_>>()
    );
    assert!(
        fs::read(output.figures.join("fig08-requirement.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    assert_has(
        &output.words("fig04-partial-gap"),
        "Zone B: costs are balanced",
    );
    assert_near(
        &find(
            &output.figure("fig04-partial-gap.csv"),
            &[("series", "St2"), ("config", "C5")],
        )["gap_percent"],
        9.45,
    );
    assert_near(
        &find(&output.figure("fig09-gap-by-alpha.csv"), &[("alpha", "0")])["gap_percent"],
        0.0,
    );
    assert_near(
        &find(&output.figure("fig09-gap-by-alpha.csv"), &[("alpha", "5")])["gap_percent"],
        32.1,
    );
    assert_near(
        &find(
            &output.figure("fig10-gap-by-time.csv"),
            &[("series", "St1"), ("max_time", "4")],
        )["gap_percent"],
        9.1,
    );
    assert_near(
        &find(
            &output.figure("fig11-cost-by-time.csv"),
            &[("series", "St"), ("max_time", "4")],
        )["cost"],
        781.0,
    );

    fs::write(output.figures.join("mine.svg"), "kept").unwrap();
    let output = root.report(&Results::grid(configs([1]), 1, &["st"], &[4.0]));
    assert_eq!(numbers_drawn(&output), [7, 7, 7, 8, 8, 8]);
    assert!(output.has_note("Figure 3 is skipped: the results lack Basic"));
    assert!(output.has_note("Figure 11 is skipped: it needs two or more values of T"));
    assert!(!output.results.join("tables/gap.csv").exists());
    assert_eq!(output.figure("mine.svg"), "kept");
}

#[test]
fn stand_ins_are_stated_and_come_from_the_same_place_of_the_grid() {
    let mut configs = configs([1, 14]);
    configs.push(json!({"name": "near", "x": 0.5, "y": 0.2, "z": 0.1}));
    let results = Results::grid(configs, 1, &["basic", "st4"], &[2.5, 5.0]).edit(|row| {
        row.cost -= if (&*row.config, row.strategy) == ("C1", "st4") {
            300.0
        } else {
            0.0
        };
    });
    let root = Root::new();
    let output = root.report(&results);

    let stand_in = "near (X = 0.5, Y = 0.2, Z = 0.1) stands in for the paper's C27.";
    assert!(output.has_note(stand_in) && output.has_note("T = 5 stands in"));
    assert_has(
        &output.words("fig09-gap-by-alpha"),
        &stand_in.replace('\'', "&apos;"),
    );
    assert_has(&output.words("fig04-partial-gap"), "St1 to St3: St4.");

    assert!(!output.has_note("C19"), "{:?}", output.notes);
    assert_has(
        &output.words("fig10-gap-by-time"),
        "for all 3 configurations",
    );
    let pooled = find(
        &output.figure("fig10-gap-by-time.csv"),
        &[("max_time", "5")],
    );
    assert_near(&pooled["gap_percent"], 10.0);
}

#[test]
fn a_ratio_that_varies_is_on_the_figures() {
    let config = |x: f64| json!({"name": format!("x{x}"), "x": x, "y": 1, "z": 1});
    let results = Results::grid(
        [0.1, 0.5, 4.0].map(config).into(),
        1,
        &["basic", "st"],
        &[4.0],
    )
    .edit(|row| {
        row.cost -= if (&*row.config, row.strategy) == ("x0.5", "st") {
            200.0
        } else {
            0.0
        }
    });
    let root = Root::new();
    let output = root.report(&results);

    assert_has(&output.words("fig05-st-gap"), "X 0.1 0.5 4 Y 1 1 1");
    assert_near(
        &find(&output.figure("gap-by-x.csv"), &[("value", "0.5")])["gap_percent"],
        20.0,
    );
    assert!(!output.figures.join("gap-by-y.svg").exists());
}

#[test]
fn a_hundred_long_names_all_get_their_label() {
    let config = |index: u32| {
        let name = format!("a cost configuration with a needlessly long name, no. {index}");
        json!({"name": name, "x": f64::from(index) / 50.0, "y": index % 7, "z": 0.25})
    };
    let results = Results::grid(
        (1..=100).map(config).collect(),
        2,
        &["basic", "red"],
        &[4.0],
    )
    .edit(|row| {
        row.cost -= if row.strategy == "red" {
            f64::from(row.replicate) + row.config.len() as f64
        } else {
            0.0
        }
    });
    let root = Root::new();
    let words = root.report(&results).words("fig03-red-gap");
    (1..=100).for_each(|index| assert_has(&words, &format!("no. {index} ")));
}

#[test]
fn sizes_get_plots_of_time_and_memory() {
    let sizes = [
        ("paper", json!({})),
        (
            "large",
            json!({"functions": 24, "products": 1000, "modules": 20000, "sites": 8}),
        ),
    ];
    let results = Results::grid(configs([14]), 2, &["basic", "red"], &[4.0])
        .in_variants(&sizes)
        .edit(|row| {
            if row.variant == "large" {
                (row.status, row.bound, row.seconds) =
                    ("feasible", 0.9, 40.0 * f64::from(row.replicate));
            }
        });
    let root = Root::new();
    let output = root.report(&results);

    let large = [("series", "Red"), ("variant", "large")];
    let time = find(&output.figure("size-time.csv"), &large);
    assert_eq!((&*time["seconds"], &*time["unproved"]), ("60", "true"));
    assert_eq!(
        find(&output.figure("size-memory.csv"), &large)["megabytes"],
        "1600"
    );
    assert_has(&output.words("size-time"), "Modules 255 20,000");
    assert_has(&output.words("fig03-red-gap"), "Variant: paper.");
    assert_has(
        &output.text("tables/certified-gaps.md"),
        "| large | Red | 4 | 2 | 0 | 0 | 0 | 10.00 | 10.00 |",
    );
}

#[test]
fn results_without_any_design_still_get_a_report() {
    let root = Root::new();
    let results = Results::grid(
        configs([1]),
        2,
        &["basic", "red", "st1", "st", "stred"],
        &[3.0, 4.0],
    );
    let output = root.report(&results.edit(|row| row.status = "infeasible"));
    assert_eq!(
        (
            numbers_drawn(&output).len(),
            output
                .notes
                .iter()
                .filter(|note| note.contains("skipped"))
                .count()
        ),
        (0, 9)
    );
    assert_has(
        &output.text("report.html"),
        "20 solves: 20 proved infeasible.",
    );

    assert!(
        root.report(&Results::grid(configs([1]), 0, &[], &[]))
            .has_note("no solves")
    );
    assert!(!output.results.join("claims.md").exists());
}

#[test]
fn a_name_that_the_font_cannot_draw_gets_a_warning() {
    let named =
        ["高コスト", "Größe", "цена"].map(|name| json!({"name": name, "x": 1, "y": 1, "z": 1}));
    let root = Root::new();
    let output = root.report(&Results::grid(named.into(), 1, &["basic", "red"], &[4.0]));
    assert!(
        output.has_note("the embedded font cannot draw “高コスト”, so"),
        "{:?}",
        output.notes
    );
    assert_has(&output.words("fig03-red-gap"), "高コスト");
}
