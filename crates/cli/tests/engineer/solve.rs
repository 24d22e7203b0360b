use serde_json::{Value, json};

use crate::{Desk, FAMILY};

const SOLVE: &str = "solve family.json --strategy st1 --max-time 2";

#[test]
fn json_is_the_answer_alone() {
    let answer = Desk::new().json(&format!("{SOLVE} --time-limit 59.5 --gap 0.001"), 0);
    assert_eq!(
        (&answer["status"], &answer["cost"]),
        (&json!("optimal"), &json!(6200.0))
    );
    assert!((6193.8..=6200.0).contains(&answer["bound"].as_f64().unwrap()));
    let design = json!({
        "boms": {"Tourer": ["Console"], "Town": ["Console"]},
        "production": {"Console": {"Tunis": 500}},
    });
    assert_eq!(answer["design"], design);
}

#[test]
fn a_seed_and_an_iteration_limit_decide_the_tabu_search() {
    let desk = Desk::with_large_family();
    let solve = |seed: u64| {
        let search = format!("--solver tabu --seed {seed} --iterations 5");
        desk.json(
            &format!("solve large.json --strategy basic --max-time 4 {search}"),
            0,
        )
    };
    let first = solve(1);
    assert_eq!(first["status"], "feasible");
    assert_eq!(first, solve(1));
    assert_ne!(first["design"], solve(2)["design"]);
}

#[test]
fn a_milp_solver_agrees_in_either_formulation() {
    for options in ["microlp --formulation paper", "microlp"] {
        assert_eq!(
            Desk::new().json(&format!("{SOLVE} --solver {options}"), 0)["cost"],
            6200.0,
            "{options}"
        );
    }
}

#[test]
fn the_text_has_the_costs_the_boms_the_production_and_the_loads() {
    let text = Desk::new().run(SOLVE).exits(0);
    let tables = "
Modules
  no.  module   holds       made at  products  units  fixed cost  total cost
    1  Console  radio, gps  Tunis           2    500       1,200       6,200

Costs
  term                  cost  percent
  assembly fixed         900     14.5
  assembly variable    1,250     20.2
  production fixed       300      4.8
  production variable  3,750     60.5
  total                6,200    100.0

Bills of materials
  product  demand  time  modules  extra
  Tourer      400     2  Console
  Town        100     2  Console  gps

Production
  module   site   units   load
  Console  Tunis    500  1,500

Sites
  site    load  capacity  percent
  Tunis  1,500     2,000       75
";
    let start = "read: 2 products with a total demand of 500, 2 modules, 1 site with a total capacity of \
         2,000\nfamily: strategy st1, max time 2, solver native\noptimal: cost 6,200 with 1 module;";
    assert!(text.starts_with(start) && text.ends_with(tables), "{text}");
}

#[test]
fn infeasible_comes_with_its_reason() {
    for (old, new, reason) in [
        (
            "\"time\": 2",
            "\"time\": 2.5",
            "product \"Tourer\" has no BOM within time 2: it needs 2.5",
        ),
        (
            "\"gps\"], \"fixed",
            "\"fax\"], \"fixed",
            "function \"gps\", which product \"Tourer\" needs, is in no module",
        ),
        (
            "2000",
            "1000",
            "capacity is short by at least 300: any design puts a load of 1300 or more on \
             \"Tunis\"",
        ),
    ] {
        let desk = Desk::with(
            &FAMILY
                .replacen("\"gps\"]", "\"gps\", \"fax\"]", 1)
                .replace(old, new),
        );
        let answer = desk.json(SOLVE, 3);
        assert_eq!(
            (&answer["status"], &answer["design"]),
            (&json!("infeasible"), &Value::Null)
        );
        assert!(
            answer["reason"].as_str().unwrap().starts_with(reason),
            "{answer}"
        );
        assert!(desk.run(SOLVE).exits(3).contains(reason));
    }
}

#[test]
fn statistics_show_which_searches_an_option_leaves() {
    let desk = Desk::with_large_family();
    let solve = "solve large.json --strategy basic --max-time 4 --gap 0.05 --threads 1 --quiet";
    assert!(desk.json(solve, 0).get("statistics").is_none());

    let solve = format!("{solve} --statistics --option tabu=false --option price_and_cut=false");
    let searches = &desk.json(&solve, 0)["statistics"]["searches"];
    assert_eq!(searches["lagrangian"]["work_share"], 1.0, "{searches}");
    assert!(searches["lagrangian"]["nodes"].is_u64(), "{searches}");
    assert_eq!(searches["tabu"]["nodes"].as_u64().unwrap_or(0), 0);
    let text = desk.run(&solve).exits(0);
    let table = text.split_once("\nStatistics\n").unwrap().1;
    assert!(
        table.contains("percent of work") && table.contains("lagrangian"),
        "{table}"
    );
}

#[test]
fn a_setup_stands_for_a_solver_with_its_options() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "[[setups]]\nname = 'plain'\nsolver = 'native'\noptions = { tabu = false }",
    );
    let text = desk
        .run(&format!("{SOLVE} --solvers-from mine.toml --solver plain"))
        .exits(0);
    assert!(
        text.contains("solver native\noptimal: cost 6,200"),
        "{text}"
    );
}

#[test]
fn a_time_out_is_unknown_and_says_so() {
    let hurried = "solve large.json --strategy st1 --max-time 4 --solver microlp --time-limit 0";
    let answer = Desk::with_large_family().json(hurried, 4);
    assert_eq!(answer["status"], "unknown");
    assert!(
        answer["reason"].as_str().unwrap().contains("time limit"),
        "{answer}"
    );
}

#[test]
fn bad_input_exits_2() {
    let desk = Desk::new();
    desk.run("solve absent.json --strategy st --max-time 2")
        .refuses("absent.json");
    desk.run("solve family.json --strategy strd --max-time 2")
        .refuses("did you mean");
    desk.run("solve family.json --strategy st --max-time -1")
        .refuses("--max-time");
    for option in [
        "--gap nan",
        "--time-limit inf",
        "--solver none",
        "--formulation weak",
        "--out design.pdf",
        "--option tabu",
        "--option tabbu=false",
        "--option tabu=perhaps",
        "--max-modules 0",
        "--max-modules -1",
        "--demand 0",
        "--demand nan",
        "--demand 1e300",
    ] {
        desk.run(&format!("{SOLVE} {option}"))
            .refuses(option.split(' ').next().unwrap());
    }
    Desk::with(&FAMILY.replace("2.5", "-2.5"))
        .run(SOLVE)
        .refuses("family.json: modules[0].unit_cost");
}

#[test]
fn out_writes_each_format() {
    let desk = Desk::new();
    let outs = "--out a/d.json --out d.xlsx --out d.csv --out d --out d.html";
    let printed = desk.run(&format!("{SOLVE} --json {outs}")).exits(0);
    assert_eq!(desk.read("a/d.json"), printed);
    assert_eq!(
        desk.read("d/production.csv"),
        "module,site,units,load\nConsole,Tunis,500,1500\n"
    );
    assert!(
        desk.read("d/summary.csv")
            .contains("\nfamily,st1,2,native,optimal,6200,")
    );
    assert!(
        std::fs::read(desk.path("d.xlsx"))
            .unwrap()
            .starts_with(b"PK")
    );
    assert!(desk.read("d.html").contains(">Console</td>"));

    let rows = desk.rows("d.csv");
    let made = rows
        .iter()
        .find(|row| row["table"] == "production")
        .unwrap();
    assert_eq!(
        [&made["module"], &made["site"], &made["units"]],
        ["Console", "Tunis", "500"]
    );

    desk.run("solve family.json --strategy st1 --max-time 1 --out d")
        .exits(3);
    assert_eq!(desk.read("d/production.csv"), "module,site,units,load\n");
}

#[test]
fn out_never_replaces_the_family() {
    let desk = Desk::new();
    desk.run(&format!("{SOLVE} --out ./family.json"))
        .refuses("the family is read from there");
    assert_eq!(desk.read("family.json"), FAMILY);
    desk.run("convert family.json tables").exits(0);
    desk.run("solve tables --strategy st --max-time 2 --out tables/sites.csv")
        .refuses("is read from there");
}

#[cfg(unix)]
#[test]
fn out_may_be_standard_output_whatever_is_behind_it() {
    let desk = Desk::new();
    let arguments = format!("{SOLVE} --out /dev/stdout");
    let piped = desk.run(&arguments).exits(0);
    assert!(
        piped.starts_with("{\"status\":\"optimal\"") && piped.contains("Bills of materials"),
        "{piped}"
    );

    let mut log = std::fs::File::create(desk.path("log")).unwrap();
    std::io::Write::write_all(&mut log, b"earlier\n").unwrap();
    assert!(
        desk.command(&arguments)
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(desk.read("log"), format!("earlier\n{piped}"));
}

#[test]
fn the_answer_is_printed_even_if_it_cannot_be_written() {
    let run = Desk::new().run(&format!("{SOLVE} --out family.json/design.html"));
    assert!(run.stderr.contains("cannot write") && run.exits(1).contains("optimal"));
}

#[test]
fn names_stay_text() {
    let desk = Desk::with(
        &FAMILY
            .replace("Console", "=<script>&")
            .replace("Town", "\\u001b[2J"),
    );
    let text = desk.run(&format!("{SOLVE} --out d.html --out d")).exits(0);
    assert!(text.contains("\\u{1b}[2J") && !text.contains('\u{1b}'));
    assert!(
        desk.read("d.html").contains("=&lt;script&gt;&amp;")
            && !desk.read("d.html").contains("<script")
    );
    assert!(desk.read("d/production.csv").contains("\n'=<script>&,"));
}

/// Linux shows when the handler is in place, and how much the solver has worked since, however busy
/// the machine.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_the_best_design_so_far() {
    use std::process::{Command, Stdio};

    let desk = Desk::with_large_family();
    let endless = "solve large.json --strategy st2 --max-time 6 --json --gap 0 --time-limit 600";
    let child = desk
        .command(endless)
        .arg("--quiet")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let field = |index: usize| -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        assert!(!stat.contains(") Z "), "the solve ended by itself");
        stat.split(' ').nth(index).unwrap().parse().unwrap()
    };
    let (user_ticks, caught_signals) = (13, 33);
    while field(caught_signals) >> (libc::SIGINT - 1) & 1 == 0 || field(user_ticks) < 150 {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &answer["status"]),
        (Some(0), &json!("feasible"))
    );
    assert_eq!(answer["design"]["boms"].as_object().unwrap().len(), 120);
}
