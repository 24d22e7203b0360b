//! Several threads against one: `bench-threads [THREADS]`, by default two.
//!
//! It draws problems of the paper's recipe, with two to four sites and on a seed that the solver was
//! not tuned on, and times those whose proof takes over a second on one thread. The exit code is 1
//! if the target is missed.

use std::error::Error;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use famopt_core::{Problem, Status};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Native, Settings, Solver};

const SEED: u64 = 7007;
const PROOFS: usize = 24;
const LEAST_SECONDS: f64 = 1.0;
const TIME_LIMIT: Duration = Duration::from_secs(20);
const TARGET_FOR_TWO_THREADS: f64 = 1.7;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Proof {
    cost: f64,
    seconds: f64,
}

fn main() -> Result<ExitCode> {
    let threads: NonZeroUsize = std::env::args().nth(1).as_deref().unwrap_or("2").parse()?;
    let ratios = [5.0, 1.0, 0.2];
    let grid = CostRatios::grid(&ratios, &ratios, &ratios);
    let (mut times, mut unproved) = (Vec::new(), 0);
    println!("config sites strategy T   1 thread, s   {threads} threads, s   ratio");
    for case in 0.. {
        if times.len() == PROOFS {
            break;
        }
        let mut recipe = Recipe::default();
        recipe.sites = 2 + case / 4 % 3;
        let config = 7 * case % grid.len();
        let instance = Family::draw(&recipe, SEED, 1 + case as u32)?.instance(grid[config])?;
        let strategy = ["st1", "st2", "basic", "st3"][case % 4];
        let problem = Problem {
            instance: &instance,
            strategy: strategy.parse()?,
            max_time: (3 + case / 5 % 4) as f64,
        };
        let Some(one) = prove(&problem, NonZeroUsize::MIN) else {
            unproved += 1;
            continue;
        };
        if one.seconds < LEAST_SECONDS {
            continue;
        }
        let several = prove(&problem, threads).ok_or("only one thread gave a proof")?;
        if (one.cost - several.cost).abs() > Settings::default().gap * one.cost.max(several.cost) {
            return Err(format!("the optima differ: {} and {}", one.cost, several.cost).into());
        }
        println!(
            "C{:<5} {:5} {strategy:8} {} {:13.2} {:14.2} {:7.2}",
            config + 1,
            recipe.sites,
            problem.max_time,
            one.seconds,
            several.seconds,
            one.seconds / several.seconds
        );
        times.push((one.seconds, several.seconds));
    }

    let gains = times.iter().map(|(one, several)| one / several);
    let mean = (gains.clone().map(f64::ln).sum::<f64>() / PROOFS as f64).exp();
    let least = gains.fold(f64::INFINITY, f64::min);
    let (one, several) = times
        .iter()
        .fold((0.0, 0.0), |sum, time| (sum.0 + time.0, sum.1 + time.1));
    println!("left out, without a proof on one thread in {TIME_LIMIT:?}: {unproved}");
    println!(
        "in all: {one:.1} s and {several:.1} s, a ratio of {:.2}",
        one / several
    );
    println!("geometric mean {mean:.2}, least {least:.2}");
    if threads.get() == 2 && mean < TARGET_FOR_TWO_THREADS {
        println!("target of {TARGET_FOR_TWO_THREADS} MISSED");
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}

fn prove(problem: &Problem, threads: NonZeroUsize) -> Option<Proof> {
    let mut settings = Settings::default();
    (settings.threads, settings.time_limit) = (threads, Some(TIME_LIMIT));
    let start = Instant::now();
    let outcome = Native.solve(problem, &settings).outcome;
    let seconds = start.elapsed().as_secs_f64();
    let cost = outcome.cost()?;
    (outcome.status() == Status::Optimal).then_some(Proof { cost, seconds })
}
