//! Sharing between solves changes no answer, and leaves the results repeatable.

use std::num::NonZeroUsize;

use famopt_core::{DEFAULT_GAP, Problem, Strategy};
use famopt_solvers::{Native, Settings, Solver};

use crate::support::{Out, TINY, edit, experiment, number, plan, scoped};

#[test]
fn every_row_agrees_with_a_solve_on_its_own() {
    // T = 0.5 allows no BOM, so those rows are infeasible; and capacity is so tight that it rules
    // out others.
    let text = edit(
        &edit(TINY, "[2, 3]", "[0.5, 1, 2, 3]"),
        "products = 6",
        "products = 6\ncapacity = 7",
    );
    let (experiment, rows) = (experiment(&text), Out::after(&text).rows());
    for row in &rows {
        let instance = experiment
            .instance(None, &row["config"], number(row, "replicate") as u32)
            .unwrap();
        let (strategy, max_time) = (row["strategy"].parse().unwrap(), number(row, "max_time"));
        let alone = Native
            .solve(
                &Problem {
                    instance: &instance,
                    strategy,
                    max_time,
                },
                &Settings::default(),
            )
            .outcome;
        assert!(alone.status().is_proved());
        assert_eq!(row["status"], alone.status().to_string(), "{row:?}");
        if let Some(cost) = alone.cost() {
            assert!(
                (number(row, "cost") - cost).abs() <= 1.001 * DEFAULT_GAP * cost,
                "{row:?}"
            );
            assert!(number(row, "bound") <= cost * (1.0 + 1e-9), "{row:?}");
        }
    }
    for status in ["optimal", "infeasible"] {
        assert!(
            rows.iter()
                .any(|row| row["status"] == status && row["proof"].starts_with("shared:")),
            "{status}"
        );
    }
}

#[test]
fn proofs_come_only_from_looser_problems_whatever_the_order_in_the_file() {
    let strategies = r#""st", "red1", "stred", "basic", "stred1", "st1", "red""#;
    let text = edit(
        &edit(TINY, r#""basic", "red", "st1", "st", "stred""#, strategies),
        "[2, 3]",
        "[3, 4, 2]",
    );
    for row in Out::after(&text).rows() {
        match row["proof"]
            .strip_prefix("shared:")
            .and_then(|source| source.split_once('@'))
        {
            Some((strategy, time)) => {
                assert!(
                    strategy
                        .parse::<Strategy>()
                        .unwrap()
                        .includes(row["strategy"].parse().unwrap()),
                    "{row:?}"
                );
                assert!(
                    time.parse::<f64>().unwrap() >= number(&row, "max_time"),
                    "{row:?}"
                );
            }
            None => assert_eq!(row["proof"], "search"),
        }
        // No product has more than three functions, so under Basic T = 4 comes first and settles T
        // = 3.
        if (row["strategy"].as_str(), row["max_time"].as_str()) == ("basic", "3") {
            assert_ne!(row["proof"], "search");
        }
    }
}

#[test]
fn other_solvers_share_nothing() {
    let out = Out::new();
    out.run(&scoped(TINY, |scope| {
        scope.solvers = vec!["sequential".into()]
    }));
    assert!(
        out.rows()
            .iter()
            .all(|row| row["solver"] == "sequential" && !row["proof"].starts_with("shared"))
    );
}

#[test]
fn results_depend_neither_on_threads_nor_on_earlier_filtered_runs() {
    let alone = Out::new();
    alone.run_with(&plan(TINY), |options| options.jobs = NonZeroUsize::new(1));

    let out = Out::new();
    out.run(&scoped(TINY, |scope| {
        scope.strategies = vec![Strategy::BASIC, "st".parse().unwrap()]
    }));
    out.run(&scoped(TINY, |scope| scope.max_times = vec![2.0]));
    out.run(&scoped(TINY, |scope| scope.configs = vec!["C2".into()]));
    out.run_with(&plan(TINY), |options| options.jobs = NonZeroUsize::new(5));
    assert_eq!(out.repeatable_files(), alone.repeatable_files());
}
