//! `solve` and `sweep` with the user's own programs, and with a seed.

use std::fs;

use serde_json::Value;

use crate::Desk;

/// `hint` answers with the design in its folder's `answer.json`, and notes its seed there.
const SOLVERS: &str = r#"
[[algorithms]]
name = "hint"
command = ["sh", "-c", 'echo "$1" >>seeds; cat answer.json', "{instance}", "{seed}"]

[[external]]
name = "my-glpk"
command = ["glpsol", "--lp", "{model}", "--write", "{solution}"]
solution = "glpk"
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path("tools")).unwrap();
    fs::write(desk.path("tools/solvers.toml"), SOLVERS).unwrap();
    desk.run("solve family.json --strategy basic --max-time 2 --out tools/answer.json")
        .exits(0);
    desk
}

#[test]
fn solve_takes_an_algorithm_or_glpsol_from_a_file() {
    let desk = desk();
    let solve = "solve family.json --strategy st1 --max-time 2 --json --seed 7";
    for (solver, cost) in [("hint", 6900.0), ("my-glpk", 6200.0)] {
        let printed = desk
            .run(&format!(
                "{solve} --solvers-from tools/solvers.toml --solver {solver}"
            ))
            .exits(0);
        assert_eq!(
            serde_json::from_str::<Value>(&printed).unwrap()["cost"],
            cost,
            "{solver}"
        );
    }
    assert_eq!(desk.read("tools/seeds"), "7\n");
    desk.run(&format!("{solve} --solver hint"))
        .refuses("--solvers-from");
    desk.run(&format!("{solve} --solvers-from nowhere.toml"))
        .refuses("nowhere.toml");
}

#[test]
fn sweep_gives_an_algorithm_its_seed_and_solves_again_for_another() {
    let desk = desk();
    let sweep = "sweep family.json --strategies basic --max-times 2 --solvers-from \
                 tools/solvers.toml --solver hint";
    for seed in [3, 3, 4] {
        assert!(
            desk.run(&format!("{sweep} --seed {seed}"))
                .exits(0)
                .contains("6,900.00")
        );
    }
    assert_eq!(desk.read("tools/seeds"), "3\n4\n");
}
