//! These tests run Debian's `cbc` and `glpsol`.

use std::fs;
use std::process::Command;

use famopt_core::Problem;
use famopt_solvers::{Formulation, ModelFormat, export};
use serde_json::json;

use crate::support::{Tiny, brute_force};
use crate::{basic, instance, pair_spec};

/// The optimum that cbc finds in the exported file, and that of glpsol.
fn optima(problem: &Problem, formulation: Formulation, format: ModelFormat) -> [f64; 2] {
    let folder = tempfile::tempdir().unwrap();
    let (file, flag) = if format == ModelFormat::Lp {
        ("model.lp", "--lp")
    } else {
        ("model.mps", "--freemps")
    };
    let text = export(problem, formulation, format).unwrap();
    assert!(
        text.lines()
            .all(|line| line.len() < 256 && line.bytes().all(|byte| (b' '..=b'~').contains(&byte)))
    );
    fs::write(folder.path().join(file), text).unwrap();

    let runs = [
        (
            "cbc",
            [file, "solve", "solution", "cbc.txt"],
            "Optimal - objective value ",
        ),
        (
            "glpsol",
            [flag, file, "--write", "glpsol.txt"],
            "c Objective:  cost = ",
        ),
    ];
    runs.map(|(program, arguments, label)| {
        let output = Command::new(program)
            .args(arguments)
            .current_dir(&folder)
            .output();
        let output = output.unwrap_or_else(|_| panic!("install {program}: see docs/backends.md"));
        let solution = fs::read_to_string(folder.path().join(arguments[3]));
        let solution =
            solution.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stdout)));
        solution
            .split_once(label)
            .unwrap()
            .1
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap()
    })
}

#[test]
fn names_stay_text_to_glpsol_and_the_cbc_program() {
    let long = "x".repeat(5000);
    let names = [
        ["a b", "a_b", "a-b"],
        ["\nEnd\n", "\r\nENDATA", "Subject To"],
        ["1e5", "+ 3 X_1_1 >= 9", "*\\ \" Minimize"],
        ["é漢\u{0}", &long, &format!("{long}y")],
    ];
    for [first, second, third] in names {
        let mut spec = pair_spec();
        for (module, name) in [first, second, third].into_iter().enumerate() {
            spec["modules"][module]["name"] = json!(name);
            spec["modules"][module]["supply"][0]["site"] = json!(second);
        }
        spec["sites"][0]["name"] = json!(second);
        spec["products"][0]["name"] = json!(third);
        let instance = instance(spec);
        for formulation in [Formulation::Paper, Formulation::Strong, Formulation::Flow] {
            for format in [ModelFormat::Lp, ModelFormat::Mps] {
                assert_eq!(
                    optima(&basic(&instance), formulation, format),
                    [22.0; 2],
                    "{first:?}"
                );
            }
        }
    }
}

#[test]
fn the_papers_model_is_written_as_printed() {
    let text = export(
        &basic(&instance(pair_spec())),
        Formulation::Paper,
        ModelFormat::Lp,
    )
    .unwrap();
    for line in [
        "\\ module 3: \"ab\"",
        " once_1_2: + 1 X_1_2 + 1 X_1_3 = 1",
        " time_1: + 1 X_1_1 + 1 X_1_2 + 1 X_1_3 <= 2",
        " uses_1_3: + 1 X_1_3 - 1 Y_3 <= 0",
        " required_3: + 1 Q_3_1 - 10 X_1_3 = 0",
        " chosen_3_1: + 1 Q_3_1 - 10 Y_3_1 <= 0",
    ] {
        assert!(
            text.lines().any(|written| written == line),
            "no {line:?} in\n{text}"
        );
    }
}

/// Shares keep the BOMs from being listed, as does the size of a large family.
#[test]
fn a_module_that_leaves_no_time_for_the_rest_of_a_bom_has_no_column() {
    let mut spec = pair_spec();
    spec["modules"][2]["supply"][0]["min_share"] = json!(0.5);
    let family = instance(spec);
    for (max_time, has_column) in [(2.0, true), (1.0, false)] {
        let problem = Problem {
            max_time,
            ..basic(&family)
        };
        let text = export(&problem, Formulation::Strong, ModelFormat::Lp).unwrap();
        assert_eq!(text.contains("X_1_1"), has_column);
        assert!(text.contains("X_1_3"));
    }
}

#[test]
fn the_default_has_flows_only_where_sourcing_matters() {
    let first_line = |spec| {
        let text = export(
            &basic(&instance(spec)),
            Formulation::default(),
            ModelFormat::Lp,
        )
        .unwrap();
        text.lines().next().unwrap().to_owned()
    };
    let mut spec = pair_spec();
    spec["sites"] = json!([{"name": "here"}, {"name": "there"}]);
    spec["modules"][0]["supply"]
        .as_array_mut()
        .unwrap()
        .push(json!({"site": "there", "fixed_cost": 1, "unit_cost": 1}));
    assert!(first_line(spec.clone()).contains("strong formulation"));
    spec["modules"][0]["min_sites"] = json!(2);
    assert!(first_line(spec).contains("flow formulation"));
}

#[test]
fn glpsol_and_the_cbc_program_find_the_optimum_under_every_rule() {
    let formats = [ModelFormat::Lp, ModelFormat::Mps].into_iter().cycle();
    for (seed, format) in (0..21).zip(formats) {
        let tiny = Tiny::draw_rules(seed);
        let Some(optimum) = brute_force(&tiny.problem()) else {
            continue;
        };
        for formulation in [Formulation::Paper, Formulation::Strong, Formulation::Flow] {
            for found in optima(&tiny.problem(), formulation, format) {
                assert!((found - optimum).abs() < 1e-6, "seed {seed}, {formulation}");
            }
        }
    }
}
