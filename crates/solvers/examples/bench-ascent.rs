//! `./justw bench-ascent`: how far the bound of large families is below the optimum of its linear
//! program, which HiGHS finds. It prints a Markdown table.

#[path = "../tests/support/linear_bound.rs"]
mod linear_bound;

use std::error::Error;

use famopt_core::Problem;
use famopt_solvers::{Settings, Solver, Tabu};

/// No constant of the solver was fitted on this seed.
const SEED: u64 = 6006;
const STEPS: [u64; 3] = [50, 200, 1000];
/// Functions, products, modules, sites, the capacity of the recipe, the strategy and T.
const FAMILIES: [(usize, usize, usize, usize, f64, &str, f64); 4] = [
    (12, 30, 300, 2, 12.0, "st1", 3.0),
    (16, 150, 500, 3, 6.5, "basic", 3.0),
    (30, 1000, 2000, 2, 12.0, "st", 1.0),
    (40, 3000, 4000, 1, 12.0, "st3", 1.0),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| products | modules | sites | strategy | T | y, z | 50 steps | 200 steps | 1,000 steps |"
    );
    println!("|--:|--:|--:|---|--:|--:|--:|--:|--:|");
    for (functions, products, modules, sites, capacity, strategy, max_time) in FAMILIES {
        for tooling in [0.01, 1.0] {
            let instance = &linear_bound::trims(products, tooling, SEED, |recipe| {
                (recipe.functions, recipe.modules) = (functions, modules);
                (recipe.sites, recipe.capacity) = (sites, capacity);
                recipe.product_functions = [functions / 3, functions / 2];
                recipe.bom_modules = max_time as usize;
            });
            let problem = Problem {
                instance,
                strategy: strategy.parse()?,
                max_time,
            };
            let optimum = linear_bound::optimum(&problem, good_lp::highs);
            print!(
                "| {products} | {} | {sites} | {strategy} | {max_time} | {tooling} |",
                instance.modules().len()
            );
            for steps in STEPS {
                let (mut tabu, mut settings) = (Tabu::default(), Settings::default());
                (tabu.iterations, settings.gap) = (Some(steps), 0.0);
                let bound = tabu.solve(&problem, &settings).outcome.bound();
                print!(
                    " {:.3}% |",
                    100.0 * (1.0 - bound.ok_or("no bound")? / optimum)
                );
            }
            println!();
        }
    }
    Ok(())
}
