//! `famopt generate --all`.

use serde_json::Value;

use crate::support::{Folder, TINY};

const ALL: &str = "famopt generate tiny.toml --all --out set 2>&1";

#[test]
fn every_instance_is_written_with_the_optima_of_its_results() {
    let folder = Folder::with(TINY);
    assert!(folder.ok(ALL).contains("warning: there are no results"));
    assert_eq!(folder.column("set/index.csv", "cost"), vec![""; 48]);

    folder.ok("famopt run tiny.toml");
    assert!(
        folder
            .ok(ALL)
            .contains("answers 48 of them, 48 with a proof")
    );
    assert_eq!(folder.ok("ls set | wc -l").trim(), "9");
    folder.ok("famopt generate tiny.toml --config C8 | cmp - set/C8-r1.json");
    for name in ["config", "strategy", "max_time", "status", "cost", "bound"] {
        assert_eq!(
            folder.column("set/index.csv", name),
            folder.column("results/tiny/solves.csv", name)
        );
    }

    let last = |name| folder.column("set/index.csv", name).pop().unwrap();
    let (file, strategy, time) = (last("file"), last("strategy"), last("max_time"));
    let solved = folder.ok(&format!(
        "famopt solve set/{file} --strategy {strategy} --max-time {time} --json"
    ));
    let cost = serde_json::from_str::<Value>(&solved).unwrap()["cost"]
        .as_f64()
        .unwrap();
    assert!((cost / last("cost").parse::<f64>().unwrap() - 1.0).abs() < 2e-4);
}

#[test]
fn results_of_other_instances_or_with_a_fault_give_no_optimum() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml --configs C1,C8 --out old
               sed 's/x = .5, 0.2./x = [5, 0.3]/' tiny.toml >edited; mv edited tiny.toml");
    let all = "famopt generate tiny.toml --all --out set --results old/results/tiny 2>&1";
    let output = folder.ok(all);
    assert!(
        output.contains("the names of 1 instance") && output.contains("answers 6 of"),
        "{output}"
    );

    folder.ok(
        "cd old/results/tiny; sed 's/optimal,/optimal,1/' solves.csv >edited; mv edited solves.csv",
    );
    assert!(folder.fails(2, all).contains("fail `famopt verify`"));
}

#[test]
fn any_names_give_different_files_within_the_folder() {
    let variants =
        ["../a b", "../a/b", "../A b"].map(|name| format!("[[variants]]\nname = '{name}'\n"));
    let folder = Folder::with(&format!("configs = ['C1']{TINY}{}", variants.concat()));
    folder.ok(ALL);
    let mut files = folder.column("set/index.csv", "file");
    files.dedup();
    assert_eq!(
        files,
        ["_a_b-C1-r1.json", "_a_b-C1-r1-2.json", "_A_b-C1-r1-3.json"]
    );
    assert!(
        files
            .iter()
            .all(|file| folder.path("set").join(file).exists())
    );
    for options in [
        "",
        "--all",
        "--out set",
        "--config C1 --out set",
        "--all --out set --replicate 1",
    ] {
        folder.fails(2, &format!("famopt generate tiny.toml {options}"));
    }
}
