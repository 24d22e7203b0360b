//! JSON as other tools write it, and what is said of bad JSON.

use famopt_core::files::read_instance;

use crate::support::{JSON, Reading, assert_refused, family, fixture, read_file, replaced};

fn read_with(old: &str, new: &str) -> Reading {
    read_file("family.json", replaced(JSON, old, new))
}

#[test]
fn a_whole_number_may_be_spelt_as_a_float() {
    for demand in ["400.0", "4e2", "4.0E+2", "400.00000000000006"] {
        assert_eq!(read_with("400", demand), Ok(family()));
    }
    assert_eq!(
        read_with("\"max_sites\": 2", "\"max_sites\": 2.0"),
        Ok(family())
    );
}

#[test]
fn null_is_an_absent_option() {
    assert_eq!(read_with("400", "400, \"max_added\": null"), Ok(family()));
}

#[test]
fn a_bad_number_is_named() {
    for (demand, cause) in [
        ("400.5", "must be a whole number, not 400.5"),
        ("-400", "must not be negative"),
        ("1e30", "too large"),
        ("1e999", "out of range"),
        ("NaN", "expected value"),
        ("Infinity", "expected value"),
        ("\"400\"", "expected a number"),
    ] {
        assert_refused(
            read_with("400", demand),
            &["family.json: products[0].demand: ", cause, "line 6"],
        );
    }
    assert_refused(
        read_with("\"max_sites\": 2", "\"max_sites\": 5e9"),
        &["modules[0].max_sites", "too large"],
    );
    assert_refused(
        read_with("2.5", "-2.5"),
        &["family.json: modules[0].unit_cost: must not be negative"],
    );
}

#[test]
fn a_misspelt_key_gets_a_suggestion() {
    assert_refused(
        read_with("demand", "demnd"),
        &["products[0]", "`demnd`", "did you mean \"demand\"?"],
    );
    assert_refused(
        read_with("workload", "WorkLoad"),
        &["modules[0].supply[1]", "did you mean \"workload\"?"],
    );
    assert_refused(
        read_with("\"sites\"", "\"site\""),
        &["did you mean \"sites\"?"],
    );
}

#[test]
fn a_missing_or_repeated_key_is_named() {
    assert_refused(
        read_with(", \"demand\": 400", ""),
        &["products[0]: missing field `demand`"],
    );
    assert_refused(
        read_with("400", "400, \"demand\": 4"),
        &["products[0]: duplicate field `demand`"],
    );
}

#[test]
fn a_newer_format_is_refused_before_its_unknown_fields() {
    let newer = replaced(JSON, "instance/1", "instance/3").replacen('{', "{ \"colours\": [],", 1);
    assert_refused(
        read_file("f.json", newer),
        &["f.json: format: \"famopt-instance/3\" is newer", "upgrade"],
    );
}

#[test]
fn broken_json_is_refused_with_its_line() {
    assert_refused(
        read_with("\"unused\"]", "\"unused\",]"),
        &["family.json", "trailing comma at line 3"],
    );
    assert_refused(
        read_file("f.json", &JSON[..JSON.len() / 2]),
        &["f.json", "EOF"],
    );
    assert_refused(
        read_file("f.json", format!("{JSON}{JSON}")),
        &["f.json: trailing characters"],
    );
}

#[test]
fn what_is_no_instance_is_told_so() {
    assert_refused(read_file("f.json", " \n"), &["f.json: the file is empty"]);
    assert_refused(read_file("f.json", "[]"), &["f.json: this is no instance"]);
    assert_refused(read_file("products.csv", "name"), &["give the folder"]);
    assert_refused(
        read_file("f.ods", "PK\x03\x04"),
        &["f.ods: cannot be read as"],
    );
    assert_refused(
        read_file("f.xlsx", b"\xd0\xcf\x11\xe0"),
        &["f.xlsx: cannot be read as"],
    );
    assert!(
        read_instance(&fixture("absent.json"))
            .unwrap_err()
            .to_string()
            .contains("absent.json: ")
    );
}
