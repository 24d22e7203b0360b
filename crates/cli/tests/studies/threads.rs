//! The `threads` key of an experiment.

use crate::support::{Folder, TINY};

fn with_threads(threads: &str) -> Folder {
    Folder::with(&format!("threads = {threads}\n{TINY}"))
}

#[test]
fn results_do_not_depend_on_jobs_or_shards_and_say_how_many_threads_made_them() {
    let folder = with_threads("2");
    folder.ok("famopt run tiny.toml --configs C1,C8 --jobs 1 --out a
               famopt run tiny.toml --configs C1,C8 --jobs 3 --out b --shard 1/2
               famopt run tiny.toml --configs C1,C8 --out b --shard 2/2
               famopt merge tiny.toml --configs C1,C8 --out b
               cmp a/results/tiny/solves.csv b/results/tiny/solves.csv");
    assert!(
        folder
            .read("b/results/tiny/report.html")
            .contains("2 a solve")
    );
    folder.fails(
        2,
        "famopt merge tiny.toml --configs C1,C8 --out b --threads 1",
    );
}

#[test]
fn the_journal_answers_only_for_the_same_number() {
    let folder = with_threads("1");
    folder.ok("famopt run tiny.toml --configs C1");
    assert!(
        !folder
            .read("results/tiny/manifest.json")
            .contains("\"threads\"")
    );
    let backlog = |threads| {
        folder.ok(&format!(
            "famopt run tiny.toml --configs C1 --dry-run --threads {threads}"
        ))
    };
    assert!(backlog(1).contains("6 done") && backlog(2).contains("0 done"));
}

#[test]
fn by_default_no_more_solves_run_than_their_threads_leave_room_for() {
    let cores = std::thread::available_parallelism().unwrap().get();
    let output =
        with_threads(&(cores + 1).to_string()).ok("famopt run tiny.toml --configs C1,C2 2>&1");
    assert!(
        output.contains("1 at a time") && output.contains("this machine only"),
        "{output}"
    );
}

#[test]
fn a_number_out_of_range_is_refused() {
    for threads in ["0", "-1", "1.5", "'all'", "1025"] {
        assert!(
            with_threads(threads)
                .fails(2, "famopt run tiny.toml")
                .contains("threads"),
            "{threads}"
        );
    }
}
