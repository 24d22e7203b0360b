//! `fixtures/` holds a file of each format as its first release wrote it. Later releases must open
//! them all, so add to them and change none. No test here depends on which of two equally cheap
//! designs a solver finds.

use std::fs;

use crate::support::Folder;

fn fixtures() -> Folder {
    let folder = Folder::with("");
    folder.ok(concat!(
        "cp -R '",
        env!("CARGO_MANIFEST_DIR"),
        "/tests/studies/fixtures/.' ."
    ));
    folder.ok(
        "mkdir -p results .famopt/sample/journal .famopt/sample/slurm bin
               cp -R study-1 results/sample
               cp journal-1.journal .famopt/sample/journal/main.journal
               cp slurm-1.json .famopt/sample/slurm/jobs.json
               printf '7 1 RUNNING famopt-sample\\n8 N/A PENDING famopt-sample-merge\\n' >queue
               printf '#!/bin/sh\\ncat queue\\n' >bin/squeue; chmod +x bin/squeue",
    );
    folder
}

#[test]
fn results_are_verified_and_reported() {
    let folder = fixtures();
    for results in [
        "study-1",
        "part-1",
        "sweep-1",
        "comparison-1",
        "comparison-1-threads",
        "comparison-1-setups",
    ] {
        assert!(
            folder
                .ok(&format!("famopt verify {results}"))
                .starts_with("OK: "),
            "{results}"
        );
    }
    for results in ["study-1", "sweep-1", "comparison-1", "comparison-1-threads"] {
        folder.ok(&format!(
            "famopt report {results}; test -s {results}/report.html"
        ));
    }
    assert!(
        folder
            .read("comparison-1-threads/report.html")
            .contains("Each was given 2 threads")
    );
    folder.ok("famopt solve sweep-1/instance.json --strategy basic --max-time 2");
}

#[test]
fn results_with_setups_and_processor_times_are_reported_and_compared() {
    let folder = fixtures();
    folder.ok("famopt report comparison-1-setups");
    assert!(
        folder
            .read("comparison-1-setups/report.html")
            .contains("Two settings")
    );
    assert!(
        folder
            .ok("famopt diff comparison-1-setups comparison-1-setups")
            .contains("AGREE: 2 solves")
    );
}

#[test]
fn the_experiment_gives_the_same_costs_and_its_journal_is_whole() {
    let folder = fixtures();
    let output = folder.ok("famopt run experiment-1.toml 2>&1");
    assert!(
        output.contains("The costs AGREE") && !output.contains("damaged"),
        "{output}"
    );
    assert!(
        folder
            .read(".famopt/sample/journal/main.journal")
            .starts_with(&folder.read("journal-1.journal"))
    );
}

#[test]
fn a_journal_without_revisions_answers_nothing_and_says_so() {
    let output = fixtures().ok("famopt run experiment-1.toml 2>&1");
    assert!(
        output.contains("no answer from this revision of native") && output.contains("0 taken"),
        "{output}"
    );
}

#[test]
fn a_journal_with_revisions_failures_and_progress_is_whole() {
    let folder = fixtures();
    let journal = ".famopt/sample/journal/main.journal";
    folder.ok(&format!(
        "cp journal-1-revisions.journal {journal}; famopt run experiment-1.toml"
    ));
    assert!(
        folder
            .read(journal)
            .starts_with(&folder.read("journal-1-revisions.journal"))
    );
}

#[test]
fn a_snapshot_brings_its_own_products() {
    assert!(
        fixtures()
            .ok("famopt generate snapshot-1/orders.toml --config C1 --replicate 1")
            .contains("Tourer")
    );
}

#[test]
fn a_part_of_the_first_release_merges_with_a_new_one() {
    let folder = fixtures();
    let output = folder.ok(
        "famopt run experiment-1.toml --shard 2/2; famopt merge experiment-1.toml \
                   part-1 .famopt/sample/parts",
    );
    assert!(
        output.contains("another revision of the solver made 1")
            && output.contains("The costs AGREE"),
        "{output}"
    );
    assert!(
        folder
            .read("results/sample/manifest.json")
            .contains(r#""revision": "0.1.0, "#)
    );
    folder.ok("famopt verify results/sample");
    for other in ["--gap 0.1", "--option tabu=false"] {
        let message = folder.fails(2, &format!("famopt merge experiment-1.toml part-1 {other}"));
        assert!(message.contains("the options differ"), "{message}");
    }
}

#[test]
fn the_list_of_slurm_jobs_is_read() {
    for (version, advice) in [(1, "`scancel 7 8`"), (2, "`scancel -M far 7 8`")] {
        let script = format!(
            "cp slurm-{version}.json .famopt/sample/slurm/jobs.json
             famopt run experiment-1.toml --slurm --gap 0.1"
        );
        assert!(fixtures().fails(1, &script).contains(advice), "{version}");
    }
}

#[test]
fn a_newer_version_of_each_format_is_refused() {
    let cases = [
        (
            "experiment-1.toml",
            "famopt-experiment",
            "run experiment-1.toml",
        ),
        (
            ".famopt/sample/journal/main.journal",
            "famopt-journal",
            "run experiment-1.toml",
        ),
        (
            ".famopt/sample/slurm/jobs.json",
            "famopt-slurm",
            "run experiment-1.toml --slurm --gap 0.1",
        ),
        (
            "results/sample/manifest.json",
            "famopt-results",
            "run experiment-1.toml",
        ),
        ("study-1/manifest.json", "famopt-results", "verify study-1"),
        ("study-1/manifest.json", "famopt-results", "report study-1"),
        (
            "part-1/manifest.json",
            "famopt-results",
            "merge experiment-1.toml part-1",
        ),
        (
            "snapshot-1/orders.toml.inputs/index.json",
            "famopt-inputs",
            "run snapshot-1/orders.toml",
        ),
        ("sweep-1/instance.json", "famopt-instance", "verify sweep-1"),
    ];
    for (file, format, arguments) in cases {
        let folder = fixtures();
        let newer = folder
            .read(file)
            .replace(&format!("{format}/1"), &format!("{format}/99"));
        fs::write(folder.path(file), &newer).unwrap();
        let message = folder.fails(2, &format!("famopt {arguments}"));
        assert!(
            message.contains(&format!("{format}/99")) && message.contains("newer"),
            "{message}"
        );
        assert_eq!(folder.read(file), newer);
    }
}
