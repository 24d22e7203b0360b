use std::fs;
use std::path::Path;
use std::process::Output;

use serde_json::{Value, json};

use crate::{famopt, stderr, stdout};

pub const EXPERIMENT: &str = r#"
name = "duel"
seed = 1
replicates = 1
strategies = ["basic", "st"]
max_times = [2]
time_limit = 60
family = { functions = 3, products = 3, product_functions = [1, 3] }
costs = [{ name = "even", x = 1, y = 1, z = 1 }]
"#;

fn compare(folder: &Path, more_toml: &str, arguments: &str) -> Output {
    fs::write(folder.join("duel.toml"), format!("{EXPERIMENT}{more_toml}")).unwrap();
    famopt(folder, &format!("compare duel.toml {arguments}"))
        .output()
        .unwrap()
}

fn rows(path: &Path) -> Vec<Vec<String>> {
    let records = csv::Reader::from_path(path).unwrap().into_records();
    records
        .map(|record| record.unwrap().iter().map(String::from).collect())
        .collect()
}

#[test]
fn a_comparison_with_glpsol_writes_tables_and_figures_and_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let glpk = r#"
        [[external]]
        name = "glpk"
        command = ["glpsol", "--lp", "{model}", "--write", "{solution}"]
        solution = "glpk"
    "#;
    let run = || {
        stdout(&compare(
            folder.path(),
            glpk,
            "--solvers microlp,microlp:paper,glpk",
        ))
    };
    assert!(run().contains("6 solves: 6 optimal\n6 solved now"));
    assert!(run().contains("0 solved now and 6 taken from the journal"));

    let table = rows(&folder.path().join("results/duel/tables/solvers.csv"));
    let proved: Vec<_> = table.iter().map(|row| (&*row[0], &*row[2])).collect();
    assert_eq!(
        proved,
        [("microlp", "2"), ("microlp:paper", "2"), ("glpk", "2")]
    );
    for figure in ["profile.svg", "profile.png", "solved.svg", "solved.csv"] {
        assert!(
            folder.path().join("figures/duel").join(figure).is_file(),
            "{figure}"
        );
    }
    stdout(
        &famopt(folder.path(), "verify results/duel")
            .output()
            .unwrap(),
    );
}

#[cfg(unix)]
#[test]
fn a_contradiction_is_a_loud_error_with_files_that_reproduce_it() {
    let folder = tempfile::tempdir().unwrap();
    let liar = r#"
        [[external]]
        name = "liar"
        command = ["sh", "-c", 'echo "s mip 0 0 n 0" > "$1"', "{model}", "{solution}"]
        solution = "glpk"
    "#;
    let output = compare(folder.path(), liar, "--solvers microlp,liar");
    assert_eq!(output.status.code(), Some(1));
    assert!(
        stderr(&output).contains("CONTRADICT EACH OTHER, in 2 solves"),
        "{}",
        stderr(&output)
    );
    let results = folder.path().join("results/duel");
    assert!(
        fs::read_to_string(results.join("report.html"))
            .unwrap()
            .contains("CONTRADICT")
    );

    let case = fs::read_to_string(results.join("contradictions/1.txt")).unwrap();
    let commands = case
        .lines()
        .filter_map(|line| line.strip_prefix("  famopt "));
    let answers: Vec<_> = commands
        .map(|line| stdout(&famopt(folder.path(), line).output().unwrap()))
        .collect();
    assert!(
        answers[0].contains("1 infeasible") && answers[1].to_lowercase().contains("optimal"),
        "{answers:?}"
    );

    fs::remove_file(results.join("solves.csv")).unwrap();
    stdout(&compare(folder.path(), liar, "--solvers microlp"));
    assert!(!results.join("contradictions").exists());
}

#[test]
fn an_unknown_solver_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let output = compare(folder.path(), "", "--solvers native,hihgs");
    assert_eq!(output.status.code(), Some(2));
    assert!(stderr(&output).contains("did you mean \"highs\"?"));
    assert!(!folder.path().join("results").exists());
}

/// A comparison of two problems with a limit of 15 s, from (T, solver, status, cost, bound,
/// seconds).
fn write_results(folder: &Path, solves: &[(u32, &str, &str, &str, &str, f64)]) {
    let key = "variant,config,replicate,strategy,max_time,solver";
    let mut answers = format!(
        "{key},status,cost,bound,modules,requirement,assembly_fixed,assembly_variable,production_fixed,\
         production_variable,proof,reason\n"
    );
    let mut timings = format!("{key},seconds,nodes,root_bound,peak_memory_bytes\n");
    for (time, solver, status, cost, bound, seconds) in solves {
        answers += &format!("../Big,C1,1,basic,{time},{solver},{status},{cost},{bound},,,,,,,,\n");
        timings += &format!("../Big,C1,1,basic,{time},{solver},{seconds},,,\n");
    }
    let manifest: Value = json!({
        "format": "famopt-results/1", "kind": "comparison", "name": "duel", "provisional": false,
        "solves_done": solves.len(), "solves_total": solves.len(), "gap": 1e-4, "time_limit": null,
        "configs": [{"name": "C1", "x": 1, "y": 1, "z": 1}],
        "variants": [{"name": "../Big", "values": {}, "time_limit": 15}],
        "command": "famopt compare duel", "program": "famopt", "solvers": [], "hardware": {},
    });
    fs::create_dir_all(folder).unwrap();
    for (file, text) in [
        ("solves.csv", answers),
        ("timings.csv", timings),
        ("manifest.json", manifest.to_string()),
    ] {
        fs::write(folder.join(file), text).unwrap();
    }
}

#[test]
fn the_statistics_are_those_of_a_worked_example() {
    let folder = tempfile::tempdir().unwrap();
    let results = folder.path().join("results/duel");
    write_results(
        &results,
        &[
            (3, "native", "optimal", "100", "100", 1.0),
            (3, "slow", "optimal", "100", "100", 0.6),
            (3, "frail", "unknown", "", "", 0.03),
            (4, "native", "optimal", "80", "80", 1.0),
            (4, "slow", "feasible", "100", "50", 17.0),
            (4, "frail", "optimal", "80", "80", 3.0),
        ],
    );
    let printed = stdout(
        &famopt(folder.path(), "report results/duel")
            .output()
            .unwrap(),
    );
    assert!(
        printed.contains("frail stopped early without a proof on 1 problem"),
        "{printed}"
    );

    let lines = |file: &str| {
        rows(&folder.path().join(file))
            .iter()
            .map(|row| row.join(" "))
            .collect::<Vec<_>>()
    };
    // An unproved solve is charged the limit: √(4 × 16) − 1 = 7.
    let solvers = lines("results/duel/tables/solvers.csv");
    assert_eq!(solvers[0], "../Big native 2 2 2 1 0 0");
    assert!(
        solvers[1].starts_with("../Big slow 2 1 2 4.0596") && solvers[1].ends_with(" 25 12.5"),
        "{solvers:?}"
    );
    assert_eq!(solvers[2], "../Big frail 2 1 1 7 50 0");
    // A lower bound counts only the time spent, and no more than the limit: √(0.6 × 15) = 3.
    let speed = lines("results/duel/tables/speed.csv");
    assert_eq!(speed[0], "../Big slow 2 at least 3 0.6 15 1 1 0");
    assert_eq!(speed[1], "../Big frail 1 measured 3 3 3 0 0 1");
    assert!(
        speed[2].starts_with("../Big the best on each problem 2 measured 1.3416"),
        "{speed:?}"
    );

    let profile = lines("figures/duel/profile-1.csv");
    assert_eq!(
        profile,
        [
            "native 1 50",
            "native 1.666666667 100",
            "slow 1 50",
            "frail 1 0",
            "frail 3 50"
        ]
    );
}

#[cfg(unix)]
#[test]
fn glpsol_cbc_program_and_the_rest_get_the_same_threads_or_are_named_in_the_report() {
    let folder = tempfile::tempdir().unwrap();
    let programs = r#"
        threads = 2
        [[external]]
        name = "theirs"
        command = ["sh", "-c", 'echo $0 >theirs; glpsol --lp "$1" --write "$2"', "{threads}", "{model}", "{solution}"]
        solution = "glpk"
        [[algorithms]]
        name = "mine"
        command = ["sh", "-c", """echo {threads} >mine; echo '{"status": "unknown"}'"""]
    "#;
    let output = compare(
        folder.path(),
        programs,
        "--solvers native,microlp,cbc-program,glpk,theirs,mine",
    );
    assert!(
        stdout(&output).contains("12 solves: 10 optimal"),
        "{output:?}"
    );
    let read = |file| fs::read_to_string(folder.path().join(file)).unwrap();
    assert_eq!([read("theirs"), read("mine")], ["2\n", "2\n"]);
    let report = read("results/duel/report.html");
    assert!(report.contains("given 2 threads") && report.contains("threads: glpk and microlp."));
}
