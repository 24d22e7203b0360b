//! `propose`: what it reads, how it prices, and what it refuses.

use std::fs;

use serde_json::{Value, json};

use crate::{Desk, named};

const PROPOSE: &str = "propose orders out.json --force --strategy basic --max-time 2";

fn desk() -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path("orders")).unwrap();
    desk.write(
        "orders/products.csv",
        "name,functions,demand\nTourer,\"radio, gps\",400\nTown,radio,100\nVan,\"gps, horn\",50\n",
    );
    desk.write(
        "orders/functions.csv",
        "name,unit_cost,fixed_cost,workload\nradio,0.1,100,2\ngps,0.2,30,\nhorn,,,\n",
    );
    desk.write(
        "orders/sites.csv",
        "name,capacity,module_cost,unit_cost,workload_cost,fixed_cost\nTunis,9000,70,1,0.5,11\nLyon,,,,,\n",
    );
    desk
}

fn written(desk: &Desk) -> Value {
    serde_json::from_str(&desk.read("out.json")).unwrap()
}

fn names(family: &Value) -> Vec<&str> {
    let modules = family["modules"].as_array().unwrap().iter();
    modules
        .map(|module| module["name"].as_str().unwrap())
        .collect()
}

#[test]
fn prices_by_the_formula() {
    let desk = desk();
    let run = desk.run(&format!("{PROPOSE} --module-cost 1000 --handling-cost 1.5"));
    assert_eq!(run.stderr, "");
    assert!(run.exits(0).contains("the best of all modules"));
    let mut family = written(&desk);
    assert_eq!(
        names(&family),
        ["radio", "gps", "horn", "radio+gps", "gps+horn"]
    );
    assert_eq!(family["sites"][0]["fixed_cost"].as_f64(), Some(11.0));
    let module = named(&mut family, "modules", "radio+gps");
    let figures =
        |entry: &Value| ["fixed_cost", "unit_cost", "workload"].map(|key| entry[key].as_f64());
    assert_eq!(figures(module), [Some(1130.0), Some(1.5), None]);
    assert_eq!(figures(&module["supply"][0]), [70.0, 2.8, 3.0].map(Some));
    assert_eq!(figures(&module["supply"][1]), [0.0, 0.3, 3.0].map(Some));
}

#[test]
fn keeps_modules_and_rules_and_heeds_zones() {
    let desk = desk();
    desk.write(
        "orders/functions.csv",
        "name,zones,unit_cost\nradio,Dash,1\ngps,\"roof, dash\",1\nhorn,front,1\n",
    );
    desk.write(
        "orders/modules.csv",
        "name,functions,fixed_cost,unit_cost,time\ngps,\"gps, horn\",5,1,0.5\n",
    );
    desk.write(
        "orders/supply.csv",
        "module,site,fixed_cost,unit_cost,max_units\ngps,Lyon,2,3,40\n",
    );
    desk.write(
        "orders/rules.csv",
        "rule,value\nmax_modules,4\nnever_extra,horn\n",
    );
    desk.run(PROPOSE).exits(0);
    let family = written(&desk);
    assert_eq!(
        names(&family),
        ["gps", "radio", "gps (new)", "horn", "radio+gps"]
    );
    assert_eq!(family["modules"][0]["time"], 0.5);
    assert_eq!(family["modules"][0]["supply"].as_array().unwrap().len(), 1);
    assert_eq!(family["modules"][0]["supply"][0]["max_units"], 40);
    assert_eq!(
        (&family["max_modules"], &family["never_extra"]),
        (&json!(4), &json!(["horn"]))
    );
}

#[test]
fn says_that_a_catalogue_is_grown_and_writes_every_form() {
    let desk = desk();
    for out in ["grown.json", "grown.xlsx", "grown/"] {
        let problem = "--strategy basic --max-time 2";
        let printed = desk
            .run(&format!(
                "propose orders {out} {problem} --modules 4 --module-cost 99"
            ))
            .exits(0);
        assert!(printed.contains("stopped gaining") && printed.contains("these modules only"));
        assert_eq!(
            desk.json(&format!("solve {out} {problem}"), 0)["status"],
            "optimal"
        );
    }
}

#[test]
fn refuses_what_it_cannot_do() {
    let desk = desk();
    let problem = "--strategy basic --max-time 2";
    desk.run(&format!("propose orders family.json {problem}"))
        .refuses("--force");
    desk.run(&format!("propose orders orders --force {problem}"))
        .refuses("read from there");
    desk.run(&format!("{PROPOSE} --modules 2"))
        .refuses("but one with 3");
    desk.run(&format!("{PROPOSE} --module-cost -1"))
        .refuses("--module-cost");
    desk.run("propose orders out.json --strategy st --max-time 0.5")
        .refuses("product \"Tourer\"");
    for (table, cause) in [
        (
            "name,unit_cost\nradio,1\ngps,-2\nhorn,1\n",
            "functions.csv: cell B3 (unit_cost): must not be negative",
        ),
        (
            "name,unit_cots\nradio,1\ngps,2\nhorn,1\n",
            "did you mean \"unit_cost\"",
        ),
        (
            "name,unit_cost\nradio,1\ngps,2\n",
            "unknown function \"horn\"",
        ),
    ] {
        desk.write("orders/functions.csv", table);
        desk.run(PROPOSE).refuses(cause);
    }
    assert!(!desk.path("out.json").exists());
}
