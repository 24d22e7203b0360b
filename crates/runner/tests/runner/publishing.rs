//! What replaces results, what does not, and what the user is told.

use std::cell::RefCell;
use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use famopt_runner::{Plan, RunError, Scope, run};

use crate::support::{
    Out, TINY, edit, experiment, manifest, no_report, number, plan, records, refusal, scoped, set,
    tamper,
};

#[test]
fn a_provisional_report_follows_the_first_replicate() {
    let out = Out::new();
    let mut options = out.options();
    options.jobs = NonZeroUsize::new(1);
    let reports = RefCell::new(Vec::new());
    let reporter = |results: &Path, _: &Path| {
        let rows = records(&results.join("solves.csv")).len();
        reports.borrow_mut().push((
            results.to_owned(),
            manifest(results)["provisional"] == true,
            rows,
        ));
        Ok(vec!["a note".into()])
    };
    assert!(
        run(&plan(TINY), &options, &reporter)
            .unwrap()
            .to_string()
            .contains("\na note\n")
    );
    let provisional = out.path(".famopt/tiny/provisional/results/tiny");
    assert_eq!(
        reports.take(),
        [(provisional.clone(), true, 30), (out.results(), false, 60)]
    );
    assert!(!provisional.exists());
    assert_eq!(
        fs::read_to_string(out.path(".famopt/tiny/.gitignore")).unwrap(),
        "*\n"
    );
}

#[test]
fn a_report_that_fails_costs_no_result() {
    let out = Out::new();
    let ending = run(&plan(TINY), &out.options(), &|_, _| Err("no ink".into()));
    assert!(matches!(ending, Err(RunError::Report(..))));
    assert_eq!(out.rows().len(), 60);
}

#[test]
fn a_filtered_run_never_replaces_a_complete_one() {
    let (out, filtered) = (
        Out::new(),
        scoped(TINY, |scope| scope.configs = vec!["C2".into()]),
    );
    assert_eq!(out.run(&filtered).results(), out.results());
    let marks = manifest(&out.results());
    assert!(
        marks["provisional"] == true && marks["solves_done"] == 20 && marks["solves_total"] == 60
    );

    out.run(&plan(TINY));
    let complete = (out.repeatable_files(), manifest(&out.results()));
    let summary = out.run(&filtered);
    assert_eq!((out.repeatable_files(), manifest(&out.results())), complete);
    assert_eq!(records(&summary.results().join("solves.csv")).len(), 20);
}

#[test]
fn a_complete_run_says_whether_it_agrees_with_what_it_replaces() {
    let out = Out::after(TINY);
    fs::write(out.results().join("notes.txt"), "mine").unwrap();
    let verdict_after = |factor: f64, status: &str| {
        tamper(
            &out.results(),
            |_| true,
            |row| {
                let cost = number(row, "cost") * factor;
                set(row, "cost", cost);
                set(row, "bound", if status == "optimal" { cost } else { 0.0 });
                set(row, "status", status);
            },
        );
        out.run(&plan(TINY)).to_string()
    };
    assert!(verdict_after(1.00005, "optimal").contains("The costs AGREE"));
    assert!(verdict_after(1.01, "feasible").contains("only where one side is not proved"));
    for factor in [1.0003, 0.9997] {
        let verdict = verdict_after(factor, "optimal");
        assert!(
            verdict.contains("DO NOT AGREE") && verdict.contains("C1, replicate 1, basic, T = 2"),
            "{verdict}"
        );
    }
    assert!(verdict_after(2.0, "optimal").contains("made with the same inputs"));
    assert!(
        out.run(&plan(&edit(TINY, "seed = 7", "seed = 8")))
            .to_string()
            .contains("made with other inputs")
    );
    assert_ne!(
        records(&out.path(".famopt/tiny/replaced-solves.csv")),
        out.rows()
    );
    assert_eq!(
        fs::read_to_string(out.results().join("notes.txt")).unwrap(),
        "mine"
    );
}

#[test]
fn results_of_another_kind_or_a_newer_format_are_not_replaced() {
    let out = Out::after(TINY);
    let mut scope = Scope::default();
    scope.solvers = vec!["native".into()];
    let comparison = Plan::comparison(&experiment(TINY), &scope).unwrap();
    assert!(
        refusal(run(&comparison, &out.options(), &no_report)).contains("another famopt command")
    );

    let file = out.results().join("manifest.json");
    fs::write(
        &file,
        edit(
            &fs::read_to_string(&file).unwrap(),
            "famopt-results/1",
            "famopt-results/2",
        ),
    )
    .unwrap();
    assert!(refusal(run(&plan(TINY), &out.options(), &no_report)).contains("upgrade famopt"));
}
