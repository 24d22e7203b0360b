//! These tests run Debian's `cbc` and `glpsol`.

use std::fs;
use std::process::Command;
use std::time::Duration;

use famopt_core::{Outcome, Status};
use famopt_solvers::{Evidence, Failure, Settings, Solution, SolverOptions, solver};
use serde_json::{Value, json};

use crate::{agrees_with_brute_force, basic, instance, pair_spec, program, reason};

fn options(command: Value, model: &str, solution: &str) -> SolverOptions {
    let table = json!({"name": "other", "command": command, "model": model, "solution": solution});
    let mut options = SolverOptions::default();
    options.external = vec![serde_json::from_value(table).unwrap()];
    options
}

#[test]
fn the_cbc_program_and_glpsol_agree_with_brute_force_on_both_formats() {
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

    let mut options = options(json!(["false", "{model}", "{solution}"]), "lp", "cbc");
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
fn the_ready_entries_for_the_cbc_program_and_glpsol_agree_with_brute_force() {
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

/// The solution of a shell script, to which `$0` is the model and `$1` the solution file.
fn script_solution(format: &str, script: &str) -> Solution {
    let command = json!(["sh", "-c", script, "{model}", "{solution}"]);
    solver("other:paper", &options(command, "lp", format))
        .unwrap()
        .solve(&basic(&instance(pair_spec())), &Settings::default())
}

#[test]
fn a_fault_of_the_licence_is_the_machines_and_its_notice_is_no_fault() {
    let failure = |said| script_solution("gurobi", &format!("echo '{said}'; exit 1")).failure;
    for said in [
        "gurobipy._exception.GurobiError: Unable to open Gurobi license file",
        "Unable to open Gurobi license file",
        "GurobiError: HostID mismatch (licensed to 1a2b, hostid is 3c4d)",
        "License 12345 has expired",
        "No Gurobi license found (user me, host here)",
        "Error 10009: Failed to connect to token server",
    ] {
        assert_eq!(failure(said), Some(Failure::Machine), "{said}");
    }
    for said in [
        "Restricted license - for non-production use only - expires 2028-11-29",
        "Running HiGHS 1.15.1 (git hash: n/a): Copyright (c) 2026 under MIT licence terms",
    ] {
        assert_eq!(failure(said), Some(Failure::Solver), "{said}");
    }
}

#[test]
fn highs_may_exit_with_1_at_a_limit_but_not_after_an_error() {
    let exits_with_1 = |status| {
        let file = format!(r"Model status\n{status}\n\nFeasible\nX_1_3 1\nQ_3_1 10\n");
        let script = format!(r#"printf '{file}' >"$1"; echo 'Dual bound 20'; exit 1"#);
        let Solution {
            outcome, failure, ..
        } = script_solution("highs", &script);
        (outcome.cost(), outcome.bound(), failure)
    };
    assert_eq!(
        exits_with_1("Time limit reached"),
        (Some(31.0), Some(20.0), None)
    );
    assert_eq!(
        exits_with_1("Solve error"),
        (None, None, Some(Failure::Solver))
    );
}

#[test]
fn the_driver_prints_nothing_after_its_last_word() {
    let script = "import driver
solve = driver.Solve('model', '1', '0', '0', '1')
solve.report(None, 80, ending='timelimit')
solve.report(None, 100)";
    let output = Command::new("python3")
        .args(["-B", "-c", script])
        .current_dir(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/src/external/milp/programs"
        ))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(
        String::from_utf8_lossy(&output.stdout).trim(),
        r#"famopt-driver/1 {"values": null, "bound": 80, "ending": "timelimit"}"#
    );
}

#[test]
fn the_cbc_program_gets_the_seed() {
    let mut options = SolverOptions::default();
    options.seed = 77;
    let solution = solver("cbc-program", &options)
        .unwrap()
        .solve(&basic(&instance(pair_spec())), &Settings::default());
    let log = solution.evidence.log;
    assert!(
        log.contains("randomCbcSeed was changed from -1 to 77"),
        "{log}"
    );
}

#[test]
fn a_long_log_keeps_its_start_and_its_end() {
    for filler in ["é", r"\377"] {
        let script =
            format!(r#"echo first; yes "$(printf '{filler}')" | head -n 30000; echo last"#);
        let log = script_solution("scip", &script).evidence.log;
        assert!(log.starts_with("first\n") && log.ends_with("last\n"));
        assert!(log.len() <= Evidence::MOST_LOG_BYTES && log.contains("left out the middle"));
    }
}

#[test]
fn a_command_runs_where_the_files_that_it_names_are() {
    // Tests run in the crate's folder, which has a Cargo.toml and a build.rs.
    let folder = tempfile::tempdir().unwrap();
    for name in ["beside.txt", "Cargo.toml"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let solver_with = |argument: &str| {
        let command = json!(["sh", "-c", "ls", "{model}", "{solution}", argument]);
        let mut options = options(command, "lp", "scip");
        options.external[0].folder = folder.path().into();
        solver("other", &options).unwrap()
    };
    for (argument, runs_beside) in [
        ("beside.txt", true),
        ("--settings=beside.txt", true),
        ("load 'beside.txt'; load Cargo.toml", true),
        ("nothing", false),
        ("Cargo.toml", false),
        ("beside.txt build.rs", false),
    ] {
        let solution =
            solver_with(argument).solve(&basic(&instance(pair_spec())), &Settings::default());
        assert_eq!(
            solution.evidence.log.contains("beside.txt"),
            runs_beside,
            "{argument}"
        );
    }

    let before = solver_with("beside.txt").revision();
    fs::write(folder.path().join("beside.txt"), "edited").unwrap();
    assert_ne!(solver_with("beside.txt").revision(), before);
}
