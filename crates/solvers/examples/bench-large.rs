//! `./justw bench-large [TIER...] [seconds=N] [against=PROGRAM]`: the default solver on large
//! families, on one thread. It prints a Markdown table of costs and certified gaps.
//!
//! The tiers are `whole`, `trims` and `uniform`. PROGRAM is another `famopt`, which solves each
//! problem meanwhile on another core.

use std::error::Error;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use famopt_core::Problem;
use famopt_core::files::instance_to_json;
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver};

/// No constant of the solver was fitted on this seed.
const SEED: u64 = 6006;
const TIERS: [&str; 3] = ["whole", "trims", "uniform"];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Case {
    recipe: Recipe,
    /// Both ratios of fixed to variable costs.
    tooling: f64,
    strategy: &'static str,
    max_time: f64,
}

/// Variations on five trims, with skewed demand and costs that add up.
fn trims(functions: usize, products: usize, modules: usize, sites: usize) -> Recipe {
    let mut recipe = uniform(functions, products, modules, sites);
    (recipe.trims, recipe.demand_skew) = (5, 1.0);
    recipe.product_functions = [functions * 3 / 10, functions * 8 / 15];
    (recipe.assembly_exponent, recipe.production_unit_exponent) = (1.0, 1.0);
    recipe.production_fixed_exponent = 0.5;
    recipe
}

/// The paper's recipe at another size.
fn uniform(functions: usize, products: usize, modules: usize, sites: usize) -> Recipe {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products) = (functions, products);
    (recipe.modules, recipe.sites) = (modules, sites);
    recipe.product_functions = [functions / 3, functions * 2 / 3];
    recipe
}

fn cases(tier: &str) -> Vec<Case> {
    let case = |recipe: &Recipe, tooling, strategy, max_time| Case {
        recipe: recipe.clone(),
        tooling,
        strategy,
        max_time,
    };
    match tier {
        "whole" => {
            let mut recipes = [trims(30, 1000, 4000, 1), trims(30, 3000, 10_000, 4)];
            recipes.iter_mut().for_each(|recipe| recipe.bom_modules = 1);
            let both = |recipe| [0.01, 0.1].map(|tooling| case(recipe, tooling, "st", 1.0));
            recipes.iter().flat_map(both).collect()
        }
        "trims" => {
            let (small, large) = (trims(20, 300, 1500, 3), trims(30, 1000, 4000, 4));
            let both = |(recipe, strategy)| {
                [0.01, 0.1].map(|tooling| case(recipe, tooling, strategy, 3.0))
            };
            [(&small, "basic"), (&large, "st2")]
                .into_iter()
                .flat_map(both)
                .collect()
        }
        _ => {
            let recipes = [uniform(13, 200, 8191, 4), uniform(24, 1000, 20_000, 8)];
            let both = |recipe| ["basic", "st2"].map(|strategy| case(recipe, 1.0, strategy, 4.0));
            recipes.iter().flat_map(both).collect()
        }
    }
}

fn main() -> Result<()> {
    let (mut tiers, mut seconds, mut other) = (Vec::new(), 10, None);
    for argument in std::env::args().skip(1) {
        match argument.split_once('=') {
            Some(("seconds", text)) => seconds = text.parse()?,
            Some(("against", program)) => other = Some(program.to_string()),
            _ if TIERS.contains(&argument.as_str()) => tiers.push(argument),
            _ => {
                return Err(format!(
                    "{argument:?} is none of {TIERS:?}, seconds=N and against=PROGRAM"
                )
                .into());
            }
        }
    }
    if tiers.is_empty() {
        tiers = TIERS.map(String::from).into();
    }
    let mut settings = Settings::default();
    settings.time_limit = Some(Duration::from_secs(seconds));
    let folder = tempfile::tempdir()?;

    println!("{seconds} s for each problem.\n");
    println!(
        "| tier | functions | products | modules | sites | y, z | strategy | T | cost | gap |"
    );
    println!("|---|--:|--:|--:|--:|--:|---|--:|--:|--:|");
    for tier in tiers {
        for Case {
            recipe,
            tooling,
            strategy,
            max_time,
        } in cases(&tier)
        {
            let ratios = CostRatios {
                x: 1.0,
                y: tooling,
                z: tooling,
            };
            let instance = &Family::draw(&recipe, SEED, 1)?.instance(ratios)?;
            let problem = Problem {
                instance,
                strategy: strategy.parse()?,
                max_time,
            };
            let start = |program| start(program, &problem, seconds, &folder);
            let child = other.as_deref().map(start).transpose()?;
            let outcome = Native.solve(&problem, &settings).outcome;
            println!(
                "| {tier} | {} | {} | {} | {} | {tooling} | {strategy} | {max_time} | {} |",
                recipe.functions,
                recipe.products,
                instance.modules().len(),
                recipe.sites,
                cost_and_gap(outcome.cost(), outcome.bound()),
            );
            if let Some(child) = child {
                let answer: serde_json::Value =
                    serde_json::from_slice(&child.wait_with_output()?.stdout)?;
                let cells = cost_and_gap(answer["cost"].as_f64(), answer["bound"].as_f64());
                println!("| the other | | | | | | | | {cells} |");
            }
        }
    }
    if let Some(memory) = peak_memory_mb() {
        println!("\nThe peak memory was {memory} MB.");
    }
    Ok(())
}

/// Has `program` solve `problem` on one thread.
fn start(
    program: &str,
    problem: &Problem,
    seconds: u64,
    folder: &tempfile::TempDir,
) -> Result<Child> {
    let path = folder.path().join("family.json");
    std::fs::write(&path, instance_to_json(problem.instance))?;
    let child = Command::new(program)
        .arg("solve")
        .arg(path)
        .args(["--strategy", &problem.strategy.to_string()])
        .args(["--max-time", &problem.max_time.to_string()])
        .args([
            "--time-limit",
            &seconds.to_string(),
            "--threads",
            "1",
            "--json",
        ])
        .stdout(Stdio::piped())
        .spawn();
    Ok(child.map_err(|error| format!("cannot run {program}: {error}"))?)
}

fn cost_and_gap(cost: Option<f64>, bound: Option<f64>) -> String {
    cost.map_or("none | ".into(), |cost| {
        format!(
            "{cost:.0} | {:.2}%",
            100.0 * (1.0 - bound.unwrap_or(0.0) / cost)
        )
    })
}

/// The high-water mark of this process, where Linux reports it.
fn peak_memory_mb() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024 / 1_000_000)
}
