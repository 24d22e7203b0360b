//! Algorithms under a real worker.

use std::fs;
use std::path::{Path, PathBuf};

use famopt_core::{Problem, Status};
use famopt_solvers::{Algorithm, Progress, Settings, Solution, SolverOptions, solver};

use crate::{FAMOPT, easy_family, famopt, stdout};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn solve(name: &str, command: &str, settings: &Settings) -> Solution {
    let words = command
        .split_whitespace()
        .map(|word| if word == "famopt" { FAMOPT } else { word });
    let mut options = SolverOptions::default();
    options.algorithms = vec![Algorithm::new("mine", words)];
    options.algorithms[0].folder = repository().join("examples/heuristic");
    options.worker = Some(FAMOPT.into());
    let instance = easy_family();
    let problem = Problem {
        instance: &instance,
        strategy: "st1".parse().unwrap(),
        max_time: 2.0,
    };
    solver(name, &options).unwrap().solve(&problem, settings)
}

#[test]
fn famopt_itself_is_an_algorithm() {
    let command = "famopt solve {instance} --strategy {strategy} --max-time {max_time} \
                   --time-limit {seconds} --gap {gap} --seed {seed} --json";
    let [native, mine] = ["native", "mine"].map(|name| solve(name, command, &Settings::default()));
    assert_eq!(
        (mine.outcome.status(), mine.failure),
        (Status::Optimal, None)
    );
    assert_eq!(mine.outcome.cost(), native.outcome.cost());
}

#[test]
fn the_example_gives_valid_designs_and_its_progress() {
    let mut settings = Settings::default();
    settings.progress = Progress::start();
    let solution = solve(
        "mine",
        "python3 greedy.py {instance} {strategy} {max_time} {seconds} {seed}",
        &settings,
    );
    assert_eq!(
        (solution.outcome.status(), solution.failure),
        (Status::Feasible, None)
    );
    assert_eq!(solution.warnings, [""; 0]);
    assert_eq!(
        settings.progress.latest().unwrap().cost,
        solution.outcome.cost()
    );
}

#[test]
fn the_walk_through_prints_what_it_says() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(
        repository().join("examples"),
        folder.path().join("examples"),
    )
    .unwrap();
    let page = fs::read_to_string(repository().join("docs/your-own-algorithm.md")).unwrap();
    let blocks = page
        .split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<_> = blocks
        .flat_map(|block| block.split("$ famopt ").skip(1))
        .collect();
    assert_eq!(steps.len(), 2);
    for step in steps {
        let (arguments, shown) = step.split_once('\n').unwrap();
        let printed = stdout(&famopt(folder.path(), arguments).output().unwrap());
        // "..." stands for what the page leaves out.
        for expected in shown.lines().map(|line| line.trim_end_matches("...")) {
            assert!(
                printed.contains(expected),
                "{expected:?} is not in the output of {arguments}:\n{printed}"
            );
        }
    }
    assert!(
        folder
            .path()
            .join("results/heuristic/report.html")
            .is_file()
    );
}
