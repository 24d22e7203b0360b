use std::fs;

use serde_json::Value;

use crate::{easy_family, famopt, save, stderr, stdout};

#[test]
fn solvers_lists_each_with_its_version() {
    let listing = stdout(&famopt(".".as_ref(), "solvers").output().unwrap());
    let line = |name| listing.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(line("native").contains(env!("CARGO_PKG_VERSION")));
    assert!(line("cbc").contains(if cfg!(feature = "cbc") {
        "CBC 2."
    } else {
        "--features cbc"
    }));
    assert!(line("highs").contains(if cfg!(feature = "highs") {
        "HiGHS 1."
    } else {
        "--features highs"
    }));
}

#[test]
fn each_back_end_prints_the_same_optimum_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    save(&easy_family(), folder.path());
    let cost = |solver: &str| {
        let arguments =
            format!("solve family.json --strategy st1 --max-time 2 --json --solver {solver}");
        let output = famopt(folder.path(), &arguments).output().unwrap();
        let answer: Value = serde_json::from_str(&stdout(&output)).unwrap();
        assert_eq!(answer["status"], "optimal", "{solver}");
        answer["cost"].as_f64().unwrap()
    };
    let optimum = cost("microlp:paper");
    for (solver, built) in [
        ("microlp", true),
        ("cbc", cfg!(feature = "cbc")),
        ("highs", cfg!(feature = "highs")),
    ] {
        assert!(
            !built || (cost(solver) - optimum).abs() <= 1e-4 * optimum,
            "{solver}"
        );
    }
}

#[test]
fn export_writes_to_standard_output_or_to_a_file_but_never_over_the_family() {
    let folder = tempfile::tempdir().unwrap();
    let family = save(&easy_family(), folder.path());
    let export = |rest: &str| {
        let arguments = format!("export family.json --strategy basic --max-time 2 {rest}");
        famopt(folder.path(), &arguments).output().unwrap()
    };
    assert!(
        stdout(&export("--format lp --formulation paper"))
            .starts_with("\\ famopt: paper formulation")
    );

    assert_eq!(stdout(&export("--out model.mps")), "");
    assert_eq!(
        fs::read_to_string(folder.path().join("model.mps")).unwrap(),
        stdout(&export("--format mps"))
    );

    let before = fs::read(&family).unwrap();
    let refused = export("--out ./family.json");
    assert_eq!(refused.status.code(), Some(2), "{}", stderr(&refused));
    assert_eq!(fs::read(&family).unwrap(), before);
}

#[test]
fn solvers_lists_the_options_of_each() {
    let listing = stdout(&famopt(".".as_ref(), "solvers --options").output().unwrap());
    let line = |start| {
        listing
            .lines()
            .find(|line| line.starts_with(start))
            .unwrap()
    };
    assert!(line("Options of native").contains("sequential"));
    assert!(line("price_and_cut ").contains(" true "));
    assert!(line("cuts(OnOff) ").contains("all cuts"));
    assert!(!listing.contains("Options of microlp"));
}

#[test]
fn solvers_says_that_a_package_is_too_old() {
    let folder = tempfile::tempdir().unwrap();
    let record = folder.path().join("ortools-9.9.3963.dist-info");
    fs::create_dir(&record).unwrap();
    fs::write(
        record.join("METADATA"),
        "Name: ortools\nVersion: 9.9.3963\n",
    )
    .unwrap();
    let mut command = famopt(folder.path(), "solvers");
    let listing = stdout(&command.env("PYTHONPATH", folder.path()).output().unwrap());
    assert!(
        listing.contains("ortools 9.9.3963 is too old, and famopt needs 9.15"),
        "{listing}"
    );
}
