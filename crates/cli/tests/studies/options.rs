//! `--option`, and an experiment's `options` and `[[setups]]`.

use serde_json::{Value, json};

use crate::support::{Folder, TINY};

const SETUPS: &str = r#"
[[setups]]
name = "plain"
solver = "native"
options = { tabu = false }

[[setups]]
name = "whole"
solver = "native"
"#;

fn manifest(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("results/tiny/manifest.json")).unwrap()
}

#[test]
fn the_journal_answers_only_for_the_same_options_wherever_they_are_given() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml --configs C1 --option tabu=false");
    let written = manifest(&folder);
    assert_eq!(written["options"], json!({"native": {"tabu": "false"}}));
    assert!(
        written["command"]
            .as_str()
            .unwrap()
            .ends_with(" --option=tabu=false")
    );

    folder.ok("(echo 'options = { tabu = false }'; cat tiny.toml) >set.toml");
    for (arguments, done) in [
        ("tiny.toml --option tabu=false", 6),
        ("set.toml", 6),
        ("tiny.toml", 0),
        ("set.toml --option tabu=true", 0),
        ("set.toml --option lagrangian=false", 0),
    ] {
        let backlog = folder.ok(&format!("famopt run {arguments} --configs C1 --dry-run"));
        assert!(
            backlog.contains(&format!(": {done} done")),
            "{arguments}: {backlog}"
        );
    }
}

#[test]
fn an_option_reaches_the_solver() {
    let folder = Folder::with(TINY);
    let nodes = |options: &str| {
        folder.ok(&format!("famopt run tiny.toml --configs C1,C8 {options}"));
        folder.column("results/tiny/timings.csv", "nodes")
    };
    let usual = nodes("");
    assert_eq!(nodes("--option lagrangian=true"), usual);
    assert_ne!(nodes("--option lagrangian=false"), usual);
}

#[test]
fn shards_are_merged_only_under_their_own_options() {
    let folder = Folder::with(TINY);
    let study = "tiny.toml --configs C1,C2";
    folder.ok(&format!(
        "for i in 1 2; do famopt run {study} --option tabu=false --shard $i/2; done"
    ));
    assert!(
        folder
            .fails(2, &format!("famopt merge {study}"))
            .contains("the options differ")
    );
    folder.ok(&format!("famopt merge {study} --option tabu=false"));
    assert_eq!(manifest(&folder)["options"]["native"]["tabu"], "false");
    let times = folder.column("results/tiny/timings.csv", "cpu_seconds");
    assert!(
        times.iter().all(|time| time.parse::<f64>().is_ok()),
        "{times:?}"
    );
}

#[test]
fn a_comparison_gives_each_option_to_the_solvers_that_take_it() {
    let folder = Folder::with(TINY);
    let output = folder.ok(
        "famopt compare tiny.toml --configs C1 --strategies basic --solvers native,microlp \
         --option tabu=false 2>&1",
    );
    assert!(
        output.contains("microlp runs without the option tabu"),
        "{output}"
    );
    assert_eq!(
        manifest(&folder)["options"],
        json!({"native": {"tabu": "false"}})
    );
}

#[test]
fn an_experiments_option_for_a_solver_that_is_filtered_out_is_no_fault() {
    let folder = Folder::with(&format!("options = {{ tabu = false }}{TINY}"));
    folder.ok("famopt run tiny.toml --solver microlp --dry-run");
    folder.fails(
        2,
        "famopt run tiny.toml --solver microlp --option tabu=false --dry-run",
    );
}

#[test]
fn setups_are_solvers_with_names_of_their_own() {
    let folder = Folder::with(&format!("{TINY}{SETUPS}"));
    folder.ok("famopt compare tiny.toml --configs C1 --strategies basic --max-times 2");
    assert_eq!(
        folder.column("results/tiny/solves.csv", "solver"),
        ["plain", "whole"]
    );
    let written = manifest(&folder);
    assert_eq!(
        written["setups"],
        json!({"plain": "native", "whole": "native"})
    );
    assert_eq!(written["options"], json!({"plain": {"tabu": "false"}}));
    folder.ok("famopt verify results/tiny");

    folder.ok("famopt run tiny.toml --configs C1 --solver plain --option tabu=true");
    assert_eq!(manifest(&folder)["options"]["plain"]["tabu"], "true");
    assert!(folder.read("results/tiny/solves.csv").contains("shared:"));
}

#[test]
fn a_bad_option_or_setup_is_refused_by_its_place_before_anything_is_written() {
    let setup = |old, new| format!("{TINY}{}", SETUPS.replacen(old, new, 1));
    let keys = |keys| format!("{keys}{TINY}");
    let cases = [
        (
            keys(""),
            "run --option tabbu=false",
            ["--option: ", "price_and_cut"],
        ),
        (
            keys(""),
            "run --option tabu=maybe",
            ["--option: ", "true or false"],
        ),
        (keys(""), "run --option tabu", ["--option", "KEY=VALUE"]),
        (
            keys(""),
            "run --slurm --option tabu=2",
            ["--option: ", "true or false"],
        ),
        (
            keys(""),
            "compare --solvers native,microlp --option x=1",
            ["--option: ", "price_and_cut"],
        ),
        (
            keys(""),
            "compare --solvers native,microlp --option tabu=1",
            ["--option: ", "true or false"],
        ),
        (
            keys("options = { tabbu = true }"),
            "run",
            ["tiny.toml: options: ", "price_and_cut"],
        ),
        (
            keys("options = { tabu = [true] }"),
            "run",
            ["options.tabu: ", "must be text"],
        ),
        (
            setup("false", "3"),
            "compare",
            ["setups[0].options: ", "true or false"],
        ),
        (
            setup("options", "option"),
            "compare",
            ["setups[0].option", "options"],
        ),
        (
            setup("\"native", "\"nativ"),
            "compare",
            ["setups[0].solver: ", "unknown solver"],
        ),
        (
            setup("\"native", "\"whole"),
            "compare",
            ["setups[0].solver: ", "another setup"],
        ),
        (
            setup("plain", "tabu"),
            "compare",
            ["setups[0].name: ", "another solver"],
        ),
        (
            setup("plain", "a:b"),
            "compare",
            ["setups[0].name: ", "colon"],
        ),
        (
            setup("plain", "whole"),
            "compare",
            ["setups.name: ", "twice"],
        ),
        (
            setup("", ""),
            "run --solver plane",
            ["--solver: ", "plain, whole"],
        ),
    ];
    for (experiment, arguments, parts) in cases {
        let folder = Folder::with(&experiment);
        let message = folder.fails(2, &format!("famopt {arguments} tiny.toml"));
        assert!(
            parts.iter().all(|part| message.contains(part)),
            "{arguments}: {message}"
        );
        assert_eq!(folder.ok("ls -A"), "tiny.toml\n");
    }
}
