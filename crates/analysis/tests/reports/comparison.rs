//! Comparisons small enough to work out by hand.

use std::error::Error;
use std::fmt::Write;
use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::fixture::{Output, assert_has, assert_near, find};

/// A problem is named by its T.
#[derive(Clone, Copy)]
pub struct Solve {
    pub max_time: u32,
    pub repeat: u32,
    pub solver: &'static str,
    pub status: &'static str,
    pub cost: &'static str,
    pub bound: &'static str,
    pub seconds: f64,
    pub failure: &'static str,
    /// Lines of seconds, cost and bound.
    pub progress: &'static [&'static str],
}

pub fn proof(max_time: u32, solver: &'static str, seconds: f64) -> Solve {
    let (status, cost, bound) = ("optimal", "100", "100");
    Solve {
        max_time,
        repeat: 1,
        solver,
        status,
        cost,
        bound,
        seconds,
        failure: "",
        progress: &[],
    }
}

pub fn design(max_time: u32, solver: &'static str, seconds: f64, cost: &'static str) -> Solve {
    Solve {
        status: "feasible",
        cost,
        bound: "",
        ..proof(max_time, solver, seconds)
    }
}

pub fn crash(max_time: u32, solver: &'static str, seconds: f64) -> Solve {
    Solve {
        status: "unknown",
        failure: "solver",
        ..design(max_time, solver, seconds, "")
    }
}

/// The report of these solves, which had 10 s each.
pub fn report(solves: &[Solve]) -> (TempDir, Output) {
    const KEY: &str = "variant,config,replicate,strategy,max_time,solver,repeat";
    let mut answers = format!(
        "{KEY},status,cost,bound,modules,requirement,assembly_fixed,assembly_variable,production_fixed,\
         production_variable,proof,reason\n"
    );
    let mut timings = format!("{KEY},seconds,nodes,root_bound,peak_memory_bytes,failure\n");
    let mut progress = format!("{KEY},seconds,cost,bound\n");
    for Solve {
        max_time,
        repeat,
        solver,
        status,
        cost,
        bound,
        seconds,
        failure,
        progress: points,
    } in solves
    {
        let key = format!(",C1,1,basic,{max_time},{solver},{repeat}");
        let reason = if failure.is_empty() {
            ""
        } else {
            "out of memory"
        };
        writeln!(answers, "{key},{status},{cost},{bound},,,,,,,,{reason}").unwrap();
        writeln!(timings, "{key},{seconds},,,,{failure}").unwrap();
        points
            .iter()
            .for_each(|point| writeln!(progress, "{key},{point}").unwrap());
    }
    let manifest = json!({
        "format": "famopt-results/1", "kind": "comparison", "name": "duel", "provisional": false,
        "solves_done": solves.len(), "solves_total": solves.len(), "gap": 1e-4, "time_limit": 10,
        "configs": [{"name": "C1", "x": 1, "y": 1, "z": 1}], "command": "famopt compare duel",
        "program": "famopt", "solvers": [], "hardware": {},
    });
    let folder = TempDir::new().unwrap();
    let (results, figures) = (folder.path().to_owned(), folder.path().join("figures"));
    let files = [
        ("solves.csv", answers),
        ("timings.csv", timings),
        ("progress.csv", progress),
        ("manifest.json", manifest.to_string()),
    ];
    files
        .iter()
        .for_each(|(name, text)| fs::write(results.join(name), text).unwrap());
    let notes = famopt_analysis::report(&results, &figures)
        .unwrap()
        .notes()
        .to_vec();
    (
        folder,
        Output {
            results,
            figures,
            notes,
        },
    )
}

/// Six copies of each problem, which are enough for a speed ratio.
fn sixfold(solves: &[Solve]) -> Vec<Solve> {
    let copy = |copy: u32| {
        solves.iter().map(move |&solve| Solve {
            max_time: 10 * copy + solve.max_time,
            ..solve
        })
    };
    (0..6).flat_map(copy).collect()
}

#[test]
fn five_problems_are_too_few_for_a_speed_ratio() {
    let solves = sixfold(&[proof(1, "native", 1.0), proof(1, "peer", 3.0)]);
    let (_folder, output) = report(&solves[2..]);
    assert!(output.has_note("it would rest on 5 problems") && !output.has_note("times as fast"));
    assert_has(
        &output.text("tables/speed.md"),
        "| peer | 5 | on too few | – | – | – |",
    );
    assert_near(&find(&output.text("tables/speed.csv"), &[])["Ratio"], 3.0);
}

#[test]
fn a_least_ratio_that_is_a_time_out_is_said_to_be() {
    let (_folder, output) = report(&sixfold(&[
        proof(1, "native", 5.0),
        Solve {
            bound: "90",
            ..design(1, "peer", 10.0, "100")
        },
        proof(2, "native", 1.0),
        proof(2, "peer", 8.0),
    ]));
    assert!(output.has_note("of any peer, is at least 2.00: the peer ran out of time there."));
}

#[test]
fn a_failure_is_no_time_however_long_it_took() {
    let (_folder, output) = report(&sixfold(&[
        proof(1, "native", 1.0),
        proof(1, "frail", 4.0),
        Solve {
            failure: "machine",
            ..crash(1, "absent", 0.001)
        },
        design(1, "greedy", 0.01, "120"),
        proof(2, "native", 1.0),
        crash(2, "frail", 9.0),
        crash(2, "absent", 0.001),
        design(2, "greedy", 0.01, "120"),
    ]));
    let notes = output.notes.join("\n");
    assert_has(
        &notes,
        "by geometric mean, native proves 4.00 times as fast as frail, its nearest peer",
    );
    assert_has(&notes, "It rests on 6 of the 12 problems");
    assert_has(
        &notes,
        "absent failed on 12 problems (out of memory). Such solves are left out",
    );
    assert_has(&notes, "greedy found the optimum in 0 of 12 problems");

    let speed = output.text("tables/speed.csv");
    for peer in ["absent", "greedy"] {
        let row = find(&speed, &[("Peer", peer)]);
        assert_eq!(
            (&*row["Ratio is"], &*row["Ratio"], &*row["Left out"]),
            ("not measured", "", "12")
        );
    }
    let frail = find(&output.text("tables/solvers.csv"), &[("Solver", "frail")]);
    assert_eq!((&*frail["Time (s)"], &*frail["Failed"]), ("4", "6"));
}

#[test]
fn the_least_ratio_and_a_peer_that_wins_are_named() {
    let (_folder, output) = report(&sixfold(&[
        proof(1, "native", 1.0),
        proof(1, "quick", 0.125),
        proof(1, "slow", 0.5),
        proof(2, "native", 1.0),
        proof(2, "quick", 2.0),
        proof(2, "slow", 8.0),
    ]));
    let notes = output.notes.join("\n");
    assert_has(&notes, "native proves 0.500 times as fast as quick");
    assert_has(
        &notes,
        "The least ratio on one problem, of any peer, is 0.125",
    );
    assert_has(
        &notes,
        "by quick on 6 problems and slow on 6 problems. quick wins the tier",
    );
}

#[test]
fn a_peer_wins_where_only_the_native_solver_fails() {
    let (_folder, output) = report(&[
        proof(1, "native", 1.0),
        proof(1, "sure", 5.0),
        crash(2, "native", 0.1),
        proof(2, "sure", 5.0),
    ]);
    assert!(output.has_note("sure wins the tier") && output.has_note("native failed on 1 problem"));
}

#[test]
fn without_the_native_solver_the_first_is_the_reference() {
    let (_folder, output) = report(&sixfold(&[proof(1, "mine", 1.0), proof(1, "theirs", 3.0)]));
    assert!(
        output.has_note("mine proves 3.00 times as fast as theirs"),
        "{:?}",
        output.notes
    );
}

#[test]
fn repeats_give_the_ratio_an_interval() {
    // The ratios are 1 and 4 on one problem, and 4 and 16 on the other. Each has a variance of 2
    // ln²2 in its logarithms, so the mean has a standard error of ln 2 / √2, with 2 degrees of
    // freedom: t = 4.302653.
    let trials =
        [(1, 1, 0.5), (1, 2, 2.0), (2, 1, 2.0), (2, 2, 8.0)].map(|(max_time, repeat, seconds)| {
            [
                proof(max_time, "native", 0.5),
                proof(max_time, "peer", seconds),
            ]
            .map(|solve| Solve { repeat, ..solve })
        });
    let (_folder, output) = report(&trials.concat());
    let row = find(&output.text("tables/speed.csv"), &[("Peer", "peer")]);
    let factor = 2_f64.powf(4.302653 / 2_f64.sqrt());
    let expected = [
        ("Problems", 2.0),
        ("Ratio", 4.0),
        ("Least", 2.0),
        ("95% low", 4.0 / factor),
        ("95% high", 4.0 * factor),
    ];
    expected
        .into_iter()
        .for_each(|(column, value)| assert_near(&row[column], value));
    assert!(output.has_note("of 4 trials (2 problems, 2 repeats)"));
    // Six times the problems have a sixth of the variance, and 12 degrees of freedom: t = 2.178813.
    let (_folder, output) = report(&sixfold(&trials.concat()));
    assert!(
        output.has_note("95% interval 2.59 to 6.19"),
        "{:?}",
        output.notes
    );
}

#[test]
fn the_primal_integral_follows_the_progress_and_flags_a_solver_without_any() {
    let (_folder, output) = report(&[
        Solve {
            progress: &["1,200,", "3,125,50"],
            ..proof(1, "steady", 5.0)
        },
        Solve {
            progress: &["4,125,"],
            ..design(1, "silent", 4.0, "125")
        },
        // Its claim at 1 s is better than the design that was checked.
        Solve {
            progress: &["1,10,"],
            ..design(1, "boastful", 12.0, "200")
        },
    ]);
    let integrals = output.text("tables/integrals.csv");
    for (solver, primal, dual, progress) in [
        (
            "steady",
            1.0 + 2.0 * 0.5 + 2.0 * 0.2,
            3.0 + 2.0 * 0.5,
            "yes",
        ),
        ("silent", 4.0 + 6.0 * 0.2, 10.0, "no"),
        ("boastful", 1.0 + 9.0 * 0.5, 10.0, "yes"),
    ] {
        let row = find(&integrals, &[("Solver", solver)]);
        assert_near(&row["Primal integral (s)"], primal);
        assert_near(&row["Dual integral (s)"], dual);
        assert_eq!(row["Gives progress"], progress);
    }
    assert!(
        output.has_note("In all, silent gave no progress"),
        "{:?}",
        output.notes
    );

    let level = |figure, series, percent| {
        find(
            &output.figure(figure),
            &[("series", series), ("percent", percent)],
        )
    };
    let reached = |figure, series, percent| {
        level(figure, series, percent)["seconds"]
            .parse::<f64>()
            .unwrap()
    };
    assert!((3.0..3.3).contains(&reached("cost.csv", "steady", "20")));
    assert!((4.0..4.4).contains(&reached("cost.csv", "silent (no progress)", "20")));
    assert!((5.0..5.5).contains(&reached("bound.csv", "steady", "0")));
}

#[test]
fn a_heuristic_that_once_ran_to_the_limit_is_not_the_nearest_peer() {
    let (_folder, output) = report(&sixfold(&[
        proof(1, "native", 5.0),
        proof(1, "exact", 8.0),
        design(1, "search", 10.0, "100"),
        proof(2, "native", 0.1),
        proof(2, "exact", 8.0),
        design(2, "search", 0.1, "100"),
    ]));
    assert!(
        output.has_note("as fast as exact, its nearest peer"),
        "{:?}",
        output.notes
    );
}

#[test]
fn progress_of_a_solve_that_is_not_there_is_refused() {
    let (_folder, output) = report(&[Solve {
        progress: &["1,200,"],
        ..proof(1, "native", 5.0)
    }]);
    fs::write(
        output.results.join("progress.csv"),
        output.text("progress.csv").replace("native", "other"),
    )
    .unwrap();
    let error = famopt_analysis::report(&output.results, &output.figures).unwrap_err();
    assert_has(
        &error.source().unwrap().to_string(),
        "row 2: solves.csv has no such solve",
    );
}

#[test]
fn two_solvers_that_prove_nothing_get_no_headline_ratio() {
    let (_folder, output) = report(&[
        design(1, "native", 10.0, "100"),
        design(1, "peer", 10.0, "100"),
    ]);
    assert!(output.has_note("no solver proved anything") && !output.has_note("times as fast"));
}
