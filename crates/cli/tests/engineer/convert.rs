use crate::{Desk, FAMILY};

#[test]
fn a_family_comes_back_from_a_workbook_and_a_folder_unchanged() {
    let desk = Desk::new();
    for step in [
        "family.json a.xlsx",
        "a.xlsx tables.v2/",
        "tables.v2 back.json",
    ] {
        assert_eq!(desk.run(&format!("convert {step}")).exits(0), "");
    }
    assert_eq!(
        desk.read("back.json"),
        desk.run("convert family.json -").exits(0)
    );
    assert!(desk.read("back.json").contains("\"workload\": 3.0"));
}

#[test]
fn nothing_is_replaced_unless_forced() {
    let desk = Desk::new();
    desk.run("convert family.json tables").exits(0);
    desk.run("convert family.json tables")
        .refuses("products.csv: exists; --force replaces it");
    desk.run("convert tables family.json")
        .refuses("family.json: exists");
    assert_eq!(desk.read("family.json"), FAMILY);
    desk.run("convert tables family.json --force").exits(0);
    assert_ne!(desk.read("family.json"), FAMILY);
}

#[test]
fn a_warning_goes_to_standard_error() {
    let desk = Desk::with(&FAMILY.replace("2000}", r#"2000}, {"name": "Oslo"}"#));
    let run = desk.run("convert family.json -");
    assert!(
        run.stderr
            .starts_with("warning: family.json: sites[1]: the site \"Oslo\" has no offer")
    );
    assert!(run.exits(0).starts_with('{'));
}

#[test]
fn bad_input_writes_nothing() {
    let desk = Desk::with("{");
    desk.run("convert family.json a.xlsx")
        .refuses("family.json");
    assert!(!desk.path("a.xlsx").exists());
    Desk::new()
        .run("convert family.json a.csv")
        .refuses("give a folder");
}
