//! Every instance of an experiment as a file, with an index of what its results say about each.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fmt, io};

use famopt_core::files::{InputError, instance_to_json, spreadsheet_text, write_atomically};
use famopt_core::{Instance, Status, Strategy};
use famopt_results::{InstanceKey, Manifest, Row, read_solves};

use crate::experiment::Variant;
use crate::plan::Source;
use crate::text::{count, file_stem, instance_digest};
use crate::{Experiment, RunError, verify};

const INDEX: &str = "index.csv";
const COLUMNS: &str =
    "file,variant,config,replicate,strategy,max_time,status,cost,bound,gap,solver";

/// What [`write_benchmark`] wrote. Its `Display` is the text for the user.
#[derive(Clone, Debug, Default)]
pub struct Benchmark {
    folder: PathBuf,
    results: Option<PathBuf>,
    instances: usize,
    problems: usize,
    answered: usize,
    proved: usize,
    /// The instances whose namesakes in the results are other instances.
    changed: usize,
}

impl Benchmark {
    /// Why the index lacks answers that the user may expect in it.
    pub fn warning(&self) -> Option<String> {
        match &self.results {
            None => Some("there are no results, so the index has no optima: run the experiment first, or give --results".into()),
            Some(results) => (self.changed > 0).then(|| {
                format!(
                    "{} has other data under the names of {}, so the index has no optima for those",
                    results.display(),
                    count(self.changed, "instance")
                )
            }),
        }
    }
}

impl fmt::Display for Benchmark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (instances, problems) = (
            count(self.instances, "instance"),
            count(self.problems, "problem"),
        );
        write!(
            f,
            "Wrote {instances} to {}, and {INDEX} with {problems}.",
            self.folder.display()
        )?;
        match &self.results {
            Some(results) => write!(
                f,
                "\n{} answers {} of them, {} with a proof.",
                results.display(),
                self.answered,
                self.proved
            ),
            None => Ok(()),
        }
    }
}

/// Writes each instance of `experiment` into `folder` as JSON, and `index.csv` with a line for each
/// strategy and assembly time.
///
/// The answers in the index come from `results`, which must pass [`verify`]. A row counts only if
/// it solved the very instance that is written.
pub fn write_benchmark(
    experiment: &Experiment,
    results: Option<&Path>,
    folder: &Path,
) -> Result<Benchmark, RunError> {
    let known = results.map(Known::read).transpose()?;
    let mut by_instance = HashMap::<InstanceKey, Vec<&Row>>::new();
    for row in known.iter().flat_map(|known| &known.rows) {
        by_instance.entry(row.id.instance()).or_default().push(row);
    }
    let mut benchmark = Benchmark {
        folder: folder.into(),
        results: results.map(Into::into),
        ..Benchmark::default()
    };
    let mut index = csv::Writer::from_writer(Vec::new());
    index
        .write_record(COLUMNS.split(','))
        .map_err(io::Error::from)?;
    let mut taken = HashSet::new();
    for (variant, config, replicate) in instances(experiment) {
        let instance = experiment.instance(Some(&variant.name), config, replicate)?;
        let file = unique_name(
            &mut taken,
            &file_stem(&[&variant.name, config, &format!("r{replicate}")]),
        );
        write_atomically(&folder.join(&file), instance_to_json(&instance))?;
        benchmark.instances += 1;

        let mut rows = by_instance
            .remove(&(&variant.name, config, replicate))
            .unwrap_or_default();
        if let (Some(known), Some(row)) = (&known, rows.first())
            && !known.is_about(row, &instance)?
        {
            benchmark.changed += 1;
            rows.clear();
        }
        let names = [&file, &variant.name, config].map(|name| spreadsheet_text(name).into());
        for &strategy in &variant.strategies {
            for &max_time in &variant.max_times {
                let best = best(&rows, strategy, max_time);
                benchmark.problems += 1;
                benchmark.answered += usize::from(best.is_some());
                benchmark.proved += usize::from(best.is_some_and(|row| row.status.is_proved()));
                let problem = [
                    replicate.to_string(),
                    strategy.to_string(),
                    max_time.to_string(),
                ];
                let answer = known
                    .as_ref()
                    .zip(best)
                    .map(|(known, row)| known.fields(row));
                let line = names
                    .clone()
                    .into_iter()
                    .chain(problem)
                    .chain(answer.unwrap_or_default());
                index.write_record(line).map_err(io::Error::from)?;
            }
        }
    }
    let index = index
        .into_inner()
        .map_err(csv::IntoInnerError::into_error)?;
    write_atomically(&folder.join(INDEX), index)?;
    Ok(benchmark)
}

/// Variant, configuration and replicate, in the order of the results.
fn instances(experiment: &Experiment) -> impl Iterator<Item = (&Variant, &str, u32)> {
    experiment.variants.iter().flat_map(|variant| {
        variant.configs.iter().flat_map(move |config| {
            let replicates = variant.replicates.iter();
            replicates.map(move |&replicate| (variant, config.name.as_str(), replicate))
        })
    })
}

/// `stem.json`, or with a number where that is taken. Some file systems ignore case.
fn unique_name(taken: &mut HashSet<String>, stem: &str) -> String {
    let numbered = (2..).map(|number| format!("{stem}-{number}.json"));
    let mut names = [format!("{stem}.json")].into_iter().chain(numbered);
    names
        .find(|name| taken.insert(name.to_lowercase()))
        .expect("the numbers do not end")
}

/// Of the solvers and repeats that answered a problem, the cheapest proof, or else the cheapest
/// design.
fn best<'a>(rows: &[&'a Row], strategy: Strategy, max_time: f64) -> Option<&'a Row> {
    let answers = rows.iter().copied().filter(|row| {
        (row.id.strategy, row.id.max_time) == (strategy, max_time) && row.status != Status::Unknown
    });
    answers.min_by(|a, b| {
        let cost = |row: &Row| row.cost.unwrap_or_default();
        b.status
            .is_proved()
            .cmp(&a.status.is_proved())
            .then(cost(a).total_cmp(&cost(b)))
    })
}

/// Results that have passed [`verify`].
struct Known {
    source: Source,
    rows: Vec<Row>,
    gap: f64,
}

impl Known {
    fn read(folder: &Path) -> Result<Self, InputError> {
        if let Some(fault) = verify(folder)?.faults().first() {
            let cause = format!("these results fail `famopt verify`: {fault}");
            return Err(InputError::new(folder, cause));
        }
        let manifest = Manifest::read(folder)?;
        Ok(Self {
            source: Source::of_results(folder, &manifest)?,
            rows: read_solves(folder)?,
            gap: manifest.gap,
        })
    }

    fn is_about(&self, row: &Row, instance: &Instance) -> Result<bool, InputError> {
        Ok(instance_digest(&*self.source.instance(&row.id)?) == instance_digest(instance))
    }

    /// The columns of the index from `status` on.
    fn fields(&self, row: &Row) -> [String; 5] {
        let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        [
            row.status.to_string(),
            number(row.cost),
            number(row.bound),
            self.gap.to_string(),
            spreadsheet_text(&row.id.solver).into(),
        ]
    }
}
