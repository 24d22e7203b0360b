//! What `run --slurm` asks of Slurm, seen by stand-ins for its commands. `scripts/test-slurm` uses a real one.

use std::fs;

use crate::support::{Folder, TINY};

/// An `--out` with much that a shell or Slurm could misread.
const SUBMIT: &str = "famopt run tiny.toml --out \"it's 5% \\$HOME\" --configs C1,C2,C3,C4 --slurm";
const HOME: &str = "\"it's 5% \\$HOME\"/.famopt/tiny/slurm";

/// `sbatch` and `scancel` write their arguments to `calls`; job ids count from 101. `squeue` prints `queue`.
fn cluster() -> Folder {
    let folder = Folder::with(TINY);
    folder.ok(r#"
        mkdir bin; touch calls queue jobs
        stand_in() { printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"; chmod +x "bin/$1"; }
        stand_in sbatch 'echo "sbatch $*" >>calls; echo >>jobs; echo "$((100 + $(wc -l <jobs)));cluster"'
        stand_in scancel 'echo "scancel $*" >>calls'
        stand_in squeue 'cat queue'
    "#);
    folder
}

fn calls_of(folder: &Folder, options: &str) -> Vec<String> {
    folder
        .ok(&format!(": >calls; {SUBMIT} {options} >/dev/null; cat calls"))
        .lines()
        .map(String::from)
        .collect()
}

fn run_task(folder: &Folder, index: usize) {
    folder.ok(&format!("SLURM_ARRAY_TASK_ID={index} sh {HOME}/shard.sh"));
}

#[test]
fn only_what_is_neither_done_nor_queued_is_submitted() {
    let folder = cluster();
    let calls = calls_of(&folder, "--shards 4 --jobs 2 -- --time=5 -p short");
    assert!(calls[0].contains("--cpus-per-task=2 --time=5 -p short --array=1-4 "), "{calls:?}");
    assert!(calls[0].contains("5%% $HOME/.famopt/tiny/slurm/shard-%a.log"), "{calls:?}");
    assert!(calls[1].contains("--time=5 -p short --dependency=afterany:101 "), "{calls:?}");

    // Shard 2 is done, 3 is running, and 1 and 4 were cancelled. Job 999 is someone else's business.
    run_task(&folder, 2);
    fs::write(folder.path("queue"), "101 3 RUNNING\n101 4 COMPLETING\n102 N/A PENDING\n999 1 RUNNING\n")
        .unwrap();
    assert!(folder.fails(1, &format!("{SUBMIT} --gap 0.1")).contains("`scancel 101 102`"));
    let calls = calls_of(&folder, "");
    assert_eq!(calls[0], "scancel 102");
    assert!(calls[1].contains("--array=1,4 ") && calls[2].contains("afterany:101:103 "), "{calls:?}");

    assert!(folder.fails(2, &format!("sh {HOME}/merge.sh")).contains("3 parts missing: 1/4, 3/4, 4/4"));
    [1, 3, 4].into_iter().for_each(|index| run_task(&folder, index));
    fs::write(folder.path("queue"), "").unwrap();
    let calls = calls_of(&folder, "");
    assert!(
        calls.len() == 1 && calls[0].ends_with("merge.sh") && !calls[0].contains("dependency"),
        "{calls:?}"
    );

    folder.ok(&format!("sh {HOME}/merge.sh; famopt run tiny.toml --configs C1,C2,C3,C4"));
    assert_eq!(folder.read("it's 5% $HOME/results/tiny/solves.csv"), folder.read("results/tiny/solves.csv"));
    assert!(calls_of(&folder, "--fresh")[0].contains("--array=1-4 "));
}

#[test]
fn a_refusal_by_sbatch_reaches_the_user() {
    let folder = cluster();
    folder.ok("printf '#!/bin/sh\\necho invalid partition >&2; exit 1\\n' >bin/sbatch");
    assert!(folder.fails(1, SUBMIT).contains("sbatch failed: invalid partition"));
}
