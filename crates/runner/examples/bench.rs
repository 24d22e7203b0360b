//! `./justw bench`: a fixed sample of the paper's study on other seeds, solved as the study is, on
//! one core.

use std::collections::BTreeMap;
use std::error::Error;
use std::num::NonZeroUsize;
use std::path::Path;

use famopt_runner::{Experiment, Plan, RunOptions, Scope, run};
use serde::Deserialize;
use serde::de::DeserializeOwned;

const STUDY_SOLVES: f64 = 8640.0;
const STUDY: &str = include_str!("../experiments/paper.toml");

/// A Latin square of the cost grid: each zone has each Y and each Z once. Each has its own family
/// and seed.
const SAMPLE: [(&str, char); 9] = [
    ("C1", 'A'),
    ("C5", 'A'),
    ("C9", 'A'),
    ("C11", 'B'),
    ("C15", 'B'),
    ("C16", 'B'),
    ("C21", 'C'),
    ("C22", 'C'),
    ("C26", 'C'),
];

#[derive(Deserialize)]
struct Solve {
    strategy: String,
    status: String,
    cost: Option<f64>,
}

#[derive(Deserialize)]
struct Timing {
    seconds: f64,
    nodes: Option<u64>,
    root_bound: Option<f64>,
}

#[derive(Default)]
struct Tally {
    solves: u32,
    optimal: u32,
    searches: u32,
    seconds: f64,
    slowest: f64,
    nodes: u64,
    root_gaps: f64,
}

impl Tally {
    fn add(&mut self, solve: &Solve, timing: &Timing) {
        self.solves += 1;
        self.optimal += u32::from(solve.status == "optimal");
        self.seconds += timing.seconds;
        self.slowest = self.slowest.max(timing.seconds);
        if let (Some(nodes), Some(root), Some(cost)) = (timing.nodes, timing.root_bound, solve.cost)
        {
            self.searches += 1;
            self.nodes += nodes;
            self.root_gaps += (1.0 - root / cost).max(0.0);
        }
    }

    fn print(&self, name: &str) {
        let Self {
            solves,
            optimal,
            searches,
            slowest,
            ..
        } = self;
        let (mean, per_search) = (
            self.seconds / f64::from(*solves),
            f64::from((*searches).max(1)),
        );
        let (nodes, gap) = (
            self.nodes as f64 / per_search,
            100.0 * self.root_gaps / per_search,
        );
        println!(
            "{name:8}{solves:7}{optimal:9}{searches:10}{mean:10.3}{slowest:11.2}{nodes:14.0}{gap:10.1}%"
        );
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut tallies, mut all) = (BTreeMap::<String, Tally>::new(), Tally::default());
    for (seed, (config, zone)) in (1..).zip(SAMPLE) {
        let text = STUDY
            .replace("seed = 2009", &format!("seed = {seed}"))
            .replace("replicates = 10", "replicates = 2");
        let experiment = Experiment::parse(Path::new("paper.toml"), &text)?;
        let mut scope = Scope::default();
        scope.configs = vec![config.into()];
        let folder = tempfile::tempdir()?;
        let mut options = RunOptions::default();
        (options.out, options.jobs) = (folder.path().into(), Some(NonZeroUsize::MIN));
        let summary = run(&Plan::study(&experiment, &scope)?, &options, &|_, _| {
            Ok(Vec::new())
        })?;

        let results = summary.results();
        for (solve, timing) in read::<Solve>(&results.join("solves.csv"))?
            .iter()
            .zip(&read(&results.join("timings.csv"))?)
        {
            tallies
                .entry(solve.strategy.clone())
                .or_default()
                .add(solve, timing);
            tallies
                .entry(format!("zone {zone}"))
                .or_default()
                .add(solve, timing);
            all.add(solve, timing);
        }
    }

    println!("         solves  optimal  searches   s/solve  slowest s  nodes/search   root gap");
    tallies.iter().for_each(|(name, tally)| tally.print(name));
    all.print("all");
    let minutes = all.seconds / f64::from(all.solves) * STUDY_SOLVES / 2.0 / 60.0;
    println!("\nProjected time of the study: {minutes:.1} minutes on two cores.");
    Ok(())
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>, csv::Error> {
    csv::Reader::from_path(path)?.deserialize().collect()
}
