//! `solve --certificate`, `check` and `certify`.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, TINY};

const FIXTURE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/studies/fixtures/certificate-1"
);
const PROBLEM: &str = "--strategy st1 --max-time 2";

fn with_family() -> Folder {
    let folder = Folder::with(TINY);
    folder.ok("famopt generate tiny.toml --config C1 --replicate 1 > family.json");
    folder
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_certificate_checks_and_a_damaged_one_does_not() {
    let folder = with_family();
    let answer = json(&folder.ok(&format!(
        "famopt solve family.json {PROBLEM} --json --certificate new/proof"
    )));
    let verdict = json(&folder.ok(&format!(
        "cat new/proof | famopt check family.json /dev/stdin {PROBLEM} --json"
    )));
    let [cost, bound] = ["cost", "bound"].map(|key| verdict[key].as_f64().unwrap());
    assert!(
        answer["cost"] == cost && (cost * 0.9999..=cost).contains(&bound),
        "{verdict}"
    );

    let check = |code, rest: &str| folder.fails(code, &format!("famopt check family.json {rest}"));
    assert!(check(1, "new/proof --strategy st --max-time 3").contains("fails: it closes a node"));
    assert!(
        check(1, "new/proof --strategy st1 --max-time 0.5").contains("its design is not valid")
    );
    assert!(check(1, &format!("new/proof {PROBLEM} --gap 1e-6")).contains("not within the gap"));
    assert!(check(1, &format!("family.json {PROBLEM}")).contains("it is no certificate"));
    assert!(check(2, &format!("absent {PROBLEM}")).contains("absent"));
    folder.ok("head -c 150 new/proof > cut; echo famopt-certificate/2 | gzip > newer");
    assert!(check(1, &format!("cut {PROBLEM}")).contains("cut off"));
    assert!(check(1, &format!("newer {PROBLEM}")).contains("upgrade famopt"));
    folder.ok(&format!(
        "gzip -dc <new/proof >unpacked; famopt check family.json unpacked {PROBLEM}"
    ));
    folder.ok("head -c 150 unpacked >cut; gzip <new/proof >twice; : >empty");
    for (file, cause) in [
        ("cut", "cut off"),
        ("twice", "does not start with"),
        ("empty", "is empty"),
    ] {
        assert!(
            check(1, &format!("{file} {PROBLEM}")).contains(cause),
            "{file}"
        );
    }
    let refusal = folder.fails(
        2,
        &format!("famopt solve family.json {PROBLEM} --certificate family.json"),
    );
    assert!(refusal.contains("the family is read from there"));
}

#[test]
fn infeasibility_has_a_certificate_too() {
    let folder = with_family();
    folder.fails(
        3,
        "famopt solve family.json --strategy basic --max-time 0.5 --certificate proof",
    );
    assert!(
        folder
            .ok("famopt check family.json proof --strategy basic --max-time 0.5")
            .contains("there is no design")
    );
    folder.fails(
        1,
        "famopt check family.json proof --strategy basic --max-time 3",
    );
}

#[test]
fn sourcing_rules_give_a_weaker_bound_and_say_so() {
    let folder = with_family();
    let mut family = json(&folder.read("family.json"));
    family["modules"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|module| module["min_sites"] = 2.into());
    fs::write(folder.path("family.json"), family.to_string()).unwrap();
    let warning = folder.fails(
        0,
        &format!("famopt solve family.json {PROBLEM} --certificate proof"),
    );
    assert!(
        warning.contains("weaker bound") && warning.contains("(20) to (22)"),
        "{warning}"
    );
    let verdict = json(&folder.fails(
        1,
        &format!("famopt check family.json proof {PROBLEM} --json"),
    ));
    assert!(verdict["bound"].as_f64().unwrap() > 0.5 * verdict["cost"].as_f64().unwrap());
    assert!(verdict["reason"].as_str().unwrap().contains("(20) to (22)"));
}

#[test]
fn a_stored_certificate_of_version_1_checks() {
    let script =
        format!("cd '{FIXTURE}'; famopt check family.json proof.gz --strategy stred --max-time 3");
    assert!(
        Folder::with(TINY)
            .ok(&script)
            .contains("OK: the design is valid")
    );
}

#[test]
fn a_study_is_certified_in_parts_and_its_report_says_so() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml");
    assert!(
        folder
            .ok("famopt certify results/tiny --configs C1,C2 --max-times 2")
            .contains("OK: 6 of 6 solves")
    );
    assert!(
        folder
            .fails(2, "famopt certify results/tiny --configs C9")
            .contains("the results have no \"C9\"")
    );
    assert!(
        !folder
            .ok("famopt certify results/tiny")
            .contains("and 0 earlier")
    );
    assert!(
        folder
            .ok("famopt certify results/tiny --strategies basic")
            .contains("0 proofs checked now")
    );

    let table = folder.read("results/tiny/certified.csv");
    assert!(
        table.starts_with("variant,config,replicate,strategy,max_time,solver,bound,certified\n")
    );
    assert_eq!(table.matches(",true\n").count(), 48);
    folder.ok("famopt run tiny.toml");
    assert!(
        folder
            .read("results/tiny/report.html")
            .contains("Certified: 48 of 48 solves.")
    );

    folder.ok("sed 's/seed = 7/seed = 8/' tiny.toml > other.toml; famopt run other.toml");
    assert!(!folder.path("results/tiny/certified.csv").exists());
}

#[test]
fn a_design_that_is_not_optimal_is_not_certified() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml --configs C1; famopt certify results/tiny");
    // The designs of Basic at T = 2 stay valid at T = 1000, where St has far cheaper ones.
    folder.ok(r#"cd results/tiny
        for file in solves.csv timings.csv; do sed 's/,basic,2,/,st,1000,/' $file > new; mv new $file; done
        gzip -dc designs.jsonl.gz | sed 's/"basic","max_time":2.0/"st","max_time":1000/' | gzip > new
        mv new designs.jsonl.gz"#);
    let text = folder.fails(1, "famopt certify results/tiny");
    assert!(
        text.contains("st, T = 1000, native: the checked bound") && text.contains("5 of 6"),
        "{text}"
    );
    assert_eq!(
        folder
            .read("results/tiny/certified.csv")
            .matches(",false\n")
            .count(),
        1
    );
}
