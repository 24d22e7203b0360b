//! Each what-if option gives what a family edited by hand gives.

use serde_json::{Value, json};

use crate::{Desk, entries, keep_offers, named, scale_demand};

const PROBLEM: &str = "--strategy st2 --max-time 4";

#[track_caller]
fn agrees(desk: &Desk, options: &str, edit: impl FnOnce(&mut Value)) {
    desk.edit(edit);
    let by_hand = desk.json(&format!("solve edited.json {PROBLEM}"), 0);
    let supposed = desk.json(&format!("solve family.json {PROBLEM} {options}"), 0);
    assert_eq!(supposed["cost"], by_hand["cost"], "{options}");
    assert_ne!(supposed["cost"], 561_700.0, "{options} changed nothing");
    assert_eq!(supposed["read"]["demand"], 28_300);
}

#[test]
fn each_option_is_an_edit_of_the_family() {
    let desk = Desk::with_bikes();
    agrees(
        &desk,
        "--without-module Dash --without-module Screen",
        |family| {
            entries(family, "modules")
                .retain(|module| module["name"] != "Dash" && module["name"] != "Screen");
        },
    );
    agrees(&desk, "--without-site Izmir", |family| {
        keep_offers(family, |_, site| site != "Izmir")
    });
    agrees(&desk, "--demand 1.25", |family| scale_demand(family, 1.25));
    agrees(&desk, "--max-modules 4", |family| {
        family["max_modules"] = 4.into()
    });

    let kept = desk.json(
        "solve family.json --strategy basic --max-time 4 --without-site Izmir --out kept.json",
        0,
    );
    let modules = kept["design"]["production"].as_object().unwrap();
    agrees(&desk, "--keep kept.json", |family| {
        keep_offers(family, |module, site| {
            modules.contains_key(module) && site != "Izmir"
        });
    });
}

#[test]
fn the_rules_of_a_family_survive_a_supposition() {
    let desk = Desk::with_bikes();
    desk.edit(|family| {
        family["never_extra"] = json!(["alarm"]);
        family["max_modules"] = 6.into();
        named(family, "sites", "Porto")["fixed_cost"] = 1234.into();
        named(family, "modules", "Dash")["supply"][1]["max_units"] = 5000.into();
    });
    let solve = format!("solve edited.json {PROBLEM}");
    assert_eq!(
        desk.json(&format!("{solve} --demand 1"), 0)["cost"],
        desk.json(&solve, 0)["cost"]
    );
    let text = desk.run(&format!("{solve} --max-modules 9")).exits(0);
    assert!(
        text.contains("\nwhat if: at most 9 modules in place of 6\n"),
        "{text}"
    );
}

#[test]
fn an_unknown_name_exits_2_with_the_nearest() {
    let desk = Desk::with_bikes();
    let design = desk
        .json(&format!("solve family.json {PROBLEM}"), 0)
        .to_string();
    desk.write("old.json", design.replace("Brno", "Brna"));
    for command in ["solve", "explain"] {
        for (options, refusal) in [
            (
                "--without-module Dahs",
                r#"--without-module: unknown module "Dahs"; did you mean "Dash"?"#,
            ),
            ("--without-site porto", r#"did you mean "Porto"?"#),
            (
                "--without-site Timbuktu",
                r#"the family has "Porto", "Brno" and "Izmir""#,
            ),
            (
                "--keep old.json",
                r#"old.json: production: unknown site "Brna"; did you mean "Brno"?"#,
            ),
            ("--baseline old.json", r#"did you mean "Brno"?"#),
            (
                "--baseline family.json",
                "family.json: there is no design here",
            ),
        ] {
            desk.run(&format!("{command} family.json {PROBLEM} {options}"))
                .refuses(refusal);
        }
    }
}

#[test]
fn a_baseline_gives_the_saving_and_what_is_new_or_dropped() {
    let desk = Desk::new();
    desk.run("solve family.json --strategy basic --max-time 2 --out old.json")
        .exits(0);
    let solve = "solve family.json --strategy st1 --max-time 2 --baseline old.json";
    let expected = json!({
        "cost": 6900.0, "saving": 700.0, "new": [], "dropped": ["Tuner"], "moved": [],
        "rebuilt_products": ["Town"],
    });
    assert_eq!(desk.json(solve, 0)["baseline"], expected);
    assert!(
        desk.run(solve)
            .exits(0)
            .contains("saves 700 (10.1%) against old.json")
    );

    // The baseline is costed at today's prices, and not as its file says.
    desk.edit(|family| named(family, "modules", "Tuner")["fixed_cost"] = 1000.into());
    assert_eq!(
        desk.json(&solve.replace("family", "edited"), 0)["baseline"]["saving"],
        800.0
    );
    let other_demand = desk.json(&format!("{solve} --demand 1.2"), 0);
    assert_eq!(
        other_demand["baseline"]["caveat"],
        "the baseline's cost is for the demand as read"
    );
}

#[test]
fn a_baseline_shows_what_moves_when_a_site_closes() {
    let desk = Desk::with_bikes();
    let solve = format!("solve family.json {PROBLEM}");
    let old = desk.json(&format!("{solve} --out old.json"), 0);
    let new = desk.json(
        &format!("{solve} --without-site Brno --baseline old.json"),
        0,
    );
    let baseline = &new["baseline"];
    assert_eq!(
        baseline["saving"],
        old["cost"].as_f64().unwrap() - new["cost"].as_f64().unwrap()
    );
    let listed =
        |list: &str, module: &str| baseline[list].as_array().unwrap().contains(&module.into());
    for (module, plan) in old["design"]["production"].as_object().unwrap() {
        let is_kept = new["design"]["production"].get(module).is_some();
        assert_eq!(listed("dropped", module), !is_kept, "{module}");
        assert!(
            plan.get("Brno").is_none() || listed("moved", module) == is_kept,
            "{module}"
        );
    }
    assert_ne!(baseline["moved"], json!([]));
}
