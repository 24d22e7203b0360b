//! What a user sees of a long solve, and how it is stopped.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::Desk;

/// No solver proves this within a test's time.
const ENDLESS: &str = "solve large.json --strategy st2 --max-time 6 --json --gap 0";

/// A process that ends with the test, even a test that fails.
struct Running(Child);

impl Running {
    fn interrupt(&self) {
        let kill = Command::new("sh")
            .args(["-c", &format!("kill -INT {}", self.0.id())])
            .status();
        assert!(kill.unwrap().success());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[test]
fn a_long_solve_shows_its_cost_bound_and_gap_in_plain_lines() {
    let desk = Desk::with_large_family();
    let mut command = desk.command(&format!("{ENDLESS} --time-limit 40"));
    command
        .stdout(File::create(desk.path("answer.json")).unwrap())
        .stderr(Stdio::piped());
    let mut solve = Running(command.spawn().unwrap());
    let mut lines = BufReader::new(solve.0.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let line = lines
        .find(|line| !line.contains("unknown"))
        .expect("a line with all its figures");
    solve.interrupt();
    assert!(solve.0.wait().unwrap().success());

    let words: Vec<_> = line
        .split(' ')
        .map(|word| word.replace([',', '%'], ""))
        .collect();
    let numbers: Vec<f64> = words.iter().filter_map(|word| word.parse().ok()).collect();
    let [seconds, cost, bound, gap] = numbers[..] else {
        panic!("{line}")
    };
    assert!(
        seconds >= 1.0 && (gap - 100.0 * (cost - bound) / cost).abs() < 0.01,
        "{line}"
    );
    assert!(!line.contains(['\r', '\u{1b}']), "{line:?}");
    let answer: serde_json::Value = serde_json::from_str(&desk.read("answer.json")).unwrap();
    assert!(
        answer["cost"].as_f64().unwrap() <= cost + 0.01,
        "{line} but {}",
        answer["cost"]
    );
}

#[test]
fn a_quiet_solve_shows_nothing() {
    let run = Desk::with_large_family().run(&format!("{ENDLESS} --time-limit 1.5 --quiet"));
    assert_eq!(run.stderr, "");
    assert!(run.stdout.starts_with("{\"status\""), "{}", run.stdout);
}

/// The first Ctrl-C cannot end this run, since the answer goes to a pipe that nobody reads.
#[test]
fn a_second_ctrl_c_stops_at_once() {
    use std::os::unix::process::ExitStatusExt;

    let desk = Desk::new();
    assert!(
        Command::new("mkfifo")
            .arg(desk.path("stuck.json"))
            .status()
            .unwrap()
            .success()
    );
    let arguments =
        "solve family.json --strategy st --max-time 2 --out first.json --out stuck.json";
    let mut solve = Running(desk.command(arguments).spawn().unwrap());
    let start = Instant::now();
    let pause = || {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        sleep(Duration::from_millis(300));
    };
    while !fs::exists(desk.path("first.json")).unwrap() {
        pause();
    }
    solve.interrupt();
    pause();
    assert_eq!(solve.0.try_wait().unwrap(), None);
    while solve.0.try_wait().unwrap().is_none() {
        solve.interrupt();
        pause();
    }
    assert_eq!(solve.0.wait().unwrap().signal(), Some(libc::SIGINT));
}

#[test]
fn ctrl_c_ends_a_search_on_several_threads_with_a_design_and_a_true_bound() {
    let desk = Desk::with_large_family();
    let answer = |solver: &str| {
        let mut command = desk.command(&format!(
            "{ENDLESS} --threads 3 --solver {solver} --time-limit 86400"
        ));
        command
            .stdout(File::create(desk.path("answer.json")).unwrap())
            .stderr(Stdio::piped());
        let mut solve = Running(command.spawn().unwrap());
        let mut lines = BufReader::new(solve.0.stderr.take().unwrap())
            .lines()
            .map(Result::unwrap);
        lines
            .find(|line| !line.contains("unknown"))
            .expect("a line with all its figures");
        solve.interrupt();
        assert!(solve.0.wait().unwrap().success());
        let answer: serde_json::Value = serde_json::from_str(&desk.read("answer.json")).unwrap();
        assert_eq!(answer["status"], "feasible");
        ["bound", "cost"].map(|field| answer[field].as_f64().unwrap())
    };
    let ([native_bound, native_cost], [tabu_bound, tabu_cost]) = (answer("native"), answer("tabu"));
    assert!(native_bound.max(tabu_bound) <= native_cost.min(tabu_cost));
}

#[test]
fn ctrl_c_keeps_what_an_explanation_has_found() {
    let desk = Desk::with_large_family();
    let mut command = desk.command(&format!(
        "{} --time-limit 20",
        ENDLESS.replace("solve", "explain")
    ));
    command
        .stdout(File::create(desk.path("answer.json")).unwrap())
        .stderr(Stdio::piped());
    let mut explain = Running(command.spawn().unwrap());
    let mut lines = BufReader::new(explain.0.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    lines
        .find(|line| line.contains("solves proved"))
        .expect("a progress bar");
    explain.interrupt();
    assert!(explain.0.wait().unwrap().success());

    let answer: serde_json::Value = serde_json::from_str(&desk.read("answer.json")).unwrap();
    let losses = answer["without_module"].as_object().unwrap();
    assert!(
        losses
            .keys()
            .eq(answer["design"]["production"].as_object().unwrap().keys())
    );
    assert!(losses.values().any(|loss| loss["cost"].is_number()));
    for loss in losses.values() {
        assert!(loss["bound"].as_f64() >= answer["bound"].as_f64(), "{loss}");
    }
}
