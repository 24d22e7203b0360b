//! The rules of `famopt-instance/2` are never dropped on the way through a run.

use std::fs;

use famopt_core::draft::Draft;
use famopt_core::files::{instance_to_json, read_instance, write_atomically};
use famopt_core::{Instance, Problem, Status, Strategy};
use famopt_runner::{Experiment, Plan, Scope, certify, merge, verify};
use famopt_solvers::{Settings, SolverOptions, solver};

use crate::support::{Out, TINY, edit, experiment, manifest, no_report, number, plan, refusal};

const FILE: &str = r#"
name = "tiny"
instances = ["family.json"]
strategies = ["basic", "red", "st1", "st", "stred"]
max_times = [2, 3]
"#;

/// Sets a rule, at one of two levels.
type Rule = fn(&mut Draft, u32);

const RULES: [(&str, Rule); 5] = [
    ("max_modules", |draft, level| {
        draft.max_modules = Some(3 + level)
    }),
    ("never_extra", |draft, level| {
        draft.never_extra = vec![format!("F{}", level + 1)]
    }),
    ("exclusive", |draft, level| {
        draft.exclusive = vec![vec!["F4".into(), format!("F{}", level + 1)]];
        draft.products.retain(|product| {
            !product.functions.contains(&"F4".into()) || product.functions.len() == 1
        });
    }),
    ("fixed_cost", |draft, level| {
        draft.sites[0].fixed_cost = Some(f64::from(level + 1) * 9e4)
    }),
    ("max_units", |draft, level| {
        for module in &mut draft.modules {
            module.supply[0].max_units = Some(u64::from(level + 1) * 700);
        }
    }),
];

fn family(rule: Rule, level: u32) -> Instance {
    let mut draft = Draft::from(&experiment(TINY).instance(None, "C1", 1).unwrap());
    rule(&mut draft, level);
    draft.try_into().unwrap()
}

fn study(out: &Out, text: &str, family: &Instance) -> Plan {
    write_atomically(&out.path("family.json"), instance_to_json(family)).unwrap();
    let experiment = Experiment::parse(&out.path("tiny.toml"), text).unwrap();
    Plan::study(&experiment, &Scope::default()).unwrap()
}

fn sweep(family: Instance) -> Plan {
    let mut scope = Scope::default();
    (scope.strategies, scope.max_times) = (vec![Strategy::BASIC], vec![3.0]);
    Plan::sweep("tiny", family, &scope, &[]).unwrap()
}

#[test]
fn a_changed_rule_is_solved_again_and_its_parts_do_not_merge() {
    for (name, rule) in RULES {
        let (out, [first, second]) = (Out::new(), [0, 1].map(|level| family(rule, level)));
        for (before, after, solves) in [
            (study(&out, FILE, &first), study(&out, FILE, &second), 10),
            (sweep(first.clone()), sweep(second.clone()), 1),
        ] {
            out.run_with(&before, |options| options.shard = "1/1".parse().ok());
            assert_eq!(
                (out.to_do(&before), out.to_do(&after)),
                (0, solves),
                "{name}"
            );
            let merged = merge(&after, &out.path(""), &[], None, &no_report);
            assert!(
                refusal(merged).contains("its inputs or the options differ"),
                "{name}"
            );
        }
    }
}

#[test]
fn the_copy_in_the_results_keeps_each_rule_and_a_change_to_it_is_noticed() {
    for (name, rule) in RULES {
        let (out, ruled) = (Out::new(), family(rule, 0));
        out.run(&sweep(ruled.clone()));
        let copy = read_instance(&out.results().join("instance.json")).unwrap();
        assert_eq!(Draft::from(&copy), Draft::from(&ruled), "{name}");

        let out = Out::new();
        out.run(&study(&out, FILE, &ruled));
        let copy = out.results().join("instances/family.json");
        assert!(
            fs::read_to_string(&copy)
                .unwrap()
                .contains("famopt-instance/2"),
            "{name}"
        );
        assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0], "{name}");
        fs::write(copy, instance_to_json(&family(rule, 1))).unwrap();
        assert!(
            verify(&out.results())
                .unwrap_err()
                .to_string()
                .contains("has been changed"),
            "{name}"
        );
    }
}

#[test]
fn shared_and_permuted_rows_agree_with_a_solve_on_its_own() {
    let alone = solver("native", &SolverOptions::default()).unwrap();
    for (name, rule) in RULES {
        let (out, instance) = (Out::new(), &family(rule, 0));
        out.run(&study(&out, &format!("repeats = 2{FILE}"), instance));
        let rows = out.rows();
        assert!(
            rows.iter().any(|row| row["proof"].starts_with("shared:")),
            "{name}"
        );
        for row in rows {
            let (strategy, max_time) = (row["strategy"].parse().unwrap(), number(&row, "max_time"));
            let outcome = alone
                .solve(
                    &Problem {
                        instance,
                        strategy,
                        max_time,
                    },
                    &Settings::default(),
                )
                .outcome;
            assert!(outcome.status().is_proved(), "{name}: {row:?}");
            assert_eq!(
                row["status"],
                outcome.status().to_string(),
                "{name}: {row:?}"
            );
            if let Some(cost) = outcome.cost() {
                assert!(
                    (number(&row, "cost") / cost - 1.0).abs() <= 1.001e-4,
                    "{name}: {row:?}"
                );
            }
        }
        assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0], "{name}");
    }
}

#[test]
fn certify_reuses_no_proof_of_another_rule() {
    let out = Out::new();
    let reused = |level| {
        out.run(&sweep(family(RULES[1].1, level)));
        let summary = certify(&out.results(), &Scope::default(), &out.options()).unwrap();
        summary.to_string().ends_with("and 1 earlier.")
    };
    assert_eq!([0, 0, 1].map(reused), [false, true, false]);
}

#[test]
fn a_study_varies_the_rules_and_the_costs_of_sites() {
    let text = edit(TINY, "replicates = 2", "replicates = 1\nconfigs = ['C1']");
    let vary = "[vary]\nmode = 'one-at-a-time'\nmax_modules = [2]\nsite_fixed_cost = [5e4]\nsite_costs = [[2, 1.5]]";
    let out = Out::after(&format!("{text}{vary}"));
    let cost = |variant: &str| {
        let mut rows = out.rows().into_iter();
        let row = rows
            .find(|row| (&*row["variant"], &*row["strategy"]) == (variant, "st1"))
            .unwrap();
        row["cost"].parse().unwrap_or(f64::INFINITY)
    };
    for variant in ["max_modules=2", "site_fixed_cost=50000", "site_costs=2/1.5"] {
        assert!(cost(variant) > 1.001 * cost("baseline"), "{variant}");
    }
    assert_eq!(
        manifest(&out.results())["variants"][1]["values"]["max_modules"],
        2
    );
    assert_eq!(out.to_do(&plan(&text)), 0);
}

#[test]
fn a_shortage_that_a_solver_cannot_prove_is_infeasible_in_every_call() {
    let short = family(
        |draft, _| {
            draft
                .sites
                .iter_mut()
                .for_each(|site| site.capacity = Some(10.0))
        },
        0,
    );
    let problem = Problem {
        instance: &short,
        strategy: Strategy::BASIC,
        max_time: 3.0,
    };
    for name in ["sequential", "tabu", "native", "microlp"] {
        let direct = solver(name, &SolverOptions::default()).unwrap();
        assert_eq!(
            direct
                .solve(&problem, &Settings::default())
                .outcome
                .status(),
            Status::Infeasible,
            "{name}"
        );
        let out = Out::new();
        out.run(&study(&out, &format!("solver = '{name}'{FILE}"), &short));
        for row in out.rows() {
            assert_eq!(row["status"], "infeasible", "{name}");
            assert!(row["reason"].contains("capacity"), "{row:?}");
        }
    }
}
