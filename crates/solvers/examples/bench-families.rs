//! The second tier of `./justw bench`: the default solver on families away from the paper's, on one
//! core.

#[path = "../tests/support/engineering.rs"]
mod engineering;

use std::error::Error;
use std::ops::Range;
use std::time::{Duration, Instant};

use famopt_core::Problem;
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver};

use self::engineering::{Engineering, KINDS};

/// No constant of the solver was fitted on these. Each strategy comes twice.
const SEEDS: Range<u64> = 600..612;
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// The paper's recipe is also solved under St with this many sites, each on this many seeds.
const SITES: [usize; 3] = [4, 8, 16];
const RECIPE_SEEDS: usize = 6;

#[derive(Default)]
struct Tally {
    seconds: Vec<f64>,
    proved: usize,
    most_nodes: u64,
    widest_gap: f64,
}

impl Tally {
    fn solve(&mut self, problem: &Problem) {
        let mut settings = Settings::default();
        settings.time_limit = Some(TIME_LIMIT);
        let start = Instant::now();
        let solution = Native.solve(problem, &settings);
        self.seconds.push(start.elapsed().as_secs_f64());
        self.most_nodes = self.most_nodes.max(solution.statistics.nodes.unwrap_or(0));
        if solution.outcome.status().is_proved() {
            self.proved += 1;
        } else {
            let ends = solution.outcome.bound().zip(solution.outcome.cost());
            self.widest_gap = self
                .widest_gap
                .max(ends.map_or(1.0, |(bound, cost)| 1.0 - bound / cost));
        }
    }

    fn print(&self, name: &str) {
        let (
            Self {
                proved, most_nodes, ..
            },
            solves,
        ) = (self, self.seconds.len());
        let mean = self.seconds.iter().sum::<f64>() / solves as f64;
        let (worst, gap) = (
            self.seconds.iter().copied().fold(0.0, f64::max),
            100.0 * self.widest_gap,
        );
        println!("{name:24}{solves:7}{proved:8}{mean:9.3}{worst:9.3}{most_nodes:12}{gap:11.2}%");
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "{:24} solves  proved   mean s  worst s  most nodes  widest gap",
        "family"
    );
    for kind in KINDS {
        let mut tally = Tally::default();
        SEEDS.for_each(|seed| tally.solve(&Engineering::draw(kind, seed).problem()));
        tally.print(kind.name);
    }
    for sites in SITES {
        let (mut recipe, mut tally) = (Recipe::default(), Tally::default());
        recipe.sites = sites;
        for seed in SEEDS.take(RECIPE_SEEDS) {
            let instance = Family::draw(&recipe, seed, 1)?.instance(CostRatios {
                x: 1.0,
                y: 1.0,
                z: 1.0,
            })?;
            tally.solve(&Problem {
                instance: &instance,
                strategy: "st".parse()?,
                max_time: 4.0,
            });
        }
        tally.print(&format!("the paper's, {sites} sites"));
    }
    Ok(())
}
