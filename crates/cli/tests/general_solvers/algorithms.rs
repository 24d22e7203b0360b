//! Algorithms under a real worker.

use std::path::{Path, PathBuf};

use famopt_core::{Problem, Status};
use famopt_solvers::{Algorithm, Progress, Settings, Solution, SolverOptions, solver};

use crate::{FAMOPT, easy_family};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn solve(name: &str, command: &str, settings: &Settings) -> Solution {
    let words = command.split_whitespace().map(|word| if word == "famopt" { FAMOPT } else { word });
    let mut options = SolverOptions::default();
    options.algorithms = vec![Algorithm::new("mine", words)];
    options.algorithms[0].folder = repository().join("examples/heuristic");
    options.worker = Some(FAMOPT.into());
    let instance = easy_family();
    let problem = Problem { instance: &instance, strategy: "st1".parse().unwrap(), max_time: 2.0 };
    solver(name, &options).unwrap().solve(&problem, settings)
}

#[test]
fn famopt_itself_is_an_algorithm() {
    let command = "famopt solve {instance} --strategy {strategy} --max-time {max_time} \
                   --time-limit {seconds} --gap {gap} --seed {seed} --json";
    let [native, mine] = ["native", "mine"].map(|name| solve(name, command, &Settings::default()));
    assert_eq!((mine.outcome.status(), mine.failure), (Status::Optimal, None));
    assert_eq!(mine.outcome.cost(), native.outcome.cost());
}

#[test]
fn the_example_gives_valid_designs_and_its_progress() {
    let mut settings = Settings::default();
    settings.progress = Progress::start();
    let solution =
        solve("mine", "python3 greedy.py {instance} {strategy} {max_time} {seconds} {seed}", &settings);
    assert_eq!((solution.outcome.status(), solution.failure), (Status::Feasible, None));
    assert_eq!(solution.warnings, [""; 0]);
    assert_eq!(settings.progress.latest().unwrap().cost, solution.outcome.cost());
}
