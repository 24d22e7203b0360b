//! Shell scripts stand in for algorithms. The binary's tests run them under a real worker.

use std::fs;
use std::time::Duration;

use famopt_core::{Outcome, Status};
use famopt_solvers::{Algorithm, Failure, Progress, Settings, Solution, SolverOptions, solver};
use serde_json::json;

use crate::rules::every_rule;
use crate::{basic, instance, pair_spec, reason};

fn options(algorithm: Algorithm) -> SolverOptions {
    let mut options = SolverOptions::default();
    options.algorithms = vec![algorithm];
    options
}

fn run_with(script: &str, settings: &Settings) -> Solution {
    let options = options(Algorithm::new("mine", ["sh", "-c", script]));
    solver("mine", &options)
        .unwrap()
        .solve(&basic(&instance(pair_spec())), settings)
}

fn run(script: &str) -> Solution {
    run_with(script, &Settings::default())
}

/// A command that prints a design of `modules`. Those of `a` and `b` cost 22, and that of `ab`
/// costs 31.
fn say(modules: &[&str], bound: Option<f64>) -> String {
    let production: serde_json::Map<_, _> = modules
        .iter()
        .map(|&name| (name.into(), json!({"here": 10})))
        .collect();
    let design = json!({"boms": {"p": modules}, "production": production});
    format!(
        "echo '{}'",
        json!({"status": "optimal", "bound": bound, "design": design})
    )
}

#[test]
fn an_honest_algorithm_answers_with_its_last_line_and_the_others_are_its_progress() {
    let mut settings = Settings::default();
    settings.progress = Progress::start();
    let script = format!(
        "{}; echo chatter; {}",
        say(&["ab"], Some(5.0)),
        say(&["a", "b"], Some(22.0))
    );
    let Solution {
        outcome,
        failure,
        warnings,
        evidence,
        ..
    } = run_with(&script, &settings);
    assert_eq!(evidence.log, "chatter\n");
    assert_eq!(
        (outcome.status(), outcome.cost(), failure, warnings),
        (Status::Optimal, Some(22.0), None, vec![])
    );
    let history: Vec<_> = settings
        .progress
        .history()
        .iter()
        .map(|point| (point.cost, point.bound))
        .collect();
    assert_eq!(history, [(Some(31.0), Some(5.0)), (Some(22.0), Some(22.0))]);
}

#[test]
fn it_gets_the_problem_and_runs_in_its_folder() {
    let folder = tempfile::Builder::new()
        .prefix("a folder ")
        .tempdir()
        .unwrap();
    fs::write(
        folder.path().join("mine.sh"),
        r#"cp "$1" seen.json; shift; echo "$@" >seen.txt"#,
    )
    .unwrap();
    let command = [
        "sh",
        "mine.sh",
        "{instance}",
        "{strategy}",
        "{max_time}",
        "{seconds}",
        "{gap}",
        "--seed={seed}",
    ];
    let mut options = options(Algorithm::new("mine", command));
    (options.algorithms[0].folder, options.seed) = (folder.path().into(), 7);
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(60));
    let (family, solver) = (instance(every_rule()), solver("mine", &options).unwrap());
    solver.solve(&basic(&family), &settings);

    assert_eq!(
        fs::read_to_string(folder.path().join("seen.txt")).unwrap(),
        "basic 2 60 0.0001 --seed=7\n"
    );
    assert_eq!(
        instance(
            serde_json::from_slice(&fs::read(folder.path().join("seen.json")).unwrap()).unwrap()
        ),
        family
    );

    let before = solver.revision();
    fs::write(folder.path().join("mine.sh"), "# edited").unwrap();
    assert_ne!(solver.revision(), before);
}

#[test]
fn a_broken_design_is_unknown_with_the_broken_rule() {
    for (modules, rule) in [
        (["a"], "product \"p\" lacks function \"b\""),
        (["zz"], "zz"),
    ] {
        let solution = run(&format!(
            "{}; {}",
            say(&["ab"], None),
            say(&modules, Some(11.0))
        ));
        assert!(reason(&solution.outcome).contains(rule), "{solution:?}");
        assert_eq!(
            (solution.outcome.bound(), solution.failure),
            (None, Some(Failure::Solver))
        );
    }
}

#[test]
fn a_claim_that_its_own_design_refutes_is_not_believed() {
    for script in [
        say(&["ab"], Some(40.0)),
        format!("{}; {}", say(&["a", "b"], None), say(&["ab"], Some(31.0))),
    ] {
        let Solution {
            outcome, warnings, ..
        } = run(&script);
        assert_eq!(
            (outcome.status(), outcome.bound()),
            (Status::Feasible, None)
        );
        assert!(warnings[0].contains("bound was above"));
    }
    let wrong_cost = run(&say(&["ab"], None).replace("\"status\"", "\"cost\":1,\"status\""));
    assert_eq!(
        (wrong_cost.outcome.cost(), wrong_cost.warnings.len()),
        (Some(31.0), 1)
    );

    let infeasible = r#"echo '{"status": "infeasible"}'; exit 3"#;
    assert_eq!(run(infeasible).outcome, Outcome::Infeasible);
    assert!(
        reason(&run(&format!("{}; {infeasible}", say(&["ab"], None))).outcome)
            .contains("after it gave")
    );
}

#[test]
fn one_that_hangs_keeps_its_last_whole_line() {
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(1));
    let script = format!(
        r#"{}; printf '{{"status": "feas'; exec sleep 300"#,
        say(&["ab"], Some(20.0))
    );
    let Solution {
        outcome, failure, ..
    } = run_with(&script, &settings);
    assert_eq!(
        (outcome.cost(), outcome.bound(), failure),
        (Some(31.0), Some(20.0), None)
    );
}

#[test]
fn a_crash_or_endless_output_is_a_failure_that_loses_no_design() {
    for (ending, cause) in [
        ("echo oops >&2; exit 1", "failed (exit status: 1): oops"),
        ("exec yes", "endless output"),
        ("exec cat /dev/zero", "endless output"),
    ] {
        assert!(reason(&run(ending).outcome).ends_with(cause), "{ending}");
        let Solution {
            outcome,
            failure,
            warnings,
            ..
        } = run(&format!("{}; {ending}", say(&["ab"], None)));
        assert_eq!(
            (outcome.cost(), failure),
            (Some(31.0), Some(Failure::Solver)),
            "{ending}"
        );
        assert!(warnings[0].contains(cause), "{warnings:?}");
    }
}

#[test]
fn output_that_is_no_answer_is_named() {
    for (script, cause) in [
        ("true", "printed no answer"),
        ("echo hello", "and said: hello"),
        (
            r#"echo '{"status": "good"}'"#,
            "not in the form of `famopt solve --json`",
        ),
        (
            r#"echo '{"status": "optimal", "cost": 1}'"#,
            "holds no design",
        ),
    ] {
        let solution = run(script);
        assert!(reason(&solution.outcome).contains(cause), "{solution:?}");
        assert_eq!(solution.failure, Some(Failure::Solver));
    }
}

#[test]
fn one_that_cannot_start_is_refused_or_is_a_failure_of_the_machine() {
    let refusal = |name, command: &[&str]| {
        solver(
            name,
            &options(Algorithm::new(name, command.iter().copied())),
        )
        .err()
        .unwrap()
        .to_string()
    };
    assert!(refusal("mine", &[]).contains("empty"));
    assert!(refusal("mine", &["famopt-no-such-program"]).contains("not installed"));
    assert!(refusal("mine", &["./Cargo.toml"]).contains("not executable"));
    assert!(refusal("mine", &["sh", "{instanse}"]).contains("did you mean \"{instance}\"?"));
    assert!(refusal("native", &["sh"]).contains("another solver has that name"));
    assert!(refusal("a:b", &["sh"]).contains("colon"));

    let solution = run("exec famopt-no-such-program");
    assert_eq!(
        (solution.outcome.status(), solution.failure),
        (Status::Unknown, Some(Failure::Machine))
    );
}
