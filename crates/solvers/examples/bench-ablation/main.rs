//! `./justw bench-ablation [PART...] [kind=KIND] [seconds=N]`: the default solver without each of
//! its parts in turn, or without those named, on one thread. It prints a Markdown table.
//!
//! `kind` keeps the problems of that kind, and `seconds` is the limit of each solve.

#[path = "../../tests/support/assignment.rs"]
mod assignment;
#[path = "../../tests/support/engineering.rs"]
mod engineering;
mod problems;

use std::error::Error;
use std::time::{Duration, Instant};

use famopt_core::Outcome;
use famopt_solvers::{Settings, SolverOptions, options_of, solver};

use self::problems::{Case, LARGEST};

const TIME_LIMIT: Duration = Duration::from_secs(2);
/// A solve that is quicker than this is timed by the best of so many runs.
const QUICK_SECONDS: f64 = 0.1;
const RUNS: usize = 3;
/// Added to every time, so that the quickest solves' noise does not decide a ratio.
const SHIFT_SECONDS: f64 = 0.005;

struct Measurement {
    outcome: Outcome,
    seconds: f64,
}

impl Measurement {
    /// 1 without a design or a bound, and 0 with a proof.
    fn gap(&self) -> f64 {
        match self.outcome.bound().zip(self.outcome.cost()) {
            _ if self.outcome.status().is_proved() => 0.0,
            Some((bound, cost)) => 1.0 - bound / cost,
            None => 1.0,
        }
    }
}

fn measure(
    cases: &[Case],
    limit: Duration,
    without: Option<&str>,
) -> Result<Vec<Measurement>, Box<dyn Error>> {
    let (mut options, mut settings) = (SolverOptions::default(), Settings::default());
    options
        .parameters
        .extend(without.map(|part| (part.into(), "false".into())));
    settings.time_limit = Some(limit);
    let solver = solver("native", &options)?;
    let solve = |case: &Case| {
        let start = Instant::now();
        let outcome = solver.solve(&case.problem(), &settings).outcome;
        Measurement {
            outcome,
            seconds: start.elapsed().as_secs_f64(),
        }
    };
    let best = |case: &Case| {
        let mut best = solve(case);
        if best.seconds < QUICK_SECONDS {
            best.seconds = (1..RUNS).fold(best.seconds, |least, _| least.min(solve(case).seconds));
        }
        best
    };
    Ok(cases.iter().map(best).collect())
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count().max(1) as f64
}

fn print_row(part: &str, cases: &[Case], whole: &[Measurement], without: &[Measurement]) {
    let pairs = || whole.iter().zip(without);
    let slowdowns = pairs().map(|(whole, without)| {
        (without.seconds + SHIFT_SECONDS) / (whole.seconds + SHIFT_SECONDS)
    });
    let kinds = slowdowns.clone().zip(cases.iter().map(|case| case.kind));
    let (worst, worst_kind) = kinds
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or((1.0, ""));
    let excesses = pairs().filter_map(|(whole, without)| {
        Some(100.0 * (without.outcome.cost()? / whole.outcome.cost()? - 1.0))
    });
    // The gaps of the problems that the whole solver leaves open.
    let gaps = pairs()
        .filter(|(whole, _)| whole.gap() > 0.0)
        .map(|(_, without)| 100.0 * without.gap());
    println!(
        "| {part} | {} | {:.2} | {worst:.1} ({worst_kind}) | {:.2}% | {:.1}% | {:.1}% |",
        without
            .iter()
            .filter(|solve| solve.outcome.status().is_proved())
            .count(),
        mean(slowdowns.map(f64::ln)).exp(),
        mean(excesses.clone()),
        excesses.fold(0.0, f64::max),
        mean(gaps),
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut parts, mut kind, mut limit) = (Vec::new(), None, TIME_LIMIT);
    for argument in std::env::args().skip(1) {
        match argument.split_once('=') {
            Some(("kind", text)) => kind = Some(text.to_string()),
            Some(("seconds", seconds)) => limit = Duration::try_from_secs_f64(seconds.parse()?)?,
            _ => parts.push(argument),
        }
    }
    let mut cases = problems::all()?;
    cases.retain(|case| {
        kind.as_ref()
            .map_or(case.kind != LARGEST, |kind| case.kind == kind)
    });
    if parts.is_empty() {
        let switches = options_of("native")
            .into_iter()
            .filter(|option| option.default == "true");
        parts.extend(switches.map(|option| option.key.to_string()));
    }
    println!("{} problems, with {limit:?} for each.\n", cases.len());
    println!(
        "| without | proved | time, mean | time, worst | cost, mean | cost, worst | open gaps |"
    );
    println!("|---|--:|--:|---|--:|--:|--:|");
    let whole = measure(&cases, limit, None)?;
    print_row(
        "nothing, run again",
        &cases,
        &whole,
        &measure(&cases, limit, None)?,
    );
    for part in parts {
        print_row(
            &format!("`{part}`"),
            &cases,
            &whole,
            &measure(&cases, limit, Some(&part))?,
        );
    }
    Ok(())
}
