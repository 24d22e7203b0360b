//! What an infeasible answer says would do does do, and less does not.

use serde_json::{Value, json};

use crate::{Desk, named};

const SOLVE: &str = "solve edited.json --strategy basic --max-time 1";

/// Product A needs 1,000 units from East and West, which can make 800. North cannot help it.
fn two_plants() -> Desk {
    let module = |name: &str, sites: &[&str]| {
        let offer = |site| json!({"site": site, "fixed_cost": 100, "unit_cost": 5});
        let supply: Vec<_> = sites.iter().map(offer).collect();
        json!({"name": name, "functions": [name], "fixed_cost": 500, "unit_cost": 1, "supply": supply})
    };
    let family = json!({
        "format": "famopt-instance/1",
        "functions": ["a", "b"],
        "sites": [{"name": "East", "capacity": 400}, {"name": "West", "capacity": 400},
                  {"name": "North", "capacity": 5000}],
        "products": [{"name": "A", "functions": ["a"], "demand": 1000},
                     {"name": "B", "functions": ["b"], "demand": 100}],
        "modules": [module("a", &["East", "West"]), module("b", &["East", "West", "North"])],
    });
    Desk::with(&family.to_string())
}

fn reason(desk: &Desk, edit: impl FnOnce(&mut Value)) -> String {
    desk.edit(edit);
    desk.json(SOLVE, 3)["reason"].as_str().unwrap().into()
}

#[test]
fn a_shortage_says_how_much_more_would_do_and_where() {
    let desk = two_plants();
    let reason = reason(&desk, |_| {});
    assert!(!reason.contains("North"), "{reason}");
    for site in ["East", "West"] {
        let remedy = format!("200 more capacity at \"{site}\" alone would do, and no less");
        assert!(reason.contains(&remedy), "{reason}");
        for (capacity, code) in [(600, 0), (599, 3)] {
            desk.edit(|family| named(family, "sites", site)["capacity"] = capacity.into());
            desk.run(SOLVE).exits(code);
        }
    }
}

#[test]
fn a_shortage_at_two_sites_names_both() {
    let reason = reason(&two_plants(), |family| {
        named(family, "sites", "North")["capacity"] = 70.into();
        named(family, "modules", "a")["supply"]
            .as_array_mut()
            .unwrap()
            .truncate(1);
        named(family, "modules", "b")["supply"]
            .as_array_mut()
            .unwrap()
            .drain(..2);
    });
    assert!(
        reason.ends_with(r#"would do: 600 at "East" and 30 at "North" together"#),
        "{reason}"
    );
}

#[test]
fn a_cap_that_is_too_low_says_how_many_modules_will_do() {
    let desk = Desk::with_bikes();
    let solve =
        |cap: u32| format!("solve family.json --strategy basic --max-time 4 --max-modules {cap}");
    let fewest = (1..)
        .find(|&cap| desk.run(&solve(cap)).code == Some(0))
        .unwrap();
    assert!(fewest > 3);
    for cap in [1, fewest - 1] {
        let text = desk.run(&solve(cap)).exits(3);
        assert!(
            text.contains(&format!("must be at least {fewest}, and {fewest} will do")),
            "{text}"
        );
    }
}

#[test]
fn capacity_is_not_blamed_for_what_it_cannot_mend() {
    let reason = reason(&two_plants(), |family| {
        named(family, "modules", "b")["time"] = 2.into()
    });
    assert_eq!(reason, "product \"B\" has no BOM within time 1: it needs 2");
}
