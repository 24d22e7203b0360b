//! The page and the tables of a design.

use crate::{Desk, FAMILY, named};

const BIKES: &str = "--strategy st2 --max-time 4 --out d --out d.html";

#[test]
fn the_page_opens_with_the_modules_and_marks_what_is_extra() {
    let desk = Desk::new();
    desk.run("solve family.json --strategy st1 --max-time 2 --out d.html")
        .exits(0);
    let page = desk.read("d.html");
    let first_section = page.split("<h2>").nth(1).unwrap();
    assert!(
        first_section.starts_with("Modules</h2>") && first_section.contains(">radio, gps</td>")
    );
    let town =
        r#"Town</th><td class="number">100</td><td class="m0">1</td><td class="m0 extra">+1</td>"#;
    assert!(page.contains(town), "{page}");
}

#[test]
fn a_redundant_function_shows_both_its_modules() {
    let desk = Desk::new();
    desk.edit(|family| {
        family["functions"] = serde_json::json!(["radio", "gps", "horn"]);
        named(family, "products", "Tourer")["functions"] = family["functions"].clone();
        for (list, name) in [("products", "Town"), ("modules", "Tuner")] {
            named(family, list, name)["functions"] = serde_json::json!(["radio", "horn"]);
        }
    });
    desk.run("solve edited.json --strategy red --max-time 3 --out d.html --out d")
        .exits(0);
    assert!(
        desk.read("d.html")
            .contains(r#"400</td><td class="m0 twice t1">1,2</td>"#)
    );
    // No two modules differ by the radio alone, so it has no price.
    assert!(desk.read("d/given_away.csv").ends_with("\nradio,,400,,\n"));
    assert!(desk.read("d.html").contains("Their cost is not known."));
}

#[test]
fn a_function_that_is_given_away_costs_the_difference_between_two_modules() {
    let desk = Desk::new();
    desk.run("solve family.json --strategy st1 --max-time 2 --out d")
        .exits(0);
    // 100 towns get a console at 10 a unit, where a tuner costs 5.
    assert!(
        desk.read("d/given_away.csv")
            .ends_with("\ngps,100,,500,500\n")
    );
}

#[test]
fn the_tables_add_up_with_the_fixed_costs_of_sites() {
    let desk = Desk::with_bikes();
    desk.edit(|family| {
        named(family, "sites", "Brno")["fixed_cost"] = 700.into();
        named(family, "sites", "Izmir")["fixed_cost"] = 900_000.into();
    });
    let cost = desk.json(&format!("solve edited.json {BIKES}"), 0)["cost"]
        .as_f64()
        .unwrap();
    let sum = |table: &str, column: &str| -> f64 {
        let rows = desk.rows(&format!("d/{table}.csv"));
        rows.iter()
            .map(|row| row[column].parse::<f64>().unwrap())
            .sum()
    };
    assert_eq!(sum("loads", "fixed_cost"), 700.0);
    assert_eq!(sum("chosen_modules", "total_cost") + 700.0, cost);
    assert_eq!(sum("costs", "cost"), 2.0 * cost);
    let shared_out = sum("product_modules", "fixed_cost") + sum("product_modules", "variable_cost");
    assert!((shared_out + 700.0 - cost).abs() < 1e-6);
    assert_eq!(sum("product_modules", "units"), sum("production", "units"));
    assert!(desk.read("d.html").contains("the sites themselves 700"));
}

#[test]
fn what_was_read_and_the_warnings_go_into_every_output() {
    let desk = Desk::with(&FAMILY.replace(r#""sites": ["#, r#""sites": [{"name": "<Idle>"}, "#));
    let solve = "solve family.json --strategy st --max-time 2 --out d --out d.html";
    let answer = desk.json(solve, 0);
    assert!(
        answer["warnings"][0].as_str().unwrap().contains("<Idle>"),
        "{answer}"
    );
    let read = serde_json::json!({
        "products": 2, "demand": 500, "modules": 2, "sites": 2, "capacity": 2000.0, "sites_without_limit": 1,
    });
    assert_eq!(answer["read"], read);
    let line = "2 sites with a total capacity of 2,000 (1 with no limit)";
    let (page, notes) = (desk.read("d.html"), desk.rows("d/solve_notes.csv"));
    assert!(page.contains(line) && page.split("<h2>").next().unwrap().contains("&lt;Idle&gt;"));
    assert!(notes[0]["note"].ends_with(line));
    assert!(notes[1]["kind"] == "warning" && notes[1]["note"].contains("<Idle>"));
}

#[test]
fn a_long_family_is_folded_but_whole() {
    let desk = Desk::with_large_family();
    desk.run(
        "solve large.json --strategy st --max-time 4 --solver tabu --iterations 5 --out d.html",
    )
    .exits(0);
    let page = desk.read("d.html");
    let products = |markup: &str| markup.matches("<th scope=\"row\">").count();
    assert_eq!(
        (
            products(page.split("<details>").next().unwrap()),
            products(&page)
        ),
        (40, 120)
    );
}
