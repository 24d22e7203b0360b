//! Shards, and their merge.

use std::collections::HashSet;
use std::path::PathBuf;

use famopt_runner::{Plan, RunError, Shard, Summary, merge, verify};

use crate::support::{Out, TINY, edit, no_report, number, plan, records, refusal, set, tamper};

fn part(out: &Out, plan: &Plan, shard: &str) -> PathBuf {
    out.run_with(plan, |options| options.shard = Some(shard.parse().unwrap()))
        .results()
        .into()
}

fn merged(out: &Out, places: &[PathBuf]) -> Result<Summary, RunError> {
    merge(&plan(TINY), &out.path(""), places, None, &no_report)
}

#[test]
fn any_split_merges_into_the_files_of_one_machine() {
    let expected = Out::after(TINY).repeatable_files();
    // There are six groups, so of seven shards one is empty.
    for count in [1, 4, 7] {
        let out = Out::new();
        for index in 1..=count {
            part(&out, &plan(TINY), &format!("{index}/{count}"));
        }
        assert!(!out.results().exists());
        merged(&out, &[]).unwrap();
        assert_eq!(out.repeatable_files(), expected, "{count} shards");
        assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
        assert_eq!(
            out.to_do(&plan(TINY)),
            0,
            "a whole run reuses the shards' journals"
        );
    }
}

#[test]
fn shards_are_equal_in_size_and_mixed_in_kind() {
    let (out, plan) = (
        Out::new(),
        plan(&edit(TINY, "replicates = 2", "replicates = 3")),
    );
    for shard in ["1/3", "2/3", "3/3"] {
        let rows = records(&part(&out, &plan, shard).join("solves.csv"));
        let kinds = |column: &str| {
            rows.iter()
                .map(|row| &row[column])
                .collect::<HashSet<_>>()
                .len()
        };
        assert_eq!(
            (rows.len(), kinds("config"), kinds("replicate")),
            (30, 3, 3)
        );
    }
    for text in ["0/3", "4/3", "1/0", "1", "-1/2", "a/b"] {
        assert!(text.parse::<Shard>().is_err(), "{text}");
    }
}

#[test]
fn missing_parts_are_named_and_duplicates_accepted() {
    let (here, there, out) = (Out::new(), Out::new(), Out::new());
    let mut places = vec![
        part(&here, &plan(TINY), "2/4"),
        part(&there, &plan(TINY), "2/4"),
    ];
    places.push(part(&there, &plan(TINY), "4/4"));
    assert_eq!(
        refusal(merged(&out, &places)),
        "tiny: 2 parts missing: 1/4, 3/4"
    );
    assert!(refusal(merged(&out, &[])).contains("no part of \"tiny\" is here"));
    assert!(!out.results().exists());

    part(
        &here,
        &plan(&format!("# The same, commented\n{TINY}")),
        "1/4",
    );
    part(&there, &plan(TINY), "3/4");
    merged(&out, &[here.path(""), there.path(".famopt/tiny/parts")]).unwrap();
    assert_eq!(out.solves(), Out::after(TINY).solves());
}

#[test]
fn parts_of_another_experiment_are_refused() {
    let (here, out) = (Out::new(), Out::new());
    let first = part(&here, &plan(TINY), "1/2");
    for (old, new) in [
        ("seed = 7", "seed = 8"),
        ("\"tiny\"", "\"other\""),
        ("seed = 7", "seed = 7\ngap = 0.01"),
    ] {
        let second = part(&here, &plan(&edit(TINY, old, new)), "2/2");
        assert!(
            refusal(merged(&out, &[first.clone(), second])).contains("another experiment"),
            "{new}"
        );
    }
    assert!(refusal(merged(&out, &[Out::after(TINY).results()])).contains("no part"));
}

#[test]
fn a_damaged_part_and_duplicates_that_disagree_are_refused() {
    let (here, there, out) = (Out::new(), Out::new(), Out::new());
    let places = [
        part(&here, &plan(TINY), "1/1"),
        part(&there, &plan(TINY), "1/1"),
    ];
    tamper(
        &places[1],
        |_| true,
        |row| set(row, "cost", number(row, "cost") + 1.0),
    );
    assert!(refusal(merged(&out, &places)).contains("the design gives"));

    // A claim of infeasibility has no design that could give it away.
    let text = edit(TINY, "[2, 3]", "[3]").replace(r#", "red", "st1", "st", "stred""#, "");
    let places = [
        part(&here, &plan(&text), "1/1"),
        part(&there, &plan(&text), "1/1"),
    ];
    for _ in 0..6 {
        tamper(
            &places[1],
            |row| row["status"] == "optimal",
            |row| {
                let id = [
                    "variant",
                    "config",
                    "replicate",
                    "strategy",
                    "max_time",
                    "solver",
                    "proof",
                ];
                row.iter_mut()
                    .filter(|(column, _)| !id.contains(&column.as_str()))
                    .for_each(|(_, value)| value.clear());
                set(row, "status", "infeasible");
            },
        );
    }
    let nothing = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast())
        .finish()
        .unwrap();
    std::fs::write(places[1].join("designs.jsonl.gz"), nothing).unwrap();
    let message = refusal(merge(
        &plan(&text),
        &out.path(""),
        &places,
        None,
        &no_report,
    ));
    assert!(
        message.contains("infeasible here, and optimal at"),
        "{message}"
    );
}
