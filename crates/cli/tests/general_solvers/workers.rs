use std::process::{Child, Command};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use std::{fs, thread};

use famopt_core::draft::Draft;
use famopt_core::{Instance, Outcome, Problem, Status};
use famopt_generator::Recipe;
use famopt_solvers::{Algorithm, Progress, Settings, Solution, SolverOptions, solver};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::compare::EXPERIMENT;
use crate::{FAMOPT, easy_family, family, famopt, save};

fn eventually<T>(mut condition: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
        thread::sleep(Duration::from_millis(10));
    }
}

/// The fields of `/proc/ID/stat` that follow the program's name: state, parent and so on.
fn stat(id: u32) -> Option<Vec<String>> {
    let text = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    Some(
        text.rsplit_once(')')?
            .1
            .split_whitespace()
            .map(String::from)
            .collect(),
    )
}

fn child_of(parent: u32) -> u32 {
    eventually(|| {
        let mut ids = fs::read_dir("/proc")
            .unwrap()
            .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        ids.find(|&id| stat(id).is_some_and(|fields| fields[1] == parent.to_string()))
    })
}

fn wait_until_gone(id: u32) {
    eventually(|| stat(id).is_none_or(|fields| fields[0] == "Z").then_some(()));
}

/// A famopt whose solve would take far longer than any test.
struct HardSolve {
    folder: TempDir,
    parent: Child,
}

impl HardSolve {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        save(&family(&Recipe::default()), folder.path());
        let answer = fs::File::create(folder.path().join("answer.json")).unwrap();
        let arguments = "solve family.json --strategy st1 --max-time 3 --solver microlp \
                         --time-limit 120 --json";
        Self {
            parent: famopt(folder.path(), arguments)
                .stdout(answer)
                .spawn()
                .unwrap(),
            folder,
        }
    }

    /// Its worker, once that has read its request and so started its second thread.
    fn worker(&self) -> u32 {
        let worker = child_of(self.parent.id());
        eventually(|| {
            (fs::read_dir(format!("/proc/{worker}/task"))
                .unwrap()
                .count()
                > 1)
            .then_some(worker)
        })
    }

    fn reason(&mut self) -> String {
        self.parent.wait().unwrap();
        let answer = fs::read(self.folder.path().join("answer.json")).unwrap();
        serde_json::from_slice::<Value>(&answer).unwrap()["reason"]
            .as_str()
            .unwrap()
            .into()
    }
}

impl Drop for HardSolve {
    fn drop(&mut self) {
        self.parent.kill().and_then(|()| self.parent.wait()).ok();
    }
}

fn signal(name: &str, id: u32) {
    let kill = Command::new("sh")
        .args(["-c", &format!("kill -{name} {id}")])
        .status();
    assert!(kill.unwrap().success());
}

#[test]
fn a_killed_worker_costs_one_solve() {
    let mut solve = HardSolve::start();
    signal("KILL", solve.worker());
    assert!(solve.reason().starts_with("the worker was killed"));
}

#[test]
fn ctrl_c_ends_the_worker() {
    let mut solve = HardSolve::start();
    let worker = solve.worker();
    signal("INT", solve.parent.id());
    assert!(solve.reason().starts_with("interrupted"));
    wait_until_gone(worker);
}

#[test]
fn a_worker_does_not_outlive_its_parent() {
    let solve = HardSolve::start();
    let worker = solve.worker();
    signal("KILL", solve.parent.id());
    wait_until_gone(worker);
}

#[test]
fn an_external_solver_and_its_files_do_not_outlive_famopt() {
    let (folder, temporary) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let hanging = r#"
        [[external]]
        name = "hangs"
        command = ["sh", "-c", "sleep 120 & wait", "{model}", "{solution}"]
        solution = "cbc"
    "#;
    fs::write(
        folder.path().join("duel.toml"),
        format!("{EXPERIMENT}{hanging}"),
    )
    .unwrap();
    let mut command = famopt(folder.path(), "run duel.toml --solver hangs --jobs 1");
    let solve = HardSolve {
        parent: command.env("TMPDIR", temporary.path()).spawn().unwrap(),
        folder,
    };
    let worker = solve.worker();
    let shell = child_of(worker);
    let sleeper = child_of(shell);
    assert_eq!(fs::read_dir(&temporary).unwrap().count(), 1);

    signal("KILL", solve.parent.id());
    [worker, shell, sleeper]
        .into_iter()
        .for_each(wait_until_gone);
    assert_eq!(fs::read_dir(&temporary).unwrap().count(), 0);
}

fn solve(name: &str, options: &mut SolverOptions, instance: &Instance) -> Outcome {
    solution(name, options, instance).outcome
}

fn solution(name: &str, options: &mut SolverOptions, instance: &Instance) -> Solution {
    options.worker.get_or_insert(FAMOPT.into());
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(60));
    let problem = Problem {
        instance,
        strategy: "st".parse().unwrap(),
        max_time: 3.0,
    };
    solver(name, options).unwrap().solve(&problem, &settings)
}

#[test]
fn running_out_of_memory_costs_one_solve() {
    let mut options = SolverOptions::default();
    options.memory_limit = Some(12 << 20);
    let large = family(&Recipe::default());
    let Outcome::Unknown { reason, .. } = solve("microlp", &mut options, &large) else {
        panic!("12 MB cannot hold this model");
    };
    assert_eq!(
        reason,
        "the worker ran out of memory, under a memory limit of 12 MB"
    );

    // With this much the model is written, and the library itself runs short.
    options.memory_limit = Some(25 << 20);
    for (name, built) in [
        ("cbc", cfg!(feature = "cbc")),
        ("highs", cfg!(feature = "highs")),
    ] {
        let outcome = built.then(|| solve(name, &mut options, &large));
        let names_memory = |outcome: &Outcome| matches!(outcome, Outcome::Unknown { reason, .. } if reason.contains("memory"));
        assert!(
            outcome.as_ref().is_none_or(names_memory),
            "{name}: {outcome:?}"
        );
    }

    options.memory_limit = Some(500 << 20);
    assert_eq!(
        solve("microlp", &mut options, &easy_family()).status(),
        Status::Optimal
    );
}

/// Its model has more pairs than famopt writes without a memory limit.
fn huge_family() -> Instance {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (12, 1000, [4, 9]);
    family(&recipe)
}

#[test]
fn a_memory_limit_replaces_the_limit_on_the_size_of_a_model() {
    let huge = huge_family();
    for (memory_limit, cause) in [
        (None, "pairs of a product and a module"),
        (Some(100 << 20), "out of memory"),
    ] {
        let mut options = SolverOptions::default();
        options.memory_limit = memory_limit;
        let outcome = solve("microlp:paper", &mut options, &huge);
        assert!(
            matches!(&outcome, Outcome::Unknown { reason, .. } if reason.contains(cause)),
            "{outcome:?}"
        );
    }
}

#[test]
fn glpsol_runs_under_a_worker() {
    let command = json!(["glpsol", "--lp", "{model}", "--write", "{solution}"]);
    let mut options = SolverOptions::default();
    options.external = vec![
        serde_json::from_value(json!({"name": "glpk", "command": command, "solution": "glpk"}))
            .unwrap(),
    ];
    assert_eq!(
        solve("glpk", &mut options, &easy_family()).status(),
        Status::Optimal
    );
}

#[test]
fn a_memory_limit_that_cannot_be_set_is_a_warning_and_leaves_the_limit_on_size() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = SolverOptions::default();
    options.memory_limit = Some(4000 << 20);
    // A shell writes it: a file that this process had open for writing could still be busy in
    // another test's child.
    let worker = folder.path().join("limited");
    let script = format!("#!/bin/sh\nulimit -d 3000000\nexec '{FAMOPT}' worker\n");
    let install = Command::new("sh")
        .args(["-c", r#"printf %s "$1" >"$0" && chmod +x "$0""#])
        .arg(&worker)
        .arg(script)
        .status();
    assert!(install.unwrap().success());
    options.worker = Some(worker);

    let solution = solution("microlp", &mut options, &easy_family());
    assert_eq!(
        (solution.outcome.status(), solution.failure),
        (Status::Optimal, None)
    );
    assert!(solution.warnings[0].starts_with("the memory limit of 4000 MB cannot be set"));
    let outcome = solve("microlp:paper", &mut options, &huge_family());
    assert!(
        matches!(&outcome, Outcome::Unknown { reason, .. } if reason.contains("pairs of a product")),
        "{outcome:?}"
    );
}

#[test]
fn a_solver_that_is_stopped_keeps_the_bound_that_it_had_reached() {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (6, 20, [3, 5]);
    let instance = family(&recipe);
    let problem = Problem {
        instance: &instance,
        strategy: "st1".parse().unwrap(),
        max_time: 3.0,
    };
    let mut options = SolverOptions::default();
    options.worker = Some(FAMOPT.into());
    let built = [
        ("microlp", true),
        ("cbc", cfg!(feature = "cbc")),
        ("highs", cfg!(feature = "highs")),
    ];
    for (name, _) in built.into_iter().filter(|(_, built)| *built) {
        let mut settings = Settings::default();
        (settings.progress, settings.time_limit) =
            (Progress::start(), Some(Duration::from_secs(120)));
        let solver = solver(&format!("{name}:paper"), &options).unwrap();
        let Solution {
            outcome, evidence, ..
        } = thread::scope(|scope| {
            let solve = scope.spawn(|| solver.solve(&problem, &settings));
            eventually(|| {
                settings
                    .progress
                    .latest()?
                    .bound
                    .filter(|&bound| bound > 0.0)
            });
            settings.interrupt.store(true, Ordering::Relaxed);
            solve.join().unwrap()
        });
        assert_eq!(evidence.log.is_empty(), name == "microlp", "{name}");
        assert!(
            outcome.bound() > Some(0.0) && !outcome.status().is_proved(),
            "{name}: {outcome:?}"
        );
    }
}

#[test]
fn the_peak_memory_is_the_workers_own() {
    const BALLAST_BYTES: usize = 300 << 20;
    let ballast = std::hint::black_box(vec![1_u8; BALLAST_BYTES]);
    let evidence = solution("microlp", &mut SolverOptions::default(), &easy_family()).evidence;
    drop(ballast);
    assert!((1 << 20..BALLAST_BYTES as u64).contains(&evidence.peak_memory.unwrap()));
    assert!(evidence.cpu_time > Some(Duration::ZERO));
}

#[test]
fn the_evidence_covers_the_program_that_a_worker_runs() {
    let script = "import time
ballast = b'1' * (100 << 20)
while time.process_time() < 0.3: pass
print('gave up')";
    let mut options = SolverOptions::default();
    options.algorithms = vec![Algorithm::new("busy", ["python3", "-c", script])];
    let evidence = solution("busy", &mut options, &easy_family()).evidence;
    assert!(evidence.cpu_time >= Some(Duration::from_millis(300)));
    assert!(evidence.peak_memory >= Some(100 << 20));
    assert_eq!(evidence.log, "gave up\n");
}

#[test]
fn a_worker_that_crashes_leaves_its_last_words_in_the_log() {
    let mut options = SolverOptions::default();
    options.memory_limit = Some(12 << 20);
    let log = solution("microlp", &mut options, &family(&Recipe::default()))
        .evidence
        .log;
    assert!(log.contains("memory allocation of"), "{log}");
}

#[test]
fn a_librarys_parameters_reach_it_in_a_worker() {
    for (name, built, key, sign) in [
        (
            "cbc",
            cfg!(feature = "cbc"),
            "cuts",
            "changed from on to off",
        ),
        (
            "highs",
            cfg!(feature = "highs"),
            "presolve",
            "Presolve is switched off",
        ),
    ] {
        let mut options = SolverOptions::default();
        let says_it = |options: &mut SolverOptions| {
            let solution = solution(name, options, &easy_family());
            assert_eq!(solution.outcome.status(), Status::Optimal, "{name}");
            solution.evidence.log.contains(sign)
        };
        if built {
            assert!(!says_it(&mut options), "{name}");
            options.parameters.insert(key.into(), "off".into());
            assert!(says_it(&mut options), "{name}");
        }
    }
}

/// The product takes "ax" and "by" for 20 where no rule keeps it from that.
#[test]
fn each_rule_reaches_a_worker() {
    let module = |name: &str, unit_cost: u32| {
        let functions: Vec<String> = name.chars().map(String::from).collect();
        json!({"name": name, "functions": functions, "fixed_cost": 0, "unit_cost": 0,
               "supply": [{"site": "here", "fixed_cost": 0, "unit_cost": unit_cost}]})
    };
    let plain = json!({
        "format": "famopt-instance/2",
        "functions": ["a", "b", "x", "y"],
        "sites": [{"name": "here"}],
        "products": [{"name": "p", "functions": ["a", "b"], "demand": 10}],
        "modules": [module("ax", 1), module("by", 1), module("ab", 3)],
    });
    for (place, key, value, cost) in [
        ("", "max_modules", json!(2), 20.0),
        ("", "max_modules", json!(1), 30.0),
        ("", "never_extra", json!(["x"]), 30.0),
        ("", "exclusive", json!([["x", "y"]]), 30.0),
        ("/sites/0", "fixed_cost", json!(5), 25.0),
        ("/modules/0/supply/0", "max_units", json!(9), 30.0),
    ] {
        let mut spec = plain.clone();
        spec.pointer_mut(place).unwrap()[key] = value;
        let draft: Draft = serde_json::from_value(spec).unwrap();
        let outcome = solve(
            "microlp",
            &mut SolverOptions::default(),
            &draft.try_into().unwrap(),
        );
        assert_eq!(
            (outcome.status(), outcome.cost()),
            (Status::Optimal, Some(cost)),
            "{key}"
        );
    }
}
