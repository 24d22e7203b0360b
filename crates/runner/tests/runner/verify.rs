//! Each kind of fault that `verify` should see, put into sound results.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;

use famopt_runner::verify;
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::support::{Out, Record, TINY, edit, number, plan, set, tamper};

fn edit_designs(results: &Path, change: impl FnOnce(&str) -> String) {
    let (file, mut text) = (results.join("designs.jsonl.gz"), String::new());
    GzDecoder::new(&fs::read(&file).unwrap()[..])
        .read_to_string(&mut text)
        .unwrap();
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(change(&text).as_bytes()).unwrap();
    fs::write(file, encoder.finish().unwrap()).unwrap();
}

fn edit_file(results: &Path, name: &str, change: impl FnOnce(&str) -> String) {
    fs::write(
        results.join(name),
        change(&fs::read_to_string(results.join(name)).unwrap()),
    )
    .unwrap();
}

/// Damages the results, expects a fault with `words` in it, and writes the results again.
#[track_caller]
fn assert_fault(out: &Out, words: &str, damage: impl FnOnce(&Path)) {
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
    damage(&out.results());
    let verdict = verify(&out.results()).unwrap();
    assert!(
        verdict.faults().iter().any(|fault| fault.contains(words)),
        "expected {words:?} in: {verdict}"
    );
    out.run(&plan(TINY));
}

#[test]
fn a_number_that_the_design_does_not_give() {
    let out = Out::after(TINY);
    let terms = [
        "assembly_fixed",
        "assembly_variable",
        "production_fixed",
        "production_variable",
    ];
    for column in ["cost", "modules", "requirement"].into_iter().chain(terms) {
        assert_fault(&out, &format!("{column} is"), |results| {
            tamper(
                results,
                |_| true,
                |row| set(row, column, number(row, column) + 1.0),
            );
        });
    }
}

#[test]
fn a_design_that_is_wrong_or_missing() {
    let out = Out::after(TINY);
    assert_fault(&out, "lacks function", |results| {
        edit_designs(results, |text| {
            let (first, rest) = text.split_once('\n').unwrap();
            let mut line: serde_json::Value = serde_json::from_str(first).unwrap();
            line["design"]["boms"]["P1"] = serde_json::json!([]);
            format!("{line}\n{rest}")
        });
    });
    assert_fault(&out, "has no design", |results| {
        edit_designs(results, |text| text.split_once('\n').unwrap().1.into())
    });
    assert_fault(&out, "C1, replicate 1", |results| {
        edit_file(results, "manifest.json", |text| {
            edit(text, "seed = 7", "seed = 8")
        });
    });
}

#[test]
fn a_status_or_proof_that_the_bounds_do_not_support() {
    let out = Out::after(TINY);
    let is_stred = |row: &Record| row["strategy"] == "stred";
    assert_fault(&out, "not within the gap", |results| {
        tamper(
            results,
            |_| true,
            |row| set(row, "bound", number(row, "cost") * 0.999),
        );
    });
    assert_fault(&out, "the proof \"shared:st@3\"", |results| {
        tamper(results, is_stred, |row| set(row, "proof", "shared:st@3"))
    });
    // Basic at T = 2 is the tightest row of the instance, so only a comparison between rows can
    // name it here.
    assert_fault(
        &out,
        "allows the design of C1, replicate 1, basic, T = 2",
        |results| {
            tamper(results, is_stred, |row| set(row, "bound", 1e12));
        },
    );
    assert_fault(&out, "is infeasible, but allows", |results| {
        tamper(results, is_stred, |row| {
            set(row, "status", "infeasible");
            set(row, "bound", "");
        });
    });
}

#[test]
fn a_row_that_is_gone_from_every_file() {
    let without_last_line = |text: &str| text.trim_end().rsplit_once('\n').unwrap().0.to_owned();
    assert_fault(
        &Out::after(TINY),
        "should be 60 rows, and there are 59",
        |results| {
            edit_designs(results, without_last_line);
            edit_file(results, "solves.csv", without_last_line);
            edit_file(results, "timings.csv", without_last_line);
        },
    );
}

#[test]
fn a_file_cut_short_anywhere_never_passes() {
    let out = Out::after(TINY);
    for name in [
        "solves.csv",
        "timings.csv",
        "designs.jsonl.gz",
        "manifest.json",
    ] {
        let (file, whole) = (
            out.results().join(name),
            fs::read(out.results().join(name)).unwrap(),
        );
        for length in (0..20).map(|step| whole.len() * step / 20) {
            fs::write(&file, &whole[..length]).unwrap();
            assert!(
                !verify(&out.results()).is_ok_and(|verdict| verdict.faults().is_empty()),
                "{name} at {length}"
            );
        }
        fs::write(&file, whole).unwrap();
    }
}
