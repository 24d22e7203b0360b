use crate::{Desk, FAMILY};

/// The distinct values of one column of the results, with spaces between them.
fn swept(desk: &Desk, column: &str) -> String {
    let mut solves = csv::Reader::from_path(desk.path("results/family/solves.csv")).unwrap();
    let at = solves
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == column)
        .unwrap();
    let values: std::collections::BTreeSet<_> = solves
        .records()
        .map(|row| row.unwrap()[at].to_owned())
        .collect();
    Vec::from_iter(values).join(" ")
}

#[test]
fn it_prints_the_savings_and_writes_the_report() {
    let desk = Desk::new();
    let text = desk
        .run("sweep family.json --strategies basic,st1 --max-times 1,2 --out trial --name mine")
        .exits(0);
    let rows: Vec<_> = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for row in [
        "1 Basic infeasible",
        "2 Basic optimal 6,900.00 0.0",
        "2 St1 optimal 6,200.00 10.1",
    ] {
        assert!(
            rows.iter().any(|line| line.starts_with(row)),
            "{row} is not in {text}"
        );
    }
    let solves = std::fs::read_to_string(desk.path("trial/results/mine/solves.csv")).unwrap();
    assert!(
        solves
            .lines()
            .any(|row| row.contains("infeasible") && row.contains("BOM")),
        "{solves}"
    );
    assert!(desk.path("trial/results/mine/report.html").exists());
    assert!(desk.path("trial/figures/mine/savings.svg").exists());
}

#[test]
fn the_defaults_fit_the_family() {
    let desk = Desk::with(&FAMILY.replace("\"time\": 2", "\"time\": 0.3"));
    desk.run("sweep family.json").exits(0);
    assert_eq!(swept(&desk, "strategy"), "basic red st stred");
    // The console alone takes 0.3, but Basic needs the tuner, which takes 1.
    assert_eq!(swept(&desk, "max_time"), "0.3 1 1.1 1.2 1.3");
}

#[test]
fn it_heeds_what_is_supposed() {
    let desk = Desk::new();
    let sweep = "sweep family.json --strategies basic,st1 --max-times 2";
    desk.run(&format!("{sweep} --max-modules 1")).exits(0);
    assert_eq!(swept(&desk, "status"), "infeasible optimal");
    desk.run(&format!("{sweep} --demand 0.5 --option tabu=false"))
        .exits(0);
    assert_eq!(swept(&desk, "cost"), "3700 4650");
    assert!(
        desk.read("results/family/manifest.json")
            .contains("\"tabu\"")
    );
    desk.run(&format!("{sweep} --without-module Tuner"))
        .exits(0);
    assert_eq!(swept(&desk, "status"), "infeasible optimal");
    desk.run("verify results/family").exits(0);
}

#[test]
fn bad_input_exits_2_and_writes_nothing() {
    let desk = Desk::new();
    desk.run("sweep family.json --name ../up").refuses("--name");
    desk.run("sweep family.json --solver none")
        .refuses("--solver");
    desk.run("sweep family.json --max-modules 0")
        .refuses("--max-modules");
    desk.run("sweep family.json --option tabbu=false")
        .refuses("tabu");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}
