//! Reading experiment files, good and bad.

use std::fs;
use std::path::Path;

use famopt_runner::{Experiment, Plan, Scope};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{Out, TINY, edit, experiment, plan};

fn refusal(text: &str) -> String {
    Experiment::parse(Path::new("tiny.toml"), text)
        .expect_err(text)
        .to_string()
}

#[track_caller]
fn assert_refused(text: &str, expected: &[&str]) {
    let message = refusal(text);
    let is_clear =
        message.starts_with("tiny.toml: ") && expected.iter().all(|part| message.contains(part));
    assert!(is_clear, "expected {expected:?} in: {message}");
}

#[test]
fn every_file_in_the_experiments_folder_is_shipped_under_its_name() {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("experiments")).unwrap();
    let files = files.map(|entry| entry.unwrap().path());
    for file in files.filter(|file| {
        file.extension()
            .is_some_and(|extension| extension == "toml")
    }) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        Experiment::load(Path::new(name)).unwrap();
        assert!(
            fs::read_to_string(&file)
                .unwrap()
                .contains(&format!("\nname = \"{name}\"")),
            "{name}"
        );
    }
    let paper = Plan::study(
        &Experiment::load(Path::new("paper")).unwrap(),
        &Scope::default(),
    )
    .unwrap();
    assert_eq!(Out::new().to_do(&paper), 8640);
    assert!(
        Experiment::load(Path::new("papre"))
            .unwrap_err()
            .to_string()
            .ends_with("mean \"paper\"?")
    );
}

#[test]
fn each_setting_that_the_template_comments_out_is_valid() {
    let template = Experiment::template("mine").unwrap();
    let is_setting = |line: &&str| line.starts_with('[') || line.split(' ').nth(1) == Some("=");
    let lines = template
        .lines()
        .map(|line| line.strip_prefix("# ").filter(is_setting).unwrap_or(line));
    let out = Out::new();
    fs::write(
        out.path("products.csv"),
        "name,functions,demand\nCity,radio,100\n",
    )
    .unwrap();
    let products = format!("{:?}", out.path("products.csv"));
    let everything = edit(
        &lines.collect::<Vec<_>>().join("\n"),
        "\"products.csv\"",
        &products,
    );
    let count = |text: &str| Out::new().to_do(&plan(text));
    assert_eq!(
        (count(&template), count(&everything)),
        (12 * 36, 13 * 36 * 3)
    );
}

#[test]
fn a_bad_value_is_refused_with_its_place_and_cause() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("seed = 7", "seed = ", &["line 3"]),
        ("seed = 7", "", &["missing field `seed`"]),
        ("seed = 7", "seed = -7", &["line 3, seed", "not negative"]),
        ("seed = 7", "seed = 7\nseed = 8", &["line 4", "duplicate"]),
        (
            "replicates = 2",
            "replicats = 2",
            &["line 4", "did you mean \"replicates\"?"],
        ),
        (
            "replicates = 2",
            "replicates = 0",
            &["replicates: must be at least 1"],
        ),
        (
            "replicates = 2",
            "replicates = 99999999999999999999",
            &["line 4"],
        ),
        (
            "\"red\"",
            "\"rde\"",
            &["strategies", "did you mean \"red\"?"],
        ),
        (
            "\"red\"",
            "\"BASIC\"",
            &["strategies", "\"basic\" comes twice"],
        ),
        ("[2, 3]", "[]", &["max_times: must not be empty"]),
        ("[2, 3]", "[2, 2.0]", &["max_times", "twice"]),
        ("[2, 3]", "[2, -3]", &["max_times", "-3"]),
        ("[2, 3]", "[nan]", &["max_times", "NaN"]),
        ("[2, 3]", "[inf]", &["max_times", "inf"]),
        (
            "seed = 7",
            "seed = 7\ngap = 2",
            &["gap: must be from 0 to 1"],
        ),
        ("seed = 7", "seed = 7\ntime_limit = 1e300", &["time_limit"]),
        (
            "seed = 7",
            "seed = 7\ntime_limit = nan",
            &["time_limit", "NaN"],
        ),
        (
            "seed = 7",
            "seed = 7\nformulation = \"strnog\"",
            &["formulation", "strong"],
        ),
        (
            "products = 6",
            "prodcts = 6",
            &["family.prodcts", "did you mean \"products\"?"],
        ),
        (
            "products = 6",
            "products = 6.5",
            &["family.products", "whole number"],
        ),
        ("products = 6", "products = 15", &["family.products", "14"]),
        (
            "products = 6",
            "products = 6\ncapacity = nan",
            &["family.capacity", "NaN"],
        ),
        (
            "functions = 4",
            "functions = 129",
            &["family.functions", "128"],
        ),
        ("x = [1]", "x = [-1]", &["cost_grid.x", "-1"]),
        ("x = [1]", "x = [inf]", &["cost_grid.x", "inf"]),
        ("x = [1]", "x = []", &["cost_grid.x", "empty"]),
        (
            "x = [1]",
            "x = [\"1\"]",
            &["cost_grid.x[0]", "expected a number"],
        ),
    ];
    for (old, new, expected) in cases {
        assert_refused(&edit(TINY, old, new), expected);
    }
    assert_refused(
        TINY.split("[cost_grid]").next().unwrap(),
        &["no cost configuration"],
    );
}

#[test]
fn a_bad_table_is_refused_with_its_place_and_cause() {
    let cases: &[(&str, &[&str])] = &[
        (
            "[[costs]]\nname = \"C2\"\nx = 1\ny = 1\nz = 1",
            &["costs.name", "\"C2\" comes twice"],
        ),
        (
            "[[costs]]\nname = \" \"\nx = 1\ny = 1\nz = 1",
            &["costs[0].name"],
        ),
        (
            "[[costs]]\nname = \"a\"\nx = 1\ny = nan\nz = 1",
            &["costs[0].y", "NaN"],
        ),
        (
            "[[costs]]\nname = \"a\"\nx = 1\ny = 1",
            &["costs[0]", "`z`"],
        ),
        ("[[cost]]\nname = \"a\"", &["did you mean \"costs\"?"]),
        (
            "[vary]\ncapacty = [9]",
            &["vary.capacty", "did you mean \"capacity\"?"],
        ),
        (
            "[vary]\nratio = [[1]]",
            &["vary.ratio", "did you mean \"ratios\"?"],
        ),
        ("[vary]\ncapacity = 9", &["vary.capacity", "list"]),
        ("[vary]\ncapacity = []", &["vary.capacity", "empty"]),
        ("[vary]\ncapacity = [9, 9.0]", &["vary.capacity", "twice"]),
        ("[vary]\ncapacity = [9, -1]", &["vary.capacity", "-1"]),
        ("[vary]\ny = [[1, 2]]", &["vary.y", "3 numbers"]),
        ("[vary]\nx = [[nan]]", &["vary.x", "NaN"]),
        (
            "[vary]\nmode = \"cros\"",
            &["vary.mode", "did you mean \"cross\"?"],
        ),
        (
            "[[variants]]\nname = \"a\"\n[[variants]]\nname = \"a\"",
            &["variants.name", "twice"],
        ),
        (
            "[[variants]]\nname = \"a\"\nconfigs = [\"C9\"]",
            &["variants[0].configs", "\"C9\""],
        ),
        (
            "[[variants]]\nname = \"a\"\nfamily = { sites = 65 }",
            &["variants[0].family.sites", "64"],
        ),
    ];
    for (table, expected) in cases {
        assert_refused(&format!("{TINY}\n{table}"), expected);
    }
}

#[test]
fn a_name_cannot_leave_the_output_folder() {
    for name in [
        "",
        ".",
        "..",
        "../up",
        "/tmp/x",
        "a/b",
        "a\\b",
        "C:",
        ".git",
        "a\0",
        &"n".repeat(101),
    ] {
        let quoted = serde_json::to_string(name).unwrap();
        assert_refused(
            &edit(TINY, "\"tiny\"", &quoted),
            &["name: ", "cannot name a results folder"],
        );
        assert!(Experiment::template(name).is_err(), "{name}");
    }
    experiment(&Experiment::template("étude n°2 (v1.5)").unwrap());
}

#[test]
fn ten_million_solves_are_the_limit() {
    let with_replicates = |count: u32| {
        edit(
            &edit(TINY, "[5, 1, 0.1]", "[5]"),
            "replicates = 2",
            &format!("replicates = {count}"),
        )
    };
    experiment(&with_replicates(1_000_000));
    assert_refused(&with_replicates(1_000_001), &["10000010", "10 million"]);
    assert_refused(&with_replicates(u32::MAX), &["10 million"]);

    // Neither of these could be built before it is counted.
    let list = format!("{:?}", (1..=5000).collect::<Vec<_>>());
    let grid = format!(
        "{}[cost_grid]\nx = {list}\ny = {list}\nz = {list}",
        TINY.split("[cost_grid]").next().unwrap()
    );
    assert_refused(&grid, &["10 million"]);
    assert_refused(
        &format!("{TINY}[vary]\ndemand = {list}\ncapacity = {list}\nworkload = {list}"),
        &["10 million"],
    );
    assert_refused(
        &format!("{TINY}[vary]\ndemand = {list}\ncapacity = [1, 2, 3]"),
        &["15000 variants"],
    );
}

#[test]
fn a_newer_format_is_refused_before_its_keys_are_looked_at() {
    assert_refused(
        &format!("format = \"famopt-experiment/2\"\nnovelty = 1\n{TINY}"),
        &["newer", "upgrade"],
    );
    assert_refused(
        &format!("format = 1\n{TINY}"),
        &["reads \"famopt-experiment/1\""],
    );
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let text = format!("{TINY}[[costs]]\nname = \"coût\"\nx = 1\ny = 2\nz = 3\n");
    let expected = experiment(&text).instance(None, "coût", 1).unwrap();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let files: [Vec<u8>; 4] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    let out = Out::new();
    for bytes in files {
        fs::write(out.path("saved.toml"), bytes).unwrap();
        assert_eq!(
            Experiment::load(&out.path("saved.toml"))
                .unwrap()
                .instance(None, "coût", 1)
                .unwrap(),
            expected
        );
    }
}

#[test]
fn a_filter_must_name_what_the_experiment_has() {
    let refusal = |set: fn(&mut Scope)| {
        let mut scope = Scope::default();
        set(&mut scope);
        Plan::study(&experiment(TINY), &scope)
            .err()
            .unwrap()
            .to_string()
    };
    assert!(
        refusal(|s| s.configs = vec!["C1,c2".into()])
            .ends_with("(it has C1, C2, C3); did you mean \"C2\"?")
    );
    assert!(
        refusal(|s| s.replicates = vec![0]).starts_with("--replicates: tiny.toml has no \"0\"")
    );
    assert!(refusal(|s| s.max_times = vec![4.0]).starts_with("--max-times"));
    assert!(refusal(|s| s.strategies = vec!["st2".parse().unwrap()]).starts_with("--strategies"));
    assert!(refusal(|s| s.solvers = vec!["nativ".into()]).starts_with("--solver: "));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4_usize, scrap()), 1..4),
    ) {
        let tables = "[[costs]]\nname = \"a\"\nx = 1\n\
                      y = 2\nz = 3\n[vary]\ncapacity = [9, 12]\n\
                      x = [[2]]\n[[variants]]\nname = \"v\"\n\
                      family = { sites = 3 }\nconfigs = [\"a\"]\n\
                      time_limit = 5\n";
        // Edits fall on whole words, so that many of them get past the syntax.
        let text = format!("{TINY}{tables}");
        let mut words: Vec<_> = text.split_inclusive([' ', '\n', '[', ']', ',']).map(String::from).collect();
        for (at, how, scrap) in edits {
            let at = at.index(words.len());
            let end = words[at].chars().last().map(String::from).unwrap_or_default();
            match how {
                0 => words[at].clear(),
                1 => words.truncate(at + 1),
                _ => words[at] = scrap + &end,
            }
        }
        match Experiment::parse(Path::new("tiny.toml"), &words.concat()) {
            Ok(experiment) => {
                prop_assert!(Plan::study(&experiment, &Scope::default()).is_ok());
                let _ = experiment.instance(Some("v capacity=9 x=2"), "a", 1);
            }
            Err(error) => prop_assert!(error.to_string().starts_with("tiny.toml: ")),
        }
    }
}

fn scrap() -> impl Strategy<Value = String> {
    let values = "0 -0.0 1 -1 0.5 64 1e-320 1e308 4294967295 9223372036854775807 nan -inf true [] \
                  [[]] {} \"\" \"é\" 1979-05-27";
    prop_oneof![4 => prop::sample::select(values.split(' ').collect::<Vec<_>>()).prop_map(String::from), 1 => any::<char>().prop_map(String::from)]
}
