//! What a solve leaves beside its answer: processor time, memory and a log.

use std::fs;

use crate::support::{Folder, TINY};

const ONE_SOLVE: &str = "famopt run tiny.toml --configs C1 --strategies st1 --max-times 3";

fn timing(folder: &Folder, column: &str) -> f64 {
    folder.column("results/tiny/timings.csv", column)[0]
        .parse()
        .unwrap()
}

#[test]
fn a_solve_of_famopts_own_has_its_processor_time_also_from_the_journal() {
    for threads in [1, 2] {
        let folder = Folder::with(&format!("threads = {threads}{TINY}"));
        folder.ok(ONE_SOLVE);
        let first = timing(&folder, "cpu_seconds");
        assert!(first > 0.0);
        assert!(folder.ok(ONE_SOLVE).contains("1 taken from the journal"));
        assert_eq!(timing(&folder, "cpu_seconds"), first);
        assert!(!folder.path(".famopt/tiny/logs").exists());
    }
}

#[test]
fn a_program_leaves_its_own_time_and_memory_and_the_end_of_its_log() {
    let algorithm = "[[algorithms]]\nname = '../mine'\ncommand = ['sh', 'mine.sh']";
    let folder = Folder::with(&format!("solver = '../mine'{TINY}{algorithm}"));
    let script = r#"
        ballast=$(head -c 100000000 /dev/zero | tr '\0' x)
        yes working | head -n 200000 >&2
        echo 'last words' >&2
        echo '{"status": "unknown"}'
    "#;
    fs::write(folder.path("mine.sh"), script).unwrap();
    folder.ok(ONE_SOLVE);
    assert!(timing(&folder, "cpu_seconds") > 0.01);
    assert!(timing(&folder, "peak_memory_bytes") > 1e8);
    let log = folder.ok("cat .famopt/tiny/logs/C1-r1-st1-T3-.._mine-*.log");
    assert!(
        log.len() < 100_000 && log.contains("last words"),
        "{}",
        log.len()
    );
}
