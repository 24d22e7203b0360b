//! Experiments whose solver is a program of the user's, seen in their results, journal and
//! messages.

use std::fs;
use std::io::{BufRead, BufReader};

use crate::support::Folder;

const EXPERIMENT: &str = r#"
name = "tiny"
seed = 7
replicates = 1
strategies = ["basic", "st"]
max_times = [2]
solvers = ["native", "mine"]
family = { functions = 3, products = 4, product_functions = [1, 2] }
cost_grid = { x = [1], y = [5], z = [1] }

[[algorithms]]
name = "mine"
command = ["sh", "mine.sh", "{instance}", "{strategy}", "{max_time}", "{seed}"]
"#;
const SOLVE: &str =
    r#"famopt solve "$1" --strategy "$2" --max-time "$3" --json | tr -d '\n'; echo"#;
const COMPARE: &str = "famopt compare lab/tiny.toml 2>&1";
const RUN: &str = "famopt run lab/tiny.toml --solver mine 2>&1";

/// The experiment and its script are in `lab/`, and commands start one folder above.
fn with_script(keys: &str, script: &str) -> Folder {
    let folder = Folder::with(&format!("{keys}{EXPERIMENT}"));
    folder.ok("mkdir lab; mv tiny.toml lab");
    fs::write(folder.path("lab/mine.sh"), script).unwrap();
    folder
}

/// The lines of a result file that are about the algorithm.
fn own_lines(folder: &Folder, file: &str) -> Vec<String> {
    let text = folder.read(&format!("results/tiny/{file}"));
    text.lines()
        .filter(|line| line.contains(",mine,"))
        .map(String::from)
        .collect()
}

#[track_caller]
fn assert_all(lines: Vec<String>, count: usize, part: &str) {
    assert!(
        lines.len() == count && lines.iter().all(|line| line.contains(part)),
        "{part:?} in {lines:?}"
    );
}

#[test]
fn each_repeat_gives_the_algorithm_another_seed_and_another_order() {
    let log = r#"echo "$4 $(cksum <"$1")" >>calls"#;
    let folder = with_script("repeats = 3\nsolver_seed = 10", &format!("{log}\n{SOLVE}"));
    assert!(folder.ok(COMPARE).contains("12 solves: 12 optimal"));
    assert_eq!(
        folder.ok("sort -u lab/calls | cut -d ' ' -f 1"),
        "10\n11\n12\n"
    );
    assert_eq!(
        folder
            .ok("cut -d ' ' -f 2 lab/calls | sort -u | wc -l")
            .trim(),
        "3"
    );
    assert_eq!(own_lines(&folder, "progress.csv").len(), 6);
    folder.ok("rm -r lab; famopt verify results/tiny; famopt report results/tiny");
}

#[test]
fn an_edited_script_is_run_again_and_the_other_solvers_are_not() {
    let folder = with_script("", SOLVE);
    folder.ok(COMPARE);
    assert!(folder.ok(COMPARE).contains("0 solved now"));
    folder.ok("echo '# better' >>lab/mine.sh");
    let output = folder.ok(COMPARE);
    assert!(
        output.contains("2 solved now and 2 taken") && output.contains("this revision of mine"),
        "{output}"
    );
}

#[test]
fn a_claim_that_another_solver_refutes_fails_the_comparison() {
    for claim in [
        r#"{"status": "unknown", "bound": 1e12}"#,
        r#"{"status": "infeasible"}"#,
    ] {
        let folder = with_script("", &format!("echo '{claim}'"));
        let message = folder.fails(1, COMPARE);
        assert!(
            message.contains("CONTRADICT EACH OTHER, in 2 solves"),
            "{message}"
        );
        assert!(
            folder
                .read("results/tiny/contradictions/1.txt")
                .contains("--solvers=mine")
        );
        folder.fails(1, "famopt verify results/tiny");
        assert!(
            folder
                .ok(&format!("{RUN} --out alone"))
                .contains("its own claims")
        );
    }
}

#[test]
fn a_crash_or_a_broken_design_is_marked_and_explained_and_not_tried_again() {
    let empty = r#"echo '{"status": "feasible", "design": {"boms": {}, "production": {}}}'"#;
    for (script, cause) in [
        ("echo 'bad day' >&2; exit 9", "bad day"),
        (empty, "design is invalid"),
    ] {
        let folder = with_script("", script);
        for effort in ["4 solved now", "0 solved now"] {
            let output = folder.ok(COMPARE);
            let expected = ["mine failed in 2 of 2 solves", cause, effort];
            assert!(
                expected.iter().all(|part| output.contains(part)) && !output.contains("AGREE"),
                "{output}"
            );
            assert_all(own_lines(&folder, "solves.csv"), 2, ",unknown,");
            assert_all(own_lines(&folder, "timings.csv"), 2, ",solver");
        }
    }
}

#[test]
fn an_answer_before_a_crash_stands_with_the_cause_beside_it() {
    let folder = with_script("", &format!("{SOLVE}\necho 'bad day' >&2; exit 9"));
    folder.ok(COMPARE);
    assert_all(own_lines(&folder, "solves.csv"), 2, ",optimal,");
    assert_all(own_lines(&folder, "solves.csv"), 2, "bad day");
    assert_all(own_lines(&folder, "timings.csv"), 2, ",solver");
}

#[test]
fn a_failure_of_the_machine_is_tried_again_and_replaces_no_answer() {
    let folder = with_script("", SOLVE);
    let broken = format!("TMPDIR=$PWD/absent {RUN}");
    for _ in 0..2 {
        let output = folder.ok(&broken);
        assert!(
            output.contains("could not run on this machine in 2 of 2") && !output.contains("AGREE"),
            "{output}"
        );
        assert_all(own_lines(&folder, "timings.csv"), 2, ",machine");
        assert_eq!(folder.journaled(), [""; 0]);
    }
    assert!(folder.ok(RUN).contains("2 solves: 2 optimal"));

    let answers = folder.read("results/tiny/solves.csv");
    let output = folder.ok(&format!("{broken} --fresh"));
    assert!(
        output.contains("stay as they are") && !output.contains("AGREE"),
        "{output}"
    );
    assert_eq!(folder.read("results/tiny/solves.csv"), answers);
}

#[test]
fn an_algorithm_that_cannot_work_is_refused_before_anything_is_solved() {
    for (old, new) in [
        ("{seed}", "{sede}"),
        ("\"sh\"", "\"no-such-program\""),
        ("\"mine\"", "\"native\""),
    ] {
        let folder = with_script("", SOLVE);
        let text = folder
            .read("lab/tiny.toml")
            .replace(", \"mine\"]", "]")
            .replace(old, new);
        fs::write(folder.path("lab/tiny.toml"), text).unwrap();
        let solvers = if old == "\"mine\"" { "native" } else { "mine" };
        assert!(
            folder
                .fails(2, &format!("{COMPARE} --solvers {solvers}"))
                .contains(new)
        );
        assert!(!folder.path(".famopt").exists());
    }
}

#[test]
fn a_long_solve_is_named_with_its_gap_and_the_way_to_limit_it() {
    let answer = format!("{{ {SOLVE}; }} | sed 's/\"bound\": *[^,]*/\"bound\": 0/'");
    let folder = with_script("", &format!("{answer}\nexec sleep 600"));
    let mut running =
        folder.start("run lab/tiny.toml --solver mine --strategies st --time-limit 300");
    let (mut has_gap, mut has_advice) = (false, false);
    // On a busy machine, the first notice may come before the answer.
    for line in BufReader::new(running.0.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap)
    {
        has_gap |= line.starts_with("Still solving C1, replicate 1, st, T = 2, mine")
            && line.ends_with("gap 100.00%");
        has_advice |= line.contains("--time-limit");
        if has_gap && has_advice {
            return;
        }
    }
    panic!("the run ended in silence");
}

#[test]
fn slurm_submits_a_shard_again_after_a_failure_of_the_machine_or_an_edit() {
    let folder = with_script("", SOLVE);
    folder.ok("mkdir bin; printf '#!/bin/sh\\n\
               echo 101\\n' >bin/sbatch; printf '#!/bin/sh\\n\
               ' >bin/squeue; chmod +x bin/*");
    let submitted = || folder.ok(&format!("{RUN} --slurm --shards 2"));
    folder.ok(&format!(
        "{RUN} --shard 1/2; TMPDIR=$PWD/absent {RUN} --shard 2/2"
    ));
    assert!(submitted().contains("Submitted shards 2 as"));
    folder.ok("echo '# better' >>lab/mine.sh");
    assert!(submitted().contains("Submitted shards 1-2 as"));
}

#[test]
fn an_external_command_finds_its_file_beside_the_experiment_or_in_the_current_folder() {
    let external = r#"
        [[external]]
        name = "outside"
        command = ["sh", "outside.sh", "{model}", "{solution}"]
        solution = "cbc"
    "#;
    for place in ["lab", "."] {
        let folder = with_script("", "");
        fs::write(
            folder.path("lab/tiny.toml"),
            format!("{EXPERIMENT}{external}"),
        )
        .unwrap();
        let script = r#"echo "Infeasible - objective value 0" >"$2""#;
        fs::write(folder.path(place).join("outside.sh"), script).unwrap();
        let output = folder.ok("famopt run lab/tiny.toml --solver outside");
        assert!(output.contains("2 infeasible"), "{place}: {output}");
    }
}
