//! `--threads` of `solve` and `sweep`.

use std::fs;

use serde_json::Value;

use crate::Desk;

const SOLVE: &str = "solve medium.json --strategy st1 --max-time 3 --json --quiet";

/// With `medium.json`, a family that takes some branching.
fn desk() -> Desk {
    let desk = Desk::new();
    let experiment = "name = 'medium'\nseed = 1\nreplicates = 1\n\
                      strategies = ['basic']\nmax_times = [3]\n\
                      family = { functions = 7, products = 18 }\n\
                      costs = [{ name = 'C', x = 1, y = 5, z = 5 }]";
    fs::write(desk.path("medium.toml"), experiment).unwrap();
    let family = desk
        .run("generate medium.toml --config C --replicate 1")
        .exits(0);
    fs::write(desk.path("medium.json"), family).unwrap();
    desk
}

#[test]
fn several_threads_repeat_their_answer_and_agree_with_one() {
    let desk = desk();
    let solve = |threads: usize| desk.run(&format!("{SOLVE} --threads {threads}")).exits(0);
    let one: Value = serde_json::from_str(&solve(1)).unwrap();
    for threads in [2, 3] {
        let text = solve(threads);
        assert_eq!(text, solve(threads));
        let several: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(several["status"], "optimal");
        assert!(
            several["bound"].as_f64() <= one["cost"].as_f64(),
            "{several} but {one}"
        );
        assert!(
            one["bound"].as_f64() <= several["cost"].as_f64(),
            "{several} but {one}"
        );
    }
}

#[test]
fn the_tabu_search_repeats_its_answer_on_several_threads() {
    let desk = desk();
    let solve = || {
        desk.run(&format!(
            "{SOLVE} --solver tabu --iterations 200 --threads 3"
        ))
        .exits(0)
    };
    assert_eq!(solve(), solve());
}

#[test]
fn a_number_out_of_range_is_refused_and_the_largest_works() {
    let desk = Desk::new();
    let solve = "solve family.json --strategy st1 --max-time 2";
    for threads in ["0", "-1", "1.5", "all", "1025", "99999999999999999999999"] {
        for command in [solve, "sweep family.json", "run quick", "compare backends"] {
            desk.run(&format!("{command} --threads {threads}"))
                .refuses("a whole number from 1 to 1024");
        }
    }
    for solver in ["native", "tabu --iterations 20"] {
        assert!(
            desk.run(&format!("{solve} --solver {solver} --threads 1024"))
                .exits(0)
                .contains("6,200")
        );
    }
}

#[test]
fn a_solver_without_threads_says_so_only_if_they_were_asked_for() {
    let desk = Desk::new();
    let solve = "solve family.json --strategy st1 --max-time 2 --solver microlp --quiet";
    assert_eq!(desk.run(solve).stderr, "");
    assert!(
        desk.run(&format!("{solve} --threads 2"))
            .stderr
            .contains("--threads changes nothing")
    );
}

#[test]
fn a_sweep_repeats_its_results_and_records_its_threads() {
    let desk = desk();
    let sweep = |out: &str, more: &str| {
        desk.run(&format!(
            "sweep medium.json --strategies basic,st1 --max-times 3 --out {out} {more}"
        ))
        .exits(0);
        let read = |file| desk.read(&format!("{out}/results/medium/{file}"));
        (
            read("solves.csv"),
            serde_json::from_str::<Value>(&read("manifest.json")).unwrap(),
        )
    };
    let cores = std::thread::available_parallelism().unwrap().get();
    let (solves, manifest) = sweep("first", "");
    assert!(
        manifest["command"]
            .as_str()
            .unwrap()
            .contains(&format!("--threads={cores}")),
        "{manifest}"
    );
    assert_eq!(
        manifest["threads"]["count"].as_u64().unwrap_or(1),
        cores as u64
    );
    assert_eq!(
        sweep("second", &format!("--threads {cores} --jobs 1")).0,
        solves
    );
}
