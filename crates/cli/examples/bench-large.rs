//! The tabu search against its targets: `bench-large FAMOPT [ROW...]`.
//!
//! FAMOPT is a `famopt` program with the feature `highs`, which runs HiGHS in a worker process. The
//! default rows are `paper`, `13`, `24` and `proportional`, which take about seven minutes on two
//! cores. The row `against=OTHER` compares FAMOPT with another `famopt` program in about four. The
//! exit code is 1 if a target is missed.

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use famopt_core::files::instance_to_json;
use famopt_core::{Outcome, Problem, Status};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver, SolverOptions, Tabu, solver};

/// The search was tuned on other seeds.
const SEED: u64 = 6006;
const MOST_MEMORY_MB: u64 = 2000;
/// Four times the search's. With a limit on its memory, HiGHS is given a model of any size.
const HIGHS_MEMORY: u64 = 8_000_000_000;
const ROWS: &str = "paper, 13, 24, proportional or against=OTHER";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<ExitCode> {
    let mut arguments = std::env::args().skip(1);
    let mut options = SolverOptions::default();
    let famopt = arguments.next().ok_or(format!(
        "usage: bench-large FAMOPT [ROW...], where a row is {ROWS}"
    ))?;
    options.worker = Some(famopt.clone().into());
    options.memory_limit = Some(HIGHS_MEMORY);
    let mut rows: Vec<String> = arguments.collect();
    if rows.is_empty() {
        rows = ["paper", "13", "24", "proportional"]
            .map(String::from)
            .into();
    }

    let mut all_met = true;
    for row in rows {
        let is_met = match row.as_str() {
            "paper" => paper_size()?,
            "13" => large(&sized(13, 200, [5, 10], 4), &*solver("highs", &options)?)?,
            "24" => large(&sized(24, 1000, [8, 16], 8), &*solver("highs", &options)?)?,
            "proportional" => proportional()?,
            _ => match row.strip_prefix("against=") {
                Some(other) => against(&famopt, other)?,
                None => return Err(format!("unknown row {row:?}: use {ROWS}").into()),
            },
        };
        let memory = peak_memory_mb();
        let is_met = is_met && memory.is_none_or(|memory| memory <= MOST_MEMORY_MB);
        let memory = memory.map_or("not measured".into(), |memory| format!("{memory} MB"));
        println!(
            "peak memory so far, without HiGHS: {memory}\ntarget {}\n",
            if is_met { "met" } else { "MISSED" }
        );
        all_met &= is_met;
    }
    Ok(if all_met {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// One second against the proved optimum. Each configuration comes twice, and strategies and times
/// take turns.
fn paper_size() -> Result<bool> {
    println!("The paper's size, 1 s. Target: 0.5% above the optimum on average, 3% at worst.");
    let ratios = [5.0, 1.0, 0.2];
    let grid = CostRatios::grid(&ratios, &ratios, &ratios);
    let strategies = ["basic", "red", "st1", "st2", "st3", "st4", "st", "stred"];
    let (mut excesses, mut bound_gaps, mut unproved) = (Vec::new(), Vec::new(), 0);
    for case in 0..2 * grid.len() {
        let (config, replicate) = (case % grid.len(), 1 + case as u32 / 6);
        let instance = Family::draw(&Recipe::default(), SEED, replicate)?.instance(grid[config])?;
        let max_time = (3 + (case + case / 8) % 4) as f64;
        let problem = Problem {
            instance: &instance,
            strategy: strategies[case % 8].parse()?,
            max_time,
        };
        let (found, exact) = (
            solve(&Tabu::default(), &problem, 1),
            solve(&Native, &problem, 60),
        );
        // Without a proof, the exact solver's bound stands in, which can only count against the
        // search.
        let optimum = if exact.status() == Status::Optimal {
            exact.cost()
        } else {
            exact.bound()
        };
        let optimum = optimum.ok_or("the exact solver gave no bound")?;
        unproved += usize::from(exact.status() != Status::Optimal);
        let excess = 100.0 * (found.cost().unwrap_or(f64::INFINITY) / optimum - 1.0);
        if excess > 0.5 {
            println!(
                "  C{} replicate {replicate} {} T = {max_time}: {excess:.2}%",
                config + 1,
                problem.strategy
            );
        }
        excesses.push(excess);
        bound_gaps.push(100.0 * (1.0 - found.bound().unwrap_or(0.0) / optimum));
    }
    let worst = excesses.iter().copied().fold(0.0, f64::max);
    println!(
        "{} problems, {unproved} without a proved optimum",
        excesses.len()
    );
    println!(
        "above the optimum: mean {:.2}%, worst {worst:.2}%",
        mean(&excesses)
    );
    println!("bound below the optimum: mean {:.1}%", mean(&bound_gaps));
    Ok(mean(&excesses) <= 0.5 && worst <= 3.0)
}

/// A design in 10 s, and at 60 s a cheaper one than that of HiGHS, which runs meanwhile on another
/// core.
fn large(recipe: &Recipe, highs: &dyn Solver) -> Result<bool> {
    let instance = Family::draw(recipe, SEED, 1)?.instance(CostRatios {
        x: 1.0,
        y: 1.0,
        z: 1.0,
    })?;
    let Recipe {
        functions,
        products,
        sites,
        ..
    } = recipe;
    let modules = instance.modules().len();
    println!(
        "{functions} functions, {products} products, {modules} modules, {sites} sites; C14, T = 4."
    );
    println!("Target: a design in 10 s, and at 60 s a cheaper one than HiGHS's.");
    let mut is_met = true;
    for strategy in ["basic", "st2"] {
        let problem = Problem {
            instance: &instance,
            strategy: strategy.parse()?,
            max_time: 4.0,
        };
        let (early, late, peer) = std::thread::scope(|scope| {
            let peer = scope.spawn(|| solve(highs, &problem, 60));
            (
                solve(&Tabu::default(), &problem, 10),
                solve(&Tabu::default(), &problem, 60),
                peer.join(),
            )
        });
        let peer = peer.map_err(|_| "the HiGHS thread panicked")?;
        for (name, outcome) in [
            ("tabu, 10 s", &early),
            ("tabu, 60 s", &late),
            ("HiGHS, 60 s", &peer),
        ] {
            println!("  {strategy:6} {name:12} {}", describe(outcome));
        }
        is_met &= early.design().is_some();
        is_met &= late
            .cost()
            .is_some_and(|cost| cost < peer.cost().unwrap_or(f64::INFINITY));
    }
    Ok(is_met)
}

/// The certified gap at 24 functions where production costs are in proportion to functions. Two
/// solves run at a time.
fn proportional() -> Result<bool> {
    println!(
        "24 functions, 1000 products, production costs in proportion to functions; C14, T = 4, 60 \
         s."
    );
    println!("Target: a design and its certified gap. The long-term goal for the gap is 1%.");
    let mut recipe = sized(24, 1000, [8, 16], 8);
    (
        recipe.production_fixed_exponent,
        recipe.production_unit_exponent,
    ) = (1.0, 1.0);
    let instance = Family::draw(&recipe, SEED, 1)?.instance(CostRatios {
        x: 1.0,
        y: 1.0,
        z: 1.0,
    })?;
    let strategies = ["basic".parse()?, "st2".parse()?];
    let problems = strategies.map(|strategy| Problem {
        instance: &instance,
        strategy,
        max_time: 4.0,
    });
    let solves = std::thread::scope(|scope| {
        let threads =
            problems.map(|problem| scope.spawn(move || solve(&Tabu::default(), &problem, 60)));
        threads.map(|thread| thread.join())
    });
    let mut is_met = true;
    for (strategy, outcome) in strategies.into_iter().zip(solves) {
        let outcome = outcome.map_err(|_| "a search panicked")?;
        println!("  {:6} {}", strategy.to_string(), describe(&outcome));
        is_met &= outcome.design().is_some();
    }
    Ok(is_met)
}

/// Two programs side by side at 13 functions. Each strategy comes with the paper's costs, and with
/// parts that add up and skewed demand, and the configurations take turns.
fn against(famopt: &str, other: &str) -> Result<bool> {
    println!("13 functions, 200 products, T = 4, 10 s on one thread: {famopt} against {other}.");
    println!("Target: a mean certified gap a fifth smaller, with designs no dearer on average.");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("family.json");
    let mut is_met = true;
    for solver in ["tabu", "native"] {
        let (mut gaps, mut other_gaps, mut excesses) = (Vec::new(), Vec::new(), Vec::new());
        for case in 0..12 {
            let strategy = ["basic", "red", "st1", "st2", "st3", "st"][case % 6];
            let (config, ratio) = [("C1", 5.0), ("C14", 1.0), ("C27", 0.2)][(case + case / 6) % 3];
            let (mut recipe, costs) = (sized(13, 200, [5, 10], 4), ["paper", "additive"][case / 6]);
            if costs == "additive" {
                (
                    recipe.production_fixed_exponent,
                    recipe.production_unit_exponent,
                ) = (1.0, 1.0);
                (recipe.assembly_exponent, recipe.demand_skew) = (1.0, 1.0);
            }
            let family = Family::draw(&recipe, SEED, 1 + case as u32)?;
            std::fs::write(
                &path,
                instance_to_json(&family.instance(CostRatios {
                    x: ratio,
                    y: ratio,
                    z: ratio,
                })?),
            )?;
            let children = [
                solve_command(famopt, &path, solver, strategy)?.spawn(),
                solve_command(other, &path, solver, strategy)?.spawn(),
            ];
            let [own, peer] =
                children.map(|child| cost_and_gap(&child?.wait_with_output()?.stdout));
            let ((cost, gap), (other_cost, other_gap)) = (own?, peer?);
            let excess = 100.0 * (cost / other_cost - 1.0);
            println!(
                "  {solver:6} {costs:8} {config:3} {strategy:5} gap {gap:4.1}% for \
                 {other_gap:4.1}%, cost {excess:+.2}%"
            );
            gaps.push(gap);
            other_gaps.push(other_gap);
            excesses.push(excess);
        }
        let (gap, other_gap, excess) = (mean(&gaps), mean(&other_gaps), mean(&excesses));
        let most = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
        let ratios: Vec<_> = gaps
            .iter()
            .zip(&other_gaps)
            .map(|(gap, other)| gap / other)
            .collect();
        println!(
            "{solver}: mean gap {gap:.1}% for {other_gap:.1}%, a ratio of {:.2}; worst ratio {:.2}",
            gap / other_gap,
            most(&ratios)
        );
        println!(
            "{solver}: mean cost {excess:+.2}%, worst {:+.2}%",
            most(&excesses)
        );
        is_met &= gap <= 0.8 * other_gap && excess <= 0.0;
    }
    Ok(is_met)
}

/// Ten seconds on one thread. A program that knows no `--threads` has only one.
fn solve_command(program: &str, family: &Path, solver: &str, strategy: &str) -> Result<Command> {
    let help = Command::new(program).args(["solve", "--help"]).output();
    let help = help.map_err(|error| format!("cannot run {program}: {error}"))?;
    let mut command = Command::new(program);
    command
        .arg("solve")
        .arg(family)
        .args(["--solver", solver, "--strategy", strategy]);
    command
        .args(["--max-time", "4", "--time-limit", "10", "--json"])
        .stdout(Stdio::piped());
    if String::from_utf8_lossy(&help.stdout).contains("--threads") {
        command.args(["--threads", "1"]);
    }
    Ok(command)
}

/// Of an answer in JSON. The gap is in per cent.
fn cost_and_gap(answer: &[u8]) -> Result<(f64, f64)> {
    let answer: serde_json::Value = serde_json::from_slice(answer)?;
    let cost = answer["cost"]
        .as_f64()
        .ok_or_else(|| format!("no design to compare: {answer}"))?;
    Ok((
        cost,
        100.0 * (1.0 - answer["bound"].as_f64().unwrap_or(0.0) / cost),
    ))
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn sized(functions: usize, products: usize, product_functions: [usize; 2], sites: usize) -> Recipe {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products) = (functions, products);
    (recipe.product_functions, recipe.sites) = (product_functions, sites);
    recipe
}

fn solve(solver: &dyn Solver, problem: &Problem, seconds: u64) -> Outcome {
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(seconds));
    solver.solve(problem, &settings).outcome
}

fn describe(outcome: &Outcome) -> String {
    let bound = outcome.bound().unwrap_or(0.0);
    match (outcome, outcome.cost()) {
        (_, Some(cost)) => {
            format!(
                "cost {cost:.0}, bound {bound:.0}, gap {:.1}%",
                100.0 * (1.0 - bound / cost)
            )
        }
        (Outcome::Unknown { reason, .. }, _) => format!("no design, bound {bound:.0}: {reason}"),
        _ => outcome.status().to_string(),
    }
}

/// The high-water mark of this process, where Linux reports it.
fn peak_memory_mb() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024 / 1_000_000)
}
