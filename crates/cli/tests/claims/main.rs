//! The claims that need a small experiment beside the study.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;

fn famopt(folder: &Path, arguments: &str) -> Vec<u8> {
    let mut command = cargo_bin_cmd!("famopt");
    command
        .current_dir(folder)
        .args(arguments.split(' '))
        .assert()
        .success()
        .get_output()
        .stdout
        .clone()
}

/// Runs `command` on `experiment`, which it knows as `experiment.toml`.
fn famopt_on(folder: &Path, experiment: &str, command: &str) {
    fs::write(folder.join("experiment.toml"), experiment).unwrap();
    famopt(folder, command);
}

fn stored_claims(folder: &Path) -> String {
    fs::read_to_string(folder.join("results/study/claims.md")).unwrap()
}

fn claims_after_report(folder: &Path) -> String {
    famopt(folder, "report results/study");
    stored_claims(folder)
}

#[test]
fn the_shipped_experiments_solve_the_papers_own_instances() {
    let folder = tempfile::tempdir().unwrap();
    for config in ["C1", "C14", "C27"] {
        let instance = |name| {
            famopt(
                folder.path(),
                &format!("generate {name} --config {config} --replicate 2"),
            )
        };
        let papers = instance("paper");
        assert!(
            instance("long-times") == papers && instance("two-step") == papers,
            "{config}"
        );
    }
}

#[test]
fn a_report_takes_up_the_results_beside_the_study() {
    let folder = tempfile::tempdir().unwrap();
    let run = |name: &str, settings: &str| {
        let experiment = format!(
            "name = '{name}'\nseed = 5\nreplicates = 2\nstrategies = ['basic']\n{settings}\n\
             family = {{ functions = 4, products = 5, product_functions = [2, 3] }}\n\
             cost_grid = {{ x = [0.2], y = [1], z = [5] }}\n"
        );
        famopt_on(folder.path(), &experiment, "run experiment.toml");
    };

    run("study", "max_times = [4]");
    assert!(
        stored_claims(folder.path()).contains("it needs the results of the two-step experiment")
    );

    run("long-times", "max_times = [6, 7]");
    run("two-step", "max_times = [4]\nsolver = 'sequential'");
    let claims = claims_after_report(folder.path());
    assert!(
        claims.contains("| T above 6 changes nothing | holds (by construction) |"),
        "{claims}"
    );
    assert!(
        claims.contains("more on average") && claims.contains("from the two-step experiment"),
        "{claims}"
    );
}

#[test]
fn claims_judge_the_solvers_that_ran_whatever_the_experiment_lists_first() {
    let folder = tempfile::tempdir().unwrap();
    let run = |name: &str, settings: &str, command: &str| {
        let experiment = format!(
            "name = '{name}'\nseed = 5\nreplicates = 1\nmax_times = [4]\n{settings}\n\
             cost_grid = {{ x = [5], y = [5], z = [5] }}\n"
        );
        famopt_on(folder.path(), &experiment, command);
    };
    let basic = "strategies = ['basic']";
    run("study", basic, "run experiment.toml");

    run("two-step", basic, "run experiment.toml --solver sequential");
    assert!(claims_after_report(folder.path()).contains("from the two-step experiment"));

    let program = env!("CARGO_BIN_EXE_famopt");
    let small = format!(
        "strategies = ['red', 'st1', 'st']\ntime_limit = 60\n\
         family = {{ functions = 3, products = 3, product_functions = [1, 2] }}\n\
         algorithms = [{{ name = 'mine', command = ['{program}', 'solve', '{{instance}}', \
         '--strategy', '{{strategy}}', '--max-time', '{{max_time}}', '--json'] }}]"
    );
    let compare = |solvers: &str| {
        let settings = format!("{small}\nsolvers = ['native', 'tabu', 'mine', {solvers}]");
        run("milp-times", &settings, "compare experiment.toml --fresh");
        claims_after_report(folder.path())
    };
    let without = compare("");
    assert!(without.contains("have no MILP solver"), "{without}");
    let with = compare("'microlp'");
    assert!(with.contains("from the milp-times experiment"), "{with}");
}
