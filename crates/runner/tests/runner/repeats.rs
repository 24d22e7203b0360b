//! Repeats, the solvers' seed, optional solvers, and the progress that a comparison keeps.

use std::path::Path;

use famopt_runner::compare::cross_check;
use famopt_runner::{Experiment, Plan, Scope, merge, verify};

use crate::support::{
    Out, TINY, TINY_SOLVES, edit, experiment, manifest, no_report, number, plan, records, scoped,
};

fn with(keys: &str) -> String {
    edit(TINY, "seed = 7", &format!("seed = 7\n{keys}"))
}

fn comparison(keys: &str) -> Plan {
    Plan::comparison(&experiment(&with(keys)), &Scope::default()).unwrap()
}

#[test]
fn every_repeat_has_the_same_optimum_and_the_first_is_the_run_without_repeats() {
    let out = Out::after(TINY);
    let once = out.rows();
    assert!(!once[0].contains_key("repeat"));

    let thrice = plan(&with("repeats = 3"));
    assert_eq!(out.to_do(&thrice), 2 * TINY_SOLVES);
    out.run(&thrice);
    for repeat in ["1", "2", "3"] {
        let rows: Vec<_> = out
            .rows()
            .into_iter()
            .filter(|row| row["repeat"] == repeat)
            .collect();
        assert_eq!(rows.len(), once.len());
        for (row, first) in rows.iter().zip(&once) {
            assert_eq!(row["status"], first["status"]);
            assert!(
                row["cost"].is_empty()
                    || (number(row, "cost") / number(first, "cost") - 1.0).abs() <= 1e-4
            );
        }
    }
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);

    let sharded = Out::new();
    for shard in ["1/2", "2/2"] {
        sharded.run_with(&thrice, |options| {
            options.shard = Some(shard.parse().unwrap())
        });
    }
    merge(&thrice, &sharded.path(""), &[], None, &no_report).unwrap();
    assert_eq!(sharded.repeatable_files(), out.repeatable_files());
}

#[test]
fn another_seed_for_the_solvers_is_another_search() {
    let out = Out::after(&with("solver_seed = 3"));
    assert_eq!(out.to_do(&plan(TINY)), TINY_SOLVES);
    assert_eq!(out.to_do(&scoped(TINY, |scope| scope.seed = Some(3))), 0);
}

#[test]
fn a_comparison_keeps_cost_and_bound_against_time_also_when_it_is_resumed() {
    let (out, plan) = (
        Out::new(),
        comparison("solvers = [\"native\", \"sequential\"]\nrepeats = 2"),
    );
    assert!(cross_check(&plan, &out.run(&plan)).unwrap().is_none());
    let points = records(&out.results().join("progress.csv"));
    let id = [
        "config",
        "replicate",
        "strategy",
        "max_time",
        "solver",
        "repeat",
    ];
    for row in out
        .rows()
        .iter()
        .filter(|row| row["solver"] == "native" && row["status"] == "optimal")
    {
        let own: Vec<_> = points
            .iter()
            .filter(|point| id.iter().all(|&key| point[key] == row[key]))
            .collect();
        assert!(own.is_sorted_by_key(|point| number(point, "seconds")));
        assert_eq!(own.last().unwrap()["cost"], row["cost"]);
    }
    out.run(&plan);
    assert_eq!(records(&out.results().join("progress.csv")), points);
    assert!(!Out::after(TINY).results().join("progress.csv").exists());
}

#[test]
fn an_optional_solver_joins_where_it_is_installed() {
    let keys = r#"solvers = ["native"]
optional_solvers = ["sequential", "elsewhere"]
configs = ["C1"]
external = [{ name = "elsewhere", command = ["no-such-program", "{model}", "{solution}"], solution = "cbc" }]"#;
    let (out, plan) = (Out::new(), comparison(keys));
    assert!(
        plan.warnings()[0].starts_with("elsewhere is left out: "),
        "{:?}",
        plan.warnings()
    );
    out.run(&plan);
    let manifest = manifest(&out.results());
    assert_eq!(manifest["absent_solvers"][0]["name"], "elsewhere");
    assert_eq!(manifest["solvers"][1]["name"], "sequential");
    assert_eq!(
        (manifest["provisional"].as_bool(), out.rows().len()),
        (Some(false), 40)
    );

    let mut scope = Scope::default();
    scope.solvers = vec!["elsewhere".into()];
    assert!(
        Plan::comparison(&experiment(&with(keys)), &scope).is_err(),
        "one that is asked for is not optional"
    );
    let misspelt = experiment(&with(&edit(keys, "sequential", "sequentail")));
    let message = Plan::comparison(&misspelt, &Scope::default())
        .err()
        .unwrap()
        .to_string();
    assert!(
        message.contains("optional_solvers: unknown solver"),
        "{message}"
    );
}

#[test]
fn repeats_have_a_range() {
    for repeats in [0, 1001] {
        let refusal = Experiment::parse(
            Path::new("tiny.toml"),
            &with(&format!("repeats = {repeats}")),
        )
        .unwrap_err();
        assert_eq!(
            refusal.to_string(),
            format!("tiny.toml: repeats: must be from 1 to 1000, not {repeats}")
        );
    }
}
