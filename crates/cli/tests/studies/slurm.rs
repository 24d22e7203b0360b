//! What `run --slurm` asks of Slurm, seen by stand-ins for its commands. `scripts/test-slurm` uses
//! a real one.

use std::fs;

use crate::support::{Folder, TINY};

/// An `--out` with much that a shell or Slurm could misread.
const SUBMIT: &str = "famopt run tiny.toml --out \"it's 5% \\$HOME\" --configs C1,C2,C3,C4 --slurm";
const HOME: &str = "\"it's 5% \\$HOME\"/.famopt/tiny/slurm";

/// `sbatch` and `scancel` write their arguments to `calls`. Job ids count from 101, and a job that
/// names clusters goes to `far`. `squeue` prints `queue`, or `queue-far`. Like the real ones, they
/// heed the user's variables.
fn cluster() -> Folder {
    let folder = Folder::with(TINY);
    folder.ok(r#"
        mkdir bin; touch calls queue queue-far queue-near jobs
        stand_in() { printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"; chmod +x "bin/$1"; }
        stand_in sbatch 'echo "sbatch $*" >>calls; echo >>jobs
                         case "$* $SBATCH_CLUSTERS" in *far*) where=";far";; esac
                         echo "$((100 + $(wc -l <jobs)))$where"'
        stand_in scancel '[ -n "$SCANCEL_STATE" ] || echo "scancel $*" >>calls'
        stand_in squeue '[ -z "$SQUEUE_PARTITION" ] || exit 0
                         if [ "$1" = -M ]; then echo "CLUSTER: $2"; cat "queue-$2"; else cat queue; fi'
    "#);
    folder
}

/// Fills a queue with tasks, each its id, index, state and name, and then its script after a tab.
fn enqueue(folder: &Folder, queue: &str, tasks: &[&str]) {
    let home = folder.path("it's 5% $HOME/.famopt/tiny/slurm");
    let lines = tasks
        .iter()
        .map(|task| task.replace("OURS", home.to_str().unwrap()) + "\n");
    fs::write(folder.path(queue), lines.collect::<String>()).unwrap();
}

const SHARD_3: &str = "101 3 RUNNING famopt-tiny\tOURS/shard.sh";
const MERGE: &str = "102 N/A PENDING famopt-tiny-merge\tOURS/merge.sh";

fn calls_of(folder: &Folder, options: &str) -> Vec<String> {
    folder
        .ok(&format!(
            ": >calls; {SUBMIT} {options} >/dev/null; cat calls"
        ))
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
    assert!(
        calls[0]
            .contains("--cpus-per-task=2 --job-name=famopt-tiny --time=5 -p short --array=1-4 "),
        "{calls:?}"
    );
    assert!(
        calls[0].contains("5%% $HOME/.famopt/tiny/slurm/shard-%a.log"),
        "{calls:?}"
    );
    assert!(
        calls[1].contains("--time=5 -p short --dependency=afterany:101 "),
        "{calls:?}"
    );

    // Shard 2 is done, 3 is running, and 1 and 4 were cancelled. Job 999 is someone else's
    // business.
    run_task(&folder, 2);
    let ended = [
        ("3 RUNNING", "1 CANCELLED"),
        ("3 RUNNING", "4 COMPLETING"),
        ("101 3", "999 1"),
    ];
    let [cancelled, completing, other] = ended.map(|(old, new)| SHARD_3.replace(old, new));
    enqueue(
        &folder,
        "queue",
        &[&cancelled, SHARD_3, &completing, MERGE, &other],
    );
    assert!(
        folder
            .fails(1, &format!("{SUBMIT} --gap 0.1"))
            .contains("`scancel 101 102`")
    );
    let calls = calls_of(&folder, "");
    assert_eq!(calls[0], "scancel 102");
    assert!(
        calls[1].contains("--array=1,4 ") && calls[2].contains("afterany:101:103 "),
        "{calls:?}"
    );

    assert!(
        folder
            .fails(2, &format!("sh {HOME}/merge.sh"))
            .contains("3 parts missing: 1/4, 3/4, 4/4")
    );
    [1, 3, 4]
        .into_iter()
        .for_each(|index| run_task(&folder, index));
    enqueue(&folder, "queue", &[]);
    let calls = calls_of(&folder, "");
    assert!(
        calls.len() == 1 && calls[0].ends_with("merge.sh") && !calls[0].contains("dependency"),
        "{calls:?}"
    );

    folder.ok(&format!(
        "sh {HOME}/merge.sh; famopt run tiny.toml --configs C1,C2,C3,C4"
    ));
    assert_eq!(
        folder.read("it's 5% $HOME/results/tiny/solves.csv"),
        folder.read("results/tiny/solves.csv")
    );
    assert!(calls_of(&folder, "--fresh")[0].contains("--array=1-4 "));
}

#[test]
fn another_job_with_one_of_our_ids_is_neither_cancelled_nor_waited_for() {
    for strangers in [
        [
            "101 3 RUNNING thesis\t/home/me/thesis.sh",
            "102 N/A RUNNING backup\t(null)",
        ],
        // The same experiment, run in another folder.
        [
            "101 3 RUNNING famopt-tiny\t/other/shard.sh",
            "102 N/A PENDING famopt-tiny-merge\t/other/merge.sh",
        ],
    ] {
        let folder = cluster();
        calls_of(&folder, "--shards 4");
        enqueue(&folder, "queue", &strangers);
        let calls = calls_of(&folder, "");
        assert!(
            calls.len() == 2 && calls[0].contains("--array=1-4 "),
            "{calls:?}"
        );
        assert!(calls[1].contains("afterany:103 "), "{calls:?}");
    }
}

#[test]
fn our_jobs_are_known_under_a_name_of_the_users() {
    for (options, tasks) in [
        (
            "-J 'my job'",
            [
                "101 3 RUNNING my job\t(null)",
                "102 N/A PENDING my job\t(null)",
            ],
        ),
        (
            "",
            [
                "101 3 RUNNING renamed\tOURS/shard.sh",
                "102 N/A PENDING renamed\tOURS/merge.sh",
            ],
        ),
    ] {
        let folder = cluster();
        calls_of(&folder, &format!("--shards 4 -- {options}"));
        enqueue(&folder, "queue", &tasks);
        let calls = calls_of(&folder, "");
        assert!(
            calls[0] == "scancel 102" && calls[1].contains("--array=1-2,4 "),
            "{calls:?}"
        );
    }
}

#[test]
fn jobs_are_looked_for_and_cancelled_on_their_own_cluster() {
    for options in ["-M far", "-Mfar", "--clusters far", "--clusters=near,far"] {
        let folder = cluster();
        let calls = calls_of(&folder, &format!("--shards 4 -- {options}"));
        assert!(
            calls[1].contains("--clusters=far --dependency=afterany:101 "),
            "{calls:?}"
        );

        enqueue(&folder, "queue-far", &[SHARD_3, MERGE]);
        enqueue(&folder, "queue", &[&SHARD_3.replace(" 3 ", " 1 ")]);
        assert!(
            folder
                .fails(1, &format!("{SUBMIT} -- -M near"))
                .contains("`scancel -M far 101 102`")
        );
        let calls = calls_of(&folder, &format!("-- {options}"));
        assert_eq!(calls[0], "scancel -M far 102");
        assert!(
            calls[1].contains("--clusters=far --array=1-2,4 "),
            "{calls:?}"
        );
    }
}

#[test]
fn the_users_defaults_for_squeue_and_scancel_change_nothing() {
    let folder = cluster();
    calls_of(&folder, "--shards 4");
    enqueue(&folder, "queue", &[SHARD_3, MERGE]);
    folder.ok(&format!(
        ": >calls; SQUEUE_PARTITION=other SCANCEL_STATE=RUNNING {SUBMIT}"
    ));
    let calls = folder.read("calls");
    assert!(
        calls.starts_with("scancel 102\n") && calls.contains("--array=1-2,4 "),
        "{calls}"
    );
}

#[test]
fn the_array_can_be_throttled() {
    let folder = cluster();
    let calls = calls_of(&folder, "--shards 4 --throttle 2");
    assert!(
        calls[0].contains("--array=1-4%2 ") && !calls[1].contains("--array"),
        "{calls:?}"
    );
    assert!(
        folder
            .fails(2, &format!("{SUBMIT} -- --array=%2"))
            .contains("--throttle")
    );
}

#[test]
fn a_record_of_the_first_format_cancels_no_other_job() {
    let folder = cluster();
    let first = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/studies/fixtures/slurm-1.json"
    );
    let restore = format!("mkdir -p {HOME}; cp '{first}' {HOME}/jobs.json");
    for (name, is_ours) in [("famopt-tiny-merge", true), ("thesis", false)] {
        folder.ok(&restore);
        enqueue(
            &folder,
            "queue-far",
            &[&format!("8 N/A PENDING {name}\t(null)")],
        );
        assert_eq!(
            calls_of(&folder, "-- -M far")[0] == "scancel -M far 8",
            is_ours
        );
    }
}

#[test]
fn a_refusal_by_sbatch_reaches_the_user() {
    let folder = cluster();
    folder.ok("printf '#!/bin/sh\\necho invalid partition >&2; exit 1\\n' >bin/sbatch");
    assert!(
        folder
            .fails(1, SUBMIT)
            .contains("sbatch failed: invalid partition")
    );
}

#[test]
fn a_task_asks_for_a_cpu_for_each_thread() {
    assert!(calls_of(&cluster(), "--shards 2 --threads 2")[0].contains("--cpus-per-task=2 "));
    let folder = cluster();
    assert!(calls_of(&folder, "--shards 1 --threads 2 --jobs 3")[0].contains("--cpus-per-task=6 "));
    for (cpus, jobs) in [(1, 1), (7, 3)] {
        let log = folder.ok(&format!(
            "SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_PER_TASK={cpus} sh {HOME}/shard.sh 2>&1"
        ));
        assert!(
            log.contains(&format!("{jobs} at a time, on 2 threads each")),
            "{log}"
        );
    }
}

#[test]
fn options_with_which_sbatch_would_not_name_our_job_are_refused_before_any_call() {
    let folder = cluster();
    for (options, cause) in [
        ("--quiet", "its id"),
        ("--time=5 --qui", "its id"),
        ("-Q", "its id"),
        ("-vHQ", "its id"),
        ("--test-only", "nothing"),
        ("--help", "nothing"),
        ("--usage", "nothing"),
        ("-V", "nothing"),
        ("--arr=1-2", "--shards"),
        ("-Oa1-2", "--shards"),
        ("-p short mine.sh", "script"),
        ("-H mine.sh", "script"),
        ("--hold --", "script"),
    ] {
        let message = folder.fails(2, &format!("{SUBMIT} -- {options}"));
        assert!(message.contains(cause), "{options}: {message}");
    }
    assert_eq!(folder.read("calls"), "");
    let alike = "-- -JQuick -q high --qos=high --account a --hold -Hp short --verbose";
    assert_eq!(calls_of(&folder, alike).len(), 2);
}

#[test]
fn a_solvers_options_reach_the_shards_and_the_merge() {
    let folder = cluster();
    calls_of(&folder, "--shards 1 --option tabu=false");
    run_task(&folder, 1);
    folder.ok(&format!("sh {HOME}/merge.sh"));
    let manifest = folder.read("it's 5% $HOME/results/tiny/manifest.json");
    assert!(manifest.contains(r#""tabu": "false""#), "{manifest}");
}

#[test]
fn the_snapshot_keeps_the_rules_of_an_instance_file() {
    let folder = cluster();
    let ruled = TINY.replace(
        "[family]",
        "[family]\nmax_modules = 5\nsite_fixed_cost = 70",
    );
    fs::write(folder.path("tiny.toml"), ruled).unwrap();
    let files = "name = 'files'\ninstances = ['a.json']\nstrategies = ['st']\nmax_times = [2]";
    fs::write(folder.path("files.toml"), files).unwrap();
    folder.ok("famopt generate tiny.toml --config C1 >a.json; famopt run files.toml --slurm");
    let copy = folder.ok("famopt generate .famopt/files/slurm/files.toml --config a");
    assert!(copy.contains(r#""max_modules": 5"#) && copy.contains(r#""fixed_cost": 70.0"#));
    assert_eq!(copy, folder.read("a.json"));
}
