//! The tabu search against its targets: `bench-large FAMOPT [ROW...]`, in about six minutes on two cores.
//!
//! FAMOPT is a `famopt` program with the feature `highs`, which runs HiGHS in a worker process. The rows are
//! `paper`, `13` and `24`; by default all. The exit code is 1 if a target is missed.

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use famopt_core::{Outcome, Problem, Status};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver, SolverOptions, Tabu, solver};

/// The search was tuned on other seeds.
const SEED: u64 = 6006;
const MOST_MEMORY_MB: u64 = 2000;
/// Four times the search's. With a limit on its memory, HiGHS is given a model of any size.
const HIGHS_MEMORY: u64 = 8_000_000_000;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<ExitCode> {
    let mut arguments = std::env::args().skip(1);
    let mut options = SolverOptions::default();
    options.worker = Some(arguments.next().ok_or("usage: bench-large FAMOPT [paper] [13] [24]")?.into());
    options.memory_limit = Some(HIGHS_MEMORY);
    let mut rows: Vec<String> = arguments.collect();
    if rows.is_empty() {
        rows = ["paper", "13", "24"].map(String::from).into();
    }

    let mut all_met = true;
    for row in rows {
        let is_met = match row.as_str() {
            "paper" => paper_size()?,
            "13" => large(&sized(13, 200, [5, 10], 4), &*solver("highs", &options)?)?,
            "24" => large(&sized(24, 1000, [8, 16], 8), &*solver("highs", &options)?)?,
            _ => return Err(format!("unknown row {row:?}: use paper, 13 or 24").into()),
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
    Ok(if all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// One second against the proved optimum. Each configuration comes twice, and strategies and times take turns.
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
        let problem = Problem { instance: &instance, strategy: strategies[case % 8].parse()?, max_time };
        let (found, exact) = (solve(&Tabu::default(), &problem, 1), solve(&Native, &problem, 60));
        // Without a proof, the exact solver's bound stands in, which can only count against the search.
        let optimum = if exact.status() == Status::Optimal { exact.cost() } else { exact.bound() };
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
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let worst = excesses.iter().copied().fold(0.0, f64::max);
    println!("{} problems, {unproved} without a proved optimum", excesses.len());
    println!("above the optimum: mean {:.2}%, worst {worst:.2}%", mean(&excesses));
    println!("bound below the optimum: mean {:.1}%", mean(&bound_gaps));
    Ok(mean(&excesses) <= 0.5 && worst <= 3.0)
}

/// A design in 10 s, and at 60 s a cheaper one than that of HiGHS, which runs meanwhile on another core.
fn large(recipe: &Recipe, highs: &dyn Solver) -> Result<bool> {
    let instance = Family::draw(recipe, SEED, 1)?.instance(CostRatios { x: 1.0, y: 1.0, z: 1.0 })?;
    let Recipe { functions, products, sites, .. } = recipe;
    let modules = instance.modules().len();
    println!("{functions} functions, {products} products, {modules} modules, {sites} sites; C14, T = 4.");
    println!("Target: a design in 10 s, and at 60 s a cheaper one than HiGHS's.");
    let mut is_met = true;
    for strategy in ["basic", "st2"] {
        let problem = Problem { instance: &instance, strategy: strategy.parse()?, max_time: 4.0 };
        let (early, late, peer) = std::thread::scope(|scope| {
            let peer = scope.spawn(|| solve(highs, &problem, 60));
            (solve(&Tabu::default(), &problem, 10), solve(&Tabu::default(), &problem, 60), peer.join())
        });
        let peer = peer.map_err(|_| "the HiGHS thread panicked")?;
        for (name, outcome) in [("tabu, 10 s", &early), ("tabu, 60 s", &late), ("HiGHS, 60 s", &peer)] {
            println!("  {strategy:6} {name:12} {}", describe(outcome));
        }
        is_met &= early.design().is_some();
        is_met &= late.cost().is_some_and(|cost| cost < peer.cost().unwrap_or(f64::INFINITY));
    }
    Ok(is_met)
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
            format!("cost {cost:.0}, bound {bound:.0}, gap {:.1}%", 100.0 * (1.0 - bound / cost))
        }
        (Outcome::Unknown { reason, .. }, _) => format!("no design, bound {bound:.0}: {reason}"),
        _ => outcome.status().to_string(),
    }
}

/// The high-water mark of this process, where Linux reports it.
fn peak_memory_mb() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024 / 1_000_000)
}
