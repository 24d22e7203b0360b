use std::fs;

use crate::support::{Folder, TINY};

#[test]
fn a_study_is_run_verified_and_reported_again() {
    let folder = Folder::with(TINY);
    assert!(
        folder
            .ok("famopt run tiny.toml --out far/away --jobs 2")
            .starts_with("48 solves: 48 optimal\n")
    );
    let solves = folder.read("far/away/results/tiny/solves.csv");
    let header = "variant,config,replicate,strategy,max_time,solver,status,cost,bound,modules,requirement,\
                  assembly_fixed,assembly_variable,production_fixed,production_variable,proof,reason\n";
    assert!(
        solves.starts_with(&format!("{header},C1,1,basic,2,native,optimal,")),
        "{solves}"
    );
    assert!(
        folder
            .ok("famopt verify far/away/results/tiny")
            .starts_with("OK: 48 solves, 48 proved")
    );

    let figures = folder.ok("ls far/away/figures/tiny");
    folder.ok(
        "cd far/away; rm -r figures results/tiny/report.html; cd results/tiny; famopt report .",
    );
    assert!(figures.contains(".svg") && folder.path("far/away/results/tiny/report.html").exists());
    assert_eq!(folder.ok("ls far/away/figures/tiny"), figures);

    fs::write(
        folder.path("far/away/results/tiny/solves.csv"),
        solves.replacen("optimal,", "optimal,1", 1),
    )
    .unwrap();
    assert!(
        folder
            .fails(1, "famopt verify far/away/results/tiny")
            .contains("FAILED")
    );
}

#[test]
fn a_generated_instance_solves_to_the_cost_of_its_row() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny --configs C6 --strategies red --max-times 2 --shard 1/1");
    let solves = folder.read(".famopt/tiny/parts/1-of-1/solves.csv");
    let in_study: f64 = solves
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .nth(7)
        .unwrap()
        .parse()
        .unwrap();
    let answer = folder.ok(
        "famopt generate tiny.toml --config C6 --replicate 1 > c6.json
                            famopt solve c6.json --strategy red --max-time 2 --json",
    );
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&answer).unwrap()["cost"],
        in_study
    );
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let folder = Folder::with(TINY);
    fs::write(folder.path("bad.toml"), TINY.replace("seed", "sead")).unwrap();
    let cases = [
        ("run nowhere.toml", "nowhere.toml: no such file"),
        ("run bad.toml", "bad.toml: line 3"),
        ("run tiny.toml --configs C9", "--configs"),
        ("run tiny.toml --strategies standard", "unknown strategy"),
        ("run tiny.toml --solver cplex", "--solver"),
        ("run tiny.toml --jobs 0", "--jobs"),
        ("run tiny.toml --time-limit nan", "--time-limit"),
        ("run tiny.toml --shard 3/2", "I from 1 to N"),
        ("run tiny.toml --slurm -- --array=1-9", "--shards"),
        ("generate paper --config C28", "C1 to C27"),
        ("generate paper --config C1 --replicate 11", "--replicate"),
        ("merge tiny.toml", "no part"),
        ("verify nowhere", "manifest.json"),
        ("report nowhere", "nowhere"),
        ("new ../up", "cannot name"),
        ("new tiny", "exists"),
    ];
    for (arguments, expected) in cases {
        let message = folder.fails(2, &format!("famopt {arguments}"));
        assert!(message.contains(expected), "{arguments}: {message}");
    }
    assert_eq!(folder.ok("ls -A"), "bad.toml\ntiny.toml\n");
    assert_eq!(folder.read("tiny.toml"), TINY);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(TINY);
    folder.ok("{ famopt generate paper --config C1 2>errors; echo $? >code; } | head -n 1");
    assert_eq!(
        (folder.read("errors"), folder.read("code")),
        (String::new(), "0\n".into())
    );
}

#[test]
fn a_family_of_trims_has_a_design_under_every_strategy_from_a_time_of_one() {
    let folder = Folder::with(
        "name = 'tiny'\nseed = 3\nreplicates = 1\n\
         strategies = ['basic', 'red', 'st1', 'st']\nmax_times = [1, 2]\n\
         family = { functions = 16, products = 8, trims = 2, modules = 40, demand_skew = 1 }\n\
         cost_grid = { x = [1], y = [0.1], z = [0.1] }\n",
    );
    assert!(
        folder
            .ok("famopt run tiny.toml")
            .starts_with("8 solves: 8 optimal\n")
    );
    assert!(
        folder
            .ok("famopt verify results/tiny")
            .starts_with("OK: 8 solves")
    );
    let refusal = folder.fails(
        2,
        "sed -i.old 's/trims = 2/trims = 9/' tiny.toml; famopt generate tiny.toml --config C1",
    );
    assert!(
        refusal.contains("family.trims: must be from 0 to 8, not 9"),
        "{refusal}"
    );
}
