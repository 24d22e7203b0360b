use std::error::Error;
use std::fs;

use famopt_core::files::InputError;

use crate::fixture::{Results, Root, assert_has, configs};

/// The message for results in which `damage` has changed one file.
fn refusal(file: &str, damage: impl Fn(Vec<u8>) -> Vec<u8>) -> String {
    let root = Root::new();
    let output = root.report(&Results::grid(configs([1]), 2, &["basic"], &[4.0]));
    let (path, page) = (output.results.join(file), output.text("report.html"));
    fs::write(&path, damage(fs::read(&path).unwrap())).unwrap();

    let error = famopt_analysis::report(&output.results, &output.figures).unwrap_err();
    assert_eq!(output.text("report.html"), page, "the earlier report stays");
    let message = error
        .source()
        .unwrap()
        .downcast_ref::<InputError>()
        .unwrap()
        .to_string();
    assert_has(&message, file);
    message
}

#[test]
fn damaged_results_are_bad_input() {
    let damages = [
        (
            "manifest.json",
            "famopt-results/1",
            "famopt-results/2",
            "upgrade famopt",
        ),
        (
            "manifest.json",
            "\"gap\"",
            "\"gaps\"",
            "missing field `gap`",
        ),
        (
            "solves.csv",
            "optimal,1000",
            "optimal,NaN",
            "NaN is not a number",
        ),
        (
            "solves.csv",
            "optimal,1000",
            "optimal,",
            "row 2: the status is optimal, so the cost must be given",
        ),
        ("solves.csv", "basic", "basik", "unknown strategy"),
        (
            "solves.csv",
            "C1",
            "C2",
            "row 2: the manifest has no configuration \"C2\"",
        ),
        (
            "solves.csv",
            ",2,basic",
            ",1,basic",
            "row 3: an earlier row is of the same solve",
        ),
        ("solves.csv", "basic,4", "basic,inf", "max_time must be"),
        (
            "timings.csv",
            "native,1",
            "native,-1",
            "-1.0 is not a number",
        ),
    ];
    for (file, from, to, cause) in damages {
        assert_has(
            &refusal(file, |bytes| {
                String::from_utf8(bytes)
                    .unwrap()
                    .replacen(from, to, 1)
                    .into()
            }),
            cause,
        );
    }
    refusal("designs.jsonl.gz", |bytes| bytes[..bytes.len() - 20].into());
}
