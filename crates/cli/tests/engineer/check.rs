//! `check` on a design.

use serde_json::json;

use crate::Desk;

fn with_design() -> Desk {
    let desk = Desk::new();
    desk.run("solve family.json --strategy st1 --max-time 2 --out design.json")
        .exits(0);
    desk
}

#[test]
fn it_costs_a_design_however_the_file_was_saved() {
    let desk = with_design();
    let answer = desk.read("design.json");
    let alone = serde_json::from_str::<serde_json::Value>(&answer).unwrap()["design"].clone();
    let utf_16 = "\u{feff}"
        .encode_utf16()
        .chain(answer.encode_utf16())
        .flat_map(u16::to_le_bytes);
    for content in [
        answer.replace("6200", "1").into_bytes(),
        format!("\u{feff}\r\n{alone:#}").into_bytes(),
        utf_16.collect(),
        answer
            .replace("\"Tunis\":500", "\"Tunis\":500.0")
            .into_bytes(),
    ] {
        desk.write("saved", content);
        for problem in ["", "--strategy st1 --max-time 2"] {
            let verdict = desk.json(&format!("check family.json saved {problem}"), 0);
            assert_eq!(verdict, json!({"valid": true, "cost": 6200.0}));
        }
    }
    assert_eq!(
        desk.run("check family.json design.json").exits(0),
        "OK: the design is valid under strategy stred with no limit on time, and costs 6,200.\n"
    );
}

#[test]
fn it_names_the_rule_that_a_design_breaks() {
    let desk = with_design();
    for (options, rule) in [
        ("--strategy basic", "product \"Town\" has 1 extra functions"),
        ("--max-time 1", "takes 2 to assemble"),
        (
            "--demand 2",
            "500 units of module \"Console\" are made, and 1000 are required",
        ),
        ("--without-site Tunis", "does not offer"),
    ] {
        let check = format!("check family.json design.json {options}");
        assert!(desk.run(&check).exits(1).contains(rule), "{options}");
        let verdict = desk.json(&check, 1);
        assert!(verdict["valid"] == false && verdict["cost"].is_null());
    }
}

#[test]
fn what_is_no_design_of_the_family_exits_2() {
    let desk = with_design();
    let answer = desk.read("design.json");
    for (content, cause) in [
        (
            answer.replace("Town", "Towm"),
            "boms: unknown product \"Towm\"; did you mean \"Town\"?",
        ),
        (
            answer.replace("[\"Console\"]", "[\"Consol\"]"),
            "did you mean \"Console\"?",
        ),
        (
            answer.replace("\"Tunis\":500", "\"Tunis\":-500"),
            "line 1 column",
        ),
        (
            answer.replace("\"Tunis\":500", "\"Tunis\":499.5"),
            "a whole number",
        ),
        (
            answer.replace("Town", "Tourer"),
            "\"Tourer\" is there twice",
        ),
        (answer[..60].into(), "this is no design in JSON"),
        (
            r#"{"status": "infeasible", "design": null}"#.into(),
            "there is no design here",
        ),
        (
            String::new(),
            "a certificate needs --strategy and --max-time",
        ),
    ] {
        desk.write("bad.json", content);
        desk.run("check family.json bad.json").refuses(cause);
    }
}
