//! `[vary]`, `[[variants]]`, and the plans other than a study.

use std::time::Duration;

use famopt_runner::{Plan, Scope, verify};
use serde_json::json;

use crate::support::{Out, Record, TINY, TINY_SOLVES, edit, experiment, manifest, plan, scoped};

/// The values of a column, each run of equal ones once.
fn runs(rows: &[Record], column: &str) -> Vec<String> {
    let mut values: Vec<_> = rows.iter().map(|row| row[column].clone()).collect();
    values.dedup();
    values
}

fn one_solve_a_config() -> String {
    let text = edit(
        &edit(TINY, "[2, 3]", "[3]"),
        "replicates = 2",
        "replicates = 1",
    );
    edit(
        &text,
        r#""basic", "red", "st1", "st", "stred""#,
        r#""basic""#,
    )
}

#[test]
fn axes_are_crossed_or_varied_one_at_a_time() {
    let text = format!(
        "{}[vary]\nsites = [1, 3]\ncapacity = [20.5, 30]\n",
        one_solve_a_config()
    );
    let crossed = [
        "capacity=20.5 sites=1",
        "capacity=20.5 sites=3",
        "capacity=30 sites=1",
        "capacity=30 sites=3",
    ];
    assert_eq!(runs(&Out::after(&text).rows(), "variant"), crossed);

    let out = Out::after(&format!("{text}mode = \"one-at-a-time\""));
    assert_eq!(
        runs(&out.rows(), "variant"),
        [
            "baseline",
            "capacity=20.5",
            "capacity=30",
            "sites=1",
            "sites=3"
        ]
    );
    assert_eq!(
        manifest(&out.results())["variants"][3]["values"],
        json!({"sites": 1})
    );
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
}

#[test]
fn a_variant_has_the_instances_of_an_experiment_with_its_values() {
    let varied = experiment(&format!("{TINY}[vary]\nsites = [3]\ny = [[2, 1, 0.5]]"));
    let plain = edit(
        &edit(TINY, "products = 6", "products = 6\nsites = 3"),
        "[5, 1, 0.1]",
        "[2, 1, 0.5]",
    );
    let expected = experiment(&plain).instance(None, "C3", 2).unwrap();
    assert_eq!(
        varied.instance(Some("sites=3 y=2/1/0.5"), "C3", 2).unwrap(),
        expected
    );
    assert_ne!(experiment(TINY).instance(None, "C3", 2).unwrap(), expected);

    let one_value_each = edit(TINY, "[5, 1, 0.1]", "[5]");
    let all_at_once = experiment(&format!("{one_value_each}[vary]\nratios = [[3]]"));
    let listed = experiment(&format!(
        "{TINY}[[costs]]\nname = \"threes\"\nx = 3\ny = 3\nz = 3"
    ));
    assert_eq!(
        all_at_once.instance(None, "C1", 1).unwrap(),
        listed.instance(None, "threes", 1).unwrap()
    );
}

#[test]
fn a_named_variant_overrides_what_it_lists() {
    let text = format!(
        "{TINY}[[variants]]\nname = \"all\"\n\
         [[variants]]\nname = \"few\"\nfamily = {{ sites = 1 }}\n\
         configs = [\"C2\"]\nreplicates = 1\n\
         strategies = [\"st2\"]\nmax_times = [2.5]\n\
         time_limit = 500"
    );
    assert_eq!(Out::new().to_do(&plan(&text)), TINY_SOLVES + 1);
    let out = Out::new();
    out.run(&scoped(&text, |scope| scope.variants = vec!["few".into()]));
    assert!(
        out.solves()
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("few,C2,1,st2,2.5,native,optimal,")
    );
    assert_eq!(manifest(&out.results())["time_limit"], 500.0);
}

#[test]
fn names_stay_text_and_can_be_picked() {
    let text = format!(
        "{}[[costs]]\nname = '=SUM(1,\"2\")'\nx = 1\ny = 2\nz = 3",
        one_solve_a_config()
    );
    let out = Out::new();
    out.run(&scoped(&text, |scope| {
        scope.configs = vec!["=SUM(1,\"2\")".into(), "C3,C1".into()]
    }));
    assert_eq!(runs(&out.rows(), "config"), ["C1", "C3", "'=SUM(1,\"2\")"]);
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
    let command = "famopt run tiny.toml '--configs==SUM(1,\"2\")' --configs=C3,C1";
    assert_eq!(manifest(&out.results())["command"], command);
}

#[test]
fn a_comparison_solves_everything_alone_with_each_solver() {
    let mut scope = Scope::default();
    scope.solvers = vec!["native".into(), "sequential".into()];
    scope.replicates = vec![1];
    let out = Out::new();
    out.run(&Plan::comparison(&experiment(TINY), &scope).unwrap());
    let rows = out.rows();
    assert_eq!(
        runs(&rows, "solver"),
        ["native", "sequential"].repeat(TINY_SOLVES / 2)
    );
    assert!(rows.iter().all(|row| !row["proof"].starts_with("shared")));
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
}

#[test]
fn a_sweep_keeps_its_instance_beside_its_results() {
    let mut scope = Scope::default();
    scope.strategies = ["basic", "st", "basic"]
        .map(|name| name.parse().unwrap())
        .into();
    scope.max_times = vec![2.0, 3.0];
    scope.time_limit = Some(Duration::from_secs(500));
    let instance = experiment(TINY).instance(None, "C1", 1).unwrap();
    let out = Out::new();
    out.run(&Plan::sweep("tiny", instance, &scope, &["famopt".into()]).unwrap());
    assert_eq!(out.rows().len(), 4);
    assert_eq!(
        manifest(&out.results())["configs"],
        json!([{"name": "tiny", "x": null, "y": null, "z": null}])
    );
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
}
