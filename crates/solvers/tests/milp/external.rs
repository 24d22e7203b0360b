//! These tests run Debian's `cbc` and `glpsol`.

use std::time::Duration;

use famopt_core::{Outcome, Status};
use famopt_solvers::{Failure, Settings, Solution, SolverOptions, solver};
use serde_json::{Value, json};

use crate::{agrees_with_brute_force, basic, instance, pair_spec, program, reason};

fn options(command: Value, model: &str, solution: &str) -> SolverOptions {
    let table = json!({"name": "other", "command": command, "model": model, "solution": solution});
    let mut options = SolverOptions::default();
    options.external = vec![serde_json::from_value(table).unwrap()];
    options
}

#[test]
fn cbc_and_glpsol_agree_with_brute_force_on_both_formats() {
    for (model, flag) in [("lp", "--lp"), ("mps", "--freemps")] {
        let cbc = json!([
            "cbc",
            "{model}",
            "timeMode",
            "elapsed",
            "seconds",
            "{seconds}",
            "ratioGap",
            "{gap}",
            "solve",
            "solution",
            "{solution}"
        ]);
        let glpsol = json!([
            "glpsol",
            flag,
            "{model}",
            "--tmlim",
            "{seconds}",
            "--mipgap",
            "{gap}",
            "--write",
            "{solution}"
        ]);
        for name in ["other:paper", "other:flow"] {
            agrees_with_brute_force(name, &options(cbc.clone(), model, "cbc"), 0..30);
            agrees_with_brute_force(name, &options(glpsol.clone(), model, "glpk"), 0..30);
        }
    }
}

/// The outcome of a program that writes `file` and prints `log`.
fn replay(format: &str, file: &str, log: &str) -> Outcome {
    replay_solution(format, file, log).outcome
}

fn replay_solution(format: &str, file: &str, log: &str) -> Solution {
    let options = options(
        json!([program("replay"), "{model}", "{solution}", file, log]),
        "lp",
        format,
    );
    let solver = solver("other:paper", &options).unwrap();
    solver.solve(&basic(&instance(pair_spec())), &Settings::default())
}

#[test]
fn a_design_is_optimal_only_with_the_solvers_proof() {
    let status = |format, file: &str, log| replay(format, file, log).status();
    let cbc = |status| format!("{status} - objective value 31\n 2 X_1_3 1 0\n** 11 Q_3_1 10 3\n");
    assert_eq!(status("cbc", &cbc("Optimal"), ""), Status::Optimal);
    assert_eq!(status("cbc", &cbc("Stopped on time"), ""), Status::Feasible);
    assert_eq!(
        status("cbc", &cbc("Stopped on time"), "Lower bound: 31.000"),
        Status::Feasible
    );
    assert_eq!(
        status(
            "cbc",
            &cbc("Optimal (within gap tolerance)"),
            "Lower bound: 22.000"
        ),
        Status::Feasible
    );
    assert_eq!(
        status(
            "cbc",
            &cbc("Stopped on time (no integer solution - continuous used)"),
            ""
        ),
        Status::Unknown
    );

    let columns = [0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 1, 10].iter().zip(1..);
    let columns: String = columns
        .map(|(value, number)| format!("j {number} {value}\n"))
        .collect();
    let glpk = |status| format!("s mip 12 12 {status} 31\n{columns}");
    assert_eq!(status("glpk", &glpk("o"), ""), Status::Optimal);
    assert_eq!(status("glpk", &glpk("u"), ""), Status::Unknown);
    let stopped = replay(
        "glpk",
        &glpk("f"),
        "+ 9: mip = 3.1e+01 >= 2.0e+01 35.5% (2; 0)",
    );
    assert_eq!(
        (stopped.status(), stopped.bound().map(f64::round)),
        (Status::Feasible, Some(20.0))
    );
}

#[test]
fn the_formats_of_other_solvers_are_read() {
    let plain = "X_1_3 1\nQ_3_1 10\n";
    let xml = r#"<variable name="X_1_3" index="2" value="1"/> <variable name="Q_3_1" index="11" value="10"/>"#;
    for (format, file, log) in [
        (
            "gurobi",
            plain,
            "Best objective 3.1e+01, best bound 2.0e+01, gap 35.5%",
        ),
        (
            "cplex",
            xml,
            "Current MIP best bound =  2.0e+01 (gap = 11, 35.5%)",
        ),
        ("scip", plain, "Dual Bound         : +2.0e+01"),
        (
            "highs",
            "Model status\nTime limit reached\n\nFeasible\nX_1_3 1\nQ_3_1 10\n",
            "  Dual bound        20",
        ),
    ] {
        let outcome = replay(format, file, log);
        assert_eq!(
            (outcome.cost(), outcome.bound()),
            (Some(31.0), Some(20.0)),
            "{format}"
        );
        assert_eq!(replay(format, file, "").bound(), None, "{format}");
        assert!(
            reason(&replay(format, "", "no licence")).contains("no licence"),
            "{format}"
        );
    }
}

#[test]
fn a_wrong_or_damaged_solution_is_no_answer() {
    let short = replay(
        "cbc",
        "Optimal - objective value 4\n 2 X_1_3 1 0\n 11 Q_3_1 1 3\n",
        "",
    );
    assert!(reason(&short).contains("10 are required"));
    assert!(reason(&replay("cbc", "nonsense", "")).contains("not in the Cbc format"));
    assert!(
        reason(&replay("glpk", "s mip 12 12 o 31\nj 1 0\n", "")).contains("not in the Glpk format")
    );
    assert!(
        reason(&replay("glpk", "", "cannot read"))
            .contains("wrote no solution file, and said: cannot read")
    );
}

#[test]
fn arguments_pass_through_no_shell() {
    let log = "$(exit 1); `exit 1` *";
    assert!(reason(&replay("cbc", "", log)).ends_with(log));
}

#[test]
fn a_faulty_template_is_refused_before_any_solve() {
    let refusal = |command| {
        solver("other", &options(command, "lp", "cbc"))
            .err()
            .unwrap()
            .to_string()
    };
    assert!(refusal(json!([])).contains("empty"));
    assert!(refusal(json!(["cbc", "{model}"])).contains("{solution}"));
    assert!(
        refusal(json!(["cbc", "{model}", "{solution}", "{second}"]))
            .contains("did you mean \"{seconds}\"?")
    );
    assert!(
        refusal(json!(["famopt-no-such-solver", "{model}", "{solution}"]))
            .contains("not installed")
    );

    let mut options = options(json!(["cbc", "{model}", "{solution}"]), "lp", "cbc");
    options.external[0].name = "native".into();
    assert!(
        solver("native", &options)
            .err()
            .unwrap()
            .to_string()
            .contains("another solver has that name")
    );
}

#[test]
fn the_ready_entries_for_cbc_and_glpk_agree_with_brute_force() {
    for name in ["cbc-program", "glpk"] {
        agrees_with_brute_force(name, &SolverOptions::default(), 30..60);
    }
}

#[test]
fn a_table_replaces_the_ready_entry_of_its_name() {
    let mut options = options(json!(["false", "{model}", "{solution}"]), "lp", "glpk");
    options.external[0].name = "glpk".into();
    assert!(
        solver("glpk", &options)
            .unwrap()
            .version()
            .starts_with("the program false")
    );
}

#[test]
fn cplex_proves_by_the_status_in_its_solution_file() {
    let status = |value: u32| {
        let file = format!(
            r#"<header objectiveValue="31" solutionStatusValue="{value}"/>
               <variable name="X_1_3" value="1"/> <variable name="Q_3_1" value="10"/>"#
        );
        replay("cplex", &file, "").status()
    };
    // 102 is "within the gap", which says nothing here: the command does not pass famopt's. 107 is
    // a time-out.
    assert_eq!(
        [101, 102, 107].map(status),
        [Status::Optimal, Status::Feasible, Status::Feasible]
    );
}

#[test]
fn a_failure_says_whose_fault_it_is() {
    let unlicensed =
        "CPLEX Error  1016: Community Edition. Problem size limits exceeded.\nNo solution exists.";
    assert_eq!(
        replay_solution("cplex", "", unlicensed).failure,
        Some(Failure::Machine)
    );
    assert_eq!(
        replay_solution("cbc", "nonsense", "").failure,
        Some(Failure::Solver)
    );
    assert_eq!(
        replay_solution("scip", "X_1_3 1\nQ_3_1 10\n", "").failure,
        None
    );
}

#[cfg(unix)]
#[test]
fn a_solver_that_overruns_is_asked_to_stop_and_keeps_its_design_and_bound() {
    let options = options(
        json!([program("answers-when-stopped"), "{model}", "{solution}"]),
        "lp",
        "scip",
    );
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(1));
    let solution = solver("other", &options)
        .unwrap()
        .solve(&basic(&instance(pair_spec())), &settings);
    assert_eq!(
        (
            solution.outcome.cost(),
            solution.outcome.bound(),
            solution.failure
        ),
        (Some(31.0), Some(20.0), None)
    );
}
